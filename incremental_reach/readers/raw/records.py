"""From lines to records: lists of cells."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

from ..layout import WHITESPACE
from .compression import UnreadableError
from .text import Block, Line

Record = tuple[int, list[str]]

# What may follow the two labels in a whitespace list: NetworkX's attributes, or a remark.
_TRAILER = re.compile(r'^(\s*(?:(?:"[^"]*"|[^\s"]\S*)\s+){2,}?)(?:\{.*\}|#(?:\s.*)?)\s*$')
_TAB_OUTSIDE_QUOTES = re.compile(r'("[^"]*")|\t')
_ASCII_SPACES = " \t\v\f\x1c\x1d\x1e\x1f"


def records(
    blocks: Iterator[Block],
    separator: str,
    marks: str,
    is_comment: Callable[[int, str], bool],
    take_whole: Callable[[Block], Any] | None = None,
) -> Iterator[Any]:
    """Yield lists of the records that are neither blank nor comments. Unquoted cells are trimmed.

    Each list is yielded before another block is asked for, or an error is raised. `is_comment`
    decides on the lines that begin with one of the characters `marks`. `take_whole` is offered
    each block that begins with a record, and anything but None that it returns is yielded instead.
    """
    pending: deque[Line] = deque()
    quoted = _QuotedReader(pending, blocks, separator)
    by_whitespace = separator == WHITESPACE
    for block in blocks:
        if take_whole is not None and (whole := take_whole(block)) is not None:
            yield whole
            continue
        lines = enumerate(block.lines(), block.first) if '"' in block.text else block.filled_lines()
        pending.extend(lines)
        run: list[Record] = []
        while pending:
            number, line = pending.popleft()
            bare = line.lstrip()
            if not bare or (bare[0] in marks and is_comment(number, bare)):
                continue
            if by_whitespace and ("{" in line or "#" in line):
                line = _TRAILER.sub(r"\1", line)
            if '"' not in line:
                cells = line.split() if by_whitespace else [*map(str.strip, line.split(separator))]
            else:
                if run and line.count('"') % 2:  # the record may go on in the next block
                    yield run
                    run = []
                try:
                    cells = quoted.read(number, line)
                except UnreadableError:
                    yield run
                    raise
            if any(cells):
                run.append((number, cells))
        yield run


def plain_columns(text: str, separator: str, marks: str, width: int) -> list[list[str]] | None:
    """Split a whole block at once, if every line is `width` cells with nothing to interpret."""
    text = text.replace("\r\n", "\n") if "\r" in text else text
    if not text.endswith("\n") or "\n\n" in text:
        return None
    lines = text.count("\n")
    special = '"\r{#' if separator == WHITESPACE and width > 2 else '"\r'
    if any(character in text for character in special):
        return None
    # No text holds a NUL, so one can stand as a cell for each line's end.
    marked = text.replace("\n", f"{separator}\0{separator}")
    if separator == WHITESPACE:
        cells = marked.split()
    else:
        cells = marked.split(separator)
        cells.pop()  # the empty one after the last separator
    if len(cells) != lines * (width + 1) or cells[width :: width + 1].count("\0") != lines:
        return None
    if any(mark in text and re.search(rf"(?m)^[^\S\n]*{re.escape(mark)}", text) for mark in marks):
        return None
    columns = [cells[column :: width + 1] for column in range(width)]
    spaces = _ASCII_SPACES.replace(separator, "")
    if separator == WHITESPACE or (text.isascii() and not any(space in text for space in spaces)):
        return columns
    return [list(map(str.strip, column)) for column in columns]


class _QuotedReader:
    """Gives the csv module a line with quotes in it, and any more that the record runs over."""

    def __init__(self, pending: deque[Line], blocks: Iterator[Block], separator: str) -> None:
        self._pending, self._blocks = pending, blocks
        self._separator = separator
        self._taken: list[str] = []
        self._reader = self._csv(iter(self._take_line, None))

    def _take_line(self) -> str:
        while not self._pending:
            block = next(self._blocks)
            self._pending.extend(enumerate(block.lines(), block.first))
        self._taken.append(self._pending.popleft()[1])
        return self._taken[-1]

    def read(self, number: int, line: str) -> list[str]:
        if self._separator == WHITESPACE:
            line = _TAB_OUTSIDE_QUOTES.sub(lambda match: match[1] or " ", line.lstrip())
        self._pending.appendleft((number, line))
        self._taken = []
        try:
            cells = next(self._reader)
        except csv.Error as error:
            cells = self._read_loosely(number, line, error)
        if self._separator == WHITESPACE and not cells[-1] and not line.rstrip().endswith('""'):
            cells.pop()
        trimmed = list(map(str.strip, cells))
        if trimmed != cells:
            raw = "".join(self._taken)
            for i, cell in enumerate(cells):
                if '"{}"'.format(cell.replace('"', '""')) in raw:
                    trimmed[i] = cell
        return trimmed

    def _read_loosely(self, number: int, line: str, error: csv.Error) -> list[str]:
        """Allow spaces after a closing quote, and R's backslash before an inner one."""
        if len(self._taken) == 1:
            unpadded = re.sub(rf'" +(?={re.escape(self._separator)}|\s*$)', '"', line)
            for mended in (unpadded, line.replace('\\"', '""')):
                try:
                    return next(self._csv(iter([mended])))
                except csv.Error:
                    continue
        if "limit" in str(error):
            cause = (
                f"a quoted cell is longer than {csv.field_size_limit():,} characters, or unclosed"
            )
        elif "end of data" in str(error):
            cause = "a quote is never closed"
        else:
            cause = 'text follows a closing quote: quote the whole cell, and write " in it as ""'
        raise UnreadableError(cause, number)

    def _csv(self, lines: Iterator[str]) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=self._separator, skipinitialspace=True, strict=True)
