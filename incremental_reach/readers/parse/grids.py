"""Tables whose cells need no splitting: a spreadsheet's, or those of a printed table."""

from collections.abc import Iterator
from typing import Any

from ..description import Table
from ..misfits import too_wide
from ..raw.grid import Runs
from ..raw.records import Record
from ..raw.source import Source
from .pairs import Column, Pairs
from .selection import Selection

ROWS_AT_A_TIME = 1 << 12


class Unfit(str):
    """A cell that is an error if its column is read. The text says why."""


_NESTED = Unfit("a struct, an object or a list cannot be a label: choose one of its fields")


def grid_pairs(source: Source, runs: Runs, table: Table) -> Iterator[Pairs]:
    selection = Selection(source, table)
    for run in runs:
        if data := [_fitted(source, table, row) for row in run if row[0] >= table.start]:
            lines, rows = zip(*data, strict=True)
            yield checked_pairs(source, selection, lines, list(map(list, zip(*rows, strict=True))))


def checked_pairs(source: Source, selection: Selection, lines: Any, table: list[Column]) -> Pairs:
    """Select from some rows, and refuse a cell that is read but is no label or number."""
    pairs = selection.pairs(lines, table)
    sums = [pairs.extras[name] for name in source.layout.sums]
    read = [(pairs.lines, column) for column in (pairs.firsts, pairs.seconds, *sums)]
    for numbers, column in [(lines, table[at]) for at, *_ in selection.conditions] + read:
        if not set(map(type, column)) <= {str}:
            for line, cell in zip(numbers, column, strict=True):
                _check_cell(source, line, cell, may_be_list=column is not pairs.firsts)
    return pairs


def _check_cell(source: Source, line: int, cell: Any, may_be_list: bool) -> None:
    items = cell if may_be_list and isinstance(cell, list) else [cell]
    for item in items:
        if type(item) is not str:
            raise source.error(line, item if isinstance(item, Unfit) else _NESTED)


def cell_of(value: Any) -> Any:
    """Write a value as text. A whole float may be an id, in a column that has a missing one."""
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        return [cell for cell in map(cell_of, value) if cell]
    if isinstance(value, dict | tuple):
        return _NESTED
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if value is None or value != value:
        return ""
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return str(int(value) if is_whole else value)


def _fitted(source: Source, table: Table, row: Record) -> Record:
    (line, cells), width = row, len(table.names)
    if any(cells[width:]) and not table.has_header and source.layout.columns is None:
        raise source.error(line, too_wide(source, len(cells), width))
    return row if len(cells) == width else (line, cells[:width] + [""] * (width - len(cells)))
