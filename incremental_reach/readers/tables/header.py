"""Where a table's data begins, and what its columns are called."""

import re
from collections import Counter
from typing import Any, NamedTuple

from ...errors import InputError, shown
from ..labels import NO_VALUE
from ..names import (
    OPERATION,
    is_a_heading,
    is_an_id,
    known_ends,
    mirrored_ends,
    points,
    positions_of,
)
from ..source import Source
from .rows import Run, Table

_MOST_TITLES = 30
_ROWS_TO_COMPARE = 200
_NUMBER = re.compile(r"[-+\u2212]?[.,]?\d[\d.,' ]*(?:[eE][-+]?\d+)?")
_RULE = re.compile(r"(?::?-{2,}:?)?")


class Header(NamedTuple):
    names: list[str]
    """One for each column, empty if it has no heading."""
    start: int
    """The first row of the sample that is data."""
    doubt: InputError | None = None
    """The question, if that row could be a header or a title too."""


def names_the_columns(source: Source, cells: list[str]) -> bool:
    return _has_asked_names(source, cells) or _has_known_names(cells)


def _has_asked_names(source: Source, cells: list[str]) -> bool:
    asked = [name for name in source.layout.asked_columns() if isinstance(name, str)]
    return bool(asked) and all(positions_of(name, cells) for name in asked)


def _has_known_names(cells: list[str]) -> bool:
    has_pointer = any(map(points, cells)) and any(is_an_id(c) and not points(c) for c in cells)
    is_log = bool(cells[2:] and positions_of(OPERATION, cells))
    return (has_pointer and all(map(_is_wordy, cells))) or is_log or bool(known_ends(cells))


def header_of(table: Table, sample: Run) -> Header:
    source, rows = table.source, sample.rows
    if not table.separator:
        rows = [list(map(_text_of, row)) for row in rows]
    said = table.has_header if source.layout.header is None else source.layout.header
    width = _width_of(table, rows[:_ROWS_TO_COMPARE])
    if table.has_header and said:
        return Header(rows[0], 1)
    if said is False:
        return Header([""] * width, 0)
    below = [row[0] for row in rows[1:]]
    if below[1:] and rows[0][1:] == below and all(map(_NUMBER.fullmatch, rows[1][1:])):
        raise source.error(None, "this is an adjacency matrix: write a row for each edge instead")
    first_rows = list(enumerate(rows[: _MOST_TITLES + 1]))
    named = [at for at, row in first_rows if _has_asked_names(source, row)]
    named = named or [at for at, row in first_rows if _has_known_names(row)]
    top = _Top(source, rows[:_ROWS_TO_COMPARE] if named else rows)
    if not named and rows[0] == ["", *map(str, range(width - 1))]:  # pandas' own
        named = [0]
    if len(table.comment) == width and names_the_columns(source, table.comment) and not named:
        return Header(table.comment, 0)
    candidates = [at for at in range(top.first_data) if top.reads_as_names(at)]
    if named:
        at = max(named[:2], key=lambda at: _filled(rows[at]))
    elif candidates:
        at = max(candidates, key=lambda at: _filled(rows[at]))
    elif said:
        at = next((at for at, row in enumerate(top.rows) if 2 * _filled(row) > width), 0)
    else:
        return _without_names(table, sample, top, width)
    doubt = None
    if named and top.first_data < at and not said and _filled(rows[top.first_data]) == width:
        title = f"{source.flags(skip=sample.lines[at] - 1)} if it is a title"
        evidence = f"{shown(rows[top.first_data])} reads as an edge, but a header follows"
        doubt = source.ask(
            sample.lines[top.first_data], evidence, title, source.flags(header=False)
        )
    return _with_names(rows, at, width)._replace(doubt=doubt)


