"""The options, checked against the tables as they are now."""

from collections.abc import Iterator
from typing import NamedTuple

from ...errors import InputError, shown
from ...following.backend import Plan
from ...following.figures import figures_of
from ...following.options import FollowOptions, Source
from ...following.wording import keyless_note, unindexed_note
from .catalog import Select, Table, described, ignores_case, read_table
from .connection import Link, quoted
from .table_options import table_source

_FEW_ROWS = 10_000  # reading all of so small a table is as good as an index


class Watch(NamedTuple):
    """A table whose changes concern a source, and its key if it has one."""

    source: int
    table: Table
    key: str | None


class FilePlan(NamedTuple):
    shared: Plan
    selects: list[Select]
    values: list[list[int]]
    """For each source, the places of the values that are in use."""
    watches: list[Watch]
    notes: list[str]


def plan_of(link: Link, options: FollowOptions, ours: list[str], is_new: bool) -> FilePlan:
    """`ours` are the tables that the follower writes."""
    items = [described(link, f"items.{n}", s.select) for n, s in options.items.items()]
    edges, notes = options.edges, list[str]()
    if edges is None:
        of_items = {name for select in items for name in select.columns[2:]}
        own = [name for name in options.value_names() if name not in of_items]
        edges, notes = table_source(link, options, own, is_new)
    selects = [described(link, "edges", edges.select), *items]
    watches: list[Watch] = []
    for number, source in enumerate([edges, *options.items.values()]):
        _check(link, selects[number], ours)
        watches += _watches(link, number, selects[number], source)
    for watch in watches:
        notes += _notes(link, watch, selects[watch.source])
    names = [select.name for select in selects]
    figures, values = figures_of(
        options,
        names,
        [select.columns for select in selects],
        lambda source, at: None if selects[source].affinities[at] == "REAL" else 0,
    )
    return FilePlan(Plan(names, figures), selects, values, watches, notes)


def _check(link: Link, select: Select, ours: list[str]) -> None:
    for table in select.tables:
        if table.lower() in map(str.lower, ours):
            raise InputError(f"{select.name} reads {table}, which the follower itself writes")
    for at in (0, 1):
        if select.affinities[at] != "INT" and ignores_case(link, select, at):
            raise InputError(
                f"the key {shown(select.columns[at])} of {select.name} ignores letter case: "
                "select it as lower(key), so that it has one spelling"
            )


def _watches(link: Link, number: int, select: Select, source: Source) -> Iterator[Watch]:
    keyed = set()
    for name, column in source.keys:
        table = read_table(link, name)
        if table.name not in select.tables:
            raise InputError(
                f"the keys of {select.name} name {shown(name)}, but its tables are "
                f"{', '.join(select.tables) or 'none'}"
            )
        keyed.add(table.name)
        yield Watch(number, table, table.column(column))
    for name in select.tables:
        if name not in keyed:
            yield Watch(number, read_table(link, name), None)


def _notes(link: Link, watch: Watch, select: Select) -> Iterator[str]:
    table, first = watch.table, select.columns[0]
    many = f"SELECT 1 FROM {quoted(table.name)} LIMIT 1 OFFSET {_FEW_ROWS}"
    if watch.key is None:
        is_likely = len(select.tables) == 1 and first in table.types
        yield keyless_note(table.name, select.name, first, first if is_likely else None)
    elif watch.key not in table.indexed and link(many):
        yield unindexed_note(table.name, watch.key)
