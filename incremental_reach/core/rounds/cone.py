"""Membership in the descendants, or the ancestors, of one component, found only as asked."""

from ..structures.adjacency import Adjacency
from ..structures.buffers import IntList, VertexSet, int32s
from ..structures.condensation import Condensation
from ..structures.queue import RankQueue

# Edges that one of the two searches follows before the other has its turn.
_TURN = 16
_LAST_STAMP = (1 << 31) - 4
_EXHAUSTED = -(1 << 31)


class Cone:
    """All that a root reaches along `outward` edges.

    Two searches take turns to decide whether a component is inside, because either can cost a
    thousand times the other. The *walk* spreads from the root in order of rank, and has found
    everything down to the rank `_horizon`. The *probe* searches back from the component for
    one that is known to be inside. What either learns serves the later questions too.

    A component's rank is its count, negated when going up, so it falls along outward edges.
    """

    def __init__(self, condensation: Condensation, outward: Adjacency, inward: Adjacency) -> None:
        self._condensation = condensation
        self._outward = outward
        self._inward = inward
        self.stamp = int32s(1)
        self.inside = 1
        self._outside = 2
        self._queue = RankQueue()
        self._path = IntList()
        self._current = self._edge = -1
        self._horizon = _EXHAUSTED
        self.held_bit = 0

    def reserve(self, vertices: int) -> None:
        """Make room, and forget what is known."""
        self.stamp = int32s(vertices)

    def reset(self, root: int) -> None:
        self.cover(0)
        self.stamp[root] = self.inside
        self._begin(root)

    def cover(self, held_bit: int) -> None:
        """Stand for the held set with this bit, or with 0 for nothing. Neither takes a search."""
        if self._outside >= _LAST_STAMP:
            self.stamp = int32s(len(self.stamp))
            self._outside = 0
        self.inside = self._outside + 1
        self._outside += 2
        self._queue.size = 0
        self._horizon = _EXHAUSTED
        self.held_bit = held_bit

    def raise_root(self, root: int) -> None:
        """Move to a root that reaches the present one, keeping what is known to be inside."""
        if self._outside >= _LAST_STAMP:
            self.reset(root)
            return
        self._outside += 1
        if self._edge >= 0:
            self._enqueue(self._current)
        self.stamp[root] = self.inside
        self._begin(root)

    def absorb(self, added: VertexSet, tops: IntList) -> bool:
        """Take in what a new edge from the root has put inside, and queue the subtrees' `tops`.

        Returns False if the stamps have run out, so that the cone must be reset.
        """
        for i in range(added.size):
            self.stamp[added.items[i]] = self.inside
        for i in range(tops.size):
            self._enqueue(tops.items[i])
            self._horizon = max(self._horizon, self._rank(tops.items[i]))
        if tops.size:
            self._outside += 1  # what was known to be outside may be in a subtree
        return self._outside < _LAST_STAMP

    def contains(self, component: int) -> bool:
        if self.stamp[component] == self.inside:
            return True
        if self._horizon == _EXHAUSTED:
            return self._condensation.sums.held[component] & self.held_bit != 0
        if self.stamp[component] == self._outside or self._rank(component) >= self._horizon:
            return False
        return self._search(component)

    def _search(self, component: int) -> bool:
        self._path.size = 0
        self._descend(component)
        while True:
            self._probe()
            if self._path.size == 0:
                return self.stamp[component] == self.inside
            self._walk()
            if self.stamp[component] == self.inside:
                self._abandon_probe()
                return True
            if self._rank(component) >= self._horizon:
                return False

    def _probe(self) -> None:
        """Go on depth first. `_path` holds pairs: a component and its next edge to try."""
        path = self._path
        for _ in range(_TURN):
            self._condensation.work += 1
            edge = path.items[path.size - 1]
            if edge < 0:
                if self.stamp[path.items[path.size - 2]] == self.inside:
                    self._accept_probe()  # the walk got here in the meantime
                    return
                path.size -= 2
                if path.size == 0:
                    return
                continue
            path.items[path.size - 1] = self._inward.next[edge]
            neighbour = self._inward.end[edge]
            if self.stamp[neighbour] == self.inside:
                self._accept_probe()
                return
            if self.stamp[neighbour] != self._outside and self._rank(neighbour) < self._horizon:
                self._descend(neighbour)

    def _descend(self, component: int) -> None:
        # Presumed outside, until the probe is accepted or abandoned.
        self.stamp[component] = self._outside
        self._path.push_pair(component, self._inward.first[component])

    def _accept_probe(self) -> None:
        while self._path.size:
            self._path.size -= 2
            component = self._path.items[self._path.size]
            if self.stamp[component] != self.inside:
                self._enqueue(component)

    def _abandon_probe(self) -> None:
        while self._path.size:
            self._path.size -= 2
            component = self._path.items[self._path.size]
            if self.stamp[component] != self.inside:
                self.stamp[component] = 0

    def _walk(self) -> None:
        for _ in range(_TURN):
            self._condensation.work += 1
            edge = self._edge
            if edge >= 0:
                self._edge = self._outward.next[edge]
                neighbour = self._outward.end[edge]
                if self.stamp[neighbour] != self.inside:
                    self._enqueue(neighbour)
            elif self._queue.size:
                self._begin(self._queue.pop())
            else:
                self._horizon = _EXHAUSTED
                return

    def _begin(self, component: int) -> None:
        self._current = component
        self._edge = self._outward.first[component]
        self._horizon = self._rank(component)
        if self._edge < 0 and self._queue.size == 0:
            self._horizon = _EXHAUSTED

    def _rank(self, component: int) -> int:
        sums = self._condensation.sums  # `sums.count`, written out to spare a call
        count = sums.stored[0, component] + sums.pending[0, sums.held[component]]
        return self._outward.sign * count

    def _enqueue(self, component: int) -> None:
        """Record a component as inside, and queue it to be walked from."""
        self.stamp[component] = self.inside
        if self._outward.first[component] >= 0:
            self._queue.push(self._rank(component), component)
