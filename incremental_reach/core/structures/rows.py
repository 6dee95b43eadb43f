"""A cache of sets of vertices, one for a component, that take the room of what they hold."""

from ..tuning import TUNING
from .arena import Arena
from .bits import Bits, PlainBits
from .buffers import extended, int32s
from .machine import address_of, bit_at, bit_count, fetch_line

# A row's entry in the table: its block, its number of words, and the place of the first of those.
_START, _UNITS, _SIZE, _FIRST = 0, 1, 2, 3
_SPARSE = -1  # as the first place


class Rows:
    """A *plain* row has one word for each place from its first on. A *sparse* row has only the
    words that it needs, and after the room for those their rising places.

    Any row may be missing, and one that has no room to grow goes missing. The methods that take
    `start` and `end` work on that list of `bits`. `words_visited` measures the work.
    """

    def __init__(self, limit: int) -> None:
        self.arena = Arena(limit)
        self.words_visited = 0
        self.lacked = 0
        self._table = int32s(4)
        self._table_lines = address_of(int32s(4))
        self._moved = Bits(0, int32s(1))
        self._new_places = 0

    def reserve(self, vertices: int, room: Bits) -> None:
        """`room` is for the widest row."""
        table = extended(self._table, 4 * vertices)
        self._table, self._table_lines = table, address_of(table)
        self._moved = room

    def make_room(self, width: int) -> None:
        """Let the oldest rows go, unless there is room for a few new ones this wide."""
        arena = self.arena
        if arena.top + width > arena.end:
            arena.widen_gap(width)
            for component in range(len(self._table) >> 2):
                if arena.top <= self._table[4 * component + _START] < arena.end:
                    self.forget(component)
            arena.drop_free()

    # Whole rows

    def has_row(self, component: int) -> bool:
        return self._table[4 * component + _START] != 0

    def create(self, component: int) -> bool:
        """Give a component that has no row an empty one, if there is room."""
        return self._allocate(component, 1, _SPARSE)

    def forget(self, component: int) -> None:
        if self.has_row(component):
            row = 4 * component
            self.arena.give_back(self._table[row + _START], self._table[row + _UNITS])
            self._table[row + _START] = 0

    def read(self, component: int, but: int, bits: Bits) -> None:
        """Make a row the only list of `bits`, but for any that is easily found in the row `but`."""
        arena, at, size = self.arena, self._words_at(component), self._size(component)
        for line in range(at >> 3, ((at + 4 * self._table[4 * component + _UNITS]) >> 3) + 1):
            fetch_line(arena.lines, line)
        self.words_visited += size
        first = self._table[4 * component + _FIRST]
        bits.size = 0
        if first == _SPARSE:
            places = self._places_at(component)
            for i in range(size):
                bits.places[i], bits.words[i] = arena.places[places + i], arena.words[at + i]
            bits.size = size
            return
        low = high = first
        if but >= 0 and self.has_row(but) and self._table[4 * but + _FIRST] != _SPARSE:
            its_first = self._table[4 * but + _FIRST]
            low = min(max(first, its_first), first + size)
            high = low + (max(min(first + size, its_first + self._size(but)) - low, 0) & ~7)
            self._read_plain(at - first, first, low, bits)
            self._read_less(at - first, self._words_at(but) - its_first, low, high, bits)
        self._read_plain(at - first, high, first + size, bits)

    def add_to(self, component: int, plain: PlainBits) -> None:
        arena, at, places = self.arena, self._words_at(component), self._places_at(component)
        first, size = self._table[4 * component + _FIRST], self._size(component)
        if first != _SPARSE:
            for i in range(size):
                plain.words[first + i] |= arena.words[at + i]
            plain.cover(first, first + size)
        elif size:
            for i in range(size):
                plain.words[arena.places[places + i]] |= arena.words[at + i]
            plain.cover(arena.places[places], arena.places[places + size - 1] + 1)
        self.words_visited += size

    # One vertex

    def has(self, component: int, place: int, vertex: int) -> bool:
        at = self._find(component, place)
        return at >= 0 and self.arena.words[at] & bit_at(vertex) != 0

    # Fetching ahead, since a row is seldom in the processor's cache

    def expect(self, component: int) -> None:
        fetch_line(self._table_lines, component >> 2)

    def expect_place(self, components: memoryview, start: int, end: int, place: int) -> None:
        for i in range(start, end):
            self._expect_word(components[i], place)

    def expect_list(self, component: int, bits: Bits, start: int, end: int) -> None:
        for j in range(start, min(end, start + 8)):
            self._expect_word(component, bits.places[j])

    def _expect_word(self, component: int, place: int) -> None:
        first, at = self._table[4 * component + _FIRST], self._words_at(component)
        at = self._places_at(component) >> 1 if first == _SPARSE else at + place - first
        fetch_line(self.arena.lines, at >> 3)

    # A list of words

    def lacking(self, component: int, bits: Bits, start: int, end: int) -> None:
        """Add a list of the bits that the row lacks. It may be written over the given one.

        Their number is left in `lacked`, as a function that is compiled for several processors can
        return nothing.
        """
        arena, at, places = self.arena, self._words_at(component), self._places_at(component)
        first, size = self._table[4 * component + _FIRST], self._size(component)
        top, lacked, new_places, i = bits.size, 0, 0, 0
        if first == _SPARSE and start < end:
            i = self._position(component, bits.places[start])
        for j in range(start, end):
            place, word = bits.places[j], bits.words[j]
            if first != _SPARSE:
                if first <= place < first + size:
                    word &= ~arena.words[at + place - first]
            else:
                while i < size and arena.places[places + i] < place:
                    i += 1
                if i < size and arena.places[places + i] == place:
                    word &= ~arena.words[at + i]
                else:
                    new_places += word != 0  # a row that was read may have had a word emptied
            bits.places[top], bits.words[top] = place, word
            top += word != 0
            lacked += bit_count(word)
        bits.size, self.lacked, self._new_places = top, lacked, new_places
        self.words_visited += end - start

    def unite(self, component: int, bits: Bits, start: int, end: int) -> None:
        """Do as `lacking` does, and add those bits to the row."""
        gained = bits.size
        self.lacking(component, bits, start, end)
        end = bits.size
        if gained == end:
            return
        has_room = self._has_room(component, bits.places[gained], bits.places[end - 1])
        if not has_room and not self._move(component, bits, gained):
            return
        if self._table[4 * component + _FIRST] != _SPARSE:
            self._add_to_plain(component, bits, gained)
            return
        if not has_room:
            bits.size = gained
            self.lacking(component, bits, gained, end)  # for the new places
        self._add_to_sparse(component, bits, gained)

    def remove(self, component: int, bits: Bits, start: int, end: int) -> None:
        for j in range(start, end):
            at = self._find(component, bits.places[j])
            if at >= 0:
                self.arena.words[at] &= ~bits.words[j]
        self.words_visited += end - start

    def _read_plain(self, origin: int, low: int, high: int, bits: Bits) -> None:
        size = bits.size
        for place in range(low, high):
            word = self.arena.words[origin + place]
            bits.places[size], bits.words[size] = place, word
            size += word != 0
        bits.size = size

    def _read_less(self, origin: int, other: int, low: int, high: int, bits: Bits) -> None:
        """Test eight words at a time, since rows that overlap mostly do so in long stretches."""
        arena, size = self.arena, bits.size
        for start in range(low, high, 8):
            word = 0
            for k in range(8):
                word |= arena.words[origin + start + k] & ~arena.words[other + start + k]
            if word:
                for k in range(8):
                    word = arena.words[origin + start + k] & ~arena.words[other + start + k]
                    bits.places[size], bits.words[size] = start + k, word
                    size += word != 0
        bits.size = size

    def _has_room(self, component: int, low: int, high: int) -> bool:
        first, units = self._table[4 * component + _FIRST], self._table[4 * component + _UNITS]
        if first == _SPARSE:
            return self._size(component) + self._new_places <= _sparse_room(units)
        return first <= low and high < first + 4 * units

    def _move(self, component: int, bits: Bits, start: int) -> bool:
        """Move a row to a block that has room for the last list too, and choose its kind anew."""
        old = self._moved
        first = self._table[4 * component + _FIRST]
        self.read(component, -1, old)
        self.forget(component)
        low, high = bits.places[start], bits.places[bits.size - 1] + 1
        if old.size:
            low, high = min(low, old.places[0]), max(high, old.places[old.size - 1] + 1)
        size = old.size + (bits.size - start if first != _SPARSE else self._new_places)
        if high - low > TUNING.plain_spread * size:
            if not self._allocate(component, (3 * size + 1) >> 1, _SPARSE):
                return False
            self._new_places = old.size
            self._add_to_sparse(component, old, 0)
            return True
        if low < first:  # it grows downward, and is likely to go on
            low = max(low - ((high - low) >> 2), 0)
        if not self._allocate(component, high - low, low):
            return False
        if old.size:
            self._add_to_plain(component, old, 0)
        return True

    def _allocate(self, component: int, words: int, first: int) -> bool:
        row, units = 4 * component, self.arena.size_for(words)
        self._table[row + _START], self._table[row + _UNITS] = self.arena.take(units), units
        self._table[row + _SIZE], self._table[row + _FIRST] = 0, first
        return self.has_row(component)

    def _add_to_plain(self, component: int, bits: Bits, start: int) -> None:
        arena, at = self.arena, self._words_at(component)
        first = self._table[4 * component + _FIRST]
        size = max(self._size(component), bits.places[bits.size - 1] + 1 - first)
        for i in range(self._size(component), size):
            arena.words[at + i] = 0
        self._table[4 * component + _SIZE] = size
        for j in range(start, bits.size):
            arena.words[at + bits.places[j] - first] |= bits.words[j]

    def _add_to_sparse(self, component: int, bits: Bits, start: int) -> None:
        """Merge from the end, so that each word moves once."""
        arena, at, places = self.arena, self._words_at(component), self._places_at(component)
        i = self._size(component) - 1
        to = i + self._new_places
        self._table[4 * component + _SIZE] = to + 1
        for j in range(bits.size - 1, start - 1, -1):
            place, word = bits.places[j], bits.words[j]
            while i >= 0 and arena.places[places + i] > place:
                arena.places[places + to] = arena.places[places + i]
                arena.words[at + to] = arena.words[at + i]
                i, to = i - 1, to - 1
            if i >= 0 and arena.places[places + i] == place:
                word |= arena.words[at + i]
                i -= 1
            arena.places[places + to], arena.words[at + to] = place, word
            to -= 1
        self.words_visited += self._size(component) - i

    def _find(self, component: int, place: int) -> int:
        """Return where in the arena a row has its word for this place, or -1."""
        first = self._table[4 * component + _FIRST]
        i = place - first if first != _SPARSE else self._position(component, place)
        if i < 0 or i >= self._size(component):
            return -1
        if first == _SPARSE and self.arena.places[self._places_at(component) + i] != place:
            return -1
        return self._words_at(component) + i

    def _position(self, component: int, place: int) -> int:
        """Return that of a sparse row's last place that is not past this one, or else 0."""
        places, low, span = self._places_at(component), 0, self._size(component)
        while span > 1:
            half = span >> 1
            low += half if self.arena.places[places + low + half] <= place else 0
            span -= half
        return low

    def _size(self, component: int) -> int:
        return self._table[4 * component + _SIZE]

    def _words_at(self, component: int) -> int:
        start = self._table[4 * component + _START]
        return 4 * start

    def _places_at(self, component: int) -> int:
        return 2 * (self._words_at(component) + _sparse_room(self._table[4 * component + _UNITS]))


def _sparse_room(units: int) -> int:
    """A word and its place take a word and a half."""
    return 8 * units // 3
