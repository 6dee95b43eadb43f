"""What the user has said about a file's layout."""

import io
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from ..errors import InputError, InputTypeError, shown
from ..support.checks import check_choice, checked_flag, checked_size
from ..support.conditions import conditions_of, is_column, texts_of

WHITESPACE = " "
SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "whitespace": WHITESPACE}
OWN_OF_WEIGHTS = ("header", "columns", "separator", "encoding", "sheet")
"""The options that a weights file does not share with the edge file."""
_ALIASES = {**SEPARATORS, "\\t": "\t", "space": WHITESPACE}


@dataclass
class Layout:
    """None leaves a point to the file."""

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
    quantity: str | int | None = None
    path: Any = None
    path_separator: str = "/"
    repeats: str | None = None
    ignore_case: bool = False
    role: Literal["edges", "weights", "stream"] = "edges"

    def __post_init__(self) -> None:
        if self.header is not None:
            checked_flag("header", self.header)
        checked_flag("adjacency", self.adjacency)
        checked_flag("exact_labels", self.exact_labels)
        checked_flag("ignore_case", self.ignore_case)
        checked_size("skip", self.skip)
        if self.repeats is not None:
            check_choice("repeats", self.repeats, ("once", "add"))
        if self.decimal is not None:
            check_choice("decimal", self.decimal, (".", ","))
        for name in ("separator", "encoding", "comment", "list_separator"):
            if not isinstance(getattr(self, name), str | None):
                raise InputTypeError(f"{name} must be text, not {shown(getattr(self, name))}")
        if self.separator is not None:
            self.separator = _checked_separator(self.separator)
        if self.encoding is not None:
            _check_encoding(self.encoding)
        for name, value in ("sheet", self.sheet), ("quantity", self.quantity):
            if value is not None and not is_column(value):
                raise InputError(f"{name} must be a name or a number from 1, not {shown(value)}")
        if self.columns is not None:
            _check_columns("columns", self.columns, 2)
        if self.path is not None:
            self.path = [self.path] if is_column(self.path) else self.path
            _check_columns("path", self.path, 1)
        if not (isinstance(self.path_separator, str) and self.path_separator):
            raise InputError(f"path_separator must be some text, not {shown(self.path_separator)}")
        if self.path and (self.columns or self.list_separator):
            raise InputError("path says what the edges are, so it takes no columns or lists")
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
        if self.adjacency and self.asked_columns():
            raise InputError("adjacency lists have no columns to choose")

    @property
    def comment_marks(self) -> str:
        return "#%" if self.comment is None else self.comment

    @cached_property
    def missing_values(self) -> frozenset[str]:
        return _spellings(self.missing) | ({r"\N"} if not self.exact_labels else set())

    def further_columns(self) -> list[str | int]:
        """Return the columns that are asked for besides those of the edges."""
        asked = [*(c.column for c in self.where), *self.sums, self.log, self.quantity]
        return list(filter(None, asked))

    def asked_columns(self) -> list[str | int]:
        return [*(self.columns or self.path or ()), *self.further_columns()]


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


def _check_columns(name: str, columns: Any, fewest: int) -> None:
    is_list = isinstance(columns, tuple | list) and all(map(is_column, columns))
    if not (is_list and len(columns) == len(set(columns)) >= fewest):
        wanted = f"{fewest} or more different names, or numbers from 1"
        raise InputError(f"{name} must be {wanted}, not {shown(columns)}")
