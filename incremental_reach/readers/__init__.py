"""Edge, weight and event files, as people save them. See docs/input-formats.md.

A file passes through five folders in turn:

- `raw`: bytes, decompressed, and decoded into text
- `formats`: what the content is, by the one table of formats
- `rows`: the content as rows of cells
- `columns`: which cells are the source and the targets, and which rows count
- `labels`: what a cell means: a vertex, a missing value, a list or a number

`graphs.py`, `weights.py` and `events.py` run that pipeline, each for its kind of file.
"""

from .events import Event, Insertions, read_events
from .graphs import ReadGraph, read_graph
from .layout import Layout, column_of, conditions_of
from .numerals import readings
from .raw.source import Listener

__all__ = [
    "Event",
    "Insertions",
    "Layout",
    "Listener",
    "ReadGraph",
    "column_of",
    "conditions_of",
    "read_events",
    "read_graph",
    "readings",
]
