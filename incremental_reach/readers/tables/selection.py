"""From a table to its pairs: find the header and the reading in a sample, and follow them."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import compress
from operator import contains
from typing import Any, NamedTuple

from ...errors import InputError, shown
from ..layout import WHITESPACE
from ..names import OPERATION, is_a_kind, is_a_quantity, is_like_operation, points, positions_of
from ..pairs import QUANTITY, Column, Pairs, Reading, listed
from ..source import Source
from .header import header_of
from .paths import Paths
from .readings import Readings, position_of, spelled_columns
from .rows import NESTED, ROW_COUNT, ByColumn, Run, Table, Unfit

# A larger sample may answer a question, but it never changes a reading.
_SAMPLE_SIZES = (2000, 50_000, 1_000_000)
_ITEM = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)"|([^,]+))\s*,?""")


class Plan(NamedTuple):
    table: Table
    names: list[str]
    start: int
    reading: Reading
    doubt: InputError | None = None
    """The question about a pipe's first row, which a later row may answer."""


def plan_of(table: Table) -> Plan | None:
    """Return how to read a table, or None if it has no rows."""
    for size in _SAMPLE_SIZES:
        sample, is_all = table.sample(size)
        if not sample.rows:
            return None
        header = header_of(table, sample)
        rows, is_whole = sample.rows[header.start :], is_all and not table.source.is_live
        try:
            reading = Readings(table.source, header.names, rows, is_whole).only_one()
            if header.doubt is not None and not table.source.is_live:
                raise header.doubt
        except InputError:
            if is_all or size == _SAMPLE_SIZES[-1] or table.source.layout.asked_columns():
                raise
        else:
            break
    return Plan(table, header.names, header.start, reading, header.doubt)


def table_pairs(plan: Plan | None) -> Iterator[Pairs]:
    if plan is None:
        return
    table, names, start, reading, _ = plan
    source, fitter = table.source, _Fitter(plan)
    first_rows = table.sample(_SAMPLE_SIZES[0])[0].rows[start:]
    selection = Selection(source, names, reading, table.is_typed, first_rows)
    table.needed.update(selection.needed())
    is_plain = reading.own is None and (reading.is_named or len(names) == 2)
    if not (is_plain or source.layout.asked_columns() or source.layout.role == "weights"):
        first, *seconds = map(shown, spelled_columns(names, [reading.first, *reading.seconds]))
        source.tell(f"edges run from the column {first} to {' and '.join(seconds)}")
    for run in table.runs_from(start):
        for lines, columns in fitter.columns_of(run):
            yield selection.pairs(lines, columns, may_be_unfit=not table.separator)
    fitter.check_first_row()


