"""Sets of vertices while they are worked on, as words of bits. Each word has a *place*."""

from .buffers import IntList, int32s, words
from .machine import bit_at, bit_count, lowest_bit

_FEW_BITS = (
    6  # with more, visiting all 64 vertices of a word, several at a time, beats finding them
)


class Bits:
    """Lists of words, one after another. In each list the places rise.

    The word at place p has the 64 vertices from `first_vertex[p]` on. `weigh` leaves its result in
    `total`, because a function that is compiled for several processors can return nothing.
    """

    def __init__(self, room: int, first_vertex: memoryview) -> None:
        self.places = int32s(room + 1)
        self.words = words(room + 1)
        self.size = self.total = 0
        self._first_vertex = first_vertex

    def push(self, place: int, word: int) -> None:
        """Append a word, unless it is zero."""
        self.places[self.size] = place
        self.words[self.size] = word
        self.size += word != 0

    def weigh(self, start: int, end: int, table: memoryview, lane: int) -> None:
        """Add up the entries of a list's vertices in one lane of a table."""
        total = 0
        for i in range(start, end):
            word, first = self.words[i], self._first_vertex[self.places[i]]
            if bit_count(word) > _FEW_BITS and first + 64 <= table.shape[1]:  # type: ignore[index]
                for bit in range(64):
                    total += table[lane, first + bit] & -_bit(word, bit)
            else:
                while word:
                    total += table[lane, first + lowest_bit(word)]
                    word &= word - 1
        self.total = total

    def credit(self, start: int, end: int, table: memoryview, lane: int, amount: int) -> None:
        """Add an amount to each of those entries."""
        for i in range(start, end):
            word, first = self.words[i], self._first_vertex[self.places[i]]
            if bit_count(word) > _FEW_BITS and first + 64 <= table.shape[1]:  # type: ignore[index]
                for bit in range(64):
                    table[lane, first + bit] += amount & -_bit(word, bit)
            else:
                while word:
                    table[lane, first + lowest_bit(word)] += amount
                    word &= word - 1

    def list_vertices(self, end: int, vertices: IntList) -> None:
        """List those of the first list."""
        vertices.size = 0
        for i in range(end):
            word, first = self.words[i], self._first_vertex[self.places[i]]
            while word:
                vertices.push(first + lowest_bit(word))
                word &= word - 1


class PlainBits:
    """One word for each place. Only those from `low` up to `high` may have a bit."""

    def __init__(self, width: int) -> None:
        self.words = words(width)
        self.low, self.high = width, 0

    def add(self, place: int, vertex: int) -> None:
        self.words[place] |= bit_at(vertex)
        self.cover(place, place + 1)

    def cover(self, low: int, high: int) -> None:
        self.low, self.high = min(self.low, low), max(self.high, high)

    def move_into(self, bits: Bits) -> None:
        """Make these the only list of `bits`, and become empty."""
        size = 0
        for place in range(self.low, self.high):
            word = self.words[place]
            bits.places[size], bits.words[size] = place, word
            size += word != 0
            self.words[place] = 0
        bits.size = size
        self.low, self.high = len(self.words), 0


def _bit(word: int, bit: int) -> int:
    return word >> bit & 1
