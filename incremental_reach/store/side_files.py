"""The files beside an index file: who owns them, and which index file they belong to.

SQLite finds its log by name alone. If an index file is replaced while it has one, SQLite would
apply the old file's log to the new file. So `<path>-lock` has a *stamp* that names the log's file.
"""

import io
import os
import stat
import time
from contextlib import suppress
from pathlib import Path

from .failures import tolerating

LOG_SUFFIXES = ("-wal", "-shm", "-journal")

_STAMP_BYTES = 128
_CLOCK_STEP_NS = 2_000_000_000  # of the coarsest file systems


def lock_file(path: Path) -> Path:
    return Path(f"{path}-lock")


def turn_file(path: Path) -> Path:
    return Path(f"{path}-turn")


def open_side_file(side: Path, path: Path) -> io.FileIO:
    """Open a file for reading and writing. A new one gets the index file's owner and mode."""
    while True:
        with suppress(FileExistsError):
            file = io.FileIO(side, "x+")
            _copy_owner_and_mode(path, file.fileno())
            return file
        try:
            return io.FileIO(side, "r+")
        except FileNotFoundError:  # it was removed just now, or is a link to nothing
            if side.is_symlink():
                raise


def stamp(lock: io.FileIO, path: Path) -> None:
    """Record that any log from now on is that of the file which is at `path` now."""
    facts = f"{path.stat().st_ino} {os.fstat(lock.fileno()).st_ino} {time.time_ns()}"
    lock.seek(0)
    lock.write(facts.encode().ljust(_STAMP_BYTES))


def is_stamped(path: Path) -> bool:
    owner = _stamped_inode(path)
    return owner is not None and owner == _inode(path)


def has_foreign_log(path: Path) -> bool:
    """Tell whether the file was deleted or replaced since the stamp."""
    owner = _stamped_inode(path)
    return owner is not None and owner != _inode(path)


def remove_log(path: Path) -> None:
    for suffix in LOG_SUFFIXES:
        Path(f"{path}{suffix}").unlink(missing_ok=True)


def _copy_owner_and_mode(path: Path, descriptor: int) -> None:
    if os.name != "posix" or not path.is_file():
        return
    status = path.stat()
    with tolerating(OSError):  # not every file system has modes
        os.fchmod(descriptor, stat.S_IMODE(status.st_mode) | stat.S_IRUSR | stat.S_IWUSR)
    with tolerating(OSError):  # only root gives a file away, and others only to their own groups
        os.fchown(descriptor, status.st_uid if os.geteuid() == 0 else -1, status.st_gid)


def _stamped_inode(path: Path) -> int | None:
    """A copy of a stamp counts for nothing, since the index file's copy has another inode too."""
    with tolerating(OSError, ValueError):
        with io.FileIO(lock_file(path)) as file:
            owner, own, written = map(int, file.read(_STAMP_BYTES).split())
            status = os.fstat(file.fileno())
        if own == status.st_ino and abs(status.st_ctime_ns - written) < _CLOCK_STEP_NS:
            return owner
    return None


def _inode(path: Path) -> int | None:
    try:
        return path.stat().st_ino
    except FileNotFoundError:
        return None
