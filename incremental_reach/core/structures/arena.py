"""The memory that rows of bits lie in."""

import numpy as np

from .buffers import array_of, int32s
from .machine import address_of

_MOST_UNITS = (1 << 31) - 1


class Arena:
    """Blocks of `words`, measured in *units* of four words. `places` is the same memory as int32.

    A block that is given back serves the next of its size. Any other comes from the *gap* between
    `top` and `end`, which goes round the arena, so that the oldest blocks make way for new ones.
    `taken` counts the units in use, and `touched` those that have ever been.
    """

    def __init__(self, limit: int) -> None:
        self.most = self.end = min(limit >> 5, _MOST_UNITS)
        self.top = self.touched = 1  # so that no block starts at 0
        self.taken = 0
        self._free = int32s(128)  # for each size a block, whose first place has the next
        words = np.empty(4, np.uint64)
        self.words, self.places = words.data, words.view(np.int32).data
        self.lines = address_of(words.data)

    def size_for(self, words: int) -> int:
        """Return the units of a block for these words. There are four sizes to each doubling."""
        units = max((words + 3) >> 2, 1)
        shift = _shift_of(units)
        return (((units - 1) >> shift) + 1) << shift

    def take(self, units: int) -> int:
        """Return the start of a block that is not cleared, or 0 if there is no room."""
        start = self._free[_number_of(units)]
        if start:
            self._free[_number_of(units)] = self.places[8 * start]
        elif self.top + units <= self.end and self._extends_to(self.top + units):
            start = self.top
            self.top += units
            self.touched = max(self.touched, self.top)
        else:
            return 0
        self.taken += units
        return start

    def give_back(self, start: int, units: int) -> None:
        self.places[8 * start] = self._free[_number_of(units)]
        self._free[_number_of(units)] = start
        self.taken -= units

    def widen_gap(self, units: int) -> None:
        """Make it at least this wide. Give back the blocks that start in it, then `drop_free`."""
        if self.top + units > self.most:
            self.top = 1
        self.end = min(self.top + units + self.most // 32, self.most)

    def drop_free(self) -> None:
        array_of(self._free).fill(0)

    def _extends_to(self, units: int) -> bool:
        """Grow 64-fold, since memory costs nothing until it is written."""
        if 4 * units <= len(self.words):
            return True
        capacity = self.most
        while capacity >> 6 >= units:
            capacity >>= 6
        try:
            words = np.empty(4 * capacity, np.uint64)
        except MemoryError:
            self.most = self.end = len(self.words) >> 2
            return False
        words[: 4 * self.touched] = array_of(self.words)[: 4 * self.touched]
        self.words, self.places = words.data, words.view(np.int32).data
        self.lines = address_of(words.data)
        return True


def _shift_of(units: int) -> int:
    shift = 0
    while units >> shift >= 8:
        shift += 1
    return shift


def _number_of(units: int) -> int:
    shift = _shift_of(units)
    return 4 * shift + (units >> shift)
