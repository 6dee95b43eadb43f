"""Edge, weight and event files, as people save them. See docs/input-formats.md.

`raw` turns a file into bytes, text and records. Three stages follow:

1. `sniff` turns a sample and the user's flags into a description, with notes on its guesses.
2. `parse` follows that description.
3. `lint.py` looks at what was read, and only adds notes.

`graphs.py`, `weights.py` and `events.py` run those stages, each for its kind of file.
"""

from .events import Event, Insertions, read_events
from .graphs import ReadGraph, read_graph
from .layout import Layout
from .raw.source import Listener
from .sniff.numerals import readings

__all__ = [
    "Event",
    "Insertions",
    "Layout",
    "Listener",
    "ReadGraph",
    "read_events",
    "read_graph",
    "readings",
]
