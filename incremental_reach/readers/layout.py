"""What the user has said about a file's layout."""

import io
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ..errors import InputError, InputTypeError, shown
from ..support.checks import check_choice, checked_flag, checked_size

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
        if self.sheet is not None and not _is_column(self.sheet):
            raise InputError(f"sheet must be a name or a number from 1, not {shown(self.sheet)}")
        if self.columns is not None:
            _check_columns(self.columns)
        if self.list_separator is not None:
            self.list_separator = _ALIASES.get(self.list_separator, self.list_separator)
            if not self.list_separator:
                raise InputError("list_separator must not be empty")
        self.missing = _texts("missing", self.missing)
        self.sums = _texts("sum", self.sums)
        if len(set(self.sums)) < len(self.sums):
            raise InputError(f"sum names a column twice: {shown(self.sums)}")
        self.where = [c._replace(values=_spellings(c.values)) for c in conditions_of(self.where)]
        if self.adjacency and (self.columns or self.where or self.sums):
            raise InputError("adjacency lists have no columns to choose")

    @cached_property
    def missing_values(self) -> frozenset[str]:
        return _spellings(self.missing) | ({r"\N"} if not self.exact_labels else set())

    def named_columns(self) -> list[str | int]:
        """Return the columns that are asked for besides the source and the targets."""
        return [*(column for column, *_ in self.where), *self.sums]


def column_of(text: str) -> str | int:
    """Read a column as a flag gives it: a name, or a number from 1."""
    return int(text) if text.strip().isdecimal() else text.strip()


def _texts(name: str, values: Any) -> list[str]:
    """Take one value or several. A number stands for its text."""
    several = [values] if isinstance(values, str | int) else () if values is None else values
    items = list(several) if isinstance(several, Iterable) else [several]
    if not all(isinstance(item, str | int) for item in items):
        raise InputTypeError(f"{name} must be text or a collection of texts, not {shown(values)}")
    return list(map(str, items))


def _spellings(values: Collection[str]) -> frozenset[str]:
    """Add how a data frame may have written a whole number, or JSON a truth value."""
    floats = [f"{value}.0" for value in values if value.removeprefix("-").isdecimal()]
    truths = [value.lower() for value in values if value in ("True", "False")]
    return frozenset([*values, *floats, *truths])


class Condition(NamedTuple):
    """Keep the rows that have one of the values in the column or, if not `keep`, the others."""

    column: str | int
    values: frozenset[str]
    keep: bool


def conditions_of(where: Any) -> list[Condition]:
    """Take a mapping from columns to one value or several, or texts with = or != in them."""
    if isinstance(where, Mapping):
        items = [(column, "=", values) for column, values in where.items()]
    elif isinstance(where, list) and all(isinstance(item, Condition) for item in where):
        return where  # a layout's own, in a copy of it
    else:
        parts = [[*re.split("(!?=)", text, maxsplit=1), "", ""] for text in _texts("where", where)]
        items = [
            (column_of(column) if sign else "", sign, value) for column, sign, value, *_ in parts
        ]
    merged: dict[Any, frozenset[str]] = {}
    for column, sign, values in items:
        if not _is_column(column) or column == "":
            raise InputError(f"where must give columns and their values, not {shown(where)}")
        earlier = merged.get((column, sign), frozenset())
        merged[column, sign] = earlier.union(_texts("where", values))
    return [Condition(column, values, sign == "=") for (column, sign), values in merged.items()]


def _is_column(column: object) -> bool:
    return isinstance(column, str) or (type(column) is int and column > 0)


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


def _check_columns(columns: object) -> None:
    if not (
        isinstance(columns, tuple | list)
        and all(map(_is_column, columns))
        and len(columns) == len(set(columns)) >= 2
    ):
        raise InputError(
            f"columns must be two or more different names, or numbers from 1, not {shown(columns)}"
        )
