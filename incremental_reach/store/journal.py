"""The open file of a durable index."""

import os
import sqlite3
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import StoreError
from ..state.journal import Commit, Entry, Turns
from ..state.snapshot import Snapshot
from ..support.label_forms import encode_label
from . import codec, database
from .attribute_values import encode_value
from .connection import WriterLink, reporting
from .failures import tolerating
from .forking import no_fork
from .lock import FileLock, remove_foreign_log
from .owning import Held, owning
from .side_files import turn_file

# A journal of this many vertices and edges is never worth a fold.
_SHORT_JOURNAL = 1000

Sections = list[tuple[str, bytes]]
Snapshotter = Callable[[], Snapshot]


class Extent(NamedTuple):
    """What tells when a file is due for a fold. Sizes are in vertices plus edges.

    It may lag behind the file, which only moves a fold.
    """

    snapshot_size: int
    journal_size: int
    is_outdated: bool = False
    """The file has an older format or a misnumbered journal, and the next commit rewrites it."""


class FileJournal:
    """Writes each commit as one SQLite transaction."""

    turns: Turns | None = None
    _needs_release = False

    def __init__(self, path: Path, lock: FileLock, link: WriterLink, extent: Extent) -> None:
        self.path = path
        self.is_open = True
        self._lock = lock
        self._link = link
        self._extent = extent
        self._process = os.getpid()
        self._needs_release = True
        self._link.run(bool)

    def __del__(self) -> None:
        # Not weakref.finalize, which would close the file before earlier atexit handlers run.
        self.close()

    def is_writing(self, path: Path) -> bool:
        return self.is_open and self._is_ours() and self.path == path

    def check_label(self, label: Any) -> None:
        encode_label(label)

    def check_value(self, value: Any) -> None:
        encode_value(value)

    def check_open(self) -> None:
        if not self.is_open:
            raise StoreError(f"{self.path} is closed: open it again, or update a copy()")
        if not self._is_ours():
            raise StoreError(f"{self.path} was opened by another process, before a fork")

    def confirms(self, sequence: int) -> bool:
        if not self.is_writing(self.path):
            return False
        with reporting("read", self.path):
            return self._link.run(partial(database.last_sequence, self.path)) == sequence

    def catch_up(self, state: Any) -> Any:
        return state

    def record(self, sequence: int, commit: Commit, live_size: int, snapshot: Snapshotter) -> None:
        """Store a commit: as a row of the journal, or by folding it all into a new snapshot."""
        entries, position = commit
        snapshot_size, journal_size, is_outdated = self._extent
        journal_size += size_of(entries)
        rivals_snapshot = journal_size > _SHORT_JOURNAL + snapshot_size // 2
        dwarfs_graph = journal_size + snapshot_size > _SHORT_JOURNAL + 2 * live_size
        if rivals_snapshot or dwarfs_graph or is_outdated:
            whole = snapshot() if position is None else snapshot()._replace(position=position)
            sections = list(codec.encode_snapshot(whole, sequence))
            write = partial(self._fold, sequence, sections, commit)
            snapshot_size, journal_size = live_size, 0
        else:
            write = partial(self._append, sequence, codec.encode_commit(entries, position))
        try:
            self._link.run(write)
        except sqlite3.Error as error:
            raise StoreError(
                f"cannot write {self.path}, so the update is undone: {error}"
            ) from error
        self._extent = Extent(snapshot_size, journal_size)

    def rewrite_if_lost(self, sequence: int, snapshot: Snapshotter) -> None:
        """Write the file anew if it was deleted or replaced. Otherwise it has every update."""
        if self._link.has_its_file():
            return
        database.check_replaceable(self.path)
        whole = snapshot()
        with no_fork():
            if not self._lock.has_its_file():
                owning(self._lock_anew, True)
            self._link.close()
            remove_foreign_log(self.path)
            database.replace(self.path, codec.encode_snapshot(whole, sequence))
            self._lock.stamp()
            self._extent = Extent(len(whole.labels) + len(whole.sources), 0)
            self._link.follow_new_file()

    def close(self) -> None:
        """If this is cut short, another call finishes it."""
        if self._needs_release and self._is_ours():
            with no_fork():
                owning(self._close)

    def releases(self) -> Held:
        """These free the file for others, and leave the tidying to them."""
        return [
            *self._lock.releases(),
            *self._link.releases(),
            partial(setattr, self, "is_open", False),
        ]

    def _close(self, held: Held) -> None:
        held += self.releases()
        self.is_open = False
        self._release(held)
        self._needs_release = False

    def _lock_anew(self, held: Held) -> None:
        self._lock.release()
        self._lock = FileLock(self.path, held)

    def _is_ours(self) -> bool:
        return os.getpid() == self._process

    def _append(self, sequence: int, entry: bytes, cursor: sqlite3.Cursor) -> None:
        self._prepare_write(sequence)
        database.append(self.path, cursor, sequence, entry)

    def _fold(
        self, sequence: int, sections: Sections, commit: Commit, cursor: sqlite3.Cursor
    ) -> None:
        self._prepare_write(sequence)
        database.fold(self.path, cursor, sequence, sections)

    def _prepare_write(self, sequence: int) -> None:
        self.check_open()  # a signal handler may have forked since the update began

    def _release(self, held: Held) -> None:
        if self._lock.is_held():
            self._tidy_and_release(self._lock)
        else:  # the collector of cycles may close the lock's file first
            self._tidy_if_last(held)

    def _tidy_if_last(self, held: Held) -> None:
        self._link.close()
        with tolerating(StoreError, OSError):  # another process has the file open
            self._tidy_and_release(FileLock(self.path, held))

    def _tidy_and_release(self, alone: FileLock) -> None:
        self._link.leave_one_file()
        with tolerating(OSError):
            turn_file(self.path).unlink()
        alone.release()


def size_of(entries: Iterable[Entry]) -> int:
    size = 0
    for operation, labels, details in entries:
        if operation in ("add_edges", "remove_edges"):
            size += len(labels) + len(details[0])
        else:
            size += 1 + (len(labels) if operation in ("add_measure", "add_attribute") else 0)
    return max(size, 1)
