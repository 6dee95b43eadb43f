"""The file of an index that several processes have open."""

import io
import os
import sqlite3
from functools import partial
from pathlib import Path

from ..errors import StoreError
from ..state import building
from ..state.journal import Commit
from ..state.state import State
from . import codec, database
from .connection import WriterLink, reporting
from .journal import Extent, FileJournal, Sections, Snapshotter
from .lock import FileLock
from .owning import Held
from .recovery import apply_rows, recover
from .turns import Turns


class SharedJournal(FileJournal):
    """A write that is cut short is always undone in memory. If it did reach the file, catching up
    brings it back as it would another process's."""

    turns: Turns

    def __init__(
        self, path: Path, lock: FileLock, link: WriterLink, extent: Extent, turns: Turns
    ) -> None:
        self.turns = turns
        self._pin = _pinned(path)
        super().__init__(path, lock, link, extent)

    def confirms(self, sequence: int) -> bool:
        return False

    def catch_up(self, state: State) -> State:
        """Apply the others' commits. Return the state, or a new one if they are no longer kept."""
        if not self.is_open:
            return state
        try:
            folded, rows = self._link.run(partial(database.rows_after, self.path, state.sequence))
        except sqlite3.Error as error:
            raise StoreError(f"cannot read {self.path}: {error}") from error
        if folded is None:
            with reporting("read", self.path):
                fresh, self._extent = recover(self.path)
            self._check_file()
            return building.succeed(state, fresh)
        if folded:
            apply_rows(self.path, state, folded)
            graph = state.engine.graph
            self._extent = Extent(graph.vertex_count + graph.edge_count, 0)
        if rows:
            snapshot_size, journal_size, is_outdated = self._extent
            journal_size += apply_rows(self.path, state, rows)
            self._extent = Extent(snapshot_size, journal_size, is_outdated)
        return state

    def rewrite_if_lost(self, sequence: int, snapshot: Snapshotter) -> None:
        self._check_file()

    def releases(self) -> Held:
        return [self.turns.close, *super().releases()]

    def _check_file(self) -> None:
        if not self._link.has_its_file():
            raise StoreError(
                f"{self.path} was deleted or replaced while it was shared: open it again, or save "
                "this index to another path"
            )

    def _is_ours(self) -> bool:
        return True  # a forked child's too

    def _prepare_write(self, sequence: int) -> None:
        self._check_file()
        self.turns.announce(sequence)

    def _fold(
        self, sequence: int, sections: Sections, commit: Commit, cursor: sqlite3.Cursor
    ) -> None:
        """Keep the commits that are folded, so that the other processes need not reload."""
        rows = [
            *database.unfolded_rows(self.path, cursor),
            (sequence, codec.encode_commit(*commit)),
        ]
        super()._fold(sequence, [*sections, *database.as_folded_sections(rows)], commit, cursor)

    def _release(self, held: Held) -> None:
        self.turns.close()
        self._link.close()
        self._lock.release()
        self._tidy_if_last(held)
        if self._pin is not None:
            self._pin.close()


def _pinned(path: Path) -> io.FileIO | None:
    """Keep a deleted file's inode from going to its successor while forks have closed it.

    Closing a descriptor of any other kind would drop SQLite's locks.
    """
    return io.FileIO(os.open(path, os.O_PATH)) if hasattr(os, "O_PATH") else None
