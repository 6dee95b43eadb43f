"""Compute the latest rows of a graph whose rows do not all fit, such as a long pedigree."""

import numpy as np

from ..structures.adjacency import Adjacency
from ..structures.buffers import Array, array_of, int32s
from ..structures.condensation import Condensation
from .row_round import RowRound


class RecentRows:
    """Computes every row, lowest first, and lets the oldest go for room.

    It runs out of memory soon where new rows need ones that have gone, as in a citation network.
    """

    def __init__(self, by_rows: RowRound) -> None:
        self._by_rows = by_rows
        self._order = int32s(1)
        self._done = 0

    def fill(self) -> None:
        """Go on to the last row. This raises as `RowRound.need` does, and may be called again."""
        by_rows = self._by_rows
        condensation = by_rows.condensation
        by_rows.rows.reserve(condensation.graph.vertex_top)
        if self._done == 0:  # not sooner, when an edge may have been counted but not yet linked
            self._order = _by_height(condensation, by_rows.outward).data
        while self._done < len(self._order):
            vertex = self._order[self._done]
            if condensation.graph.birth[vertex] > 0:
                try:
                    by_rows.need(condensation.component[vertex])
                except MemoryError:
                    by_rows.rows.evict_oldest()
                    by_rows.need(condensation.component[vertex])
            self._done += 1


def _by_height(condensation: Condensation, outward: Adjacency) -> Array:
    """Sort the components by the longest path from each, which in a pedigree is its generation."""
    vertices = condensation.graph.vertices()
    components = vertices.compress(array_of(condensation.component).take(vertices) == vertices)
    counts = condensation.sums.reach_table(components, 0, 1)[0]
    lowest_first = components.take(np.argsort(outward.sign * counts)).astype(np.int32).data
    height = int32s(len(condensation.component))
    for i in range(len(lowest_first)):
        component = lowest_first[i]
        edge = outward.first[component]
        while edge >= 0:
            height[component] = max(height[component], height[outward.end[edge]] + 1)
            edge = outward.next[edge]
    heights = array_of(height).take(components)
    return components.take(np.argsort(heights, kind="stable")).astype(np.int32)
