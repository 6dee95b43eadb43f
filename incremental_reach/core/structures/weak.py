"""Weakly connected components, by union-find."""

from .buffers import extended, int32s
from .graph import Graph


class WeakComponents:
    """Sets of vertices with no edge between two sets.

    A removal never splits a set, it only makes them not `exact`. Vertices in different sets are
    still certain to be unconnected, which is all that a round asks.
    """

    def __init__(self, vertices: int) -> None:
        self._parent = int32s(max(vertices, 1), -1)  # at a root, minus the size
        self.unions = 0
        self.exact = True

    def reserve(self, vertices: int) -> None:
        self._parent = extended(self._parent, vertices, -1)

    def unite_edges(self, graph: Graph) -> None:
        for edge in range(graph.edge_top):
            if graph.tail[edge] >= 0:
                self.unite(graph.tail[edge], graph.head[edge])

    def unite(self, one: int, other: int) -> bool:
        """Unite the sets of two vertices, and tell whether they were apart."""
        one = self._root(one)
        other = self._root(other)
        if one == other:
            return False
        if self._parent[one] > self._parent[other]:
            one, other = other, one
        self._parent[one] += self._parent[other]
        self._parent[other] = one
        self.unions += 1
        return True

    def _root(self, vertex: int) -> int:
        while self._parent[vertex] >= 0:
            parent = self._parent[vertex]
            if self._parent[parent] >= 0:
                self._parent[vertex] = self._parent[parent]
            vertex = parent
        return vertex
