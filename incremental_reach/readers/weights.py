"""Columns of weights: in a file of their own, or in the edge table."""

from collections.abc import Collection
from fractions import Fraction
from unicodedata import normalize

from ..errors import shown
from .driver import read_pairs
from .names import MARKERS, WEIGHTS
from .parse.cells import NO_ID
from .parse.pairs import Column, Pairs
from .raw.source import Source
from .sniff.formats import format_of
from .sniff.numerals import decimal_mark, readings
from .spelling.numbers import whole_number
from .wording import words_in

_MISSING = ("", r"\N", *MARKERS)
_TOTALS = ("total", "totals", "grand total", "sum")
_NOT_MULTIPLIED = "a total has each vertex once, and nothing is multiplied along paths"
_LARGEST_QUANTITY = 1000

Cells = dict[str, float | None]
"""Each named vertex's weight, or None where the cell is empty."""


class WeightColumn:
    """A column has one decimal mark.

    A numeral such as 1,234 allows both, and waits until the others have shown which.
    """

    def __init__(self, source: Source, name: str | None) -> None:
        self._source = source
        self._name = name
        self._is_on_edges = source.role is not WEIGHTS  # until a row shows otherwise
        self._marks = source.layout.decimal or ".,"
        self._separator = ""
        self._weights: Cells = {}
        self._repeat: tuple[int, str] | None = None
        self._waiting: list[tuple[int, str, str]] = []

    def add(self, pairs: Pairs, numerals: Column) -> None:
        """Take a numeral for each row's own vertex."""
        self._separator = pairs.table.separator if pairs.table else ""
        if not self._separator:  # a program has written these numbers
            self._marks = self._source.layout.decimal or "."
        if self._is_on_edges and pairs.table is not None:
            self._is_on_edges = pairs.table.columns.own is None and not any(
                numeral and not target
                for numeral, target in zip(numerals, pairs.seconds, strict=True)
            )
        are_rows_vertices = self._source.role is WEIGHTS
        for line, vertex, numeral in zip(pairs.lines, pairs.own_ids(), numerals, strict=True):
            if not vertex:
                continue
            if vertex not in self._weights:
                self._weights[vertex] = None
            elif are_rows_vertices and self._repeat is None:
                self._repeat = line, vertex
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
        if self._repeat is not None:
            line, vertex = self._repeat
            message = f"{shown(vertex)} has a row already, and its weight counts once"
            self._source.notice("repeat", line, f"{message}; if the rows are postings, add them up")
        return self._weights

    def report_quantities(self) -> None:
        """Say so if the column looks like the quantities in a bill of materials."""
        weights = (weight for weight in self._weights.values() if weight is not None)
        is_named = not words_in(str(self._name)).isdisjoint(["qty", "quantity", "per"])
        if is_named or (
            self._is_on_edges
            and all(type(w) is int and 0 <= w <= _LARGEST_QUANTITY for w in weights)
        ):
            message = f"{self._name} looks like a quantity on each edge, but is summed as a weight"
            self._source.notice("quantity", None, f"{message}: {_NOT_MULTIPLIED}")

    def _assign(self, line: int | None, vertex: str, weight: float) -> None:
        earlier = self._weights.get(vertex)
        if earlier is not None and earlier != weight:
            message = f"{shown(vertex)} has two weights, {earlier} and {weight}"
            if self._source.role is not WEIGHTS:
                message += f"; a quantity on each edge cannot be summed: {_NOT_MULTIPLIED}"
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
    columns = {name: WeightColumn(source, name) for name in names}
    for pairs in read_pairs(source, format_of(source)):
        if "" in pairs.firsts:
            line, count = pairs.lines[pairs.firsts.index("")], pairs.firsts.count("")
            source.leave_out(NO_ID, line, count)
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
