# cython: nonecheck=False
# Checking for None would need the GIL, which the inner loops have released.
"""Estimates of all sums in near-linear time, by Cohen's least ranks.

Each component draws k ranks, exponential at the rate of its weight. The least i-th rank in a set is
then exponential at the rate of the set's weight, so (k - 1) over the sum of the k least ranks
estimates that weight, with no bias and a relative standard error of 1 / sqrt(k - 2).
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..structures.buffers import Array, array_of, cache_lines, int64s, view_of
from ..structures.machine import address_of, fetch_line, release_gil, take_gil
from ..structures.meter import Meter
from .condense import NumberedDag
from .spine import AHEAD
from .workers import Job, Workers

# Ranks are 32-bit floats, which serve for weights within this factor of each other.
_WIDEST_RANGE = 2.0**80
# Sums are in fixed point, so that the order of adding them makes no difference.
_UNIT = 2.0**38
_AT_A_TIME = 4096


class Ranking(NamedTuple):
    start: Array
    child: Array
    weight: Array
    scale: Array
    """For each component, what brings its least ranks to fixed point."""
    ranks: int
    seed: int


def estimate(
    dag: NumberedDag, own: Array, ranks: int, seed: int, meter: Meter, workers: Workers
) -> Array:
    """Estimate the sum of `own`, which is not negative, over what each component reaches."""
    totals = np.zeros(dag.size)
    while (heaviest := own.max(initial=0)) > 0:
        is_heavy = own / heaviest > 1 / _WIDEST_RANGE
        weight, own = np.where(is_heavy, own / heaviest, 0), np.where(is_heavy, 0, own)
        scale = weight * _UNIT
        _spread_largest(dag, scale.data)
        ranking = Ranking(array_of(dag.start), array_of(dag.child), weight, scale, ranks, seed)
        job = Job(partial(RankSweep, ranking), (ranks + 15) // 16, 16 * dag.size + dag.edges)
        sums, _ = workers.run(job, meter)
        totals += (ranks - 1) * scale / np.maximum(sums, 1) * heaviest
    return totals


class RankSweep:
    """A part is sixteen ranks for each component, one cache line, drawn from a seed of its own."""

    def __init__(self, ranking: Ranking) -> None:
        self._ranking = ranking
        self._start, self._child = view_of(ranking.start), view_of(ranking.child)
        self._scale = view_of(ranking.scale)
        self._sums = int64s(len(ranking.weight))
        self.sums = array_of(self._sums)
        self.work = 0
        lines = cache_lines(len(ranking.weight))
        self._lines = address_of(lines.data)
        self._table = lines.view(np.float32).reshape(-1, 16)
        self._ranks = lines.view(np.float32).data
        self._bits = lines.view(np.int32).data  # ordered as the ranks are, and quicker to compare

    def run(self, parts: range) -> None:
        ranking = self._ranking
        for part in parts:
            generator = np.random.Generator(np.random.SFC64([ranking.seed, part]))
            used = min(16, ranking.ranks - 16 * part)
            for begin in range(0, len(self._sums), _AT_A_TIME):
                end = min(begin + _AT_A_TIME, len(self._sums))
                # Drawn as doubles, since the least of millions needs finer steps than a float has.
                draws = generator.standard_exponential((end - begin, 16))
                with np.errstate(divide="ignore"):
                    np.multiply(
                        draws, 1 / ranking.weight[begin:end, None], out=self._table[begin:end]
                    )
                released = release_gil()
                self._take_least(begin, end, used)
                take_gil(released)
            self.work += 16 * len(self._sums) + self._start[len(self._sums)]

    def _take_least(self, begin: int, end: int, used: int) -> None:
        last = len(self._child) - 1
        for component in range(begin, end):
            at = 16 * component
            for edge in range(self._start[component], self._start[component + 1]):
                fetch_line(self._lines, self._child[min(edge + AHEAD, last)])
                below = self._child[edge]
                below *= 16
                for k in range(16):
                    self._bits[at + k] = min(self._bits[at + k], self._bits[below + k])
            if self._scale[component] > 0:
                total = 0.0
                for k in range(used):
                    total += self._ranks[at + k]
                self._sums[component] += int(total * self._scale[component] + 0.5)


def _spread_largest(dag: NumberedDag, weights: memoryview) -> None:
    """Give each component the largest of the weights that it reaches."""
    for component in range(dag.size):
        for edge in range(dag.start[component], dag.start[component + 1]):
            weights[component] = max(weights[component], weights[dag.child[edge]])
