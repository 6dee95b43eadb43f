"""Columns and the conditions of `--where`, as a user gives them for a file or for a database."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..errors import InputError, InputTypeError, shown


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
        parts = [
            [*re.split("(!?=)", text, maxsplit=1), "", ""] for text in texts_of("where", where)
        ]
        items = [
            (column_of(column) if sign else "", sign, value) for column, sign, value, *_ in parts
        ]
    merged: dict[Any, frozenset[str]] = {}
    for column, sign, values in items:
        if not is_column(column) or column == "":
            raise InputError(f"where must give columns and their values, not {shown(where)}")
        earlier = merged.get((column, sign), frozenset())
        merged[column, sign] = earlier.union(texts_of("where", values))
    return [Condition(column, values, sign == "=") for (column, sign), values in merged.items()]


def is_column(column: object) -> bool:
    return isinstance(column, str) or (type(column) is int and column > 0)


def column_of(text: str) -> str | int:
    """Read a column as a flag gives it: a name, or a number from 1."""
    return int(text) if text.strip().isdecimal() else text.strip()


def texts_of(name: str, values: Any) -> list[str]:
    """Take one value or several. A number stands for its text."""
    several = [values] if isinstance(values, str | int) else () if values is None else values
    items = list(several) if isinstance(several, Iterable) else [several]
    if not all(isinstance(item, str | int) for item in items):
        raise InputTypeError(f"{name} must be text or a collection of texts, not {shown(values)}")
    return list(map(str, items))
