"""A priority queue of components."""

from .buffers import extended, int64s, roomier

# An entry is rank * _SPAN + component, so that one comparison orders two entries.
_SPAN = 1 << 31


class RankQueue:
    """A binary heap that gives the highest rank first."""

    def __init__(self) -> None:
        self.size = 0
        self._heap = int64s(16)

    def push(self, rank: int, component: int) -> int:
        """Add a component, and return the new size."""
        if self.size == len(self._heap):
            self._heap = extended(self._heap, roomier(self.size))
        self.size += 1
        self._sift_up(self.size - 1, rank * _SPAN + component)
        return self.size

    def pop(self) -> int:
        top = self._heap[0]
        self.size -= 1
        hole = 0
        child = 1
        while child < self.size:
            child += self._heap[child + 1] > self._heap[child]
            self._heap[hole] = self._heap[child]
            hole = child
            child = 2 * hole + 1
        if hole < self.size:
            self._sift_up(hole, self._heap[self.size])
        return top & (_SPAN - 1)

    def _sift_up(self, hole: int, entry: int) -> None:
        while hole > 0 and self._heap[(hole - 1) >> 1] < entry:
            self._heap[hole] = self._heap[(hole - 1) >> 1]
            hole = (hole - 1) >> 1
        self._heap[hole] = entry
