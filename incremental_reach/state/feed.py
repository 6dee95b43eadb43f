"""What `drain_changes` still has to report."""

from typing import Any, NamedTuple

import numpy as np

from ..core.engine import Engine
from ..core.structures.buffers import Array, array_of
from .labels import Labels


class Backlog(NamedTuple):
    """A feed as plain values. Vertices are numbered from 0 in insertion order."""

    undrained: Array
    reported: int
    """How many of the first vertices a drain has reported."""
    gone: list[Any] | None
    """The reported vertices that were removed, if removals are tracked."""


class Feed:
    def __init__(self, engine: Engine, undrained: Array, reported: int, gone: Any) -> None:
        """`reported` is the last birth that a drain has seen."""
        self._engine = engine
        self._reported = reported
        self._gone = None if gone is None else dict.fromkeys(gone)
        self.log = engine.log_values()
        self.note(undrained.tolist())

    def note(self, vertices: list[int]) -> None:
        for vertex in vertices:
            self.log.vertices.add(vertex)

    def note_removal(self, vertex: int, label: Any) -> None:
        """Hear of a vertex that is about to go. If it comes back, a drain sees that."""
        if self._gone is not None and self._engine.graph.birth[vertex] <= self._reported:
            self._gone[label] = None

    def drain(self, labels: Labels, removed: bool) -> dict[Any, int]:
        engine = self._engine
        changes = {}
        gone = self._gone
        if removed:
            for label in gone or ():
                if labels.find(label) < 0:
                    changes[label] = 0
            gone = {}
        for i in range(self.log.vertices.size):
            vertex = self.log.vertices.items[i]
            if engine.graph.birth[vertex] > 0:
                changes[labels.names[vertex]] = engine.count(vertex)
        self.log.clear()
        self._reported = engine.graph.births
        self._gone = gone
        return changes

    def backlog(self, further: list[int]) -> Backlog:
        """`further` are vertices that are owed too, though the log may lack them."""
        graph = self._engine.graph
        order = graph.vertices()
        logged = self.log.vertices.array().tolist()
        owed = graph.positions(order).take(list(dict.fromkeys(logged + further)))
        reported = int(np.count_nonzero(array_of(graph.birth).take(order) <= self._reported))
        gone = None if self._gone is None else list(self._gone)
        return Backlog(np.compress(owed >= 0, owed), reported, gone)
