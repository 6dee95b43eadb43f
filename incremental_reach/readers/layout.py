"""What the user has said about a file's layout."""

import io
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..errors import InputError, InputTypeError, shown
from ..support.checks import check_choice, checked_flag, checked_size
from ..support.conditions import conditions_of, is_column, texts_of

WHITESPACE = " "
SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "whitespace": WHITESPACE}
_ALIASES = {**SEPARATORS, "\\t": "\t", "space": WHITESPACE}


@dataclass
class Layout:
    """None leaves a point to be guessed."""

    header: bool | None = None
    columns: Any = None
    separator: str | None = None
    encoding: str | None = None
    skip: int = 0
    comment: str | None = None
    adjacency: bool = False
    decimal: str | None = None
    missing: Any = ()
    exact_labels: bool = False
    list_separator: str | None = None
    where: Any = ()
    sums: Any = ()
    sheet: str | int | None = None
    log: str | bool | None = None
    """The column of operations, or False if no column is one."""

    def __post_init__(self) -> None:
        if self.header is not None:
            checked_flag("header", self.header)
        checked_flag("adjacency", self.adjacency)
        checked_flag("exact_labels", self.exact_labels)
        checked_size("skip", self.skip)
        if self.decimal is not None:
            check_choice("decimal", self.decimal, (".", ","))
        for name in ("separator", "encoding", "comment", "list_separator"):
            if not isinstance(getattr(self, name), str | None):
                raise InputTypeError(f"{name} must be text, not {shown(getattr(self, name))}")
        if self.separator is not None:
            self.separator = _checked_separator(self.separator)
        if self.encoding is not None:
            _check_encoding(self.encoding)
        if self.sheet is not None and not is_column(self.sheet):
            raise InputError(f"sheet must be a name or a number from 1, not {shown(self.sheet)}")
        if self.columns is not None:
            _check_columns(self.columns)
        if self.list_separator is not None:
            self.list_separator = _ALIASES.get(self.list_separator, self.list_separator)
            if not self.list_separator:
                raise InputError("list_separator must not be empty")
        self.missing = texts_of("missing", self.missing)
        self.sums = texts_of("sum", self.sums)
        if len(set(self.sums)) < len(self.sums):
            raise InputError(f"sum names a column twice: {shown(self.sums)}")
        self.where = [c._replace(values=_spellings(c.values)) for c in conditions_of(self.where)]
        if not (self.log is None or self.log is False or isinstance(self.log, str)):
            raise InputTypeError(f"log must be a column's name or False, not {shown(self.log)}")
        if self.adjacency and (self.columns or self.where or self.sums):
            raise InputError("adjacency lists have no columns to choose")

    @property
    def comment_marks(self) -> str:
        return "#%" if self.comment is None else self.comment

    @cached_property
    def missing_values(self) -> frozenset[str]:
        return _spellings(self.missing) | ({r"\N"} if not self.exact_labels else set())

    def named_columns(self) -> dict[str | int, str]:
        """Return the columns that are asked for besides the ends, each with its flag."""
        asked = {"--where": [c.column for c in self.where], "--sum": self.sums, "--log": [self.log]}
        return {column: flag for flag, columns in asked.items() for column in columns if column}

    def asked_names(self) -> set[str]:
        """Return every column that is asked for by name, in lower case."""
        asked = [*(self.columns or ()), *self.named_columns()]
        return {column.casefold() for column in asked if isinstance(column, str)}


def _spellings(values: Collection[str]) -> frozenset[str]:
    """Add how a data frame may have written a whole number, or JSON a truth value."""
    floats = [f"{value}.0" for value in values if value.removeprefix("-").isdecimal()]
    truths = [value.lower() for value in values if value in ("True", "False")]
    return frozenset([*values, *floats, *truths])


def _checked_separator(name: str) -> str:
    separator = _ALIASES.get(name, name)
    if len(separator) != 1 or separator in '"\r\n':
        names = ", ".join(SEPARATORS)
        raise InputError(f"separator must be one character or one of {names}, not {shown(name)}")
    return separator


def _check_encoding(encoding: str) -> None:
    try:
        io.TextIOWrapper(io.BytesIO(), encoding)
    except LookupError:
        raise InputError(f"there is no text encoding {shown(encoding)}") from None


def _check_columns(columns: Any) -> None:
    is_list = isinstance(columns, tuple | list) and all(map(is_column, columns))
    if not (is_list and len(columns) == len(set(columns)) >= 2):
        wanted = "two or more different names, or numbers from 1"
        raise InputError(f"columns must be {wanted}, not {shown(columns)}")
