"""Which follower leads. It locks an empty file beside the database, until it ends or is killed."""

import os
import sqlite3
import stat
from contextlib import closing, suppress
from pathlib import Path

from ...errors import InputError
from ...following.backend import BusyError
from .connection import Link, opened


class Lead:
    """SQLite's own locks work on every system, and between the threads of one process too."""

    def __init__(self, database: Path | None, suffix: str) -> None:
        """A database in memory has no path, and no other follower."""
        self._database = database
        self._path = database and Path(f"{database}-{suffix}")
        self._holder: sqlite3.Connection | None = None

    def try_to_take(self) -> bool:
        if self._holder is None and self._path is not None:
            opened(self._path, "rwc").close()  # which makes the file
            self._share()
            connection = opened(self._path, "rw")
            try:
                Link(connection)("PRAGMA journal_mode = OFF")
                Link(connection)("BEGIN EXCLUSIVE")
            except BusyError:
                connection.close()
                return False
            self._holder = connection
        return True

    def _share(self) -> None:
        """Whoever may write the database may lead. SQLite takes no lock on a read-only file."""
        assert self._database is not None
        assert self._path is not None
        status = self._database.stat()
        with suppress(OSError, AttributeError):  # only an owner may, and Windows has none
            self._path.chmod(stat.S_IMODE(status.st_mode))
            os.chown(self._path, status.st_uid, status.st_gid)
        if not os.access(self._path, os.W_OK):
            raise InputError(f"{self._path} belongs to another user: delete it")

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
