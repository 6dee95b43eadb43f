"""The memory that rows of bits lie in."""

import mmap
from contextlib import suppress

import numpy as np

from .buffers import IntList
from .machine import address_of

# In blocks of 64 bytes.
_LARGEST_PAGE = 1 << 18
_KERNELS_HUGE_PAGE = 1 << 15


class Page:
    """Zeroed blocks straight from the system, so that dropping them gives them back at once."""

    def __init__(self, blocks: int) -> None:
        try:
            memory = mmap.mmap(-1, 64 * blocks, access=mmap.ACCESS_COPY)
        except OSError as error:
            raise MemoryError from error
        if hasattr(mmap, "MADV_HUGEPAGE"):
            with suppress(OSError):  # where the kernel can, this spares most page faults
                memory.madvise(mmap.MADV_HUGEPAGE)
        words = np.frombuffer(memory, np.uint64).data
        self.words, self.lines = words, address_of(words)


class Pages:
    """Pages are numbered as they open, and only the oldest are ever dropped.

    So `open` has those from number `oldest` on. `used` is their size in bytes.
    """

    def __init__(self, oldest: int) -> None:
        self.open: list[Page] = []
        self.oldest = oldest
        self.used = 0
        self.taken_page = self.taken_start = 0
        self._free = 0  # the blocks at the start of the newest page that were never taken
        self._vacated: dict[int, IntList] = {}  # for a width, pairs of a page and a start

    def take(self, width: int, most: int) -> None:
        """Find this many zeroed blocks in a row, at `taken_start` in `taken_page`.

        This raises MemoryError if the pages would need over `most` bytes.
        """
        vacated = self._vacated.get(width)
        if vacated is not None and vacated.size:
            self.taken_start = vacated.pop()
            self.taken_page = vacated.pop()
            return
        if self._free < width:
            self._open_page(width, most)
        self._free -= width
        self.taken_page = self.oldest + len(self.open) - 1
        self.taken_start = self._free

    def give_back(self, number: int, start: int, width: int) -> None:
        page = self.open[number - self.oldest]
        for i in range(8 * start, 8 * (start + width)):
            page.words[i] = 0
        vacated = self._vacated.get(width)
        if vacated is None:
            vacated = self._vacated[width] = IntList()
        vacated.push_pair(number, start)

    def drop_down_to(self, most: int) -> None:
        while self.open and self.used > most:
            self._vacated.clear()
            page = self.open.pop(0)
            self.oldest += 1
            self.used -= 8 * len(page.words)
        if not self.open:
            self._free = 0

    def _open_page(self, width: int, most: int) -> None:
        size = min(self.used // 256, most // 512, _LARGEST_PAGE)
        if size > _KERNELS_HUGE_PAGE:
            size -= size % _KERNELS_HUGE_PAGE
        size = min(max(size, width), (most - self.used) // 64)
        if size < width:
            raise MemoryError
        self.open.append(Page(size))
        self._free = size
        self.used += 64 * size
