"""From a file's rows to a state."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import ReachError
from ..state import building, updates
from ..state.journal import Commit
from ..state.state import State
from . import codec, database
from .journal import Extent, size_of

_DAMAGE = (ReachError, ValueError, TypeError, LookupError, ArithmeticError, RecursionError)


def recover(path: Path) -> tuple[State, Extent]:
    contents = database.read(path)
    with _blaming(path):
        snapshot, sequence = codec.decode_snapshot(contents.sections, contents.version)
        state = building.restore(snapshot)
    state.sequence = sequence
    journal_size = apply_rows(path, state, contents.journal)
    state.tidy()
    with _blaming(path):
        updates.refuse_any_cycle(state)
    size = len(snapshot.labels) + len(snapshot.sources)
    return state, Extent(contents.version, state.sequence, size, journal_size)


def apply_rows(path: Path, state: State, rows: list[database.Row]) -> int:
    """Apply the commits that follow the state's, all or none. Return their size."""
    size = 0

    def commits() -> Iterator[Commit]:
        nonlocal size
        for expected, (number, data) in enumerate(rows, state.sequence + 1):
            if number != expected:
                raise ValueError(f"update {expected} is missing")
            commit = codec.decode_commit(data)
            size += size_of(commit[0])
            yield commit

    with _blaming(path):
        updates.replay(state, commits(), len(rows))
    return size


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise database.damaged(path, error) from error
