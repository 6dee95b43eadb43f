"""Where a table begins, whether it has a header, and which two columns to read."""

import re
import sys
from collections.abc import Callable, Sequence
from functools import cache

from ...errors import shown
from ..description import Table
from ..layout import WHITESPACE
from ..misfits import position_of, too_wide
from ..names import OPERATION, WEIGHTS, Columns, positions_of, vertex_column
from ..raw.records import Record
from ..raw.source import Source
from ..raw.text import SAMPLE_ROWS, Text
from .direction import with_pointers
from .ends import Body, Choice, choose_ends, is_heading
from .remarks import better_than_names, with_remarks
from .rows import FILLERS, Rows, words
from .separators import MOST_PREAMBLE_ROWS, Sample, split_lines, split_sample

_RULE = re.compile(r"[-+:= ]*")
_LONG_SAMPLE_ROWS = 2000

FirstRows = Callable[[int], tuple[list[Record], bool]]
"""Gives up to so many rows, and whether there are no others."""


def describe_text(text: Text) -> Table:
    """Describe delimited text. The table has no names at all if the sample has no rows."""
    sample, marks = split_sample(text), text.source.layout.comment_marks
    if not sample.rows:
        start = text.sample[-1][0] + 1 if text.sample else 0
        comments = tuple(sample.comments)
        return Table([], Columns(0, 1), start, separator=sample.separator, comments=comments)

    def first_rows(count: int) -> tuple[list[Record], bool]:
        rows = sample.rows
        if count > SAMPLE_ROWS:
            text.look_ahead(count)
            rows = split_lines(text.sample, sample.separator, marks, count).rows
        return rows, text.is_whole and len(rows) < count

    return Sniffer(text.source, sample, first_rows, None).describe()


def describe_grid(source: Source, first_rows: FirstRows, has_header: bool | None) -> Table | None:
    """`has_header` is what the format knows of the first row. Return None if there is none."""

    @cache
    def as_text(count: int) -> tuple[list[Record], bool]:
        rows, is_whole = first_rows(count)
        return [(line, list(map(str, cells))) for line, cells in rows], is_whole

    rows = Rows(as_text(SAMPLE_ROWS)[0])
    return Sniffer(source, Sample("", rows, []), as_text, has_header).describe() if rows else None


def describe_adjacency(text: Text) -> Table:
    source, sample = text.source, split_sample(text)
    line, cells = sample.rows[0] if sample.rows else (0, [])
    names = source.role.find(cells)
    is_named = names is not None and not names.doubtful and len(cells) == 2
    has_header = is_named if source.layout.header is None else source.layout.header
    table = Table(list(source.role.nouns), Columns(0, 1), line + has_header, has_header)
    return table._replace(
        separator=sample.separator, notes=sample.notes, comments=tuple(sample.comments)
    )


