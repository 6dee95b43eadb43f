"""Where a table begins, whether it has a header, and which two columns to read."""

import re
import sys
from collections.abc import Sequence

from ...errors import shown
from ..layout import WHITESPACE
from ..names import OPERATION, WEIGHTS, Columns, positions_of, vertex_column
from ..raw.source import Source
from ..raw.text import SAMPLE_ROWS
from .description import Table, position_of, with_pointers
from .evidence import FILLERS, Rows, words
from .separators import MOST_PREAMBLE_ROWS, Sample, split_lines

_RULE = re.compile(r"[-+:= ]*")


def describe_table(source: Source, sample: Sample, has_header: bool | None = None) -> Table:
    """Describe a sample that has rows. `has_header` is what its format knows of the first."""
    sniffer = Sniffer(source, sample, has_header)
    return next(filter(None, (rule(sniffer) for rule in sniffer.RULES)))


def describe_adjacency(source: Source, sample: Sample) -> Table:
    line, cells = sample.rows[0] if sample.rows else (0, [])
    names = source.role.find(cells)
    is_named = names is not None and not names.doubtful and len(cells) == 2
    has_header = is_named if source.layout.header is None else source.layout.header
    nouns, start = list(source.role.nouns), line + has_header
    return Table(nouns, Columns(0, 1), start, has_header, sample.separator, notes=sample.notes)


def too_wide(source: Source, found: int, width: int) -> str:
    return (
        f"{found} cells where the table has {width}: quote a cell that holds the separator, "
        f"choose {source.flag('columns')} by number, or for lists of targets pass --adjacency"
    )


