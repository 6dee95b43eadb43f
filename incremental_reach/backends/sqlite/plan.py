"""The options, checked against the tables as they are now."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ...errors import InputError, shown
from ...following.backend import Plan
from ...following.figures import figures_of
from ...following.options import ROOT_MARKS, FollowOptions, Source, is_expression
from ...following.wording import keyless_note, spellings_note, unindexed_note
from .catalog import Select, Table, collation_of, described, read_table, with_one_spelling
from .connection import Link, quoted
from .table_options import table_source

_FEW_ROWS = 10_000  # reading all of so small a table is as good as an index


class Watch(NamedTuple):
    """A table whose changes concern a source, and its key if it has one."""

    source: int
    table: Table
    key: str | None
    """A column, or an expression."""

    def may_lose_rows_unseen(self) -> bool:
        """OR REPLACE deletes the rows that are in its way, and fires no trigger for them."""
        return self.key is not None and any(
            self.key not in parts for parts, _ in self.table.uniques
        )


class FilePlan(NamedTuple):
    shared: Plan
    selects: list[Select]
    values: list[list[int]]
    """For each source, the places of the values that are in use."""
    count_columns: dict[str, str]
    """The names and the declared types of the columns of the counts."""
    watches: list[Watch]
    notes: list[str]


def plan_of(link: Link, options: FollowOptions, ours: list[str], is_new: bool) -> FilePlan:
    """`ours` are the tables that the follower writes."""
    items = [described(link, f"items.{n}", s.select) for n, s in options.items.items()]
    edges, notes, root_marks = options.edges, list[str](), tuple[str, ...]()
    if edges is None:
        of_items = {name for select in items for name in select.columns[2:]}
        own = [name for name in options.value_names() if name not in of_items]
        edges, root_marks = table_source(link, options, own, is_new), ROOT_MARKS
    given = [described(link, "edges", edges.select), *items]
    collation = collation_of(link, given[0], (0, 1))
    selects, watches = [], []
    for number, source in enumerate([edges, *options.items.values()]):
        select = given[number]
        _check_tables(select, ours)
        keyed = list(_watches(link, number, select, source))
        for at in (1,) if number else (0, 1):
            select = (
                with_one_spelling(select, at, given[0], (0, 1), collation) if collation else select
            )
        if number and (of_its_own := collation_of(link, given[number], (0,))):
            select = with_one_spelling(select, 0, given[number], (0,), of_its_own)
        if select is given[number]:
            notes += [note for watch in keyed for note in _notes(link, watch, select)]
        else:
            keyed = list(_watches(link, number, select, Source(select.text, [])))
            notes.append(spellings_note(select.name))
        selects.append(select)
        watches += keyed
    names = [select.name for select in selects]
    figures, values = figures_of(
        options,
        names,
        [select.columns for select in selects],
        lambda source, at: None if selects[source].affinities[at] == "REAL" else 0,
    )
    columns = {"vertex": f"{_affinity_of_ids(link, given[0])} COLLATE {collation or 'BINARY'}"}
    columns["count"] = "INTEGER NOT NULL"
    for field, kind, number, cell, *_ in figures:
        affinity = (
            "INT" if kind == "number" else selects[number].affinities[values[number][cell - 2]]
        )
        columns[field] = (
            affinity if affinity == "REAL" or (affinity and kind != "sum") else "NUMERIC"
        )
    return FilePlan(Plan(names, figures, root_marks), selects, values, columns, watches, notes)


def _affinity_of_ids(link: Link, edges: Select) -> str:
    """A join can use the key of the counts only if it compares as the application's ids do."""
    if edges.affinities[0] not in ("", "REAL"):
        return edges.affinities[0]
    query = (
        "SELECT typeof(coalesce(c0, c1)) FROM source_rows WHERE coalesce(c0, c1) NOTNULL LIMIT 1"
    )
    with suppress(InputError):  # the step names the row
        return "INT" if link(edges.with_rows(query)) == [("integer",)] else ""
    return ""


def _check_tables(select: Select, ours: list[str]) -> None:
    for table in select.tables:
        if table.lower() in map(str.lower, ours):
            raise InputError(f"{select.name} reads {table}, which the follower itself writes")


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
        if column in table.types or not is_expression(column):
            column = table.column(column)
        else:
            described(link, f"the key {column}", f"SELECT {column}, NULL FROM {quoted(table.name)}")
        yield Watch(number, table, column)
    for name in select.tables:
        if name not in keyed:
            yield Watch(number, read_table(link, name), None)


def _notes(link: Link, watch: Watch, select: Select) -> Iterator[str]:
    table, first = watch.table, select.columns[0]
    many = f"SELECT 1 FROM {quoted(table.name)} LIMIT 1 OFFSET {_FEW_ROWS}"
    if watch.key is None:
        is_likely = len(select.tables) == 1 and first in table.types
        yield keyless_note(table.name, select.name, first, first if is_likely else None)
    elif watch.key in table.types and watch.key not in table.indexed and link(many):
        yield unindexed_note(table.name, watch.key)
