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
from . import codec, database
from .connection import PATIENCE_SECONDS, WriterLink, reporting
from .forking import no_fork
from .header import FORMAT
from .lock import FileLock

# A journal of this many vertices and edges is never worth a fold.
_SHORT_JOURNAL = 1000

Sections = list[tuple[str, bytes]]
Snapshotter = Callable[[], Snapshot]


class Extent(NamedTuple):
    """What a file holds. Sizes are in vertices plus edges."""

    version: int
    sequence: int
    snapshot_size: int
    journal_size: int


class FileJournal:
    """Writes each commit as one SQLite transaction."""

    is_open = False
    turns: Turns | None = None

    def __init__(
        self,
        path: Path,
        lock: FileLock,
        sync: bool,
        extent: Extent,
        patience: float = PATIENCE_SECONDS,
    ) -> None:
        self.path = path
        self._lock = lock
        self._extent = extent
        self._in_doubt = False
        self._process = os.getpid()
        self._link = WriterLink(path, sync, patience)
        self._link.run(bool)
        self.is_open = True

    def __del__(self) -> None:
        # Not weakref.finalize, which would close the file before earlier atexit handlers run.
        self._release()

    def is_writing(self, path: Path) -> bool:
        return self.is_open and self._is_ours() and self.path == path

    def check_label(self, label: Any) -> None:
        codec.encode_label(label)

    def check_open(self) -> None:
        if not self.is_open:
            raise StoreError(f"{self.path} is closed: open it again, or update a copy()")
        if not self._is_ours():
            raise StoreError(f"{self.path} was opened by another process, before a fork")

    def sequence(self) -> int:
        """Return the number of the last commit in the file, asking it if a write was cut short."""
        if self._in_doubt and self.is_writing(self.path):
            with reporting("read", self.path):
                last = self._link.run(partial(database.last_sequence, self.path))
            self._extent = self._extent._replace(sequence=last)
            self._in_doubt = False
        return self._extent.sequence

    def catch_up(self, state: Any) -> Any:
        return state

    def record(
        self, entries: list[Entry], position: Any, live_size: int, snapshot: Snapshotter
    ) -> int:
        """Store a commit: as a row of the journal, or by folding it all into a new snapshot."""
        version, sequence, snapshot_size, journal_size = self._extent
        sequence += 1
        journal_size += size_of(entries)
        # Fold when the journal rivals the snapshot, or the graph is much smaller than the file.
        # A fold is also the migration of an older format.
        folding = (
            journal_size > _SHORT_JOURNAL + snapshot_size // 2
            or journal_size + snapshot_size > _SHORT_JOURNAL + 2 * live_size
            or version != FORMAT
        )
        if folding:
            whole = snapshot() if position is None else snapshot()._replace(position=position)
            sections = list(codec.encode_snapshot(whole, sequence))
            write = partial(self._fold, sequence, sections, (entries, position))
            snapshot_size, journal_size = live_size, 0
        else:
            write = partial(self._append, sequence, codec.encode_commit(entries, position))
        self._in_doubt = True
        try:
            self._link.run(write)
        except sqlite3.Error as error:
            self._in_doubt = False
            raise StoreError(
                f"cannot write {self.path}, so the update is undone: {error}"
            ) from error
        self._extent = Extent(FORMAT, sequence, snapshot_size, journal_size)
        self._in_doubt = False
        return sequence

    def rewrite_if_lost(self, snapshot: Snapshotter) -> None:
        """Write the file anew if it was deleted or replaced. Otherwise it has every update."""
        if self._link.has_its_file():
            return
        whole = snapshot()
        sequence = self.sequence()
        with no_fork():
            if not self._lock.has_its_file():
                lost, self._lock = self._lock, FileLock(self.path)
                lost.release()
            self._link.close()
            database.replace(self.path, codec.encode_snapshot(whole, sequence))
            self._extent = Extent(FORMAT, sequence, len(whole.labels) + len(whole.sources), 0)
            self._link.follow_new_file()

    def close(self) -> None:
        try:
            self.sequence()
        finally:
            self._release()

    def _is_ours(self) -> bool:
        return os.getpid() == self._process

    def _append(self, sequence: int, entry: bytes, cursor: sqlite3.Cursor) -> None:
        self.check_open()
        database.append(cursor, sequence, entry)

    def _fold(
        self, sequence: int, sections: Sections, commit: Commit, cursor: sqlite3.Cursor
    ) -> None:
        self.check_open()
        database.fold(cursor, sections)

    def _release(self) -> None:
        if self.is_open and self.is_writing(self.path):
            with no_fork():
                self.is_open = False
                try:
                    self._link.leave_one_file()
                finally:
                    self._lock.release()


def size_of(entries: Iterable[Entry]) -> int:
    size = 0
    for operation, labels, details in entries:
        if operation in ("add_edges", "remove_edges"):
            size += len(labels) + len(details[0])
        else:
            size += 1 + (len(labels) if operation == "add_measure" else 0)
    return max(size, 1)
