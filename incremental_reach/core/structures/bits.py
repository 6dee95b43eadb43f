"""A set of vertices, as the blocks in use of its row of bits."""

from .buffers import IntList, int32s, words
from .machine import address_of, bit_count


class Bits:
    """A *block* is eight words, one cache line, and block b has the 512 vertices from 512 * b on.

    The set has the blocks `blocks[:size]`, which rise, and eight of `words` for each.

    `count` and `weigh` leave their result in `total`, because a function that is compiled for
    several processors can return nothing: see machine.pxd.
    """

    def __init__(self) -> None:
        room = words(8)
        self.words, self.lines = room, address_of(room)
        self.blocks = int32s(1)
        self.size = 0
        self.total = 0

    def reserve(self, width: int) -> None:
        """Make room for a row of this many blocks. The members may be lost."""
        room = words(8 * width)
        self.words, self.lines = room, address_of(room)
        self.blocks = int32s(width)

    def first(self) -> int:
        """Return the first block of a set that is not empty."""
        return self.blocks[0]

    def end(self) -> int:
        """Return the block after its last."""
        return self.blocks[self.size - 1] + 1

    def count(self) -> None:
        total = 0
        for i in range(8 * self.size):
            total += bit_count(self.words[i])
        self.total = total

    def weigh(self, table: memoryview, vertices: int, lane: int) -> None:
        """Add up the members' entries in one lane of a table of this many vertices."""
        total = 0
        for i in range(8 * self.size):
            word = self.words[i]
            base = self._first_vertex(i)
            # Visiting all 64 vertices, several at a time, beats finding more than a few.
            if bit_count(word) > 6 and base + 64 <= vertices:
                for bit in range(64):
                    total += table[lane, base + bit] & -_bit(word, bit)
            else:
                while word:
                    total += table[lane, base + _lowest(word)]
                    word &= word - 1
        self.total = total

    def credit(self, table: memoryview, vertices: int, lane: int, amount: int) -> None:
        """Add an amount to each member's entry in one lane of a table of this many vertices."""
        for i in range(8 * self.size):
            word = self.words[i]
            base = self._first_vertex(i)
            if bit_count(word) > 6 and base + 64 <= vertices:
                for bit in range(64):
                    table[lane, base + bit] += amount & -_bit(word, bit)
            else:
                while word:
                    table[lane, base + _lowest(word)] += amount
                    word &= word - 1

    def list_into(self, vertices: IntList) -> None:
        for i in range(8 * self.size):
            word = self.words[i]
            base = self._first_vertex(i)
            while word:
                vertices.push(base + _lowest(word))
                word &= word - 1

    def _first_vertex(self, word: int) -> int:
        return 512 * self.blocks[word >> 3] + 64 * (word & 7)


def _lowest(word: int) -> int:
    return bit_count(~word & (word - 1))


def _bit(word: int, bit: int) -> int:
    return word >> bit & 1
