"""What an undo needs. `atomic.py` opens, closes and undoes the savepoints."""

from typing import Any

from .journal import Entry
from .measures import Measure


class Savepoint:
    """Where the logs stood when an update or a transaction began."""

    def __init__(self) -> None:
        self.history = self.inverses = self.entries = self.undrained = self.sequence = 0
        self.is_replay = False
        self.measures: tuple[Measure, ...] = ()
        self.position: Any = None


class Savepoints:
    """The savepoints that are `open`, and what has happened since the outermost of them.

    The first `depth` belong to running transactions. Any beyond those belongs to the running
    update, or was left by a failure.
    """

    def __init__(self) -> None:
        self.open = 0
        self.depth = 0
        self.entries: list[Entry] = []
        self.inverses: list[tuple[Any, ...]] = []
        """For each change that the graph's history lacks: a function that undoes it and is safe to
        repeat, and its arguments after the state."""
        self._stack: list[Savepoint] = []  # the open ones first; the rest are for reuse

    def at(self, level: int) -> Savepoint:
        """Return a savepoint that is open, or the one that opens next."""
        if level == len(self._stack):
            self._stack.append(Savepoint())
        return self._stack[level]

    def is_replaying(self) -> bool:
        return self.open > 0 and self.at(0).is_replay
