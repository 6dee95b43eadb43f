"""JSON records as a table. Records that hold others each get a list of their children's ids."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import Any

from ...errors import shown
from ..names import is_a_kind, is_a_quantity, is_an_id, is_like_operation, known_ends, points
from ..pairs import Reading
from ..source import RecordNumber, Source
from .rows import Run, Table, cell_of
from .selection import Plan, plan_of

# Numbers are kept as they are spelled, because labels are text.
AS_SPELLED: dict[str, Any] = {"parse_int": str, "parse_float": str, "parse_constant": str}
DECODER = json.JSONDecoder(**AS_SPELLED)

_MOST_RARE_KEYS = 32


def numbered(items: Iterable[Any]) -> Iterator[tuple[int, Any]]:
    return zip(map(RecordNumber, count(1)), items, strict=False)


def holds_objects(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def checked_label(source: Source, number: int | None, value: Any, noun: str) -> str:
    if not isinstance(value, str) or not value:
        raise source.error(number, f"the {noun} must be text or a number, not {shown(value)}")
    return value


def keys_in_use(source: Source, records: list[dict[str, Any]]) -> list[str]:
    """Where records have keys of their own, a column for each would take quadratic time."""
    uses = Counter(chain.from_iterable(records))
    rare = [key for key, count in uses.items() if 20 * count < len(records)][_MOST_RARE_KEYS:]
    asked = {str(column).casefold() for column in source.layout.asked_columns()}
    tests = (is_a_kind, is_a_quantity, is_like_operation, lambda key: key.casefold() in asked)
    dropped = {key for key in rare if not any(test(key) for test in tests)}
    return [key for key in uses if key not in dropped]


def records_plan(source: Source, records: list[Any]) -> Plan | None:
    kind = dict if holds_objects(records) else list
    for number, record in numbered(records):
        if not isinstance(record, kind):
            raise source.error(number, f"{shown(record)} is no record like the first")
    if kind is dict and are_nested(records):
        return _nested_plan(source, records)
    table = _table(source, records, keys_in_use(source, records) if kind is dict else None)
    is_bare = kind is list and not (source.layout.header or source.layout.asked_columns())
    if is_bare and set(map(len, records)) == {2} and not known_ends(list(map(str, records[0]))):
        return Plan(table, ["", ""], 0, Reading(0, (1,), is_named=True))
    return plan_of(table)


def are_nested(records: list[dict[str, Any]]) -> bool:
    """Tell records of children from a table of edges that has some lists of details too."""
    for record in records:
        for child in (value[0] for value in record.values() if holds_objects(value)):
            keys = [key for key, value in record.items() if not holds_objects(value)]
            is_a_row = bool(known_ends(keys)) or any(points(k) and k not in child for k in keys)
            if not is_a_row and not child.keys().isdisjoint(keys):
                return True
    return False


def _table(source: Source, records: list[Any], keys: list[str] | None) -> Table:
    lines = [number for number, _ in numbered(records)]
    if keys is None:
        run = Run(lines, [list(map(cell_of, record)) for record in records])
    else:
        rows = [list(map(cell_of, map(record.get, keys))) for record in records]
        run = Run([0, *lines], [keys, *rows])
    return Table(source, iter([run]), True if keys else None, is_typed=False)


def _nested_plan(source: Source, tops: list[dict[str, Any]]) -> Plan | None:
    layout = source.layout
    records, parents = list(tops), [-1] * len(tops)
    holders: dict[str, None] = {}
    for at, record in enumerate(records):  # the list grows by the children
        keys = [key for key, value in record.items() if holds_objects(value)]
        if layout.columns:
            keys = [key for key in keys if key in layout.columns[1:]]
        elif keys[1:]:
            choices = [source.flags(columns=(_id_key(source, tops), key)) for key in keys]
            raise source.ask(None, f"nested records stand under each of {shown(keys)}", *choices)
        for key in keys:
            if not all(isinstance(child, dict) for child in record[key]):
                raise source.error(None, f"{shown(key)} holds both records and other values")
            holders[key] = None
            records += record[key]
            parents += [at] * len(record[key])
    if layout.columns and not holders:  # the edges are in other keys
        return plan_of(_table(source, tops, keys_in_use(source, tops)))
    own = str((layout.columns or layout.path or [0])[0] or _id_key(source, records))
    ids = [checked_label(source, n, record.get(own), own) for n, record in numbered(records)]
    children = next(iter(holders))
    if not (layout.columns or layout.path or is_an_id(own)) and len(set(ids)) < len(ids):
        evidence = (
            f"several nested records have the {own} {shown(Counter(ids).most_common(1)[0][0])}"
        )
        same = f"{source.flags(columns=(own, *holders))} if they are one vertex"
        raise source.ask(None, evidence, same, f"{source.flags(path=(own,))} if not")
    rows: list[dict[str, Any]] = [
        {k: v for k, v in record.items() if k not in holders} | {children: []} for record in records
    ]
    for row, label, parent in zip(rows, ids, parents, strict=True):
        if parent >= 0:
            rows[parent][children].append(label)
            if layout.path:
                row[own] = rows[parent][own] + layout.path_separator + label
    keys = [key for key in keys_in_use(source, rows) if key == own or not points(key)]
    ends = keys.index(own), () if layout.path else (keys.index(children),)
    return Plan(_table(source, rows, keys), keys, 1, Reading(*ends, ends[0], is_named=True))


def _id_key(source: Source, records: list[dict[str, Any]]) -> str:
    """Return the key that names each record: an id, or else a name, or else the only one."""
    keys = [key for key in records[0] if all(isinstance(r.get(key), str) for r in records)]
    keys = [key for key in keys if not points(key)]
    named = [key for key in keys if key.casefold() in ("id", "code", "key")]
    named = named or list(filter(is_an_id, keys)) or [k for k in keys if k.casefold() == "name"]
    if not keys:
        raise source.error(None, "these nested records have no key that names each of them")
    if len(named or keys) > 1:
        holder = next(k for record in records for k, v in record.items() if holds_objects(v))
        choices = [source.flags(columns=(key, holder)) for key in named or keys]
        raise source.ask(None, "several keys could name these nested records", *choices)
    return (named or keys)[0]
