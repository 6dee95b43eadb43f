"""Following SELECTs, on the index's public interface. Nothing here knows any database.

Triggers log the keys of changed rows. A *step* takes the keys that it can see, reads each source
for just those keys in the same snapshot, and writes the counts that differ. A load is the same step
for all keys. Start at `keeper.py`, and see `backend.py` and `dialect.py` for what a
database has to do.
"""

import logging

LOG = logging.getLogger("incremental_reach")
