"""Columns of weights: in a file of their own, or in the edge table."""

from collections.abc import Collection
from fractions import Fraction
from unicodedata import normalize

from ..errors import shown
from .names import MARKERS
from .parse import read_pairs
from .parse.selection import Column, Pairs
from .raw.source import Source
from .sniff.numbers import whole_number
from .sniff.numerals import decimal_mark, readings

_MISSING = ("", r"\N", *MARKERS)
_TOTALS = ("total", "totals", "grand total", "sum")

Cells = dict[str, float | None]
"""Each named vertex's weight, or None where the cell is empty."""


class WeightColumn:
    """A column has one decimal mark.

    A numeral such as 1,234 allows both, and waits until the others have shown which.
    """

    def __init__(self, source: Source) -> None:
        self._source = source
        self._marks = source.layout.decimal or ".,"
        self._separator = ""
        self._weights: Cells = {}
        self._waiting: list[tuple[int, str, str]] = []

    def add(self, pairs: Pairs, numerals: Column) -> None:
        """Take a numeral for each row's own vertex."""
        self._separator = pairs.selection.table.separator if pairs.selection else ""
        if not self._separator:  # a program has written these numbers
            self._marks = self._source.layout.decimal or "."
        for line, vertex, numeral in zip(pairs.lines, pairs.own_ids(), numerals, strict=True):
            if not vertex:
                continue
            self._weights.setdefault(vertex, None)
            if numeral not in _MISSING:
                values = self._readings(line, str(numeral))
                marks = self._marks = "".join(values)
                if values[marks[0]] == values[marks[-1]]:
                    self._assign(line, vertex, values[marks[0]])
                else:
                    self._waiting.append((line, vertex, numeral))

    def weights(self, spellings: dict[str, str]) -> Cells:
        if self._waiting and len(self._marks) > 1:
            self._marks = decimal_mark(self._source, self._separator, self._waiting)
        for line, vertex, numeral in self._waiting:
            self._assign(line, vertex, self._readings(line, numeral)[self._marks])
        for written, meant in spellings.items():
            weight = self._weights.pop(written, None)
            if meant and weight is not None:
                self._assign(None, meant, weight)
        return self._weights

    def _assign(self, line: int | None, vertex: str, weight: float) -> None:
        earlier = self._weights.get(vertex)
        if earlier is not None and earlier != weight:
            message = f"{shown(vertex)} has two weights, {earlier} and {weight}"
            raise self._source.error(line, message)
        self._weights[vertex] = weight

    def _readings(self, line: int, numeral: str) -> dict[str, float]:
        marks = self._marks
        try:
            return readings(numeral, marks)
        except ValueError as error:
            where = f" with the decimal mark {marks!r} of this file" if len(marks) == 1 else ""
            raise self._source.error(line, f"{error}{where}") from None


def read_weights(source: Source, vertices: Collection[str]) -> dict[str | None, Cells]:
    """Return the columns that are named to be summed, and under None the column of weights."""
    layout = source.layout
    names = [*([None] if layout.columns or not layout.sums else []), *layout.sums]
    columns = {name: WeightColumn(source) for name in names}
    for pairs in read_pairs(source):
        if "" in pairs.firsts:
            raise source.error(pairs.lines[pairs.firsts.index("")], "the vertex is empty")
        for name, column in columns.items():
            column.add(pairs, pairs.extras[name] if name else [c or "" for c in pairs.seconds])
    return {name: _matched(source, c.weights({}), vertices) for name, c in columns.items()}


def _matched(source: Source, weights: Cells, vertices: Collection[str]) -> Cells:
    """Look again at the names that no edge has, before they become lone vertices."""
    strangers = [name for name in weights if name not in vertices]
    # Systems differ on whether an accented letter is one character or two, and a data frame
    # may have written an id as a float.
    unweighted = {normalize("NFC", v): v for v in vertices if strangers and v not in weights}
    for name in strangers:
        twin = unweighted.pop(whole_number(name) or normalize("NFC", name), None)
        if twin is not None:
            weights[twin] = weights.pop(name)
        elif is_total(name, weights):
            del weights[name]
            source.notice("total", None, f"skipped {shown(name)}, the sum of the other rows")
    if vertices and weights and not any(name in vertices for name in weights):
        source.notice("strangers", None, "none of its names is in the edge file")
    return weights


def is_total(name: str, weights: Cells) -> bool:
    """Tell whether a row is named like a total, and is the sum of the others."""
    if name.casefold().rstrip(":") not in _TOTALS:
        return False
    total = weights[name]
    rest = sum((Fraction(w) for other, w in weights.items() if w and other != name), Fraction())
    return total is not None and 10**6 * abs(Fraction(total) - rest) <= abs(rest)
