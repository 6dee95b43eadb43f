"""The options, checked against the tables as they are now."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import InputError, shown
from ...following.backend import Figure, Plan
from ...following.figures import figures_of
from ...following.options import ROOT_MARKS, FollowOptions, Source, is_expression
from ...following.wording import keyless_note, spellings_note, unindexed_note
from .catalog import Table, oid_of, resolved
from .column_types import extreme_type, key_family, sum_type, vertex_type
from .connection import Connection
from .objects import Objects
from .selects import Select, described, ignores_case, with_one_spelling
from .table_options import TableEdges
from .triggers import Watch

_LONGEST_NAME = 63
_FEW_PAGES = 100  # reading all of so small a table is as good as an index


class ServerPlan(NamedTuple):
    shared: Plan
    selects: list[Select]
    values: list[list[int]]
    """For each source, the places of the values that are in use."""
    count_columns: dict[str, str]
    """The names and the types of the columns of the counts."""
    watches: list[Watch]
    notes: list[str]

    def facts(self) -> list[object]:
        """Return what a change to the tables would change in a plan."""
        families = [[member.oid for member in table.family] for table in self.tables()]
        keys = [(watch.role, watch.key) for watch in self.watches]
        return [families, keys, [(select.text, select.columns) for select in self.selects]]

    def tables(self) -> list[Table]:
        return list({table.oid: table for s in self.selects for table in s.tables}.values())


def in_full(connection: Connection, options: FollowOptions) -> FollowOptions:
    """Give the tables their schemas, so that two spellings are the same options."""
    table, vertices = (
        name and str(resolved(connection, name)) for name in (options.table, options.vertex_table)
    )
    return options._replace(table=table, vertex_table=vertices)


def plan_of(
    connection: Connection, objects: Objects, options: FollowOptions, is_new: bool
) -> ServerPlan:
    items = [described(connection, f"items.{n}", s.select) for n, s in options.items.items()]
    edges, watches = _edges(connection, options, items, is_new)
    for number, (select, source) in enumerate(zip(items, options.items.values(), strict=True), 1):
        key_family(select.columns[0])
        vertex_type([edges.columns[0], select.columns[1]])
        watches += _keyed_watches(connection, number, select, source)
    type_of_vertex = vertex_type(edges.columns[:2])
    selects, notes = [], []
    has_spellings = ignores_case(connection, edges, (0, 1))
    for number, given in enumerate([edges, *items]):
        _check_tables(objects, given)
        select = given
        for at in ((1,) if number else (0, 1)) if has_spellings else ():
            select = with_one_spelling(connection, select, at, edges, (0, 1))
        if number and ignores_case(connection, given, (0,)):
            select = with_one_spelling(connection, select, 0, given, (0,))
        selects.append(select)
        watches += _keyless_watches(number, select, watches)
        if select is given:
            notes += _notes(number, select, watches)
        else:
            watches = [w._replace(key=None) if w.source == number else w for w in watches]
            notes.append(spellings_note(select.name))
    for at, watch in enumerate(watches):
        if watch.key is not None and watch.key.is_virtual:
            watches[at] = watch._replace(key=None)
            notes.append(
                f"each change to {watch.table.name} has all of its source read again, since the "
                f"key {watch.key.name} is virtual"
            )
    figures, values, types = _figures(options, selects)
    columns = {"vertex": type_of_vertex, "count": "bigint"} | types
    shared = Plan([s.name for s in selects], figures, ROOT_MARKS if options.table else ())
    return ServerPlan(shared, selects, values, columns, watches, notes)


def _edges(
    connection: Connection, options: FollowOptions, items: list[Select], is_new: bool
) -> tuple[Select, list[Watch]]:
    if options.edges is not None:
        edges = described(connection, "edges", options.edges.select)
        return edges, list(_keyed_watches(connection, 0, edges, options.edges))
    of_items = {column.name for select in items for column in select.columns[2:]}
    table = TableEdges(connection, options, [n for n in options.value_names() if n not in of_items])
    if is_new:
        table.check_sums(options.sum)
    table.check_targets()
    return described(connection, "edges", table.select), table.watches


# Which tables to watch


def _keyed_watches(
    connection: Connection, number: int, select: Select, source: Source
) -> Iterator[Watch]:
    tables = {table.oid: table for table in select.tables if table.family[0].is_a_table()}
    for name, column in source.keys:
        table = tables.get(oid_of(connection, resolved(connection, name)) or 0)
        if table is None:
            known = ", ".join(str(table.name) for table in tables.values()) or "none"
            raise InputError(
                f"the keys of {select.name} name {shown(name)}, but its tables are {known}"
            )
        first = select.columns[0]
        if column in table.columns or not is_expression(column):
            key = table.column(column)
        else:
            text = f"SELECT {column}, NULL FROM {table.name.sql().as_string(connection)}"
            key = described(connection, f"the key {column}", text).columns[0]
            key = key._replace(name=column, is_indexed=True)
        if key.type not in key_family(first):
            raise InputError(
                f"the key {column} of {table.name} must equal the first column of {select.name}, "
                f"but they have the types {key.sized_type} and {first.sized_type}"
            )
        yield Watch(_role(select, table, column), number, table, key, None)


def _keyless_watches(number: int, select: Select, watches: list[Watch]) -> list[Watch]:
    watched = {watch.table.oid for watch in watches if watch.source == number}
    return [
        Watch(_role(select, table, ""), number, table, None, None)
        for table in select.tables
        if table.oid not in watched and table.family[0].is_a_table()
    ]


def _role(select: Select, table: Table, column: str) -> str:
    return hashlib.sha256(f"{select.name}\0{table.name}\0{column}".encode()).hexdigest()[:8]


def _check_tables(objects: Objects, select: Select) -> None:
    for table in select.tables:
        if table.name in objects.tables():
            raise InputError(f"{select.name} reads {table.name}, which the follower itself writes")


def _notes(number: int, select: Select, watches: list[Watch]) -> Iterator[str]:
    for table in select.tables:
        for member in table.family:
            if member.kind in ("m", "f"):
                yield f"{member.name} can have no triggers, so only re-reading sees it change"
    for watch in watches:
        table = watch.table
        if watch.source != number:
            continue
        if watch.key is None:
            first = select.columns[0].name
            yield keyless_note(table.name.name, select.name, first, _likely_key(select, table))
        elif not watch.key.is_indexed and sum(m.pages for m in table.family) > _FEW_PAGES:
            yield unindexed_note(table.name, watch.key.name)


def _likely_key(select: Select, table: Table) -> str | None:
    origin, first = select.origin[0], select.columns[0]
    is_alone = sum(other.family[0].is_a_table() for other in select.tables) == 1
    for column in table.columns.values():
        is_first = (table.oid, column.number) == select.origin
        refers_to_first = origin == column.refers_to != table.oid
        if is_first or refers_to_first or (is_alone and column.name == first.name):
            return column.name
    return None


# The columns of the counts


def _figures(
    options: FollowOptions, selects: list[Select]
) -> tuple[list[Figure], list[list[int]], dict[str, str]]:
    figures, values = figures_of(
        options,
        [select.name for select in selects],
        [[column.name for column in select.columns] for select in selects],
        lambda source, at: sum_type(selects[source].columns[at])[1],
    )
    types = {}
    for field, kind, source, cell, *_ in figures:
        if len(field.encode()) > _LONGEST_NAME:
            raise InputError(f"the column {shown(field)} may have {_LONGEST_NAME} bytes at most")
        if kind == "number":
            types[field] = "bigint"
        else:
            column = selects[source].columns[values[source][cell - 2]]
            types[field] = sum_type(column)[0] if kind == "sum" else extreme_type(column)
    return figures, values, types
