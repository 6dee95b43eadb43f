"""Tables whose cells need no splitting, such as a spreadsheet's."""

from collections.abc import Iterator
from itertools import chain

from .records import Record
from .source import Source

Runs = Iterator[list[Record]]
"""Rows that are not blank, as many at a time as have arrived."""


class Grid:
    def __init__(self, source: Source, runs: Runs) -> None:
        self._is_live = source.is_live
        self._head: list[Record] = []
        self._rest = runs

    def first_rows(self, count: int) -> tuple[list[Record], bool]:
        """Return that many rows or fewer, and whether there are no others."""
        while len(self._head) < (2 if self._is_live else count):
            run = next(self._rest, None)
            if run is None:
                return self._head, True
            self._head += run
        return self._head[:count], False

    def runs(self) -> Runs:
        """Yield all rows. This can be done once."""
        return chain([self._head], self._rest)
