"""PostgreSQL as a back end of `following`. See docs/postgres.md, and start at `backend.py`."""
