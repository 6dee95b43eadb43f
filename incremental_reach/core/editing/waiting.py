"""New edges that wait to be counted together, in one pass over the graph.

Only pairs from an ancestor of a source to a descendant of a target can change. Edges may wait
while either of those two *sides* has at most 512 components.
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


class WaitingEdges:
    """While a pass is due, the `edges` are in the graph, but no sum counts them.

    Their cycles are not merged either. At any other time, nothing here has a meaning.
    """

    def __init__(self, searches: Searches) -> None:
        condensation = searches.condensation
        self._above = Side(searches, condensation.up, condensation.down)
        self._below = Side(searches, condensation.down, condensation.up)
        self.edges = IntList()

    def start(self) -> None:
        self.edges.size = 0
        self._above.start()
        self._below.start()

    def reserve(self, vertices: int) -> None:
        self._above.components.reserve(vertices)
        self._below.components.reserve(vertices)

    def admits(self, source: int, target: int) -> bool:
        """Take in the ends of an edge, unless both sides would be too wide with it."""
        fits_above = self._above.try_add(source)
        fits_below = self._below.try_add(target)
        if not fits_above and not fits_below:
            return False
        self._above.is_narrow, self._below.is_narrow = fits_above, fits_below
        return True

    def narrow_side(self) -> Side:
        return self._above if self._above.is_narrow else self._below
