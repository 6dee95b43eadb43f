"""Move the sums by the pairs of vertices that a round on rows joins or parts."""

from ..structures.bits import Bits
from ..structures.buffers import IntList, int64s
from ..structures.changes import Watchers
from ..structures.condensation import Condensation
from ..tuning import TUNING


class RowSums:
    """A count is the size of a row or, if the rows are turned, the number of rows that hold it.

    Most gainers gain all that is novel, so those share one visit of its vertices. `_shared` has the
    novel weight for each lane or, if turned, the summed weight of those gainers.
    """

    def __init__(self, condensation: Condensation, watchers: Watchers, is_turned: bool) -> None:
        self._condensation = condensation
        self._watchers = watchers
        self._is_turned = is_turned
        self._changed = IntList()
        self._shared = int64s(1)
        self._sign = self._novel_end = self._novel_count = self.steps = 0

    def begin(self, bits: Bits, novel_count: int, sign: int) -> None:
        """The only list of `bits` is what is novel, and must stay until `finish`."""
        sums = self._condensation.sums
        self._sign, self._novel_end, self._novel_count = sign, bits.size, novel_count
        if len(self._shared) != sums.lanes:
            self._shared = int64s(sums.lanes)
        for lane in range(sums.lanes):
            self._shared[lane] = 0 if self._is_turned else self._weight(bits, 0, novel_count, lane)

    def give(self, gainer: int, bits: Bits, start: int, count: int) -> None:
        """Count that a gainer gains the last list of `bits`, which has this many."""
        sums = self._condensation.sums
        is_all = count == self._novel_count
        for lane in range(sums.lanes):
            if not self._is_turned:
                weight = self._shared[lane] if is_all else self._weight(bits, start, count, lane)
                sums.stored[lane, gainer] += self._sign * weight
            elif is_all:
                self._shared[lane] += sums.own[lane, gainer]
            else:
                bits.credit(
                    start, bits.size, sums.stored, lane, self._sign * sums.own[lane, gainer]
                )
                self.steps += count // TUNING.pairs_to_a_step

    def finish(self, bits: Bits, gainers: IntList) -> None:
        sums = self._condensation.sums
        if self._is_turned:
            for lane in range(sums.lanes):
                bits.credit(0, self._novel_end, sums.stored, lane, self._sign * self._shared[lane])
                self.steps += self._novel_count // TUNING.pairs_to_a_step
        if self._watchers.wants(self._novel_count if self._is_turned else gainers.size):
            if self._is_turned:
                bits.list_vertices(self._novel_end, self._changed)
            self._watchers.note_components(self._changed if self._is_turned else gainers)

    def _weight(self, bits: Bits, start: int, count: int, lane: int) -> int:
        if lane == 0:
            return count
        bits.weigh(start, bits.size, self._condensation.sums.weight, lane)
        self.steps += count // TUNING.pairs_to_a_step
        return bits.total
