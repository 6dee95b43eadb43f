"""An index's edges in the direction of its counts, and the paths that those give."""

from collections.abc import Iterable
from typing import Any

from ..index import ReachabilityIndex


class Routes:
    def __init__(self, index: ReachabilityIndex[Any]) -> None:
        self.onward: dict[Any, list[Any]] = {vertex: [] for vertex in index}
        for edge in index.edges():
            vertex, counted = edge if index.mode == "out" else edge[::-1]
            if vertex != counted:
                self.onward[vertex].append(counted)

    def came_from(self, roots: Iterable[Any]) -> dict[Any, Any]:
        """Map what the roots count to the vertex before it on a shortest path, or to None."""
        before: dict[Any, Any] = dict.fromkeys(roots)
        queue = list(before)
        for vertex in queue:  # the list grows
            for counted in self.onward[vertex]:
                if counted not in before:
                    before[counted] = vertex
                    queue.append(counted)
        return before
