"""What the user has asked to follow."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..errors import InputError, InputTypeError, shown
from ..support.checks import Mode, check_mode, checked_flag
from ..support.conditions import conditions_of

_SECRET = ("edges", "items", "where")


class Filter(NamedTuple):
    """Keep the rows that have one of the values in the column or, if not `keep`, the others."""

    column: str
    values: list[str]
    keep: bool

    def __str__(self) -> str:
        return " ".join(f"{self.column}{'=' if self.keep else '!='}{v}" for v in self.values)


class Source(NamedTuple):
    """A SELECT, and the pairs of a table and its column that say which of its rows may change."""

    select: str
    keys: list[tuple[str, str]]

    def as_record(self) -> dict[str, Any]:
        return {"select": " ".join(self.select.split()), "keys": [list(key) for key in self.keys]}


class FollowOptions(NamedTuple):
    """The edges are either `edges`, or `table` with the three that follow it."""

    edges: Source | None
    table: str | None
    columns: list[str]
    where: list[Filter]
    vertex_table: str | None
    items: dict[str, Source]
    mode: Mode
    sum: list[str]
    min: list[str]
    max: list[str]
    exclude_self: bool

    def value_names(self) -> list[str]:
        return list(dict.fromkeys([*self.sum, *self.min, *self.max]))

    def summary(self) -> str:
        edges = self.table or "the edges"
        return " and ".join([edges, *(f"the items {name}" for name in self.items)])

    def as_record(self) -> dict[str, Any]:
        """Return the options as they are stored with the counts, where any role may read them."""
        record = self._asdict() | {
            "edges": self.edges and self.edges.as_record(),
            "items": {name: source.as_record() for name, source in self.items.items()},
            "where": list(map(str, self.where)),
        }
        return _concealed(record)

    def differences(self, stored: dict[str, Any]) -> list[str]:
        """A record of an earlier release lacks the options that came later, which were not used."""
        stored = _concealed(stored)
        return [
            f"--{name.replace('_', '-')} "
            + (
                "differs"
                if name in _SECRET
                else f"is {stored.get(name)!r} there and {value!r} here"
            )
            for name, value in self.as_record().items()
            if stored.get(name) != value and (name in stored or value)
        ]


def columns_in(expression: str, columns: Iterable[str]) -> list[str]:
    words = {word.strip('"`').lower() for word in re.findall(r'"[^"]+"|`[^`]+`|\w+', expression)}
    return [column for column in columns if column.lower() in words]


def _concealed(record: dict[str, Any]) -> dict[str, Any]:
    """Put a digest in place of each option that may hold a value of the user's."""
    digests = {
        name: hashlib.sha256(json.dumps(record[name]).encode()).hexdigest()
        for name in _SECRET
        if record.get(name) and not isinstance(record[name], str)
    }
    return record | digests


def checked_follow_options(given: FollowOptions) -> FollowOptions:
    """Take the arguments in any form that `Follower` allows."""
    check_mode(given.mode)
    columns, filters = _checked_names("columns", given.columns), _checked_filters(given.where)
    if given.edges is not None:
        if given.table is not None or columns or filters or given.vertex_table is not None:
            raise InputError("edges stands in place of table, columns, where and vertex_table")
    elif given.table is None:
        raise InputError("there is nothing to follow: give edges, or table and columns")
    elif len(columns) < 2:
        raise InputError(f"columns must be a source and its targets, not {shown(columns)}")
    if not isinstance(given.items, Mapping):
        raise InputTypeError(f"items must map names to sources, not be {shown(given.items)}")
    return FollowOptions(
        None if given.edges is None else _checked_source("edges", given.edges),
        None if given.table is None else checked_name("table", given.table),
        columns,
        filters,
        None if given.vertex_table is None else checked_name("vertex_table", given.vertex_table),
        {
            checked_name("items", name): _checked_source(f"items.{name}", source)
            for name, source in given.items.items()
        },
        given.mode,
        _checked_names("sum", _listed(given.sum)),
        _checked_names("min", _listed(given.min)),
        _checked_names("max", _listed(given.max)),
        checked_flag("exclude_self", given.exclude_self),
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


def _listed(names: Any) -> Any:
    return [names] if isinstance(names, str) else names


def _checked_filters(where: Any) -> list[Filter]:
    if isinstance(where, Mapping):
        where = {column: "" if value is None else value for column, value in where.items()}
    return sorted(Filter(str(c), sorted(values), keep) for c, values, keep in conditions_of(where))


def _checked_source(name: str, source: Any) -> Source:
    parts = {"select": source} if isinstance(source, str) else source
    if not isinstance(parts, Mapping):
        raise InputTypeError(f"{name} must be text, or have select and keys, not {shown(source)}")
    for part in parts:
        if part not in ("select", "keys"):
            raise InputError(f"{name} has the unknown key {shown(part)}: it takes select and keys")
    select, keys = parts.get("select"), parts.get("keys", {})
    if not isinstance(select, str) or not select.strip() or "\0" in select:
        raise InputTypeError(f"the select of {name} must be the text of one, not {shown(select)}")
    if not isinstance(keys, Mapping):
        raise InputTypeError(f"the keys of {name} must map tables to columns, not {shown(keys)}")
    pairs = [
        (checked_name("keys", table), column)
        for table, columns in keys.items()
        for column in _checked_names("keys", _listed(columns))
    ]
    return Source(select.strip().rstrip(";"), sorted(pairs))
