"""Edge, weight and event files, as people save them. See docs/input-formats.md.

`raw` turns a file into bytes, text and records. Then:

1. `sniff` turns a sample and the user's flags into a description, with notes on its guesses.
2. `parse` follows that description. `driver.py` joins the two for each format.
3. `spelling` decides what labels stand for, by all that was read.
4. `lint` looks at the result, and only adds notes.

`graphs.py`, `weights.py` and `events.py` run those stages, each for its kind of file.
"""
