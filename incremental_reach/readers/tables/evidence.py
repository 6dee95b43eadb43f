"""What the cells of a sample show about each column, and about two of them together."""

import re
from functools import cached_property
from typing import Any

from ..labels import NO_VALUE, NUMBERS_FOR_NONE, whole_number
from ..names import may_be_an_end
from ..pairs import listed

_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d{4}.*|\d\d?:\d\d.*")
_FRACTION = re.compile(r"[-+]?\d*[.,]?\d+(?:[eE][-+]?\d+)?")
_LIST_MARKS = re.compile(r"""\s*[][{};,|'"]+\s*""")


class Column:
    """Its cells are spelled so that those are equal which may be one vertex, with "" for none."""

    def __init__(self, at: int, name: str, rows: list[list[Any]], missing: frozenset[str]) -> None:
        self.at, self.name = at, name
        self._rows, self._missing = rows, missing

    @cached_property
    def written(self) -> list[Any]:
        return [row[self.at] if self.at < len(row) else "" for row in self._rows]

    @cached_property
    def cells(self) -> list[str]:
        return [";".join(map(self._key, listed(cell))) for cell in self.written]

    @cached_property
    def values(self) -> set[str]:
        return set(self.cells) - {""}

    @cached_property
    def items(self) -> set[str]:
        """The values, with the lists among them taken apart."""
        return {item for value in self.values for item in _LIST_MARKS.split(value)} - {""}

    @property
    def is_unique(self) -> bool:
        """It could be the ids. A row with none may be a subtotal."""
        filled = len(self.cells) - self.cells.count("")
        return len(self.values) == filled and 2 * filled > len(self.cells)

    @property
    def are_dates(self) -> bool:
        return bool(self.values) and all(map(_DATE.fullmatch, self.values))

    @cached_property
    def are_small_numbers(self) -> bool:
        """Two such columns share values by chance."""
        most = 1000 + 10 * len(self.cells)
        return all(v.isdecimal() and len(v) < 10 and int(v) < most for v in self.values - {"-1"})

    @cached_property
    def may_be_an_end(self) -> bool:
        """It is no date and no amount, by its name or its cells."""
        are_numbers = all(map(_FRACTION.fullmatch, self.values))
        if not self.values or self.are_dates or (are_numbers and not may_be_an_end(self.name)):
            return False
        return (
            self.is_unique or not are_numbers or all(v.lstrip("-").isdecimal() for v in self.values)
        )

    def shared_with(self, other: "Column") -> set[str]:
        """Return the values that lead from one row to another, as in a copy none does."""
        if self.items.isdisjoint(other.items) and self.values.isdisjoint(other.values):
            return set()
        rows = [pair for pair in zip(self.cells, other.cells, strict=True) if pair[0] != pair[1]]
        ours, theirs = (
            {cell for cell in cells if cell} for cells in zip(("", ""), *rows, strict=True)
        )
        lists = (self.items - self.values) & other.values | (
            other.items - other.values
        ) & self.values
        return ours & theirs | lists

    def points_into(self, ids: "Column", is_whole: bool) -> bool:
        """Tell whether this could be the pointers to those ids. A sample may lack most rows."""
        if not ids.is_unique or not self.shared_with(ids):
            return False
        pointers = self.values - NUMBERS_FOR_NONE
        return not is_whole or 2 * len(ids.values & (pointers | self.items)) >= len(pointers)

    def marks_a_root(self, ids: "Column") -> bool:
        return "" in self.cells or bool(self.values & NUMBERS_FOR_NONE - ids.values)

    def _key(self, cell: Any) -> str:
        if not isinstance(cell, str) or cell in NO_VALUE or cell in self._missing:
            return ""
        if cell.isdecimal():
            return cell.lstrip("0") or "0"
        return whole_number(cell) or cell.casefold()


def describes(one: list[Column], other: list[Column]) -> bool:
    """Tell whether the other two columns only say something about the vertices in these two."""
    meaning: dict[str, str] = {}
    for vertices, descriptions in zip(one, other, strict=False):
        for vertex, description in zip(vertices.cells, descriptions.cells, strict=True):
            if vertex and description and meaning.setdefault(vertex, description) != description:
                return False
    return bool(one[0].shared_with(one[1])) or not other[0].shared_with(other[1])
