"""What every parser gives: some rows, as columns of labels."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..description import Table
from ..names import OPERATION

Column = list[Any]
"""Cells: text, with "" for none, or in a column of targets perhaps lists of text."""
Row = tuple[int, list[Any]]


class Pairs(NamedTuple):
    """Some rows, by column. An empty label is no vertex. A row may repeat, once for each target."""

    lines: Sequence[int]
    firsts: list[str]
    seconds: Column
    extras: dict[str | int, Column]
    """The columns that were asked for by name, and the table's `op` and `weight` if it has any."""
    unread: dict[str, Column]
    table: Table | None = None
    """None for a graph file."""
    text: str | None = None
    """Text that has every cell in it as it is, if there is any. It is quicker to search."""
    titles: Iterable[tuple[str, str]] = ()
    """A graph file's vertices, each with its name for people. They can be gone through once."""

    def own_ids(self) -> Column:
        """Return the vertex that each row is about: its source, unless the table says otherwise."""
        if self.table is not None and self.table.columns.own == self.table.columns.second:
            return self.seconds
        return self.firsts

    def other_cells(self) -> dict[str, Column]:
        """Return the columns that could hold operations. With no header, the first could too."""
        found = dict(self.unread)
        if found and self.table and not any(self.table.names):
            found["1"] = self.firsts
        if OPERATION in self.extras:
            found[OPERATION] = self.extras[OPERATION]
        return found

    def may_hold(self, fragment: str) -> bool:
        # One character is found many times faster than two.
        return self.text is None or (fragment[:1] in self.text and fragment in self.text)

    def respelled(self, spellings: dict[str, str]) -> "Pairs":
        return self._replace(
            firsts=list(map(spellings.get, self.firsts, self.firsts)),
            seconds=list(map(spellings.get, self.seconds, self.seconds)),
        )


def listed(cell: Any) -> list[str]:
    """Return the labels in a cell, which has none, one or a list."""
    if isinstance(cell, list):
        return cell
    return [cell] if cell else []
