"""A cache of sets of vertices, one for a component, as rows of bits within a limit of memory."""

from .bits import Bits
from .buffers import array_of, extended, int32s
from .machine import fetch_line, line_at, subtract_line
from .pages import Page, Pages

_BYTES_A_VERTEX = 16
_DROPPED = 1  # the number of a page that is never there
_NONE = Bits()  # its one block stands for those outside a row


class Rows:
    """A component's row, if it has one, has the blocks from `first[c]` up to `end[c]`.

    Its other bits are zero, so a vertex with no edges takes one block. `_origin[c]` is the place in
    its page where block 0 would be. A row is there for as long as its page is.

    A method that needs more bytes than `limit` raises MemoryError. `work` counts blocks visited.
    """

    def __init__(self) -> None:
        self.limit = 0
        self.work = 0
        self._vertices = self._furthest_end = 0
        self._pages = Pages(_DROPPED + 1)
        self._page = int32s(1)
        self._origin = int32s(1)
        self.first = int32s(1)
        self.end = int32s(1)

    def used(self) -> int:
        return self._pages.used + _BYTES_A_VERTEX * self._vertices

    def clear(self) -> None:
        """Drop every row, and all the memory."""
        if self._vertices:
            self._pages = Pages(_DROPPED + 1)
            self._vertices = 0
            self._page, self._origin = int32s(1), int32s(1)
            self.first, self.end = int32s(1), int32s(1)

    def set_limit(self, limit: int) -> None:
        self._evict_down_to(limit)
        if self.used() > limit:
            self.clear()
        self.limit = limit

    def reserve(self, vertices: int) -> None:
        room = vertices + vertices // 4
        self._furthest_end = (room >> 9) + 1
        if vertices > self._vertices:
            if self._pages.used + _BYTES_A_VERTEX * room > self.limit:
                raise MemoryError
            self._page = extended(self._page, room + 1)
            self._origin = extended(self._origin, room + 1)
            self.first = extended(self.first, room + 1)
            self.end = extended(self.end, room + 1)
            self._vertices = room

    def evict_oldest(self) -> None:
        """Drop an eighth of the memory in use. More would take rows that a pedigree still needs."""
        self._evict_down_to(self.used() - self.used() // 8)

    # One row

    def has_row(self, component: int) -> bool:
        return component < self._vertices and self._page[component] >= self._pages.oldest

    def had_row(self, component: int) -> bool:
        """Tell whether it has been given a row since it was last forgotten."""
        return component < self._vertices and self._page[component] > 0

    def drop(self, component: int) -> None:
        """Let a row go as if for want of room, so that `had_row` is as it was."""
        if self.had_row(component):
            self._page[component] = _DROPPED

    def forget(self, component: int) -> None:
        """Let a row go, and leave its place to the next of that width."""
        if not self.had_row(component):
            return
        number, first = self._page[component], self.first[component]
        self._page[component] = 0
        if number >= self._pages.oldest:
            width = self.end[component] - first
            self._pages.give_back(number, self._origin[component] + first, width)

    def has(self, component: int, vertex: int) -> bool:
        if not self.first[component] <= vertex >> 9 < self.end[component]:
            return False
        word = self._page_of(component).words[self._at(component) + (vertex >> 6)]
        return word >> (vertex & 63) & 1 != 0

    def as_integer(self, component: int) -> int:
        at, first, end = self._at(component), self.first[component], self.end[component]
        words = array_of(self._page_of(component).words)[at + 8 * first : at + 8 * end]
        return int.from_bytes(words.astype("<u8"), "little") << 512 * first

    def create(self, component: int, first: int, end: int) -> None:
        """Give a component a new, empty row."""
        self._pages.take(end - first, self._room_for_pages())
        self._page[component] = self._pages.taken_page
        self._origin[component] = self._pages.taken_start - first
        self.first[component], self.end[component] = first, end
        self.work += end - first

    def widen(self, component: int, bits: Bits) -> None:
        """Give a row room for some bits, and to spare: one that grows is likely to grow again."""
        first, end = self.first[component], self.end[component]
        if first <= bits.first() and bits.end() <= end:
            return
        old = self._page_of(component)
        number, origin = self._page[component], self._origin[component]
        new_first = first if first <= bits.first() else 0
        new_end = end if bits.end() <= end else min(2 * bits.end(), self._furthest_end)
        self.create(component, new_first, new_end)
        _unite(self._page_of(component), self._at(component), old, 8 * origin, first, end)
        self._pages.give_back(number, origin + first, end - first)

    def add(self, component: int, vertex: int) -> None:
        page = self._page_of(component)
        one = 1
        page.words[self._at(component) + (vertex >> 6)] |= one << (vertex & 63)

    def unite(self, component: int, other: int) -> None:
        """Add to a row the members of another, whose blocks it all has."""
        page, first, end = self._page_of(component), self.first[other], self.end[other]
        _unite(page, self._at(component), self._page_of(other), self._at(other), first, end)
        self.work += end - first

    # A row and a set of bits. The loops take no branch on a word, which would be hard to predict.

    def members(self, component: int, but: int, result: Bits) -> None:
        """Find the bits of a row, but for those in the row `but` if that is not negative."""
        lines, origin = self._page_of(component).lines, self._origin[component]
        first, end = self.first[component], self.end[component]
        for block in range(first, end):
            fetch_line(lines, origin + block)
        their_lines, their_origin, shared_first, shared_end = lines, origin, first, first
        if but >= 0:
            their_lines, their_origin = self._page_of(but).lines, self._origin[but]
            shared_first, shared_end = max(first, self.first[but]), min(end, self.end[but])
        size = 0
        for block in range(first, end):
            kept, taken = line_at(lines, origin + block), _NONE.lines
            if shared_first <= block < shared_end:
                taken = line_at(their_lines, their_origin + block)
            result.blocks[size] = block
            size += subtract_line(line_at(result.lines, size), kept, taken)
        result.size = size
        self.work += end - first + max(shared_end - shared_first, 0)

    def lacking(self, component: int, bits: Bits, result: Bits) -> None:
        """Find those of the bits that are not in the row. `result` may be `bits` itself."""
        lines, origin = self._page_of(component).lines, self._origin[component]
        first, end = self.first[component], self.end[component]
        # Where each block goes depends on the one before, so the next loop would wait for each.
        for i in range(bits.size):
            fetch_line(lines, origin + max(first, min(bits.blocks[i], end - 1)))
        size = 0
        for i in range(bits.size):
            block = bits.blocks[i]
            taken = line_at(lines, origin + block) if first <= block < end else _NONE.lines
            result.blocks[size] = block
            size += subtract_line(line_at(result.lines, size), line_at(bits.lines, i), taken)
        self.work += bits.size
        result.size = size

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
            if self.first[component] <= bits.blocks[i] < self.end[component]:
                for k in range(8):
                    page.words[block + k] &= ~bits.words[8 * i + k]
        self.work += bits.size

    def _page_of(self, component: int) -> Page:
        return self._pages.open[self._page[component] - self._pages.oldest]

    def _at(self, component: int) -> int:
        return 8 * self._origin[component]

    def _room_for_pages(self) -> int:
        # A vacated place may never be taken, so memory is also bounded by what all rows could need.
        square = 64 * self._vertices * ((self._vertices >> 9) + 1)
        most = self.limit if self.limit // 4 < square else 4 * square
        return most - _BYTES_A_VERTEX * self._vertices

    def _evict_down_to(self, limit: int) -> None:
        self._pages.drop_down_to(limit - _BYTES_A_VERTEX * self._vertices)


def _unite(page: Page, at: int, other: Page, other_at: int, first: int, end: int) -> None:
    for i in range(8 * first, 8 * end):
        page.words[at + i] |= other.words[other_at + i]
