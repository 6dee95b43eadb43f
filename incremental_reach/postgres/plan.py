"""The options, checked against the tables as they are now."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import InputError, shown
from ..following.backend import Figure, Plan
from ..following.options import FollowOptions, Source
from ..views.tables import field_of
from .catalog import Table, oid_of, resolved
from .column_types import extreme_type, key_family, sum_type, vertex_type
from .connection import Connection
from .objects import Objects
from .selects import Select, described, has_keys_that_ignore_case, with_one_spelling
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
    """Call this in a transaction that holds no lock on a table."""
    items = [described(connection, f"items.{n}", s.select) for n, s in options.items.items()]
    edges, watches, notes = _edges(connection, options, items, is_new)
    for number, (select, source) in enumerate(zip(items, options.items.values(), strict=True), 1):
        key_family(select.columns[0])
        vertex_type([edges.columns[0], select.columns[1]])
        watches += _keyed_watches(connection, number, select, source)
    type_of_vertex = vertex_type(edges.columns[:2])
    ignores_case = any(has_keys_that_ignore_case(connection, s) for s in [edges, *items])
    if ignores_case:
        if items:
            raise InputError(
                "with items, no key may have a collation under which different texts are equal: "
                'select it as lower(key) COLLATE "C", or by another rule that gives one spelling'
            )
        edges = with_one_spelling(connection, edges)
    selects = [edges, *items]
    for number, select in enumerate(selects):
        _check_tables(objects, select)
        watches += _keyless_watches(number, select, watches)
        notes += _notes(number, select, watches)
    for at, watch in enumerate(watches):
        if watch.key is not None and (ignores_case or watch.key.is_virtual):
            watches[at] = watch._replace(key=None)
            notes.append(
                f"each change to {watch.table.name} has all of its source read again, since the "
                f"key {watch.key.name} {'has several spellings' if ignores_case else 'is virtual'}"
            )
    figures, values, types = _figures(options, selects)
    columns = {"vertex": type_of_vertex, "count": "bigint"} | types
    return ServerPlan(
        Plan([s.name for s in selects], figures), selects, values, columns, watches, notes
    )


def _edges(
    connection: Connection, options: FollowOptions, items: list[Select], is_new: bool
) -> tuple[Select, list[Watch], list[str]]:
    if options.edges is not None:
        edges = described(connection, "edges", options.edges.select)
        return edges, list(_keyed_watches(connection, 0, edges, options.edges)), []
    of_items = {column.name for select in items for column in select.columns[2:]}
    table = TableEdges(connection, options, [n for n in options.value_names() if n not in of_items])
    if is_new:
        table.check_sums(options.sum)
    return described(connection, "edges", table.select), table.watches, table.notes()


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
        key, first = table.column(column), select.columns[0]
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
            yield (
                f"each change to {table.name} has all of {select.name} read again. It would be "
                f"faster with a key: {_likely_key(select, table)}"
            )
        elif not watch.key.is_indexed and sum(m.pages for m in table.family) > _FEW_PAGES:
            yield f"each change reads all of {table.name}, since {watch.key.name} has no index"


def _likely_key(select: Select, table: Table) -> str:
    origin, first = select.origin[0], select.columns[0]
    is_alone = sum(other.family[0].is_a_table() for other in select.tables) == 1
    for column in table.columns.values():
        is_first = (table.oid, column.number) == select.origin
        refers_to_first = origin == column.refers_to != table.oid
        if is_first or refers_to_first or (is_alone and column.name == first.name):
            return f'perhaps keys = {{ {table.name.name} = "{column.name}" }}'
    return f"a column of it that equals {first.name} in all the rows that it affects"


# The columns of the counts


def _figures(
    options: FollowOptions, selects: list[Select]
) -> tuple[list[Figure], list[list[int]], dict[str, str]]:
    places = {name: _place_of(name, selects) for name in options.value_names()}
    values = [[at for of, at in places.values() if of == n] for n in range(len(selects))]
    figures = [Figure(name, "number", n, 0, name, 0) for n, name in enumerate(options.items, 1)]
    types = ["bigint"] * len(figures)
    for kind, names in (("sum", options.sum), ("min", options.min), ("max", options.max)):
        for name in names:
            source, at = places[name]
            column, cell = selects[source].columns[at], 2 + values[source].index(at)
            if kind == "sum":
                type_, scale = sum_type(column)
                figures.append(Figure(field_of(name), "sum", source, cell, name, scale))
            elif options.exclude_self and source == 0:
                raise InputError(f"exclude_self cannot leave a vertex's own {name} out of a {kind}")
            else:
                type_ = extreme_type(column)
                figures.append(
                    Figure(
                        f"{kind}_{name}", "min" if kind == "min" else "max", source, cell, name, 0
                    )
                )
            types.append(type_)
    _check_fields([figure.field for figure in figures])
    return figures, values, {f.field: type_ for f, type_ in zip(figures, types, strict=True)}


def _place_of(name: str, selects: list[Select]) -> tuple[int, int]:
    """Return the source and the column that have a value."""
    places = [
        (source, at)
        for source, select in enumerate(selects)
        for at, column in enumerate(select.columns)
        if at >= 2 and column.name == name
    ]
    if len(places) > 1:
        owners = " and ".join(selects[source].name for source, _ in places)
        raise InputError(f"the value {shown(name)} is in both {owners}: give one another name")
    if not places:
        known = [column.name for select in selects for column in select.columns[2:]]
        raise InputError(f"no source has the value {shown(name)}: they have {shown(known)}")
    return places[0]


def _check_fields(fields: list[str]) -> None:
    for field in fields:
        if [*fields, "vertex", "count"].count(field) > 1:
            raise InputError(f"the counts would have two columns named {shown(field)}")
        if len(field.encode()) > _LONGEST_NAME:
            raise InputError(f"the column {shown(field)} may have {_LONGEST_NAME} bytes at most")
