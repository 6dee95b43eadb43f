"""Where a table begins, whether it has a header, and which two columns to read."""

import re
import sys
from itertools import chain
from typing import NamedTuple

from ...errors import shown
from ..layout import WHITESPACE
from ..names import OPERATION, WEIGHTS, Columns, positions_of, vertex_column
from ..raw.records import Record, records
from ..raw.source import Source
from ..raw.text import Block
from .description import Table, with_pointers
from .evidence import (
    FILLERS,
    counts_up,
    is_matrix,
    is_numeric,
    is_r_header,
    points_at,
    recurs,
    values,
    words,
)
from .separators import MOST_PREAMBLE_ROWS, SAMPLE_ROWS, Sample, usual_width

_RULE = re.compile(r"[-+:= ]*")


class Top(NamedTuple):
    """What a rule finds: the table's first row in the sample, and the columns that names show."""

    at: int
    is_header: bool
    columns: Columns | None = None


def describe_table(source: Source, sample: Sample, has_header: bool | None = None) -> Table:
    """Describe a sample that has rows. `has_header` is what its format knows of the first."""
    sniffer = _Sniffer(source, sample, has_header)
    return sniffer.describe(next(filter(None, (rule(sniffer) for rule in RULES.values()))))


def describe_adjacency(source: Source, sample: Sample) -> Table:
    """Describe lists of targets. They start at their first row, even if that is a header."""
    start, cells = sample.rows[0] if sample.rows else (0, [])
    names = source.role.find(cells)
    is_named = names is not None and not names.doubtful and len(cells) == 2
    has_header = is_named if source.layout.header is None else source.layout.header
    return Table(list(source.role.nouns), Columns(0, 1), start, has_header, notes=sample.notes)


def too_wide(source: Source, found: int, width: int) -> str:
    return (
        f"{found} cells where the table has {width}: quote a cell that holds the separator, "
        f"choose {source.flag('columns')} by number, or for lists of targets pass --adjacency"
    )


