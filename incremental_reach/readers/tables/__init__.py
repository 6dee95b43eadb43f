"""Rows of cells, and which of them are the edges. Start at `selection.py`."""
