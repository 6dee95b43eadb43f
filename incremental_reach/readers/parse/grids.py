"""Tables whose cells need no splitting: a spreadsheet's, or those of a printed table."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from ..raw.records import Record
from ..raw.source import Source
from ..raw.text import SAMPLE_ROWS
from ..sniff.description import Table
from ..sniff.evidence import Rows
from ..sniff.headers import describe_table, too_wide
from ..sniff.separators import Sample
from .selection import Column, Pairs, Selection

ROWS_AT_A_TIME = 1 << 12
Runs = Iterator[list[Record]]
"""Rows that are not blank, as many at a time as have arrived."""


class Unfit(str):
    """A cell that is an error if its column is read. The text says why."""


_NESTED = Unfit("a struct, an object or a list cannot be a label: choose one of its fields")


def grid_pairs(source: Source, runs: Runs, has_header: bool | None) -> Iterator[Pairs]:
    """`has_header` is what the format knows about the first row."""
    head: list[Record] = []
    for run in runs:
        head += run
        if len(head) >= (2 if source.is_live else SAMPLE_ROWS):
            break
    if not head:
        return
    selection = grid_selection(source, head, has_header)
    for run in chain([head], runs):
        table = selection.table
        if data := [_fitted(source, table, row) for row in run if row[0] >= table.start]:
            lines, rows = zip(*data, strict=True)
            yield checked_pairs(source, selection, lines, list(map(list, zip(*rows, strict=True))))


def grid_selection(source: Source, head: list[Record], has_header: bool | None) -> Selection:
    rows = Rows((line, list(map(str, cells))) for line, cells in head[:SAMPLE_ROWS])
    return Selection(source, describe_table(source, Sample("", rows, []), has_header))


def checked_pairs(source: Source, selection: Selection, lines: Any, table: list[Column]) -> Pairs:
    """Select from some rows, and refuse a cell that is read but is no label or number."""
    pairs = selection.pairs(lines, table)
    sums = [pairs.extras[name] for name in source.layout.sums]
    read = [(pairs.lines, column) for column in (pairs.firsts, pairs.seconds, *sums)]
    for numbers, column in [(lines, table[at]) for at, *_ in selection.conditions] + read:
        is_all_text = set(map(type, column)) <= {str}
        for line, cell in () if is_all_text else zip(numbers, column, strict=True):
            for item in cell if isinstance(cell, list) and column is not pairs.firsts else [cell]:
                if type(item) is not str:
                    raise source.error(line, item if isinstance(item, Unfit) else _NESTED)
    return pairs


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
