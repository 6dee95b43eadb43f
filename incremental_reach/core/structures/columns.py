"""Which bit stands for which vertex in the rows."""

from .bits import Bits
from .buffers import extended, int32s, words
from .machine import bit_at


class Columns:
    """The word at place p has the 64 vertices from `first_vertex[p]` on, so that their sums can be
    visited several at a time. A vertex's *column* is its bit in the word at `place_of[vertex]`.

    A removed vertex's bits stay in the rows, and are masked when read. Its id moves to a new word.
    """

    def __init__(self) -> None:
        self.place_of = int32s(1)
        self.first_vertex = int32s(1)
        self.places = self.vertices = 0  # in use
        self._newest = int32s(1)  # for each 64 vertices, the last place that was opened for them
        self._retired = words(1)
        self._has_retired = False

    def reserve(self, vertices: int, places: int) -> None:
        self.place_of = extended(self.place_of, vertices + 64)
        self._newest = extended(self._newest, (vertices >> 6) + 1)
        self.first_vertex = extended(self.first_vertex, places)
        self._retired = extended(self._retired, places)

    def cover(self, vertices: int) -> None:
        while self.vertices < vertices:
            place = self._open(self.vertices)
            for vertex in range(self.vertices, self.vertices + 64):
                self.place_of[vertex] = place
            self.vertices += 64

    def retire(self, vertex: int) -> None:
        self._retired[self.place_of[vertex]] |= bit_at(vertex)
        self._has_retired = True
        place = self._newest[vertex >> 6]
        self.place_of[vertex] = self._open(vertex) if place == self.place_of[vertex] else place

    def mask(self, bits: Bits) -> None:
        """Take the removed vertices out of the only list."""
        if self._has_retired:
            size, bits.size = bits.size, 0
            for i in range(size):
                bits.push(bits.places[i], bits.words[i] & ~self._retired[bits.places[i]])

    def _open(self, vertex: int) -> int:
        self.first_vertex[self.places] = vertex & ~63
        self._newest[vertex >> 6] = self.places
        self.places += 1
        return self.places - 1
