"""Membership in the descendants, or the ancestors, of one component, found only as asked."""

from ..structures.adjacency import Adjacency
from ..structures.buffers import IntList, int32s
from ..structures.condensation import Condensation
from ..structures.queue import RankQueue
from ..tuning import TUNING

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
        self.root = self._edge = -1
        self._horizon = _EXHAUSTED
        self.held_bit = 0

    def reserve(self, vertices: int) -> None:
        """Make room, and forget what is known."""
        self.stamp = int32s(vertices)

    def reset(self, root: int) -> None:
        self.cover(0)
        self.root = root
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
        self.root = -1
        self.held_bit = held_bit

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
        for _ in range(TUNING.search_turn):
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
        for _ in range(TUNING.search_turn):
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