class _Top:
    """The first rows, among which any titles and the header are."""

    def __init__(self, source: Source, rows: list[list[str]]) -> None:
        self.rows = rows[: _MOST_TITLES + 1]
        self._source, self._all = source, rows
        # A header may come again, where files were joined.
        self._uses = Counter(cell for row in set(map(tuple, rows)) for cell in self._labels_in(row))
        are_data = [_filled(row) > 1 and self.recurs(row) for row in self.rows]
        self.first_data = [*are_data, True].index(True)

    def recurs(self, row: list[str]) -> bool:
        """Tell whether a row shares a label with another. A number in a title may by chance."""
        cells = [cell for cell in self._labels_in(row) if cell not in NO_VALUE]
        if not all(map(_NUMBER.fullmatch, cells)):
            cells = [cell for cell in cells if cell == row[0] or not _NUMBER.fullmatch(cell)]
        if sum(map(is_a_heading, cells)) > 1 or not all(self._uses[cell] > 1 for cell in cells):
            cells = [cell for cell in cells if not is_a_heading(cell)]
        return any(self._uses[cell] > 1 or cell in self._source.vertices for cell in cells)

    def reads_as_names(self, at: int) -> bool:
        row, below = self.rows[at], self._all[at + 1 : at + _ROWS_TO_COMPARE]
        if _filled(row) < 2 and any(len(other) > 1 for other in below):
            return False
        if row == list(map(str, range(len(row)))):  # pandas' own, with no index
            return not any(_NUMBER.fullmatch(other[0]) for other in below)
        if at and any(map(_NUMBER.fullmatch, row[:2])):
            return False
        if mirrored_ends(row) or known_ends(row, doubtful=True):
            return True
        for place, cell in enumerate(row):
            column = [other[place] for other in below if other[place:]]
            if is_a_heading(cell) and self._uses[cell] == 1:
                return True
            if _stands_out(cell, [other for other in column if other not in NO_VALUE]):
                return True
        return False

    def _labels_in(self, row: Any) -> set[str]:
        if len(self._source.layout.path or ()) == 1:
            separator = self._source.layout.path_separator
            return {cell.strip(separator).partition(separator)[0].strip() for cell in row}
        return set(row)


def _stands_out(cell: str, column: list[str]) -> bool:
    """Tell whether a word stands above nothing but numbers, or above codes with digits."""
    if cell in NO_VALUE or not column or _NUMBER.fullmatch(cell):
        return False
    if all(map(_NUMBER.fullmatch, column)):
        return True
    return len(column) > 2 and not _has_digit(cell) and all(map(_has_digit, column))


def _with_names(rows: list[list[str]], at: int, width: int) -> Header:
    names, below = rows[at], rows[at + 1 : at + _ROWS_TO_COMPARE]
    if below and all(map(_RULE.fullmatch, below[0])):  # Markdown's, or sqlcmd's
        return Header(names, at + 2)
    is_numbered = all(len(row) == width and row[0].isdecimal() for row in below)
    if below and is_numbered and len(names) == width - 1:  # R gives its row numbers no heading
        names = ["", *names]
    return Header(names, at + 1)


def _without_names(table: Table, sample: Run, top: _Top, width: int) -> Header:
    source, start = table.source, 0
    for row in top.rows[:-1] if table.separator else ():
        if len(row) == width or top.recurs(row) or not _is_wordy(" ".join(row)):
            break
        start += 1  # a title
    row = top.rows[start]
    is_like_the_rest = all(_has_digit(cell) for cell in row if cell) or any(
        map(_NUMBER.fullmatch, row)
    )
    # A stream may be a few edges that are added to a graph, with no label in common.
    is_short = source.layout.role == "stream" and not source.is_live
    is_short = is_short and top.first_data == len(top.rows)
    has_a_mark = not NO_VALUE.isdisjoint(filter(None, row))
    if top.recurs(row) or is_like_the_rest or is_short or has_a_mark:
        return Header([""] * width, start)
    evidence = f"{shown(row)} could be names or data, since nothing in it comes again"
    choices = f"{source.flags(header=True)} if it is names", f"{source.flags(header=False)} if not"
    return Header([""] * width, start, source.ask(sample.lines[start], evidence, *choices))


def _width_of(table: Table, rows: list[list[str]]) -> int:
    widths = Counter(len(row) for row in reversed(rows) if len(row) > 1)
    if not (table.separator and widths):
        return max(map(len, rows))
    return widths.most_common(1)[0][0]


def _text_of(cell: Any) -> str:
    return cell if isinstance(cell, str) else "\n".join(map(str, cell))


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _is_wordy(cell: str) -> bool:
    return not _NUMBER.fullmatch(cell)
