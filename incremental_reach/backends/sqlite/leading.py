"""Which follower leads. It locks an empty file beside the database, until it ends or is killed."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from ...following.backend import BusyError
from .connection import Link, opened


class Lead:
    """SQLite's own locks work on every system, and between the threads of one process too."""

    def __init__(self, path: Path | None) -> None:
        """A database in memory has no path, and no other follower."""
        self._path = path
        self._holder: sqlite3.Connection | None = None

    def try_to_take(self) -> bool:
        if self._holder is None and self._path is not None:
            connection = opened(self._path, "rwc")
            try:
                Link(connection)("PRAGMA journal_mode = OFF")
                Link(connection)("BEGIN EXCLUSIVE")
            except BusyError:
                connection.close()
                return False
            self._holder = connection
        return True

    def is_anothers(self) -> bool:
        if self._holder is not None or self._path is None or not self._path.exists():
            return False
        with closing(opened(self._path, "ro")) as connection:
            try:
                Link(connection)("PRAGMA schema_version")
            except BusyError:
                return True
        return False

    def close(self) -> None:
        if self._holder is not None:
            self._holder.close()

    def remove(self) -> None:
        if self._path is not None:
            with suppress(OSError):
                self._path.unlink()
