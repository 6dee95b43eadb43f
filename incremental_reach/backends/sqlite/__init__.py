"""SQLite as a back end of `following`. See docs/following.md, and start at `backend.py`."""
