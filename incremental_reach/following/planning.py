"""The options, checked against the tables as they are now."""

import hashlib
from collections.abc import Iterator
from typing import Generic, NamedTuple

from ..errors import InputError, shown
from .backend import Plan
from .dialect import Dialect, Select, T, Watch
from .figures import figures_of
from .options import FollowOptions, Source
from .table_edges import ROOT_MARKS, table_edges

_ENDS = (0, 1)


class FullPlan(NamedTuple, Generic[T]):
    shared: Plan
    selects: list[Select[T]]
    values: list[list[int]]
    """For each source, the places of the values that are in use."""
    count_columns: dict[str, str]
    """The names and the types of the columns of the counts."""
    watches: list[Watch[T]]
    notes: list[str]

    def tables(self) -> list[T]:
        return list({table.oid: table for s in self.selects for table in s.tables}.values())


def plan_of(dialect: Dialect[T], options: FollowOptions, is_new: bool) -> FullPlan[T]:
    items = [_described(dialect, f"items.{n}", s.select) for n, s in options.items.items()]
    if options.edges is None:
        of_items = {column.name for select in items for column in select.columns[2:]}
        own = [name for name in options.value_names() if name not in of_items]
        text, keyed = table_edges(dialect, options, own, is_new)
        edges = _described(dialect, "edges", text)
    else:
        edges = _described(dialect, "edges", options.edges.select)
        keyed = list(_keyed_watches(dialect, 0, edges, options.edges))
    columns = {
        "vertex": dialect.type_of_ids(edges, items),
        "count": dialect.type_of_figure("count", None, True),
    }
    for number, (select, source) in enumerate(zip(items, options.items.values(), strict=True), 1):
        keyed += _keyed_watches(dialect, number, select, source)
    selects = _with_one_spelling(dialect, edges, items)
    watches, notes = list[Watch[T]](), list[str]()
    for number, (select, given) in enumerate(zip(selects, [edges, *items], strict=True)):
        ours = [watch for watch in keyed if watch.source == number]
        watched = {watch.table.oid for watch in ours}
        others = [table for table in select.tables if table.is_a_table and table.oid not in watched]
        ours += [Watch(_role(select, table, ""), number, table, None) for table in others]
        notes += [note for table in select.tables for note in dialect.notes_on(table)]
        if select is given:
            notes += filter(None, (_note_on(dialect, select, watch) for watch in ours))
        else:
            notes.append(
                f"each change has all of {select.name} read again, since an id may have several "
                "spellings. To be faster, select one, as lower(id) does, and make that the key"
            )
        for watch in ours:
            is_usable = select is given and not (watch.key and watch.key.is_virtual)
            watches.append(watch if is_usable else watch._replace(key=None))
    names = [select.name for select in selects]
    figures, values = figures_of(
        options,
        names,
        [[column.name for column in select.columns] for select in selects],
        lambda source, at: dialect.scale_of(selects[source].columns[at]),
    )
    for field, kind, number, cell, *_ in figures:
        column = None if kind == "number" else selects[number].columns[values[number][cell - 2]]
        columns[field] = dialect.type_of_figure(field, column, kind == "sum")
    shared = Plan(names, figures, ROOT_MARKS if options.table else ())
    return FullPlan(shared, selects, values, columns, watches, notes)


def _described(dialect: Dialect[T], name: str, text: str) -> Select[T]:
    select = dialect.described(name, text)
    if len(select.columns) < 2:
        ends = "a vertex and a target" if name == "edges" else "an item and a vertex"
        raise InputError(f"{name} must have at least two columns, {ends}")
    for table in filter(dialect.is_ours, select.tables):
        raise InputError(f"{name} reads {table.name}, which the follower itself writes")
    return select


