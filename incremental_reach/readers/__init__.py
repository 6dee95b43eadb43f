"""Edge, weight and event files, as people save them. See docs/input-formats.md.

A file has one reading, or else it gets a *question*: an error with the evidence and the choices.

1. `source.py` gives the bytes, and `formats.py` knows them by how they begin.
2. `driver.py` has a reader for each format, in `tables/` or `graphs/`. Each yields `Pairs`.
3. `labels.py` and `unread.py` test all the rows, since a table's reading rests on a sample.

`loading.py` does that for a whole file with its weights, and `events.py` for a stream.
"""
