"""An index's edges in the direction of its counts, and the roots and paths that those give."""

from collections.abc import Iterable
from typing import Any

from ..index import ReachabilityIndex


def counted_edges(index: ReachabilityIndex[Any]) -> list[tuple[Any, Any]]:
    """Return each vertex with each other one that it counts directly."""
    if index.mode == "in":
        return [(target, source) for source, target in index.edges() if source != target]
    return [edge for edge in index.edges() if edge[0] != edge[1]]


def uncounted(index: ReachabilityIndex[Any]) -> list[Any]:
    """Return the vertices that no other one counts, in insertion order."""
    counted = {vertex for _, vertex in counted_edges(index)}
    return [vertex for vertex in index if vertex not in counted]


class Routes:
    def __init__(self, index: ReachabilityIndex[Any]) -> None:
        self._index = index
        self.onward: dict[Any, list[Any]] = {vertex: [] for vertex in index}
        for vertex, counted in counted_edges(index):
            self.onward[vertex].append(counted)

    def tops(self) -> list[Any]:
        """Return the uncounted vertices, and the first of each cycle that nothing else counts."""
        counts, tops = self._index.counts(), set()
        seen: dict[Any, Any] = {}
        # Whatever counts a vertex from outside its cycle has a larger count, and so comes earlier.
        for vertex in sorted(counts, key=counts.__getitem__, reverse=True):
            if vertex not in seen:
                tops.add(vertex)
                self._search([vertex], seen)
        return [vertex for vertex in counts if vertex in tops]

    def came_from(self, roots: Iterable[Any]) -> dict[Any, Any]:
        """Map what the roots count to the vertex before it on a shortest path, or to None."""
        before: dict[Any, Any] = {}
        self._search(list(roots), before)
        return before

    def _search(self, queue: list[Any], before: dict[Any, Any]) -> None:
        before.update(dict.fromkeys(queue))
        for vertex in queue:  # the list grows
            for counted in self.onward[vertex]:
                if counted not in before:
                    before[counted] = vertex
                    queue.append(counted)
