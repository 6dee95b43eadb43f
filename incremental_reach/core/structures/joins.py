"""Which components top a plain subtree: the paper's polyforest, kept as the graph changes."""

from .adjacency import Adjacency
from .buffers import IntList, array_of, extended, int32s

_PLAIN, _OPEN = 0, 1


class Joins:
    """A *join* is a component with several edges into it. With no join strictly below a component,
    all that is below it is reached through it alone, and a search may take its sums for all that.

    `branches[c]` is 0 at the top of such a *plain* subtree. Any other component is *open*, and has
    1 plus the number of its edges to a join or to an open component.

    A component that loses its last such edge stays open until `close_unbranched` gets to it. That
    only keeps searches from stopping there, and so a diamond that comes and goes under a long path
    does not walk the path each time.
    """

    def __init__(self, up: Adjacency) -> None:
        self._up = up
        self.branches = int32s(1)
        self.unbranched = IntList()  # may also hold those that have branched again

    def reserve(self, vertices: int) -> None:
        self.branches = extended(self.branches, vertices)

    def clear(self) -> None:
        array_of(self.branches).fill(_PLAIN)
        self.unbranched.size = 0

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

    def open_above(self, component: int) -> None:
        """Keep searches from taking any subtree that has this component in it."""
        if self.branches[component] == _PLAIN:
            self.unbranched.push(component)
            self.branches[component] = _OPEN
            self._add_branch(self._only_parent(component))

    def close_unbranched(self, steps: int) -> None:
        """Go on for at most these steps. No round may be under way."""
        while self.unbranched.size and steps > 0:
            steps -= 1
            component = self.unbranched.pop()
            if self.branches[component] == _OPEN:
                self.branches[component] = _PLAIN
                parent = self._only_parent(component)
                if parent >= 0:
                    self._remove_branch(parent)

    def _add_branch(self, component: int) -> None:
        while component >= 0 and self.branches[component] == _PLAIN:
            self.branches[component] = _OPEN + 1
            component = self._only_parent(component)
        if component >= 0:
            self.branches[component] += 1

    def _remove_branch(self, component: int) -> None:
        self.branches[component] -= 1
        if self.branches[component] == _OPEN:
            self.unbranched.push(component)

    def _only_parent(self, component: int) -> int:
        """Return -1 for a join too, since its parents count it whatever is below it."""
        edge = self._up.first[component]
        return self._up.end[edge] if edge >= 0 and self._up.next[edge] < 0 else -1
