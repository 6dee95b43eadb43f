"""Count many new edges at once: each component of their narrow side gets a bit, and one pass over
the graph gives every component its row of those."""

import numpy as np

from ..structures.bits import Bits
from ..structures.buffers import IntList, cache_lines, int64s, uint8s
from ..structures.condensation import Condensation
from ..structures.machine import address_of, bit_at, unite_line
from ..structures.sorting import sorted_by
from .links import Links
from .sides import Side


def count_in_a_pass(condensation: Condensation, links: Links, side: Side, edges: IntList) -> None:
    """Count some edges that no search sees yet, and show them."""
    counter = SidePass(condensation, side)
    if not side.is_above():
        counter.count_into_side(counter.old_order(), -1)
    for i in range(edges.size):
        links.show(edges.items[i])
    order = links.merge_cycles(side.components, side.outward)
    if side.is_above():
        counter.count_from_side(order)
    else:
        counter.count_into_side(order, 1)


class SidePass:
    """Counts the pairs that have one end in a side."""

    def __init__(self, condensation: Condensation, side: Side) -> None:
        self._condensation = condensation
        self._side = side
        vertices = condensation.graph.vertex_top
        rows = cache_lines(vertices).view(np.uint64).data
        self._rows, self._lines = rows, address_of(rows)
        self._row = Bits(8, np.arange(0, 512, 64, dtype=np.int32).data)
        self._row_weight = int64s(condensation.sums.lanes)
        self._table = int64s((condensation.sums.lanes, 512))
        # No edge between two other components is new, so their counts are still a valid order.
        everyone = np.arange(vertices, dtype=np.int32)
        counts = condensation.sums.reach_table(everyone, 0, 1)[0].clip(0, vertices)
        ranks = (counts if side.inward.sign < 0 else vertices - counts).astype(np.int32)
        self._inward_order = sorted_by(everyone.data, ranks.data)
        self._has_row = uint8s(vertices)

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
                sums.set_reach(lane, order.items[bit], self._table[lane, bit])

    def count_into_side(self, order: IntList, sign: int) -> None:
        """Give each component what it reaches of the targets' descendants, or take that away."""
        sums = self._condensation.sums
        for lane in range(sums.lanes):
            for bit in range(order.size):
                self._table[lane, bit] = sign * sums.own[lane, order.items[bit]]
        self._run(order)

    def _run(self, order: IntList) -> None:
        """`order` is the side, with each component before those that it leads to inward."""
        for k in range(8):
            self._row.places[k], self._row.words[k] = k, 0  # like no row that is pushed
        for bit in range(order.size):
            self._rows[8 * order.items[bit] + (bit >> 6)] = bit_at(bit)
            self._has_row[order.items[bit]] = 1
        for bit in range(order.size):
            self._push(order.items[bit])
        for i in range(len(self._inward_order)):
            if self._has_row[self._inward_order[i]]:
                self._push(self._inward_order[i])

    def _push(self, component: int) -> None:
        """Count a complete row, hand it on, and clear it."""
        row = self._row
        is_like_last = True  # as most are in a deep graph
        for k in range(8):
            is_like_last &= row.words[k] == self._rows[8 * component + k]
            row.words[k] = self._rows[8 * component + k]
        inward = self._side.inward
        edge = inward.first[component]
        while edge >= 0:
            unite_line(self._lines, inward.end[edge], component)
            self._has_row[inward.end[edge]] = 1
            edge = inward.next[edge]
        for k in range(8):
            self._rows[8 * component + k] = 0
        self._has_row[component] = 0
        sums = self._condensation.sums
        for lane in range(sums.lanes):
            if self._side.is_above():
                row.credit(0, 8, self._table, lane, sums.own[lane, component])
                continue
            if not is_like_last:
                row.weigh(0, 8, self._table, lane)
                self._row_weight[lane] = row.total
            sums.stored[lane, component] += self._row_weight[lane]
