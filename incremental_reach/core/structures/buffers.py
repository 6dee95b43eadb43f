"""Flat arrays and the two containers built on them.

Arrays are memoryviews of NumPy memory: interpreted code reads plain Python ints from them, and
compiled code reads them as C arrays.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

UNLIMITED = 1 << 62
"""A number of search steps that is never reached."""

# A VertexSet's slots must hold its base plus its size in 32 bits.
_LAST_BASE = 1 << 30
# The memory budget holds from 100,000 vertices and edges. With every held set in use, it leaves
# room for a tenth more.
_CHEAP_CAPACITY = 110_000


def int32s(shape: int | tuple[int, int], fill: int = 0) -> memoryview:
    return _filled(shape, np.int32, fill).data


def int64s(shape: int | tuple[int, int]) -> memoryview:
    return _filled(shape, np.int64, 0).data


def uint8s(length: int) -> memoryview:
    return _filled(length, np.uint8, 0).data


def scratch(shape: int | tuple[int, int]) -> memoryview:
    """Return 64-bit integers that are not cleared, and take no memory until they are written."""
    return np.empty(shape, np.int64).data


def words(shape: int | tuple[int, int]) -> memoryview:
    return _filled(shape, np.uint64, 0).data


def cache_lines(count: int) -> Array:
    """Return zeroed bytes that begin on a cache line, 64 of them for each."""
    padded = _filled(64 * (count + 1), np.uint8, 0)
    return padded[-padded.ctypes.data % 64 :][: 64 * count]


def array_of(view: memoryview) -> Array:
    """Return the same memory as an array. Short of memory, `np.asarray` may copy it instead."""
    buffer = memoryview(view)
    return np.frombuffer(buffer, buffer.format).reshape(buffer.shape or ())


def view_of(array: Array) -> memoryview:
    """Return an array that another process has sent, which may have left it unaligned."""
    return np.require(array, requirements=["ALIGNED", "C_CONTIGUOUS"]).data


def extended(view: memoryview, length: int, fill: int = 0) -> memoryview:
    """Return the array with room for `length` items along its last axis."""
    old = array_of(view)
    kept = old.shape[old.ndim - 1]
    if kept >= length:
        return view
    new = _filled((*old.shape[: old.ndim - 1], length), old.dtype, fill)
    new[..., :kept] = old
    return new.data


def roomier(needed: int) -> int:
    """Choose a capacity: multiply while that costs little memory, then add a tenth."""
    if 8 * needed < _CHEAP_CAPACITY:  # or else the step after would copy much to add little
        return max(16, 4 * needed)
    return max(_CHEAP_CAPACITY, needed + needed // 10)


def power_of_two_above(number: int) -> int:
    return 1 << number.bit_length()


def _filled(shape: Any, dtype: Any, fill: int) -> Array:
    array: Array = np.zeros(shape, dtype)
    if fill:
        array.fill(fill)
    return array


class IntList:
    """A growing list of 32-bit integers: `items[:size]`."""

    def __init__(self) -> None:
        self.items = int32s(16)
        self.size = 0

    def push(self, item: int) -> int:
        """Append an item and return its position."""
        position = self.size
        if position == len(self.items):
            self._grow()
        self.items[position] = item
        self.size = position + 1
        return position

    def push_pair(self, first: int, second: int) -> None:
        position = self.size
        if position + 2 > len(self.items):
            self._grow()
        self.items[position] = first
        self.items[position + 1] = second
        self.size = position + 2

    def pop(self) -> int:
        self.size -= 1
        return self.items[self.size]

    def array(self) -> Array:
        return array_of(self.items)[: self.size].copy()

    def _grow(self) -> None:
        self.items = extended(self.items, roomier(self.size + 2))


class VertexSet(IntList):
    """A list of distinct vertices that finds a vertex, and empties, in constant time.

    A member's slot holds `base` plus its position, so raising `base` empties the set. The value
    just under `base` records a vertex that a search has seen and left out.

    A search that spreads from the set has met the edges of the first `expanded` vertices, but for
    the last one's from `next_edge` on.
    """

    def __init__(self) -> None:
        IntList.__init__(self)
        self.slot = int32s(1)
        self.base = 2
        self.expanded = 0
        self.next_edge = -1

    def reserve(self, vertices: int) -> None:
        self.slot = extended(self.slot, vertices)

    def emptied(self, vertices: int) -> "VertexSet":
        """Become empty, with room for these vertices in memory that is not resident until used."""
        if len(self.slot) < vertices:
            self.slot = int32s(vertices)
        self.clear()
        return self

    def clear(self) -> None:
        if self.base + self.size >= _LAST_BASE:
            self._start_again()
        else:
            self.base += self.size + 1
        self.size = 0
        self.expanded = 0
        self.next_edge = -1

    def restart(self, vertex: int) -> None:
        """Make this the only member."""
        self.clear()
        self.items[0] = vertex
        self.size = 1
        self.slot[vertex] = self.base

    def has(self, vertex: int) -> bool:
        return self.slot[vertex] >= self.base

    def sees_first(self, vertex: int) -> bool:
        """Record a vertex as seen, and tell whether it had been neither seen nor added."""
        if self.slot[vertex] >= self.base - 1:
            return False
        self.slot[vertex] = self.base - 1
        return True

    def position(self, vertex: int) -> int:
        """Return the vertex's position in `items`, or a negative number."""
        return self.slot[vertex] - self.base

    def add(self, vertex: int) -> int:
        """Add the vertex if it is absent, and return its position."""
        if self.slot[vertex] < self.base:
            if self.size == len(self.items):
                self._grow()
            self.items[self.size] = vertex
            self.size += 1
            self.slot[vertex] = self.base + self.size - 1
        return self.slot[vertex] - self.base

    def truncate(self, size: int) -> None:
        while self.size > size:
            self.slot[self.items[self.size - 1]] = 0
            self.size -= 1
        self.expanded = min(self.expanded, size)
        self.next_edge = -1

    def _start_again(self) -> None:
        self.slot = int32s(len(self.slot))
        self.base = 2
