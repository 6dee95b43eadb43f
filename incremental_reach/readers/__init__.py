"""Edge, weight and event files, as people save them. See docs/input-formats.md.

`raw` turns a file into bytes, text and records. Three stages follow:

1. `sniff` turns a sample and the user's flags into a description, with notes on its guesses.
2. `parse` follows that description.
3. `lint.py` looks at what was read, and only adds notes.

`graphs.py`, `weights.py` and `events.py` run those stages, each for its kind of file.
"""
