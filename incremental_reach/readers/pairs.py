"""What every reader gives: some rows, as columns of labels."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

Column = list[Any]
"""Cells: text, with "" for none, or in a column of targets perhaps lists of text."""

QUANTITY = 0
"""The key of the quantities among the extras, which no column's name can be."""


class Reading(NamedTuple):
    """Which columns of a table are the edges."""

    first: int
    seconds: tuple[int, ...]
    own: int | None = None
    """In a table with a row for each vertex, the column of the row's own id."""
    is_closed: bool = False
    """Every vertex is to have a row, so a pointer to none is a mark or a mistake."""
    is_named: bool = False
    """The names of the columns, or the user, have said what they are."""


class Pairs(NamedTuple):
    """An empty label is no vertex, and makes no edge."""

    lines: Sequence[int]
    firsts: list[str]
    seconds: Column
    extras: dict[Any, Column]
    """The columns that were asked for, and a table's `op` and `weight` if it has any."""
    unread: dict[str | int, Column]
    """The other columns, by name or else by number."""
    reading: Reading | None = None
    """None for a graph file, whose ids are exact."""
    is_typed: bool = False
    """A person may have typed the labels."""
    has_lists: bool = False
    titles: Iterable[tuple[str, str]] = ()
    """A graph file's vertices, each with its name for people. They can be gone through once."""

    def own_ids(self) -> Column:
        """Return the vertex that each row is about: its source, unless the table says otherwise."""
        if self.reading is not None and self.reading.own in self.reading.seconds:
            return self.seconds
        return self.firsts

    def with_single_targets(self) -> "Pairs":
        """Repeat each row for each of its targets."""
        if not self.has_lists:
            return self
        lists = [listed(cell) or [""] for cell in self.seconds]
        repeated = self.at([row for row, targets in enumerate(lists) for _ in targets])
        return repeated._replace(seconds=list(chain.from_iterable(lists)), has_lists=False)

    def at(self, rows: Sequence[int]) -> "Pairs":
        def taken(column: Sequence[Any]) -> Column:
            return [column[row] for row in rows]

        return self._replace(
            lines=taken(self.lines),
            firsts=taken(self.firsts),
            seconds=taken(self.seconds),
            extras={name: taken(column) for name, column in self.extras.items()},
            unread={name: taken(column) for name, column in self.unread.items()},
        )

    def respelled(self, spellings: Mapping[str, str]) -> "Pairs":
        firsts = list(map(spellings.get, self.firsts, self.firsts))
        if not self.has_lists:
            seconds = list(map(spellings.get, self.seconds, self.seconds))
            return self._replace(firsts=firsts, seconds=seconds)
        lists = [[spellings.get(label, label) for label in listed(cell)] for cell in self.seconds]
        return self._replace(firsts=firsts, seconds=[list(filter(None, cell)) for cell in lists])


def listed(cell: Any) -> list[str]:
    """Return the labels in a cell, which has none, one or a list."""
    if isinstance(cell, list):
        return cell
    return [cell] if cell else []
