"""From a file's rows to a state."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import ReachError, StoreError
from ..state import atomic, building, updates
from ..state.journal import Commit
from ..state.snapshot import Snapshot
from ..state.state import State
from . import codec, database
from .header import FORMAT
from .journal import Extent, size_of

_DAMAGE = (ReachError, ValueError, TypeError, LookupError, ArithmeticError, RecursionError)


def recover(path: Path) -> tuple[State, Extent]:
    contents = database.read(path)
    with _blaming(path):
        snapshot, sequence = codec.decode_snapshot(contents.sections, contents.version)
        reached = max(sequence, database.last_folded(contents.sections))
    # Version 0.2.0 could give a commit a number that the file had reached before.
    misnumbered = [row for row in contents.journal if row[0] <= reached]
    rows = contents.journal[len(misnumbered) :]
    _check_numbers(path, rows, reached + 1)
    try:
        state, journal_size = _replayed(path, snapshot, sequence, misnumbered + rows)
    except StoreError:
        if not (misnumbered and rows):
            raise
        # The numbers do not tell which came first.
        state, journal_size = _replayed(path, snapshot, sequence, rows + misnumbered)
    is_outdated = contents.version < FORMAT or bool(misnumbered)
    return state, Extent(len(snapshot.labels) + len(snapshot.sources), journal_size, is_outdated)


def apply_rows(path: Path, state: State, rows: list[database.Row]) -> int:
    """Apply the commits that follow the state's, all or none. Return their size."""
    _check_numbers(path, rows, state.sequence + 1)
    return _apply(path, state, rows)


def _replayed(
    path: Path, snapshot: Snapshot, sequence: int, rows: list[database.Row]
) -> tuple[State, int]:
    with _blaming(path):
        state = building.restore(snapshot)
    state.sequence = sequence
    size = _apply(path, state, rows)
    atomic.tidy(state)
    with _blaming(path):
        updates.refuse_any_cycle(state)
    return state, size


def _check_numbers(path: Path, rows: list[database.Row], first: int) -> None:
    for expected, (number, _) in enumerate(rows, first):
        if number != expected:
            raise database.damaged(path, f"update {expected} is missing")


def _apply(path: Path, state: State, rows: list[database.Row]) -> int:
    size = 0

    def commits() -> Iterator[tuple[int, Commit]]:
        nonlocal size
        for number, data in rows:
            commit = codec.decode_commit(data)
            size += size_of(commit[0])
            yield number, commit

    with _blaming(path):
        updates.replay(state, commits(), len(rows))
    return size


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise database.damaged(path, error) from error
