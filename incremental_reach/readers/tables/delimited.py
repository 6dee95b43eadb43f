"""Text whose cells a separator parts, and its comments."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from contextlib import suppress

from ...errors import shown
from ..layout import SEPARATORS, WHITESPACE
from ..names import known_ends
from ..pairs import Pairs, Reading
from ..source import Source
from ..text import SAMPLE_LINES, Block, Line, Text, starting_at
from .header import names_the_columns
from .rows import ByColumn, Run, Table

_NO_SEPARATOR = "\x1f"  # for a table of one column
_LINE_END = "\x1e"  # a block that holds one is read line by line
# What may follow the two labels in a whitespace list: NetworkX's attributes, or a remark.
_TRAILER = re.compile(r'^(\s*(?:(?:"[^"]*"|[^\s"]\S*)\s+){2,}?)(?:\{.*\}|#(?:\s.*)?)\s*$')
_TAB_OUTSIDE_QUOTES = re.compile(r'("[^"]*")|\t')


def delimited_table(source: Source) -> Table:
    text, marks = Text(source, is_typed=True), source.layout.comment_marks
    blocks, separator = text.blocks(), source.layout.separator
    lines = [line for _, line in text.sample if line.lstrip()[0] not in marks][:SAMPLE_LINES]
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\s*', text.sample[0][1])):  # Excel's
        blocks, separator = starting_at(text.sample[0][0] + 1, blocks), separator or declared[1]
        del lines[0]
    lines = lines or [line for _, line in text.sample[-SAMPLE_LINES:]]
    source.separator = separator = separator or _separator_of(source, lines)
    source.has_typed_numbers = True
    splitter = _Splitter(source, blocks, separator, _usual_width(_split(lines, separator))[0])
    return Table(source, splitter.runs(), separator=separator, comment=splitter.comment)


def adjacency_pairs(source: Source) -> Iterator[Pairs]:
    """Read a vertex and its targets from each line. A colon may follow the vertex."""
    table = delimited_table(source)
    first = table.sample(1)[0].rows
    has_header = source.layout.header
    if has_header is None:
        has_header = bool(first and known_ends(first[0]))
    missing = dict.fromkeys(source.layout.missing_values, "")
    for lines, rows in table.runs_from(has_header):
        firsts = [row[0].removesuffix(":") for row in rows]
        seconds = [[cell for cell in row[1:] if cell not in ("", ":")] for row in rows]
        reading = Reading(0, (1,), is_named=True)
        yield Pairs(lines, firsts, seconds, {}, {}, reading, True, True).respelled(missing)


def _separator_of(source: Source, lines: list[str]) -> str:
    """A separator fits if it parts most lines alike. Of several, the header or the values tell."""
    tables = {separator: _split(lines, separator) for separator in SEPARATORS.values()}
    fitting: dict[str, int] = {}
    for separator, rows in tables.items():
        width, regular = _usual_width(rows)
        if separator == WHITESPACE and source.layout.path and regular < len(rows):
            break  # the spaces are inside the paths
        headers = [row for row in rows[:30] if len(row) >= width - 1 > 0]
        is_last_resort = separator == WHITESPACE and bool(fitting)
        if not is_last_resort and any(names_the_columns(source, row) for row in headers):
            return separator
        if width > 1 and (2 * regular >= len(rows) or separator == WHITESPACE):
            fitting[separator] = regular
    linked = [separator for separator in fitting if _has_shared_value(source, tables[separator])]
    others = [separator for separator in linked or fitting if separator != WHITESPACE]
    best = [s for s in others if fitting[s] == max(map(fitting.__getitem__, others))]
    if len(best) > 1 and linked and best[0] != "\t":
        names = [name for name, separator in SEPARATORS.items() if separator in best]
        choices = [source.flags(separator=name) for name in names]
        raise source.ask(None, f"{shown(lines[0].strip())} can be parted in two ways", *choices)
    if best:
        return best[0]
    return WHITESPACE if fitting and source.layout.path not in ([1], (1,)) else _NO_SEPARATOR


def _split(lines: list[str], separator: str) -> list[list[str]]:
    """Try a separator on some lines."""
    rows = []
    with suppress(csv.Error):
        for cells in _reader((_prepared(line, separator) for line in lines), separator, False):
            rows.append([cell.strip() for cell in cells])
    return rows


def _usual_width(rows: list[list[str]]) -> tuple[int, int]:
    """Return the commonest number of cells above one, and how many rows have it."""
    widths = Counter(len(row) for row in reversed(rows) if len(row) > 1)
    return widths.most_common(1)[0] if widths else (1, len(rows))


def _has_shared_value(source: Source, rows: list[list[str]]) -> bool:
    columns = Counter(cell for cell, _ in {(c, at) for row in rows for at, c in enumerate(row)})
    return any(cell and (uses > 1 or cell in source.vertices) for cell, uses in columns.items())


def _prepared(line: str, separator: str) -> str:
    if separator != WHITESPACE:
        return line
    if "{" in line or "#" in line:
        line = _TRAILER.sub(r"\1", line)
    line = _TAB_OUTSIDE_QUOTES.sub(lambda match: match[1] or " ", line)
    return line.lstrip() if line.count('"') % 2 else line.strip()


def _reader(lines: Iterable[str], separator: str, strict: bool = True) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


class _Splitter:
    def __init__(self, source: Source, blocks: Iterator[Block], separator: str, width: int) -> None:
        self._source, self._blocks = source, blocks
        self._separator, self._width = separator, width
        self._marks = source.layout.comment_marks
        self._pending: deque[Line] = deque()
        self._taken = 0  # lines, for the present row
        self._reader = _reader(iter(self._take_line, None), separator)
        self._has_row = False
        self.comment: list[str] = []

    def runs(self) -> Iterator[Run]:
        """Each run is yielded before another block is waited for, or an error is raised."""
        for block in self._blocks:
            if block.text.isspace():
                continue
            columns = self._by_column(block.text)
            if columns is None:
                yield from self._line_by_line(block)
            else:
                self._has_row = True
                yield Run(range(block.first, block.first + len(columns[0])), ByColumn(columns))

    def _by_column(self, text: str) -> list[list[str]] | None:
        """Split a block at once, if each of its lines is a row of the usual width."""
        separator, stride = self._separator, self._width + 1
        text = text.replace("\r\n", "\n") if "\r" in text else text
        marks = [mark for mark in self._marks if mark in text]
        if _LINE_END in text or any(
            re.search(rf"(?m)^[^\S\n]*{re.escape(mark)}", text) for mark in marks
        ):
            return None
        if separator == WHITESPACE:
            if any(character in text for character in '"{#'):
                return None
            text = text.replace("\t", " ").replace(" \n", "\n")
        # The block is read as one record, which has a cell for each line's end.
        record = text.replace("\n", f"{separator}{_LINE_END}{separator}").removesuffix(separator)
        try:
            is_bare = not any(character in record for character in '"\r ')  # csv would only split
            cells = record.split(separator) if is_bare else next(_reader([record], separator), [])
        except csv.Error:
            return None
        lines = text.count("\n")
        if (
            not lines
            or len(cells) != lines * stride
            or cells[self._width :: stride].count(_LINE_END) != lines
        ):
            return None
        columns = [cells[at::stride] for at in range(self._width)]
        if any(space in text for space in ' \t"' if space != separator):
            columns = list(map(self._trimmed, columns))
        is_any_blank = "" in columns[0] and not all(map(any, zip(*columns, strict=True)))
        return None if is_any_blank else columns

    def _line_by_line(self, block: Block) -> Iterator[Run]:
        self._pending.extend(enumerate(block.lines(), block.first))
        lines: list[int] = []
        rows: list[list[str]] = []
        try:
            while self._pending:
                number, line = self._pending.popleft()
                bare = line.strip()
                if not bare or (bare[0] in self._marks and self._is_comment(number, bare)):
                    continue
                if rows and line.count('"') % 2:  # the row may go on in the next block
                    yield Run(lines, rows)
                    lines, rows = [], []
                if any(cells := self._trimmed(self._row(number, line))):
                    self._has_row = True
                    lines.append(number)
                    rows.append(cells)
        except ValueError:
            yield Run(lines, rows)
            raise
        yield Run(lines, rows)

    def _trimmed(self, cells: list[str]) -> list[str]:
        return cells if self._source.layout.exact_labels else list(map(str.strip, cells))

    def _is_comment(self, number: int, line: str) -> bool:
        """A line that begins with a mark is a question if it could be a row."""
        source, by_whitespace = self._source, self._separator == WHITESPACE
        cells = [*_split([line], self._separator), [line]][0]
        is_prose = line[1:2].isspace()
        if not self._has_row:
            if (
                cells[0] == line[0]
                and cells[1:]
                and not by_whitespace
                and not source.layout.comment
            ):
                return False  # the heading of a column of row numbers
            self.comment[:] = [*_split([line.lstrip(self._marks + " ")], self._separator), []][0]
            is_prose = is_prose or by_whitespace or names_the_columns(source, self.comment)
        elif line == "#" and by_whitespace and source.layout.comment is None:
            choices = f"{source.flags(skip=number)} if this is TGF", source.flags(comment="#")
            raise source.ask(number, "a lone # may part the vertices from the edges", *choices)
        elif not by_whitespace:
            is_prose = is_prose and not any(cells[1:])
        if source.layout.comment is not None or is_prose or len(cells) != self._width:
            return True
        choices = (
            f"{source.flags(comment=line[0])} to skip it",
            f"{source.flags(comment='')} to read it",
        )
        raise source.ask(number, f"{shown(line)} could be a comment or a row", *choices)

    def _take_line(self) -> str:
        while not self._pending:
            block = next(self._blocks)
            self._pending.extend(enumerate(block.lines(), block.first))
        self._taken += 1
        return self._pending.popleft()[1]

    def _row(self, number: int, line: str) -> list[str]:
        line = _prepared(line, self._separator)
        self._pending.appendleft((number, line))
        self._taken = 0
        try:
            return next(self._reader)
        except csv.Error as error:
            cause = str(error)
        if self._taken == 1:  # allow spaces after a closing quote, and R's backslash before one
            unpadded = re.sub(rf'" +(?={re.escape(self._separator)}|\s*$)', '"', line)
            for mended in (unpadded, line.replace('\\"', '""')):
                with suppress(csv.Error):
                    return next(_reader([mended], self._separator))
        if "limit" in cause:
            cause = f"a cell has over {csv.field_size_limit():,} characters, or an unclosed quote"
        elif "end of data" in cause:
            cause = "a quote is never closed"
        else:
            cause = 'text follows a closing quote: quote the whole cell, and write " in it as ""'
        raise self._source.error(number, cause)
