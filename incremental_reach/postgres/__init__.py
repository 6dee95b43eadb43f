"""Following a PostgreSQL table, on the index's public interface. See docs/postgres.md.

Triggers append each changed row to a table of pending changes. A *step* is one transaction, which
takes the pending rows that it can see, applies their net effect, and writes the counts that differ.
Start at `session.py`.
"""

import logging

LOG = logging.getLogger("incremental_reach")
