"""A cache of sets of vertices, one for a component, as rows of bits within a limit of memory."""

import mmap
from contextlib import suppress

import numpy as np

from .bits import Bits
from .buffers import Array, array_of, extended, int32s
from .machine import address_of, fetch_line, line_at, subtract_line

_LARGEST_PAGE = 1 << 18  # blocks
_BYTES_A_VERTEX = 12
_DROPPED = 1  # the number of a page that is never there
_NONE = Bits()  # its one block stands for those past the end of a row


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


class Rows:
    """A component's row, if it has one, is `width[c]` blocks, and the bits past those are zero.

    Rows lie side by side in pages, which are numbered as they open. Only the oldest pages are ever
    dropped, so a row is there if the number of its page is high enough. A method that needs more
    bytes than `limit` raises MemoryError. `work` counts the blocks visited.
    """

    def __init__(self) -> None:
        self.limit = 0
        self.work = 0
        self._vertices = 0
        self._pages: list[Page] = []
        self._first_page = _DROPPED + 1
        self._free = 0
        self._page = int32s(1)
        self._start = int32s(1)
        self.width = int32s(1)
        self.used = 0

    def clear(self) -> None:
        """Drop every row, and all the memory."""
        if self.used or self._pages:
            self._pages = []
            self._vertices = self._free = self.used = 0
            self._page, self._start, self.width = int32s(1), int32s(1), int32s(1)

    def set_limit(self, limit: int) -> None:
        self._evict_down_to(limit)
        if self.used > limit:
            self.clear()
        self.limit = limit

    def reserve(self, vertices: int) -> None:
        if vertices > self._vertices:
            vertices += vertices // 4
            more = _BYTES_A_VERTEX * (vertices - self._vertices)
            if self.used + more > self.limit:
                raise MemoryError
            self.used += more
            self._page = extended(self._page, vertices + 1)
            self._start = extended(self._start, vertices + 1)
            self.width = extended(self.width, vertices + 1)
            self._vertices = vertices

    def evict_oldest(self) -> None:
        """Drop a quarter of the memory in use."""
        self._evict_down_to(self.used - self.used // 4)

    # One row

    def has_row(self, component: int) -> bool:
        return component < self._vertices and self._page[component] >= self._first_page

    def had_row(self, component: int) -> bool:
        """Tell whether it has been given a row since it was last forgotten."""
        return component < self._vertices and self._page[component] > 0

    def drop(self, component: int) -> None:
        """Let a row go as if for want of room, so that `had_row` is as it was."""
        if self.had_row(component):
            self._page[component] = _DROPPED

    def forget(self, component: int) -> None:
        if component < self._vertices:
            self._page[component] = 0

    def has(self, component: int, vertex: int) -> bool:
        if vertex >> 9 >= self.width[component]:
            return False
        word = self._page_of(component).words[self._at(component) + (vertex >> 6)]
        return word >> (vertex & 63) & 1 != 0

    def words_of(self, component: int) -> Array:
        words = array_of(self._page_of(component).words)
        return words[self._at(component) :][: 8 * self.width[component]]

    def create(self, component: int, width: int) -> None:
        """Give a component a new, empty row."""
        if self._free < width:
            self._open_page(width)
        self._free -= width
        self._page[component] = self._first_page + len(self._pages) - 1
        self._start[component] = self._free
        self.width[component] = width
        self.work += width

    def widen(self, component: int, width: int) -> None:
        if width > self.width[component]:
            old, at, kept = self._page_of(component), self._at(component), self.width[component]
            # A row that has grown once is likely to grow again.
            self.create(component, max(width, min(2 * width, (self._vertices >> 9) + 1)))
            _unite(self._page_of(component), self._at(component), old, at, kept)

    def add(self, component: int, vertex: int) -> None:
        page = self._page_of(component)
        one = 1
        page.words[self._at(component) + (vertex >> 6)] |= one << (vertex & 63)

    def unite(self, component: int, other: int) -> None:
        """Add to a row the members of one that is no wider."""
        page, width = self._page_of(component), self.width[other]
        _unite(page, self._at(component), self._page_of(other), self._at(other), width)
        self.work += width

    # A row and a set of bits

    def members(self, component: int, but: int, result: Bits) -> None:
        """Find the bits of a row, but for those in the row `but` if that is not negative."""
        other = but if but >= 0 else component
        width, overlap = self.width[component], self.width[but] if but >= 0 else 0
        page, start = self._page_of(component), self._start[component]
        _gather(page, start, width, self._page_of(other), self._start[other], overlap, result)
        self.work += width + min(width, overlap)

    def lacking(self, component: int, bits: Bits, result: Bits) -> None:
        """Find those of the bits that are not in the row. `result` may be `bits` itself."""
        self.work += bits.size
        page, start = self._page_of(component), self._start[component]
        _subtract(page, start, self.width[component], bits, result)

    def add_all(self, component: int, bits: Bits) -> None:
        """Add bits to a row that is wide enough."""
        page, at = self._page_of(component), self._at(component)
        for i in range(bits.size):
            block = at + 8 * bits.blocks[i]
            for k in range(8):
                page.words[block + k] |= bits.words[8 * i + k]
        self.work += bits.size

    def remove_all(self, component: int, bits: Bits) -> None:
        page, at = self._page_of(component), self._at(component)
        for i in range(bits.size):
            block = at + 8 * bits.blocks[i]
            if bits.blocks[i] < self.width[component]:
                for k in range(8):
                    page.words[block + k] &= ~bits.words[8 * i + k]
        self.work += bits.size

    def _page_of(self, component: int) -> Page:
        return self._pages[self._page[component] - self._first_page]

    def _at(self, component: int) -> int:
        return 8 * self._start[component]

    def _open_page(self, width: int) -> None:
        # Replaced rows stay in their pages, so memory is also bounded by what all rows could need.
        square = 64 * self._vertices * ((self._vertices >> 9) + 1)
        most = self.limit if self.limit // 4 < square else 4 * square
        size = max(width, min(self.used // 128, most // 512, _LARGEST_PAGE))
        size = min(size, (most - self.used) // 64)
        if size < width:
            raise MemoryError
        self._pages.append(Page(size))
        self._free = size
        self.used += 64 * size

    def _evict_down_to(self, limit: int) -> None:
        while self._pages and self.used > limit:
            page = self._pages.pop(0)
            self._first_page += 1
            self.used -= 8 * len(page.words)
        if not self._pages:
            self._free = 0


# These loops take no branch on a word, which would be hard to predict.


def _unite(page: Page, at: int, other: Page, other_at: int, width: int) -> None:
    for i in range(8 * width):
        page.words[at + i] |= other.words[other_at + i]


def _gather(
    page: Page, start: int, width: int, other: Page, other_start: int, overlap: int, result: Bits
) -> None:
    for block in range(width):
        fetch_line(page.lines, start + block)
    size = 0
    for block in range(width):
        taken = line_at(other.lines, other_start + block) if block < overlap else _NONE.lines
        kept = line_at(page.lines, start + block)
        result.blocks[size] = block
        size += subtract_line(line_at(result.lines, size), kept, taken)
    result.size = size


def _subtract(page: Page, start: int, width: int, bits: Bits, result: Bits) -> None:
    # Where each block goes depends on the one before, so the next loop would wait for each.
    for i in range(bits.size):
        fetch_line(page.lines, start + min(bits.blocks[i], width - 1))
    size = 0
    for i in range(bits.size):
        block = bits.blocks[i]
        taken = line_at(page.lines, start + block) if block < width else _NONE.lines
        result.blocks[size] = block
        size += subtract_line(line_at(result.lines, size), line_at(bits.lines, i), taken)
    result.size = size
