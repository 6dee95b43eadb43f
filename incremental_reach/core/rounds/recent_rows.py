"""Compute the latest rows of a graph whose rows do not all fit, such as a long pedigree."""

import numpy as np

from ..structures.adjacency import Adjacency
from ..structures.buffers import Array, array_of, int32s
from ..structures.condensation import Condensation
from ..structures.meter import Meter
from .row_round import RowRound


def fill_recent_rows(by_rows: RowRound, most_steps: int) -> bool:
    """Compute every row, lowest first, and let the oldest go for room. Tell whether that worked.

    It fails soon where new rows need ones that have gone, as in a citation network.
    """
    condensation = by_rows.condensation
    rows = by_rows.rows
    deadline = rows.work + most_steps
    order = _by_height(condensation, by_rows.outward).data
    meter = Meter()
    for i in range(len(order)):
        if not _compute(by_rows, order[i]):
            rows.evict_oldest()
            if not _compute(by_rows, order[i]):
                return False
        if rows.work > deadline:
            return False
        if i & 0xFFF == 0:
            meter.tick()
    return True


def _compute(by_rows: RowRound, component: int) -> bool:
    try:
        by_rows.rows.reserve(by_rows.condensation.graph.vertex_top)
        by_rows.need(component)
    except MemoryError:
        return False
    return True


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
