# cython: nonecheck=False
# Checking for None would need the GIL, which the inner loops have released.
"""The sweep for graphs whose reachable sets are scattered: bitsets, 512 targets at a time."""

import numpy as np

from ..structures.buffers import array_of, cache_lines, int32s, int64s, uint8s, view_of, words
from ..structures.machine import (
    address_of,
    bit_count,
    fetch_line,
    release_gil,
    take_gil,
    unite_line,
)
from .spine import AHEAD, Blocks


class BitsetSweep:
    """Adds to `sums[lane, position]` what the positions below a block's limit reach of it.

    A row is eight words, one cache line. Each is pushed to its parents, lowest first, so only the
    block's ancestors are visited. A position has the row `_row_of[position]`, and a bit in
    `_waiting`, only from its first child's turn to its own. So the rows in use stay in the cache.
    """

    def __init__(self, blocks: Blocks) -> None:
        self._start, self._parent = view_of(blocks.start), view_of(blocks.parent)
        self._targets, self._limits = view_of(blocks.targets), view_of(blocks.limits)
        self._own = view_of(blocks.own)
        self._lanes, self._size = len(blocks.own), len(blocks.targets)
        self._sums = int64s((self._lanes, self._size))
        self.sums = array_of(self._sums)
        self.work = 0
        rows = cache_lines(self._size + 2).view(np.uint64).data
        self._rows, self._lines = rows, address_of(rows)
        self._row_of = int32s(self._size + AHEAD)
        self._free = np.arange(self._size + 1, 0, -1, dtype=np.int32).data  # the empty rows
        self._top = self._size
        self._waiting = words((self._size >> 6) + 1)
        self._is_count = uint8s(self._lanes)
        self._by_byte = int64s((self._lanes, 64 * 256))

    def run(self, parts: range) -> None:
        first, stop, step = parts.start, parts.stop, parts.step
        released = release_gil()
        while first < stop:
            self._push(self._seed(first), self._limits[first])
            first += step
        take_gil(released)

    def _seed(self, block: int) -> int:
        """Give each target its bit, and return the lowest position that has one."""
        bits = min(512, self._size - 512 * block)
        lowest = self._size
        one = 1
        for bit in range(bits):
            position = self._targets[512 * block + bit]
            if position < self._limits[block]:
                self._row_of[position] = row = self._free[self._top]
                self._rows[8 * row + (bit >> 6)] = one << (bit & 63)
                self._top -= 1
                self._waiting[position >> 6] |= one << (position & 63)
                lowest = min(lowest, position)
        for lane in range(self._lanes):
            self._tabulate(lane, 512 * block, bits)
        return lowest

    def _tabulate(self, lane: int, begin: int, bits: int) -> None:
        """Work out the weight of every subset of each eight targets, unless all weigh 1."""
        self._is_count[lane] = 1
        for bit in range(bits):
            self._is_count[lane] &= self._own[lane, begin + bit] == 1
        for bit in range(0 if self._is_count[lane] else bits):
            place = 256 * (bit >> 3)
            half = 1 << (bit & 7)
            weight = self._own[lane, begin + bit]
            for byte in range(place, place + half):
                self._by_byte[lane, half + byte] = self._by_byte[lane, byte] + weight

    def _push(self, lowest: int, limit: int) -> None:
        one = 1
        steps = 0
        top = self._top
        for place in range(lowest >> 6, (limit + 63) >> 6):
            while waiting := self._waiting[place]:
                self._waiting[place] = waiting & (waiting - 1)
                position = 64 * place + bit_count(~waiting & (waiting - 1))
                row = self._row_of[position]
                fetch_line(self._lines, self._row_of[position + AHEAD])
                edge, stop = self._start[position], self._start[position + 1]
                while edge < stop and self._parent[edge] < limit:
                    parent = self._parent[edge]
                    edge += 1
                    fetch_line(self._lines, self._row_of[self._parent[edge + AHEAD]])
                    self._waiting[parent >> 6] |= one << (parent & 63)
                    # With no branch on whether it has a row, which would be hard to predict.
                    is_new = self._row_of[parent] == 0
                    above = self._row_of[parent] | (self._free[top] & -is_new)
                    top -= is_new
                    fetch_line(self._lines, self._free[max(top - AHEAD, 0)])
                    self._row_of[parent] = above
                    unite_line(self._lines, above, row)
                steps += 1 + edge - self._start[position]
                count = 0
                for k in range(8):
                    count += bit_count(self._rows[8 * row + k])
                for lane in range(self._lanes):
                    self._sums[lane, position] += (
                        count if self._is_count[lane] else self._weigh(lane, row)
                    )
                for k in range(8):
                    self._rows[8 * row + k] = 0
                top += 1
                self._free[top] = row
                self._row_of[position] = 0
        self._top = top
        self.work += steps

    def _weigh(self, lane: int, row: int) -> int:
        total = 0
        for k in range(8):
            word = self._rows[8 * row + k]
            if word:
                for byte in range(8):
                    total += self._by_byte[lane, 256 * (8 * k + byte) + (word >> (8 * byte) & 255)]
        return total