class _Sniffer:
    def __init__(self, source: Source, sample: Sample, has_header: bool | None) -> None:
        self.source, self.layout, self.role = source, source.layout, source.role
        self.sample, self.rows = sample, sample.rows
        self.has_header = has_header if self.layout.header is None else self.layout.header
        self.candidates = [] if self.has_header is False else self.rows[:MOST_PREAMBLE_ROWS]
        self.notes = list(sample.notes)

    def given_names(self) -> Top | None:
        wanted = self.layout.columns or ()
        if not any(isinstance(column, str) for column in wanted):
            return None
        if self.has_header is False:
            cause = f"columns have no names with {self.source.flag('no-header')}"
            raise self.source.error(None, cause)
        for at, (_, cells) in enumerate(self.candidates):
            found = [positions_of(column, cells) for column in wanted]
            if all(found):
                rivals = len(found[0] + found[1]) > 2
                return Top(at, True, Columns(found[0][0], found[1][0], rivals=rivals))
        line, cells = max(self.candidates, key=lambda row: len(row[1]))
        cause = f"no header has the columns {shown(wanted)}; this row is {shown(cells)}"
        raise self.source.error(line, cause)

    def asked_names(self) -> Top | None:
        layout = self.layout
        asked = [column for column in layout.named_columns() if isinstance(column, str)]
        if not (asked and self.candidates):
            return None
        for at, (_, cells) in enumerate(self.candidates):
            if all(positions_of(name, cells) for name in asked):
                if self.role is WEIGHTS and layout.columns is None:
                    return Top(at, True, vertex_column(cells, layout.sums))
                return Top(at, True, self.role.find(cells) or self._pointer_columns(at))
        cells = max((cells for _, cells in self.candidates), key=len)
        name = next((name for name in asked if not positions_of(name, cells)), asked[0])
        flag = "--sum" if name in layout.sums else "--log" if name == layout.log else "--where"
        message = f"the column {shown(name)} of {flag} is not there: the table has {shown(cells)}"
        raise self.source.error(None, message)

    def operations(self) -> Top | None:
        cells = self.rows[0][1]
        if self.has_header is False or self.role is WEIGHTS or len(cells) < 3:
            return None
        is_only_sign = OPERATION in cells and not self.role.find(cells)
        return Top(0, True) if is_only_sign and not recurs(cells, self.rows[1:]) else None

    def matrix(self) -> None:
        (line, cells), below = self.rows[0], self.rows[1:]
        if not self.layout.columns and is_matrix(cells, below, len(self.rows) < SAMPLE_ROWS):
            raise self.source.error(line, "this is an adjacency matrix: write a row for each edge")

    def known_names(self) -> Top | None:
        rows, find = self.rows, self.role.find
        for at, (_, cells) in enumerate(self.candidates):
            columns, below = find(cells), rows[at + 1 :]
            if columns is None or (
                below
                and len(cells) > max(len(row) for _, row in below)
                and any(find(row) for _, row in below[:MOST_PREAMBLE_ROWS])
            ):
                continue  # no header, or a title that happens to use the words
            if self.has_header:
                return Top(at, True, columns)
            recur = recurs([cells[columns.first], cells[columns.second]], below)
            is_data = any(recurs(row, below) for _, row in rows[:at] if len(row) == len(cells))
            is_data |= columns.doubtful and (recur or not below or recurs(cells, rows[:at]))
            if is_data or columns.doubtful or recur:
                self._note_first_row(at, not is_data)
            return None if is_data else Top(at, True, columns)
        return None

    def known_pointer(self) -> Top | None:
        at = self._after_titles()
        is_data = self.has_header is False or recurs(self.rows[at][1], self.rows[at + 1 :])
        columns = None if is_data or self.layout.columns else self._pointer_columns(at)
        return columns and Top(at, True, columns)

    def first_row(self) -> Top:
        line, cells = self.rows[0]
        if self.candidates and len(cells) == 1 and cells[0].casefold() in self.role.nouns:
            raise self.source.error(line, f"the header names only the column {shown(cells[0])}")
        is_odd = len(self.rows) > 2 and len(cells) <= 3 and len(cells) != usual_width(self.rows)
        if is_odd and all(map(str.isdecimal, cells)):
            message = f"{' '.join(cells)} may be the graph's size; if it is, pass --skip {line}"
            self.notes.append(("size", line, message))
        at = self._after_titles()
        self._note_titles(at)
        columns = self._commented_names() if at == 0 else None
        if self.has_header or (self.has_header is None and not columns and self._is_header(at)):
            return Top(at, True)
        return Top(at, False, columns)

    def describe(self, top: Top) -> Table:
        line, names = self.rows[top.at]
        if top.is_header:
            line, names, columns = self._below_header(top)
        else:
            is_lone = self.sample.separator == WHITESPACE and len(names) == 1
            names = [""] * (usual_width(self.rows) if is_lone else len(names))
            columns = self._choose_columns(self.rows[top.at :], None, top.columns)
        if max(columns.first, columns.second) >= len(names):
            raise self.source.error(line, f"the table has only {len(names)} column(s)")
        start, separator = line + top.is_header, self.sample.separator
        table = Table(names, columns, start, top.is_header, separator, notes=tuple(self.notes))
        return with_pointers(self.source, table, line) if top.is_header else table

    def _pointer_columns(self, at: int) -> Columns | None:
        """Find a column named like a pointer, and the one whose values it points at."""
        cells, below = self.rows[at][1], self.rows[at + 1 :]
        pointers = self.role.pointers(cells)
        for pointer in pointers:
            for own in range(len(cells)):
                if own not in pointers and cells[own] and points_at(below, pointer, own):
                    return Columns(own, pointers[0], own=own)
        return None

    def _after_titles(self) -> int:
        """Return the first row of a table with no known names. Titles have another shape."""
        rows, width = self.rows, usual_width(self.rows)
        needed = max(map(int, self.layout.columns or [sys.maxsize]))
        for at, (_, cells) in enumerate(self.candidates):
            fits = len(cells) == width or len(cells) >= needed
            if fits or is_r_header(cells, rows[at + 1 :]) or recurs(cells, rows[at + 1 :]):
                return at
        return 0

    def _commented_names(self) -> Columns | None:
        """Read a header that is written as the last comment, as NumPy and SNAP do."""
        for number, line in self.sample.comments[-1:]:
            for names in (line.lstrip(line[0]), line):
                unquoted = iter([Block(number, names.replace('"', ""))])
                for _, cells in chain(
                    *records(unquoted, self.sample.separator, "", lambda *_: False)
                ):
                    if len(cells) == len(self.rows[0][1]) and (columns := self.role.find(cells)):
                        return columns
        return None

    def _is_header(self, at: int) -> bool:
        """Decide on a first row that has no known names, and say so if it could be either."""
        cells, below = self.rows[at][1], self.rows[at + 1 :]
        above_row_numbers = counts_up(below) and len(below[0][1]) > 2
        if above_row_numbers and (not cells[0] or is_r_header(cells, below)):
            return True
        named = words(cells)
        if self.role is WEIGHTS:
            is_header = len(named) > 1 and len(named) == sum(map(bool, cells))
            if is_header and (len(named) > 2 or self.role.find(["vertex", named[1]]) is None):
                self._note_first_row(at, True)
            if cells != ["0", "1"] or is_numeric(below, 0):
                return is_header
        chosen = [cells[int(c) - 1] for c in self.layout.columns or (1, 2) if int(c) <= len(cells)]
        if recurs(chosen, below) or (not named and (not below or is_numeric(below, 0))):
            return False
        # Words above numbers, or pandas' column numbers above words.
        is_header = len(below) > 1 and (
            cells == ["0", "1"]
            or (len(named) > 1 and all(is_numeric(below, cells.index(word)) for word in named[:2]))
            or (len(named) > 2 and any(is_numeric(below, cells.index(word)) for word in named))
        )
        self._note_first_row(at, is_header)
        return is_header

    def _below_header(self, top: Top) -> tuple[int, list[str], Columns]:
        """Return the last line of the header, its names, and the columns to read."""
        (line, header), below, columns = self.rows[top.at], self.rows[top.at + 1 :], top.columns
        if columns is not None and any(sum(map(bool, row)) > 1 for _, row in self.rows[: top.at]):
            self._note_titles(top.at)
        if below and "---" in "".join(below[0][1]) and all(map(_RULE.fullmatch, below[0][1])):
            line, below = below[0][0], below[1:]
        # R writes row names without a heading for them.
        if below and all(len(row) == len(header) + 1 and row[-1] for _, row in below):
            if not counts_up(below):
                cause = too_wide(self.source, len(header) + 1, len(header))
                raise self.source.error(below[0][0], cause)
            header, columns = ["", *header], columns and columns.shifted()
        columns = self._choose_columns(self.rows[top.at :], header, columns)
        if columns.own == columns.first:
            self._note_other_ids(header, below, columns)
            if [i for i, name in enumerate(header) if name][:2] == [columns.second, columns.first]:
                # The first two columns run from left to right, whatever their names.
                columns = columns._replace(first=columns.second, second=columns.first)
        return line, header, columns

    def _choose_columns(
        self, rows: list[Record], header: list[str] | None, named: Columns | None
    ) -> Columns:
        source, line, (one, other) = self.source, rows[0][0], self.role.nouns
        given, flag = self.layout.columns, source.flag("columns")
        if given is not None and isinstance(given[0], int) and isinstance(given[1], int):
            named = Columns(given[0] - 1, given[1] - 1)
        if named is not None and (named.rivals or named.first == named.second):
            raise source.error(
                line, f"it is unclear which columns to read: number them with {flag}"
            )
        if named is not None:
            return named
        width = len(header) if header else usual_width(rows)
        if width < 2:
            found = f"found no separator in {shown(rows[0][1][0])}"
            remedy = f"name it with {source.flag('separator')}"
            raise source.error(line, f"expected a {one} and a {other}, but {found}: {remedy}")
        cells = [header] if header else [row for _, row in rows if len(row) == width]
        used = [i for i in range(width) if any(row[i] not in FILLERS for row in cells)]
        if header and len(used) > 2:
            used = [i for i in used if header[i] not in (OPERATION, self.layout.log)]
        if len(used) < 2:
            return Columns(used[0], used[0] + 1) if used and used[0] + 1 < width else Columns(0, 1)
        if len(used) > 2:
            if not header and counts_up(rows) and len(rows) > 2 and not is_numeric(rows, used[-2]):
                used = used[1:]
            elif self.role is WEIGHTS:
                raise source.error(line, f"there are {width} columns: choose two with {flag}")
            chosen = f"columns {used[0] + 1} and {used[1] + 1} of {width}"
            remedy = "1,3 reads triples" if _are_triples(rows) else "chooses others"
            message = f"read {chosen} as the {one} and the {other}; {flag} {remedy}"
            self.notes.append(("columns", line, message))
        return Columns(used[0], used[1])

    def _note_other_ids(self, header: list[str], below: list[Record], columns: Columns) -> None:
        if set(values(below, columns.second)).isdisjoint(values(below, columns.first)):
            for at, name in enumerate(header):
                if name and at not in columns[:2] and points_at(below, columns.second, at):
                    pointer = header[columns.second]
                    message = f"{pointer} has the values of {name}; --columns {name},{pointer}"
                    self.notes.append(("ids", None, f"{message} takes those for the ids"))

    def _note_first_row(self, at: int, is_header: bool) -> None:
        line, cells = self.rows[at]
        reading, flag = ("a header", "no-header") if is_header else ("an edge", "header")
        message = f"read {shown(cells)} as {reading}; if it is not, pass {self.source.flag(flag)}"
        self.notes.append(("header", line, message))

    def _note_titles(self, count: int) -> None:
        if count:
            remedy = f"if they are data, pass {self.source.flag('no-header')}"
            message = f"skipped {count} line(s) above the table; {remedy}"
            self.notes.append(("title", self.rows[0][0], message))


def _are_triples(rows: list[Record]) -> bool:
    """Tell whether the second of three columns names relations between the other two."""
    subjects, relations, objects = (set(values(rows, column)) for column in range(3))
    is_apart = relations.isdisjoint(subjects | objects) and not is_numeric(rows, 1)
    return usual_width(rows) == 3 and is_apart and not subjects.isdisjoint(objects)


RULES = {
    "given names": _Sniffer.given_names,
    "asked names": _Sniffer.asked_names,
    "operations": _Sniffer.operations,
    "matrix": _Sniffer.matrix,
    "known names": _Sniffer.known_names,
    "known pointer": _Sniffer.known_pointer,
    "first row": _Sniffer.first_row,
}
"""The first that finds the top of the table decides. docs/input-formats.md explains each."""
