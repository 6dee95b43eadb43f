"""Who has an index file open: one process alone, or any number that share it.

SQLite's own locks will not do. They would shut readers out as well, and on POSIX a process loses
them when it closes any other handle to the file, as a backup would.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path

from ..errors import StoreError
from . import forking
from .connection import is_same_file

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
    """A system lock on the file `<path>-lock`. It ends with the process, however that dies."""

    def __init__(self, path: Path, shared: bool = False) -> None:
        self._shared = shared
        self._name = f"{path}-lock"
        with forking.no_fork():
            while not self._try_to_lock(path):
                self._file.close()
            # A child's copy of the descriptor keeps the lock, which only a sharer should.
            if not shared:
                forking.in_child.add(self._close)

    def has_its_file(self) -> bool:
        return not self._file.closed and is_same_file(self._name, os.fstat(self._file.fileno()))

    def release(self) -> None:
        with forking.no_fork():
            with suppress(OSError):
                if not self._shared and self.has_its_file():
                    os.unlink(self._name)
            self._close()

    def _try_to_lock(self, path: Path) -> bool:
        self._file = open(self._name, "ab")  # noqa: SIM115 (it stays open until `release`)
        try:
            _lock(self._file.fileno(), self._shared)
        except (BlockingIOError, PermissionError):
            self._file.close()
            how = ", without shared=True" * self._shared
            raise LockedError(f"{path} is already open for writing elsewhere{how}") from None
        # The last holder may have deleted the file between our opening and our locking it.
        return self.has_its_file()

    def _close(self) -> None:
        self._file.close()
        forking.in_child.discard(self._close)
