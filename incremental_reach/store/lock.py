"""Who has an index file open: one process alone, or any number that share it.

SQLite's own locks will not do. They would shut readers out as well, and on POSIX a process loses
them when it closes any other handle to the file, as a backup would.
"""

import io
import os
import sys
from pathlib import Path

from ..errors import StoreError
from . import forking, side_files
from .connection import is_same_file
from .failures import tolerating
from .owning import Held

if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int, shared: bool) -> None:
        if shared:
            raise StoreError("an index file cannot be shared on Windows")
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(descriptor: int, shared: bool) -> None:
        fcntl.flock(descriptor, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)


class LockedError(StoreError):
    """Another process has the file."""


class FileLock:
    """A system lock on the file `<path>-lock`. It ends with this object, or with the process."""

    def __init__(self, path: Path, held: Held, shared: bool = False) -> None:
        """`held` gets the release."""
        self._path = path
        self._shared = shared
        with forking.no_fork():
            self._file = self._locked_file(held)
            # The last holder may have deleted the file between our opening and our locking it.
            while not self.has_its_file():
                self._file.close()
                self._file = self._locked_file(held)

    def is_held(self) -> bool:
        return not self._file.closed

    def has_its_file(self) -> bool:
        name = side_files.lock_file(self._path)
        return self.is_held() and is_same_file(name, os.fstat(self._file.fileno()))

    def releases(self) -> Held:
        return [self._file.close]

    def stamp(self) -> None:
        side_files.stamp(self._file, self._path)

    def release(self) -> None:
        with forking.no_fork():
            with tolerating(OSError):
                if not self._shared and self.has_its_file():
                    remove_foreign_log(self._path)  # without the stamp, nobody could tell
                    side_files.lock_file(self._path).unlink()
            self._file.close()

    def _locked_file(self, held: Held) -> io.FileIO:
        file = side_files.open_side_file(side_files.lock_file(self._path), self._path)
        held.append(file.close)
        # A child's copy of the descriptor keeps the lock, which only a sharer should.
        if not self._shared:
            forking.close_in_child(file)
        try:
            _lock(file.fileno(), self._shared)
        except (BlockingIOError, PermissionError):
            file.close()
            how = ", without shared=True" * self._shared
            raise LockedError(f"{self._path} is already open for writing elsewhere{how}") from None
        return file


def remove_foreign_log(path: Path) -> None:
    """The caller has the file alone, or has the writers' turn."""
    if side_files.has_foreign_log(path):
        side_files.remove_log(path)