class Sniffer:
    def __init__(self, source: Source, sample: Sample, has_header: bool | None) -> None:
        self.source, self.layout, self.role = source, source.layout, source.role
        self.sample, self.rows = sample, sample.rows
        self.has_header = has_header if self.layout.header is None else self.layout.header
        self.candidates = [] if self.has_header is False else self.rows[:MOST_PREAMBLE_ROWS]
        self.notes = list(sample.notes)

    def given_names(self) -> Table | None:
        wanted = self.layout.columns or ()
        if not any(isinstance(column, str) for column in wanted):
            return None
        if self.has_header is False:
            cause = f"columns have no names with {self.source.flag('no-header')}"
            raise self.source.error(None, cause)
        at, positions = self._header_with(wanted)
        return self._with_header(at, Columns(positions[0], positions[1]))

    def asked_names(self) -> Table | None:
        asked = [column for column in self.layout.named_columns() if isinstance(column, str)]
        if not (asked and self.candidates):
            return None
        at, _ = self._header_with(asked)
        cells = self.rows[at][1]
        if self.role is WEIGHTS and self.layout.columns is None:
            return self._with_header(at, vertex_column(cells, self.layout.sums))
        return self._with_header(at, self.role.find(cells) or self._pointer_columns(at))

    def operations(self) -> Table | None:
        cells, below = self.rows[0][1], self.rows.below(0)
        if self.has_header is False or self.role is WEIGHTS or len(cells) < 3:
            return None
        is_only_sign = OPERATION in cells and not self.role.find(cells)
        return self._with_header(0) if is_only_sign and not below.repeat(cells) else None

    def matrix(self) -> None:
        (line, cells), below = self.rows[0], self.rows.below(0)
        if not self.layout.columns and below.are_matrix(cells, len(self.rows) < SAMPLE_ROWS):
            raise self.source.error(line, "this is an adjacency matrix: write a row for each edge")

    def known_names(self) -> Table | None:
        rows, find = self.rows, self.role.find
        for at, (_, cells) in enumerate(self.candidates):
            columns, below = find(cells), rows.below(at)
            if columns is None:
                continue
            is_widest = all(len(row) < len(cells) for _, row in below)
            if is_widest and any(find(row) for _, row in below[:MOST_PREAMBLE_ROWS]):
                continue  # a title that happens to use the words
            if self.has_header:
                return self._with_header(at, columns)
            recur = below.repeat([cells[columns.first], cells[columns.second]])
            is_data = any(below.repeat(row) for _, row in rows[:at] if len(row) == len(cells))
            is_data |= columns.doubtful and (recur or not below or Rows(rows[:at]).repeat(cells))
            if is_data or columns.doubtful or recur:
                self._note_first_row(at, not is_data)
            return None if is_data else self._with_header(at, columns)
        return None

    def known_pointer(self) -> Table | None:
        at = self._after_titles()
        is_data = self.has_header is False or self.rows.below(at).repeat(self.rows[at][1])
        columns = None if is_data or self.layout.columns else self._pointer_columns(at)
        return columns and self._with_header(at, columns)

    def first_row(self) -> Table:
        line, cells = self.rows[0]
        if self.candidates and len(cells) == 1 and cells[0].casefold() in self.role.nouns:
            raise self.source.error(line, f"the header names only the column {shown(cells[0])}")
        is_odd = len(self.rows) > 2 and len(cells) <= 3 and len(cells) != self.rows.usual_width()
        if is_odd and all(map(str.isdecimal, cells)):
            message = f"{' '.join(cells)} may be the graph's size; if it is, pass --skip {line}"
            self.notes.append(("size", line, message))
        at = self._after_titles()
        self._note_titles(at)
        columns = self._commented_names() if at == 0 else None
        if self.has_header or (self.has_header is None and not columns and self._is_header(at)):
            return self._with_header(at)
        line, cells = self.rows[at]
        is_lone = self.sample.separator == WHITESPACE and len(cells) == 1
        names = [""] * (self.rows.usual_width() if is_lone else len(cells))
        return self._table(line, names, self._choose_columns(at, None, columns), False)

    RULES = (given_names, asked_names, operations, matrix, known_names, known_pointer, first_row)
    """The first that finds the table decides. docs/input-formats.md explains each."""

    def _table(self, line: int, names: list[str], columns: Columns, has_header: bool) -> Table:
        if max(columns.first, columns.second) >= len(names):
            raise self.source.error(line, f"the table has only {len(names)} column(s)")
        start, separator = line + has_header, self.sample.separator
        return Table(names, columns, start, has_header, separator, notes=tuple(self.notes))

    def _header_with(self, wanted: Sequence[str | int]) -> tuple[int, list[int]]:
        """Return the first row that has these columns, and where the first two of them are."""
        rows = self.candidates
        fitting = (row for row in rows if all(positions_of(column, row[1]) for column in wanted))
        line, cells = header = next(fitting, None) or max(rows, key=lambda row: len(row[1]))
        return rows.index(header), [position_of(self.source, line, cells, c) for c in wanted[:2]]

    def _pointer_columns(self, at: int) -> Columns | None:
        """Find a column named like a pointer, and the one whose values it points at."""
        cells, below = self.rows[at][1], self.rows.below(at)
        pointers = self.role.pointers(cells)
        for pointer in pointers:
            for own in range(len(cells)):
                if own not in pointers and cells[own] and below.point_at(pointer, own):
                    return Columns(own, pointers[0], own=own)
        return None

    def _after_titles(self) -> int:
        """Return the first row of a table with no known names. Titles have another shape."""
        rows, width = self.rows, self.rows.usual_width()
        needed = max(map(int, self.layout.columns or [sys.maxsize]))
        for at, (_, cells) in enumerate(self.candidates):
            fits = len(cells) == width or len(cells) >= needed
            if fits or rows.below(at).fit_r_header(cells) or rows.below(at).repeat(cells):
                return at
        return 0

    def _commented_names(self) -> Columns | None:
        """Read a header that is written as the last comment, as NumPy and SNAP do."""
        for number, line in self.sample.comments[-1:]:
            for names in (line.lstrip(line[0]), line):
                unquoted = [(number, names.replace('"', ""))]
                for _, cells in split_lines(unquoted, self.sample.separator, "").rows:
                    if len(cells) == len(self.rows[0][1]) and (columns := self.role.find(cells)):
                        return columns
        return None

    def _is_header(self, at: int) -> bool:
        """Decide on a first row that has no known names, and say so if it could be either."""
        cells, below = self.rows[at][1], self.rows.below(at)
        above_row_numbers = below.count_up() and len(below[0][1]) > 2
        if above_row_numbers and (not cells[0] or below.fit_r_header(cells)):
            return True
        named = words(cells)
        if self.role is WEIGHTS:
            is_header = len(named) > 1 and len(named) == sum(map(bool, cells))
            if is_header and (len(named) > 2 or self.role.find(["vertex", named[1]]) is None):
                self._note_first_row(at, True)
            if cells != ["0", "1"] or below.are_numeric(0):
                return is_header
        chosen = [cells[int(c) - 1] for c in self.layout.columns or (1, 2) if int(c) <= len(cells)]
        if below.repeat(chosen) or (not named and (not below or below.are_numeric(0))):
            return False
        # Words above numbers, or pandas' column numbers above words.
        is_header = len(below) > 1 and (
            cells == ["0", "1"]
            or (len(named) > 1 and all(below.are_numeric(cells.index(word)) for word in named[:2]))
            or (len(named) > 2 and any(below.are_numeric(cells.index(word)) for word in named))
        )
        self._note_first_row(at, is_header)
        return is_header

    def _with_header(self, at: int, columns: Columns | None = None) -> Table:
        """Describe the table whose header is row `at`. `columns` are those that its names show."""
        (line, header), below = self.rows[at], self.rows.below(at)
        if columns is not None and any(sum(map(bool, row)) > 1 for _, row in self.rows[:at]):
            self._note_titles(at)
        if below and "---" in "".join(below[0][1]) and all(map(_RULE.fullmatch, below[0][1])):
            line, below = below[0][0], below.below(0)
        # R writes row names without a heading for them.
        if below and all(len(row) == len(header) + 1 and row[-1] for _, row in below):
            if not below.count_up():
                cause = too_wide(self.source, len(header) + 1, len(header))
                raise self.source.error(below[0][0], cause)
            header, columns = ["", *header], columns and columns.shifted()
        columns = self._choose_columns(at, header, columns)
        if columns.own == columns.first:
            self._note_other_ids(header, below, columns)
            if [i for i, name in enumerate(header) if name][:2] == [columns.second, columns.first]:
                # The first two columns run from left to right, whatever their names.
                columns = columns._replace(first=columns.second, second=columns.first)
        return with_pointers(self.source, self._table(line, header, columns, True), line)

    def _choose_columns(self, at: int, header: list[str] | None, named: Columns | None) -> Columns:
        rows = Rows(self.rows[at:])
        source, line, (one, other) = self.source, rows[0][0], self.role.nouns
        given, flag = self.layout.columns, source.flag("columns")
        if given is not None and isinstance(given[0], int) and isinstance(given[1], int):
            named = Columns(given[0] - 1, given[1] - 1)
        if named is not None and (named.rivals or named.first == named.second):
            cause = f"it is unclear which columns to read: number them with {flag}"
            raise source.error(line, cause)
        if named is not None:
            return named
        width = len(header) if header else rows.usual_width()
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
            if not header and rows.count_up() and len(rows) > 2 and not rows.are_numeric(used[-2]):
                used = used[1:]
            elif self.role is WEIGHTS:
                raise source.error(line, f"there are {width} columns: choose two with {flag}")
            chosen = f"columns {used[0] + 1} and {used[1] + 1} of {width}"
            remedy = "1,3 reads triples" if rows.are_triples() else "chooses others"
            message = f"read {chosen} as the {one} and the {other}; {flag} {remedy}"
            self.notes.append(("columns", line, message))
        return Columns(used[0], used[1])

    def _note_other_ids(self, header: list[str], below: Rows, columns: Columns) -> None:
        if set(below.values(columns.second)).isdisjoint(below.values(columns.first)):
            for at, name in enumerate(header):
                if name and at not in columns[:2] and below.point_at(columns.second, at):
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
