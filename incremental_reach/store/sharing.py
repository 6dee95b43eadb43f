"""The file of an index that several processes have open."""

import sqlite3
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path

from ..errors import StoreError
from ..state import building
from ..state.journal import Commit
from ..state.state import State
from . import codec, database
from .connection import reporting
from .forking import no_fork
from .header import FORMAT
from .journal import Extent, FileJournal, Sections, Snapshotter
from .lock import FileLock
from .recovery import apply_rows, recover
from .turns import Turns, turn_file


class SharedJournal(FileJournal):
    """A write that is cut short is always undone in memory. If it did reach the file, catching up
    brings it back as it would another process's."""

    turns: Turns

    def __init__(
        self, path: Path, lock: FileLock, sync: bool, extent: Extent, turns: Turns, timeout: float
    ) -> None:
        self.turns = turns
        super().__init__(path, lock, sync, extent, max(timeout, 1))

    def sequence(self) -> int:
        return 0

    def catch_up(self, state: State) -> State:
        """Apply the others' commits. Return the state, or a new one if they are no longer kept."""
        if not self.is_open:
            return state
        try:
            folded, rows = self._link.run(partial(database.rows_after, self.path, state.sequence))
        except sqlite3.Error as error:
            raise StoreError(f"cannot read {self.path}: {error}") from error
        version, _, snapshot_size, journal_size = self._extent
        if folded is None:
            with reporting("read", self.path):
                fresh, self._extent = recover(self.path)
            return building.succeed(state, fresh)
        if folded:
            apply_rows(self.path, state, folded)
            graph = state.engine.graph
            version, snapshot_size, journal_size = FORMAT, graph.vertex_count + graph.edge_count, 0
        if rows:
            journal_size += apply_rows(self.path, state, rows)
        self._extent = Extent(version, state.sequence, snapshot_size, journal_size)
        return state

    def rewrite_if_lost(self, snapshot: Snapshotter) -> None:
        if not self._link.has_its_file():
            raise StoreError(f"{self.path} was deleted or replaced: save to another path")

    def _is_ours(self) -> bool:
        return True  # a forked child's too

    def _append(self, sequence: int, entry: bytes, cursor: sqlite3.Cursor) -> None:
        self.turns.announce(sequence)
        super()._append(sequence, entry, cursor)

    def _fold(
        self, sequence: int, sections: Sections, commit: Commit, cursor: sqlite3.Cursor
    ) -> None:
        """Keep the commits that are folded, so that the other processes need not reload."""
        self.turns.announce(sequence)
        rows = [
            *database.journal_rows(self.path, 0, cursor),
            (sequence, codec.encode_commit(*commit)),
        ]
        database.fold(cursor, chain(sections, database.as_folded_sections(rows)))

    def _release(self) -> None:
        if self.is_open:
            with no_fork():
                self.is_open = False
                self.turns.close()
                self._link.close()
                self._lock.release()
                with suppress(StoreError, OSError):  # unless others still have it open
                    last = FileLock(self.path)
                    try:
                        self._link.leave_one_file()
                        turn_file(self.path).unlink(missing_ok=True)
                    finally:
                        last.release()
