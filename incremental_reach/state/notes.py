"""How minima, maxima, roll-ups and views hear of the edits.

An edit leaves a *note* of where it happened, and so does its undo. A reader keeps its position in
the notes, and at its next read compares each noted place with what is there now. So a note says
nothing but where to look, and reading one twice does no harm.
"""

from ..core.structures.buffers import IntList, array_of, int32s

# A note is an edge's tail and head, or a vertex and one of these.
PRESENCE, WEIGHT, VALUE, COMPONENT = -1, -2, -3, -4
LOST = -1
"""The position of a reader that must start again."""


class Notes:
    """Only the latest are kept, since past some number it is quicker to start again."""

    def __init__(self) -> None:
        self.pairs = IntList()
        self._dropped = 0

    def add(self, first: int, second: int, most: int) -> None:
        if self.pairs.size > 2 * most:
            half = self.pairs.size >> 2 << 1
            kept = IntList()
            kept.items, kept.size = int32s(self.pairs.size + 2), self.pairs.size - half
            array_of(kept.items)[: kept.size] = array_of(self.pairs.items)[half : self.pairs.size]
            self.pairs, self._dropped = kept, self._dropped + half
        self.pairs.push_pair(first, second)

    def end(self) -> int:
        """Return the position of a reader that has read all."""
        return self._dropped + self.pairs.size

    def first_unread(self, position: int) -> int:
        """Return where in `pairs` a reader goes on, which is negative if it is too far behind."""
        return position - self._dropped
