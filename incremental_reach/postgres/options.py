"""What the user has asked to follow."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..errors import InputError, InputTypeError, shown
from ..support.checks import Mode, check_mode, checked_flag
from ..support.conditions import conditions_of


class Filter(NamedTuple):
    """Keep the rows that have one of the values in the column or, if not `keep`, the others."""

    column: str
    values: list[str]
    keep: bool

    def __str__(self) -> str:
        return " ".join(f"{self.column}{'=' if self.keep else '!='}{v}" for v in self.values)


class FollowOptions(NamedTuple):
    table: str
    columns: list[str]
    mode: Mode
    where: list[Filter]
    vertex_table: str | None
    sum: list[str]
    exclude_self: bool


def checked_follow_options(
    table: Any, columns: Any, mode: Mode, where: Any, vertex_table: Any, sums: Any, exclude: Any
) -> FollowOptions:
    check_mode(mode)
    columns = _checked_names("columns", columns)
    if len(columns) < 2:
        raise InputError(f"columns must be a source and its targets, not {shown(columns)}")
    if isinstance(where, Mapping):
        where = {column: "" if value is None else value for column, value in where.items()}
    filters = [Filter(str(c), sorted(values), keep) for c, values, keep in conditions_of(where)]
    return FollowOptions(
        checked_name("table", table),
        columns,
        mode,
        sorted(filters),
        None if vertex_table is None else checked_name("vertex_table", vertex_table),
        _checked_names("sum", [sums] if isinstance(sums, str) else sums),
        checked_flag("exclude_self", exclude),
    )


def checked_name(argument: str, name: Any) -> str:
    if not isinstance(name, str):
        raise InputTypeError(f"{argument} takes names as text, not {shown(name)}")
    if not name or not name.isprintable():
        raise InputError(f"{argument} cannot take the name {shown(name)}")
    return name


def _checked_names(argument: str, names: Any) -> list[str]:
    if isinstance(names, str) or not hasattr(names, "__iter__"):
        raise InputTypeError(f"{argument} must be a list of names, not {shown(names)}")
    checked = [checked_name(argument, name) for name in names]
    if len(set(checked)) < len(checked):
        raise InputError(f"{argument} names a column twice: {shown(checked)}")
    return checked
