"""New edges that wait to be counted together, in one pass over the graph.

Only pairs from an ancestor of a source to a descendant of a target can change. While either *side*
is at most 512 components, each of them gets a bit, and one pass gives every component its row.
"""

import numpy as np

from .planning.tuning import TUNING
from .rounds.searches import Searches
from .structures.adjacency import Adjacency
from .structures.bits import Bits
from .structures.buffers import IntList, VertexSet, array_of, cache_lines, int64s
from .structures.condensation import Condensation
from .structures.machine import address_of, unite_line

_STEPS_AT_A_TIME = 256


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
            is_complete = self._searches.spread(found, self.outward, None, _STEPS_AT_A_TIME)
            if is_complete and found.size <= TUNING.narrow_side:
                return True
        found.truncate(size)
        return False


class NarrowBatch:
    """The `edges` are in the graph, but no sum counts them and their cycles are not merged."""

    def __init__(self, searches: Searches) -> None:
        self._condensation = searches.condensation
        self._above = Side(searches, self._condensation.up, self._condensation.down)
        self._below = Side(searches, self._condensation.down, self._condensation.up)
        self.edges = IntList()

    def reserve(self, vertices: int) -> None:
        if self.edges.size:
            self._above.components.reserve(vertices)
            self._below.components.reserve(vertices)

    def admits(self, source: int, target: int) -> bool:
        """Take in the ends of an edge, unless both sides would be too wide with it."""
        if self.edges.size == 0:
            self._above.start()
            self._below.start()
        fits_above = self._above.try_add(source)
        fits_below = self._below.try_add(target)
        if not fits_above and not fits_below:
            return False
        self._above.is_narrow, self._below.is_narrow = fits_above, fits_below
        return True

    def narrow_side(self) -> Side:
        return self._above if self._above.is_narrow else self._below


class SidePass:
    """Counts the pairs that have one end in a side. No set may be held."""

    def __init__(self, condensation: Condensation, side: Side) -> None:
        self._condensation = condensation
        self._side = side
        vertices = condensation.graph.vertex_top
        rows = cache_lines(vertices).view(np.uint64).data
        self._rows, self._lines = rows, address_of(rows)
        self._row = Bits()
        self._row.size = 1
        self._table = int64s((condensation.sums.lanes, 512))
        # No edge between two other components is new, so their counts are still a valid order.
        counts = array_of(condensation.sums.stored)[0, :vertices]
        self._inward_order = np.argsort(-side.inward.sign * counts).astype(np.int32).data

    def old_order(self) -> IntList:
        """Return the side in the order of a pass, as it is without the new edges."""
        order = IntList()
        for i in range(len(self._inward_order)):
            if self._side.components.has(self._inward_order[i]):
                order.push(self._inward_order[i])
        return order

    def count_from_side(self, order: IntList) -> None:
        """Count afresh what each of the sources' ancestors reaches."""
        sums = self._condensation.sums
        self._run(order)
        for lane in range(sums.lanes):
            for bit in range(order.size):
                sums.stored[lane, order.items[bit]] = self._table[lane, bit]

    def count_into_side(self, order: IntList, sign: int) -> None:
        """Give each component what it reaches of the targets' descendants, or take that away."""
        sums = self._condensation.sums
        for lane in range(sums.lanes):
            for bit in range(order.size):
                self._table[lane, bit] = sign * sums.own[lane, order.items[bit]]
        self._run(order)

    def _run(self, order: IntList) -> None:
        """`order` is the side, with each component before those that it leads to inward."""
        one = 1
        for bit in range(order.size):
            self._rows[8 * order.items[bit] + (bit >> 6)] = one << (bit & 63)
        for bit in range(order.size):
            self._push(order.items[bit])
        for i in range(len(self._inward_order)):
            self._push(self._inward_order[i])

    def _push(self, component: int) -> None:
        """Count a complete row, hand it on, and clear it."""
        row = self._row
        united = 0
        for k in range(8):
            row.words[k] = self._rows[8 * component + k]
            united |= row.words[k]
        if united == 0:
            return
        inward = self._side.inward
        edge = inward.first[component]
        while edge >= 0:
            unite_line(self._lines, inward.end[edge], component)
            edge = inward.next[edge]
        for k in range(8):
            self._rows[8 * component + k] = 0
        sums = self._condensation.sums
        for lane in range(sums.lanes):
            if self._side.is_above():
                row.credit(self._table, 512, lane, sums.own[lane, component])
            else:
                row.weigh(self._table, 512, lane)
                sums.stored[lane, component] += row.total
