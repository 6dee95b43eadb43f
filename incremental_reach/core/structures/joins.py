"""Which components top a plain subtree: the paper's polyforest, kept as the graph changes."""

from .adjacency import Adjacency
from .buffers import array_of, extended, uint8s

_UNKNOWN = 255
# Past this many ancestors a removal stops clearing, so that no edge costs that again and again.
_LONGEST_CLEARING = 256


class Joins:
    """A *join* is a component with several edges into it. With no join strictly below a component,
    all that is below it is reached through it alone, and a search may take its sums for all that.

    `branches[c]` is the number of c's edges that lead to a join, at once or further down, so 0
    marks the top of a plain subtree. Once it is _UNKNOWN it stays so until a sweep, which only
    keeps searches from stopping there.
    """

    def __init__(self, up: Adjacency) -> None:
        self._up = up
        self.branches = uint8s(1)

    def reserve(self, vertices: int) -> None:
        self.branches = extended(self.branches, vertices)

    def clear(self) -> None:
        array_of(self.branches).fill(0)

    def note_linked(self, edge: int, source: int, target: int) -> None:
        """Hear of an edge between components, which may be anywhere in the target's list."""
        up = self._up
        if self.branches[target]:
            self._add_branch(source)
            return
        first = up.first[target]
        second = up.next[first]
        if second >= 0:
            self._add_branch(source)
            if up.next[second] < 0:  # the target has just become a join
                self._add_branch(up.end[second if first == edge else first])

    def note_unlinked(self, source: int, target: int) -> None:
        up = self._up
        other = up.first[target]
        if self.branches[target]:
            self._remove_branch(source)
        elif other >= 0:
            self._remove_branch(source)
            if up.next[other] < 0:  # the target is a join no longer
                self._remove_branch(up.end[other])

    def _add_branch(self, component: int) -> None:
        while component >= 0 and self.branches[component] != _UNKNOWN:
            self.branches[component] += 1
            if self.branches[component] > 1:
                return
            component = self._only_parent(component)

    def _remove_branch(self, component: int) -> None:
        cleared = 0
        while component >= 0 and self.branches[component] != _UNKNOWN:
            if cleared == _LONGEST_CLEARING:
                self.branches[component] = _UNKNOWN
                return
            self.branches[component] -= 1
            if self.branches[component] > 0:
                return
            cleared += 1
            component = self._only_parent(component)

    def _only_parent(self, component: int) -> int:
        """Return -1 for a join too, since its parents count it whatever is below it."""
        edge = self._up.first[component]
        return self._up.end[edge] if edge >= 0 and self._up.next[edge] < 0 else -1