class _Fitter:
    """Gives each row the table's width, or refuses it."""

    def __init__(self, plan: Plan) -> None:
        self._table, self._names, self._source = plan.table, plan.names, plan.table.source
        self._first: tuple[int, list[Any]] | None = None
        self._rows = 0
        self._doubt = plan.doubt

    def columns_of(self, run: Run) -> Iterator[tuple[Sequence[int], list[Column]]]:
        """The rows before a bad one come before its error."""
        lines, rows = run
        if isinstance(rows, ByColumn) and self._is_regular(rows.columns):
            self._rows += len(lines)
            yield lines, rows.columns
            return
        lines, rows = [], []
        try:
            for line, row in zip(*run, strict=True):
                if (fitted := self._fitted(line, row, self._rows + len(rows))) is not None:
                    lines.append(line)
                    rows.append(fitted)
        finally:
            if rows:
                self._see(lines[0], rows)
                yield lines, [[row[at] for row in rows] for at in range(len(self._names))]

    def _is_regular(self, columns: list[Column]) -> bool:
        names, firsts = self._names, columns[0]
        if self._first is None or self._doubt is not None or len(columns) != len(names):
            return False
        has_header_again = any(names) and all(map(contains, columns, names))
        return not (has_header_again or firsts[-1].startswith("("))

    def _see(self, line: int, rows: list[list[Any]]) -> None:
        _, first = self._first = self._first or (line, rows[0])
        self._rows += len(rows)
        later = (cell for row in rows if row is not first for cell in row)
        if self._doubt is not None and any(cell and cell in first for cell in later):
            self._doubt = None

    def check_first_row(self) -> None:
        """Many programs begin a list of edges with the numbers of vertices and of edges."""
        source, layout = self._source, self._source.layout
        if self._doubt is not None and len(source.vertices) < 2 * self._rows:
            raise self._doubt  # other labels have come again
        if self._first is None or any(self._names) or layout.header is False or layout.skip:
            return
        line, row = self._first
        sizes = [int(cell) for cell in map(str, row) if cell.isdecimal() and len(cell) < 20]
        is_a_size = len(sizes) == len(row) > 1 and sizes[0] ** 2 > sizes[-1] == self._rows - 1 > 1
        if is_a_size and layout.role != "weights":
            choices = f"{source.flags(skip=line)} if so", f"{source.flags(header=False)} if not"
            raise source.ask(line, f"{shown(row)} could be the size of the graph", *choices)

    def _fitted(self, line: int, row: list[Any], rows_before: int) -> list[Any] | None:
        source, width, separator = self._source, len(self._names), self._table.separator
        if row == self._names:  # files were joined
            return None
        if separator and row[0][:1] == "(" and (footer := ROW_COUNT.fullmatch(" ".join(row))):
            if int(footer[1] or footer[2]) != rows_before:
                raise source.error(line, f"{shown(footer[0])}, but {rows_before} rows were read")
            return None
        if separator and len(row) != width and not self._is_clear(row, rows_before):
            choices = [f"{source.flags(columns=(1, 2))} to ignore the further cells"] * (
                len(row) > width
            )
            choices += [f"{source.flags(skip=line)} if it is no row"] * (rows_before == 0)
            choices += [f"{source.flags(adjacency=True)} if a row is a vertex and any targets"]
            evidence = f"{shown(row)} has {len(row)} cell(s), where the table has {width}"
            raise source.ask(line, evidence, *choices, mend="Mend the row or its quotes")
        return row if len(row) == width else row[:width] + [""] * (width - len(row))

    def _is_clear(self, row: list[Any], rows_before: int) -> bool:
        """Tell whether a row with too many or too few cells has only one meaning."""
        layout, width, separator = self._source.layout, len(self._names), self._table.separator
        if len(row) > width:
            is_by_number = layout.columns and all(isinstance(c, int) for c in layout.columns)
            return not any(row[width:]) or bool(is_by_number)
        if len(row) > 1:
            return any(self._names) or separator != WHITESPACE or bool(layout.columns)
        # An editor drops the space at the end of a line. A number at the top may be the size.
        is_size = row[0].isdecimal() and not (
            rows_before or any(self._names) or layout.header is False
        )
        return separator.isspace() and " " not in row[0] and not is_size


