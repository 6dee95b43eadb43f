"""Settle most pairs of a deep graph by a *spine*: one long path through its middle.

Number the spine from its foot. If the highest spine vertex that v reaches is at or above the lowest
that reaches x, then v reaches x. The sweep of bitsets is left with the other pairs.
"""

from typing import NamedTuple

import numpy as np

from ..structures.buffers import Array, array_of, int32s, int64s
from ..structures.sorting import sorted_by
from .condense import NumberedDag

AHEAD = 24
"""How far ahead the sweep fetches rows, and so how far past the last edge it reads."""


class Blocks(NamedTuple):
    """The components by *position*: children first, and in order of the spine that they reach."""

    start: Array
    parent: Array
    """The parents of position p are `parent[start[p]:start[p + 1]]`, and rise."""
    targets: Array
    """All positions, 512 to a block."""
    own: Array
    """Indexed `[lane, place in targets]`."""
    limits: Array
    """For each block, the position from which on all reach the whole of it."""


class SpinePlan:
    """`_up` and `_down` are those two spine vertices of each component. Each may be past an end."""

    def __init__(self, dag: NumberedDag) -> None:
        self._dag = dag
        self._up = int32s(dag.size)
        self._down = int32s(dag.size)
        self._height = int32s(dag.size)
        self._position = int32s(dag.size)
        self._spread(self._lay_spine())

    def blocks(self, own: Array) -> Blocks:
        # Within a step of the spine, going by height keeps the rows in use close together.
        everyone = np.arange(self._dag.size, dtype=np.int32).data
        order = sorted_by(sorted_by(everyone, self._height), self._up)
        array_of(self._position).put(array_of(order), array_of(everyone))
        targets = array_of(sorted_by(order, self._down))
        block_ends = np.append(np.arange(511, len(targets) - 1, 512), len(targets) - 1)
        last_down = array_of(self._down).take(targets.take(block_ends))
        limits = np.searchsorted(array_of(self._up).take(array_of(order)), last_down)
        start, parent = self._parents(order)
        positions = array_of(self._position).take(targets)
        return Blocks(start, parent, positions, own.take(targets, axis=1), limits.astype(np.int32))

    def completed(self, blocks: Blocks, sums: Array) -> Array:
        """Add the whole blocks to the sweep's sums, and index them `[lane, component]`."""
        whole = np.add.reduceat(blocks.own, np.arange(0, self._dag.size, 512), axis=1)
        running = np.cumsum(np.pad(whole, ((0, 0), (1, 0))), axis=1)
        reached = np.searchsorted(blocks.limits, np.arange(self._dag.size), "right")
        sums += running.take(reached, axis=1)
        return sums.take(array_of(self._position), axis=1)

    def _lay_spine(self) -> int:
        """Step always to the child with the most paths below it. Return the spine's length."""
        dag = self._dag
        paths = int64s(dag.size)  # roughly 256 times the binary logarithm of their number
        top = 0
        for component in range(dag.size):
            total = height = 0
            for edge in range(dag.start[component], dag.start[component + 1]):
                child = dag.child[edge]
                gap = min(max(total - paths[child], paths[child] - total), 1280)
                total = max(total, paths[child]) + (1280 - gap) * (1280 - gap) // 6400
                height = max(height, self._height[child] + 1)
            paths[component], self._height[component] = total, height
            top = component if total > paths[top] else top
        length = 0
        while top >= 0:
            length += 1
            self._up[top] = -length  # counted from the top, until `_spread`
            best = -1
            for edge in range(dag.start[top], dag.start[top + 1]):
                if best < 0 or paths[dag.child[edge]] > paths[best]:
                    best = dag.child[edge]
            top = best
        return length

    def _spread(self, length: int) -> None:
        dag = self._dag
        for component in range(dag.size):
            self._down[component] = length + 1
            if self._up[component]:
                self._up[component] += length + 1
                self._down[component] = self._up[component]
            up = self._up[component]
            for edge in range(dag.start[component], dag.start[component + 1]):
                up = max(up, self._up[dag.child[edge]])
            self._up[component] = up
        for component in range(dag.size - 1, -1, -1):
            for edge in range(dag.start[component], dag.start[component + 1]):
                child = dag.child[edge]
                self._down[child] = min(self._down[child], self._down[component])

    def _parents(self, order: memoryview) -> tuple[Array, Array]:
        dag = self._dag
        start = int32s(dag.size + 2)
        parent = int32s(dag.edges + 1 + AHEAD)
        for edge in range(dag.edges):
            start[self._position[dag.child[edge]] + 2] += 1
        for position in range(dag.size):
            start[position + 2] += start[position + 1]
        for position in range(dag.size):
            for edge in range(dag.start[order[position]], dag.start[order[position] + 1]):
                at = self._position[dag.child[edge]] + 1
                parent[start[at]] = position
                start[at] += 1
        return array_of(start), array_of(parent)
