"""Find the vertices that fall off a component when an edge inside it has gone."""

from ..rounds.searches import Searches
from ..structures.buffers import IntList, VertexSet


class Breakup:
    """A search that finds no path has found a piece that falls off: the side that ran out.

    The rest is still one component if its *loose ends* reach one another in a ring. Those are the
    ends of the edge, and the neighbours of the pieces. A piece is only entered or only left, so no
    path between two vertices of the rest passes it, and a link of the ring is never tested twice.
    """

    def __init__(self, searches: Searches) -> None:
        self._searches = searches
        self._condensation = searches.condensation
        self._loose_ends = IntList()
        self._chain = IntList()  # loose ends, of which each reaches the next
        self.fallen = VertexSet()

    def find(self, tail: int, head: int, budget: int) -> bool:
        """Fill `fallen`, which may stay empty. Return False if that takes over these steps."""
        deadline = self._condensation.work + budget
        fallen = self.fallen.emptied(len(self._condensation.component))
        self._loose_ends.size = self._chain.size = 0
        if self._is_linked(tail, head):
            return True
        self._loose_ends.push_pair(tail, head)
        while self._condensation.work < deadline:
            _drop_trailing(self._chain, fallen)
            _drop_trailing(self._loose_ends, fallen)
            if self._loose_ends.size:
                self._extend_chain(self._loose_ends.pop())
            elif self._closes_ring():
                return True
        return False

    def a_stayer(self) -> int:
        """Return a vertex of the rest, once some have fallen."""
        return self._chain.items[self._chain.size - 1]

    def _extend_chain(self, end: int) -> None:
        chain = self._chain
        if chain.size == 0 or self._is_linked(chain.items[chain.size - 1], end):
            chain.push(end)
        else:
            self._loose_ends.push(end)

    def _closes_ring(self) -> bool:
        first = 0
        while self.fallen.has(self._chain.items[first]):
            first += 1
        return self._is_linked(self.a_stayer(), self._chain.items[first])

    def _is_linked(self, source: int, target: int) -> bool:
        """Tell whether a path leads through the rest. If none does, let a piece fall."""
        piece = self._searches.cut_inside(source, target, self.fallen)
        if piece is None:
            return True
        for i in range(piece.size):
            self.fallen.add(piece.items[i])
            self._condensation.down.list_ends_inside(piece.items[i], self._loose_ends)
            self._condensation.up.list_ends_inside(piece.items[i], self._loose_ends)
        return False


def _drop_trailing(vertices: IntList, fallen: VertexSet) -> None:
    while vertices.size and fallen.has(vertices.items[vertices.size - 1]):
        vertices.size -= 1
