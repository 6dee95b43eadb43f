"""Which new edges can be counted together, in one pass over the graph.

Only pairs from an ancestor of a source to a descendant of a target can change. Edges can share a
pass if either of those two *sides* has at most 512 components.
"""

from ..rounds.searches import Searches
from ..structures.adjacency import Adjacency
from ..structures.buffers import IntList, VertexSet
from ..tuning import TUNING


class Side:
    """All that some components reach `outward`, for as long as that `is_narrow`."""

    def __init__(self, searches: Searches, outward: Adjacency, inward: Adjacency) -> None:
        self._searches = searches
        self.outward = outward
        self.inward = inward
        self.components = VertexSet()
        self.is_narrow = True

    def start(self) -> None:
        self.components.emptied(len(self._searches.condensation.component))
        self.is_narrow = True

    def is_above(self) -> bool:
        return self.outward.sign < 0

    def try_add(self, component: int) -> bool:
        """Add a component and all that it reaches, if the side stays narrow with them."""
        found = self.components
        if not self.is_narrow:
            return False
        size = found.size
        found.add(component)
        while found.size <= TUNING.narrow_side:
            is_complete = self._searches.spread(found, self.outward, None, TUNING.few_steps)
            if is_complete and found.size <= TUNING.narrow_side:
                return True
        found.truncate(size)
        return False


class Sides:
    """The sides of some edges that no search sees yet.

    Seeing them would widen neither side, since each of them ends in both.
    """

    def __init__(self, searches: Searches) -> None:
        self._condensation = condensation = searches.condensation
        self._above = Side(searches, condensation.up, condensation.down)
        self._below = Side(searches, condensation.down, condensation.up)

    def take_in(self, edges: IntList, start: int) -> IntList:
        """Return the edges from this position on, for as long as a side stays narrow with them."""
        self._above.start()
        self._below.start()
        taken = IntList()
        for i in range(start, edges.size):
            if not self._admits(edges.items[i]):
                break
            taken.push(edges.items[i])
        return taken

    def narrow_side(self) -> Side:
        return self._above if self._above.is_narrow else self._below

    def _admits(self, edge: int) -> bool:
        condensation = self._condensation
        fits_above = self._above.try_add(condensation.component[condensation.graph.tail[edge]])
        fits_below = self._below.try_add(condensation.component[condensation.graph.head[edge]])
        if not fits_above and not fits_below:
            return False
        self._above.is_narrow, self._below.is_narrow = fits_above, fits_below
        return True
