"""A table of any format, as rows of cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..source import Source

ROWS_AT_A_TIME = 1 << 12
ROW_COUNT = re.compile(r"\((\d{1,18}) rows?(?: affected)?\)|(\d{1,18}) rows? in set\b.*")
"""The last line of what a database's client prints."""


class ByColumn:
    """Rows of one width. A list for each would take longer than all the rest of the reading."""

    def __init__(self, columns: list[list[str]]) -> None:
        self.columns = columns

    def __iter__(self) -> Iterator[list[str]]:
        return map(list, zip(*self.columns, strict=True))


class Run(NamedTuple):
    """As many rows as have arrived. None is blank."""

    lines: Sequence[int]
    rows: Any
    """A list of lists, or `ByColumn` past the sample."""


class Unfit(str):
    """A cell that is an error if its column is read. The text says why."""


NESTED = Unfit("a struct, an object or a list cannot be a label: choose one of its fields")


@dataclass
class Table:
    source: Source
    runs: Iterator[Run]
    has_header: bool | None = None
    """None if the format does not say."""
    is_typed: bool = True
    """A person may have typed its labels."""
    separator: str = ""
    """Empty unless it is delimited text, whose cells are all plain text."""
    comment: list[str] = field(default_factory=list)
    """The cells of the last comment above the rows, which may be the header."""
    needed: set[int] = field(default_factory=set)
    """Once it has any columns, a format may leave the others empty."""
    _lines: list[int] = field(default_factory=list)
    _rows: list[list[Any]] = field(default_factory=list)

    def sample(self, size: int) -> tuple[Run, bool]:
        """Return that many rows or fewer, and whether there are no others to wait for."""
        wanted = 1 if self.source.is_live else size + 1
        while len(self._rows) < wanted and (run := next(self.runs, None)) is not None:
            self._lines += run.lines
            self._rows += run.rows
        is_all = self.source.is_live or len(self._rows) <= size
        return Run(self._lines[:size], self._rows[:size]), is_all

    def runs_from(self, start: int) -> Iterator[Run]:
        """Yield the rows from this one of the sample on. This can be done once."""
        yield Run(self._lines[start:], self._rows[start:])
        self._lines, self._rows = [], []
        yield from self.runs


def cell_of(value: Any) -> Any:
    """Write a value as text. A whole float may be an id, in a column that has a missing one."""
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        return [cell for cell in map(cell_of, value) if cell]
    if isinstance(value, dict | tuple):
        return NESTED
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if value is None or value != value:
        return ""
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return str(int(value) if is_whole else value)