def _keyed_watches(
    dialect: Dialect[T], number: int, select: Select[T], source: Source
) -> Iterator[Watch[T]]:
    tables, first = [table for table in select.tables if table.is_a_table], select.columns[0]
    for name, text in source.keys:
        table = dialect.table(name)
        if all(table.oid != other.oid for other in tables):
            known = ", ".join(str(other.name) for other in tables) or "none"
            raise InputError(
                f"the keys of {select.name} name {shown(name)}, but its tables are {known}"
            )
        if text in table.columns or "(" not in text:
            key = table.column(text)
        else:
            [key] = dialect.described(
                f"the key {text}", f"SELECT ({text}) FROM {table.sql}"
            ).columns
            key = key._replace(name=text, is_indexed=True)
        if not dialect.may_equal(key, first):
            raise InputError(
                f"the key {text} of {table.name} must equal the first column of {select.name}, "
                f"but they have the types {key.sized_type} and {first.sized_type}"
            )
        yield Watch(_role(select, table, text), number, table, key)


def _role(select: Select[T], table: T, key: str) -> str:
    return hashlib.sha256(f"{select.name}\0{table.name}\0{key}".encode()).hexdigest()[:8]


def _with_one_spelling(
    dialect: Dialect[T], edges: Select[T], items: list[Select[T]]
) -> list[Select[T]]:
    """A spelling may depend on any row, so a source that this changes can only be read whole."""
    selects = []
    of_vertices = dialect.folding(edges, _ENDS)
    for given in [edges, *items]:
        select = given
        if of_vertices is not None:
            for at in _ENDS if given is edges else (1,):
                select = _respelled(dialect, select, at, edges, _ENDS, of_vertices)
        if given is not edges and (of_items := dialect.folding(given, (0,))):
            select = _respelled(dialect, select, 0, given, (0,), of_items)
        selects.append(select)
    return selects


def _respelled(
    dialect: Dialect[T],
    select: Select[T],
    at: int,
    ids: Select[T],
    places: tuple[int, ...],
    fold: str,
) -> Select[T]:
    """Spell a column as those places of `ids` spell the same id, the first by preference."""
    exactly = f"COLLATE {dialect.exact_collation}"
    ends = " UNION ALL ".join(f"SELECT c{n} AS id, '{n}' AS place FROM source_rows" for n in places)
    spelled = ids.with_rows(
        f"SELECT {fold.format('id')} AS id, substr(min(place || id {exactly}), 2) AS label "
        f"FROM ({ends}) AS ends GROUP BY 1"
    )
    cells = [f"c{n}" for n in range(len(select.columns))]
    cells[at] = f"coalesce(label, c{at} {exactly})"
    text = select.with_rows(
        f"SELECT {', '.join(cells)} FROM source_rows "
        f"LEFT JOIN ({spelled}) AS spelled ON spelled.id = {fold.format(f'c{at}')}"
    )
    tables = {table.oid: table for table in [*select.tables, *ids.tables]}
    return select._replace(text=text, tables=list(tables.values()))


def _note_on(dialect: Dialect[T], select: Select[T], watch: Watch[T]) -> str | None:
    table, key = watch.table, watch.key
    whole = f"each change to {table.name} has all of {select.name} read again"
    if key is None:
        advice = (
            f"a column of it that equals {select.columns[0].name} in all the rows that it affects"
        )
        if likely := _likely_key(select, table):
            advice = f'perhaps keys = {{ {table.short_name} = "{likely}" }}'
        return f"{whole}. A key would be faster: {advice}"
    if key.is_virtual:
        return f"{whole}, since the key {key.name} is virtual"
    if not key.is_indexed and dialect.is_large(table):
        return f"each change reads all of {table.name}, since {key.name} has no index"
    return None


def _likely_key(select: Select[T], table: T) -> str | None:
    origin, first = select.origin[0], select.columns[0]
    is_alone = sum(other.is_a_table for other in select.tables) == 1
    for column in table.columns.values():
        is_first = (table.oid, column.number) == select.origin
        refers_to_first = origin is not None and origin == column.refers_to != table.oid
        if is_first or refers_to_first or (is_alone and column.name == first.name):
            return column.name
    return None
