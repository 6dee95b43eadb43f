"""What sniffing finds out about a file. The parsers know nothing else of it."""

import shlex
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from .names import Columns
from .raw.text import Line

Note = tuple[str, int | None, str]
"""A topic, a line and a message."""


class Table(NamedTuple):
    names: list[str]
    """One for each column, empty if it has no heading."""
    columns: Columns
    start: int
    """The first line that may hold data."""
    has_header: bool = False
    separator: str = ""
    """Empty unless the table is delimited text."""
    further: tuple[int, ...] = ()
    """A pedigree's other columns of parents."""
    notes: tuple[Note, ...] = ()
    comments: tuple[Line, ...] = ()
    """The comment lines above the first row."""
    dismissed: frozenset[int] = frozenset()
    """The columns that are no further targets, by the sample, even if they hold vertices."""
    may_be_tgf: bool = False
    """All of the sample could be the list of vertices with which such a file begins."""

    def flag_for(self, columns: Iterable[int]) -> str:
        """Return what a user would type to read these columns."""
        return f"--columns {shlex.quote(','.join(map(self._name_of, columns)))}"

    def _name_of(self, column: int) -> str:
        name = self.names[column]
        is_usable = name and "," not in name and not name.isdecimal()
        return name if is_usable and self.names.count(name) == 1 else str(column + 1)


class Frame(NamedTuple):
    """The lines that are drawn around a printed table."""

    start: int
    rule: str
    is_boxed: bool
    has_header: bool


RecordTables = Callable[[int, Any], Table]
"""Each record of JSON Lines has keys of its own. This gives the table for a line and its record."""