class Selection:
    """The positions in a table of all the columns that are read."""

    def __init__(
        self,
        source: Source,
        names: list[str],
        reading: Reading,
        is_typed: bool,
        first_rows: Sequence[list[Any]] = (),
    ) -> None:
        layout, find = source.layout, partial(position_of, source, names)
        self._source, self._reading, self._is_typed = source, reading, is_typed
        self._conditions = [find(condition.column) for condition in layout.where]
        self._extras: dict[Any, int] = {column: find(column) for column in layout.sums}
        for key, column in (OPERATION, layout.log), (QUANTITY, layout.quantity):
            if column:
                self._extras[key] = find(column)
        self._ends = {reading.first, *reading.seconds}
        for name in (OPERATION, "weight") if layout.role == "stream" else ():
            for at in set(positions_of(name, names)) - self._ends:
                self._extras.setdefault(name, at)
        taken = {*self._ends, *self._extras.values(), *self._conditions}
        places = [at for at in range(len(names)) if at not in taken]
        self._unread = dict(zip(spelled_columns(names, places), places, strict=True))
        self._paths = Paths(source) if layout.path else None
        self._list_separator = layout.list_separator
        if layout.role != "weights" and not (layout.exact_labels or layout.path):
            self._list_separator = self._list_separator or _separator_of_arrays(reading, first_rows)
        self._missing = dict.fromkeys(layout.missing_values, "")

    def needed(self) -> set[int]:
        """Return the columns that are read, and those that `Unread` looks at by their names."""
        tests = (is_a_kind, is_a_quantity, is_like_operation, points, lambda name: name == "name")
        watched = [
            at for name, at in self._unread.items() if any(t(str(name).casefold()) for t in tests)
        ]
        return {*self._ends, *self._extras.values(), *self._conditions, *watched}

    def pairs(self, lines: Sequence[int], table: list[Column], may_be_unfit: bool) -> Pairs:
        """Select from some rows, given by column."""
        reading = self._reading
        if self._conditions:
            kept = self._source.where.keeps([table[at] for at in self._conditions])
            lines = list(compress(lines, kept))
            table = [list(compress(column, kept)) for column in table]
        has_lists = may_be_unfit and self._check_cells(lines, table)
        extras = {name: table[at] for name, at in self._extras.items()}
        if self._paths is not None:
            return self._paths.pairs(
                lines, [table[at] for at in (reading.first, *reading.seconds)], extras
            )
        seconds = table[reading.seconds[0]] if reading.seconds else [""] * len(lines)
        if reading.seconds[1:] or self._list_separator:
            rows = zip(*(table[at] for at in reading.seconds), strict=True)
            seconds = [[item for cell in cells for item in self._items(cell)] for cells in rows]
            has_lists = True
        unread = {name: table[at] for name, at in self._unread.items()}
        firsts = table[reading.first]
        pairs = Pairs(lines, firsts, seconds, extras, unread, reading, self._is_typed, has_lists)
        self._check_sources(pairs)
        if self._source.layout.role == "weights":
            return pairs._replace(firsts=list(map(self._missing.get, firsts, firsts)))
        if has_lists or not all(map(self._missing.keys().isdisjoint, (firsts, seconds))):
            return pairs.respelled(self._missing)
        return pairs

    def _items(self, cell: Any) -> list[str]:
        if self._list_separator and isinstance(cell, str):
            return _items_of(cell, self._list_separator)
        return listed(cell)

    def _check_cells(self, lines: Sequence[int], table: list[Column]) -> bool:
        """Refuse a cell that is read but is no text. Return whether any targets are lists."""
        has_lists = False
        for at in [*self._ends, *self._extras.values()]:
            may_be_list = at in self._reading.seconds and at != self._reading.own
            may_be_list &= self._source.layout.role != "weights" and self._paths is None
            if not set(map(type, table[at])) <= {str}:
                has_lists = True
                for line, cell in zip(lines, table[at], strict=True):
                    for item in listed(cell) if may_be_list else [cell]:
                        if type(item) is not str:
                            raise self._source.error(
                                line, item if isinstance(item, Unfit) else NESTED
                            )
        return has_lists

    def _check_sources(self, pairs: Pairs) -> None:
        source = self._source
        if "" not in pairs.firsts or source.layout.exact_labels or source.layout.role == "weights":
            return
        for line, own, second in zip(pairs.lines, pairs.own_ids(), pairs.seconds, strict=True):
            if second and not own and self._is_typed:
                evidence = f"the row of {shown(second)} has no source"
                raise source.ask(
                    line,
                    evidence,
                    f"{source.flags(exact_labels=True)} to add no edge",
                    mend="Fill in the one that is meant",
                )


def _separator_of_arrays(reading: Reading, rows: Sequence[list[Any]]) -> str | None:
    """Targets are lists if they all stand in brackets, and no source does."""
    targets = [str(row[at]) for row in rows for at in reading.seconds if row[at:] and row[at]]
    are_arrays = bool(targets) and all(cell[0] + cell[-1] == "[]" for cell in targets)
    sources = (str(row[reading.first]) for row in rows if row[reading.first :])
    return "," if are_arrays and not any(cell.startswith("[") for cell in sources) else None


def _items_of(cell: str, separator: str) -> list[str]:
    """Split a list as people write it, or as JSON, Python and PostgreSQL print it."""
    if cell[:1] + cell[-1:] in ("[]", "{}"):
        with suppress(ValueError, RecursionError):
            items = json.loads(cell, parse_int=str, parse_float=str)
            if all(isinstance(item, str) for item in items):
                return list(filter(None, items))
        if separator == ",":
            return [text for parts in _ITEM.findall(cell[1:-1]) if (text := "".join(parts).strip())]
        cell = cell[1:-1]
    items = cell.split(None if separator == WHITESPACE else separator)
    return [item.strip().strip("'\"") for item in items if item.strip()]