class Sniffer:
    def __init__(
        self, source: Source, sample: Sample, first_rows: FirstRows, has_header: bool | None
    ) -> None:
        self.source, self.layout, self.role = source, source.layout, source.role
        self.sample, self.rows = sample, sample.rows
        self.has_header = has_header if self.layout.header is None else self.layout.header
        self.candidates = [] if self.has_header is False else self.rows[:MOST_PREAMBLE_ROWS]
        self.notes = list(sample.notes)
        self._may_have_banner = has_header is None
        self._first_rows = cache(first_rows)
        self._choices: dict[tuple[int, tuple[str, ...]], Choice] = {}

    def describe(self) -> Table:
        return next(filter(None, (rule(self) for rule in self.RULES)))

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
        return self._with_header(at, self.role.find(cells))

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

    def evidence(self) -> Table | None:
        if self.has_header is False or self.role is WEIGHTS or self.layout.columns:
            return None
        start = self._after_titles()
        for at in dict.fromkeys([self._below_banner(start), start]):
            (line, cells), below = self.rows[at], self.rows.below(at)
            if len(words(cells)) < 2 or below.repeat(cells[:2]) or below.fit_r_header(cells):
                continue
            choice = self._choice(cells, line + 1, self._usual_columns(cells, below))
            if is_heading(choice, cells) and not self._commented_names():
                self._note_titles(at)
                if not (choice.reading.is_named or self.has_header):
                    self._note_first_row(at, True)
                return self._with_header(at)
        return None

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
        return self._with_columns(self._table(line, names, False), Rows(self.rows[at:]), columns)

    RULES = (given_names, asked_names, operations, matrix, known_names, evidence, first_row)
    """The first that finds the table decides. docs/input-formats.md explains each."""

    def _table(self, line: int, names: list[str], has_header: bool) -> Table:
        """Describe all but the columns."""
        table = Table(names, Columns(0, 1), line + has_header, has_header, self.sample.separator)
        return table._replace(notes=tuple(self.notes), comments=tuple(self.sample.comments))

    def _header_with(self, wanted: Sequence[str | int]) -> tuple[int, list[int]]:
        """Return the first row that has these columns, and where the first two of them are."""
        rows = self.candidates
        fitting = (row for row in rows if all(positions_of(column, row[1]) for column in wanted))
        line, cells = header = next(fitting, None) or max(rows, key=lambda row: len(row[1]))
        return rows.index(header), [position_of(self.source, line, cells, c) for c in wanted[:2]]

    def _after_titles(self) -> int:
        """Return the first row of a table with no known names. Titles have another shape."""
        rows, width = self.rows, self.rows.usual_width()
        needed = max(map(int, self.layout.columns or [sys.maxsize]))
        for at, (_, cells) in enumerate(self.candidates):
            fits = len(cells) == width or len(cells) >= needed
            if fits or rows.below(at).fit_r_header(cells) or rows.below(at).repeat(cells):
                return at
        return 0

    def _below_banner(self, start: int) -> int:
        """Return the row with the most words, of those from `start` whose cells do not recur."""
        best = start
        for at in range(start, len(self.candidates) * self._may_have_banner):
            cells = self.rows[at][1]
            if len(set(words(cells))) > len(set(words(self.rows[best][1]))):
                best = at
            if all(cells) or self.rows.below(at).repeat(cells):
                break
        return best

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
        return self._with_columns(self._table(line, header, True), below, columns)

    def _with_columns(self, table: Table, rows: Rows, named: Columns | None) -> Table:
        """Complete a table, of which these are the first rows of data."""
        source, line = self.source, table.start - table.has_header
        given, flag = self.layout.columns, source.flag("columns")
        if given is not None and isinstance(given[0], int) and isinstance(given[1], int):
            named = Columns(given[0] - 1, given[1] - 1)
        if named is None:
            table = self._with_guessed_columns(table, rows)
        elif max(named[:2]) >= len(table.names):
            raise source.error(line, f"the table has only {len(table.names)} column(s)")
        elif self.role is not WEIGHTS and table.has_header:
            table = better_than_names(
                source, table._replace(columns=named), self._body(table.start)
            )
        else:
            table = table._replace(columns=named)
        columns = table.columns
        if columns.rivals or columns.first == columns.second:
            raise source.error(
                line, f"it is unclear which columns to read: number them with {flag}"
            )
        first_two = [at for at, name in enumerate(table.names) if name][:2]
        if (
            columns.own == columns.first
            and first_two == [columns.second, columns.first]
            and not given
        ):
            # The first two columns run from left to right, whatever their names.
            columns = columns._replace(first=columns.second, second=columns.first)
        return with_pointers(source, table._replace(columns=columns), line)

    def _with_guessed_columns(self, table: Table, rows: Rows) -> Table:
        source, line, (one, other) = self.source, table.start - table.has_header, self.role.nouns
        header = table.names if table.has_header else None
        if (len(header) if header else rows.usual_width()) < 2:
            found = f"found no separator in {shown(header[0] if header else rows[0][1][0])}"
            remedy = f"name it with {source.flag('separator')}"
            raise source.error(line, f"expected a {one} and a {other}, but {found}: {remedy}")
        usual = self._usual_columns(header, rows)
        if max(usual[:2]) >= len(table.names):
            raise source.error(line, f"the table has only {len(table.names)} column(s)")
        table = table._replace(columns=Columns(usual[0], usual[1]))
        if self.role is not WEIGHTS:
            choice = self._choice(table.names, table.start, usual)
            return with_remarks(source, table, choice, has_others=len(usual) > 2)
        if len(usual) == 2:
            return table
        width, flag = len(table.names), source.flag("columns")
        if usual[0] < usual[2]:
            raise source.error(line, f"there are {width} columns: choose two with {flag}")
        message = f"read columns {usual[0] + 1} and {usual[1] + 1} of {width} as the {one}"
        note = ("columns", line, f"{message} and the {other}; {flag} chooses others")
        return table._replace(notes=(*table.notes, note))

    def _usual_columns(self, header: list[str] | None, rows: Rows) -> list[int]:
        """Return the columns that are in use, from left to right, but with row numbers last."""
        width = len(header) if header else rows.usual_width()
        cells = [header] if header else [row for _, row in rows if len(row) == width]
        used = [i for i in range(width) if any(row[i] not in FILLERS for row in cells)]
        if header and len(used) > 2:
            used = [i for i in used if header[i] not in (OPERATION, self.layout.log)]
        if len(used) < 2:
            return [used[0], used[0] + 1] if used and used[0] + 1 < width else [0, 1]
        has_row_numbers = not header and len(used) > 2 and len(rows) > 2 and rows.count_up()
        if has_row_numbers and not rows.are_numeric(used[-2]):
            return [used[1], used[2], used[0], *used[3:]]
        return used

    def _choice(self, names: list[str], start: int, usual: list[int]) -> Choice:
        key = start, tuple(names)
        if key not in self._choices:
            self._choices[key] = choose_ends(names, self._body(start), usual)
        return self._choices[key]

    def _body(self, start: int) -> Body:
        def body(is_long: bool) -> tuple[Rows, bool]:
            rows, is_whole = self._first_rows(_LONG_SAMPLE_ROWS if is_long else SAMPLE_ROWS)
            return Rows(row for row in rows if row[0] >= start), is_whole

        return body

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
