"""The options `table`, `columns`, `where` and `vertex_table` are a short way to write a SELECT."""

from ...errors import InputError
from ...following.options import ROOT_MARKS, Filter, FollowOptions, Source
from ...following.wording import foreign_target_error, shared_sum_error
from .catalog import Table, affinity_of, read_table, refers_to
from .connection import Link, literal, quoted

_TRUTHS = {"true": "1", "t": "1", "false": "0", "f": "0"}


def table_source(link: Link, options: FollowOptions, values: list[str], is_new: bool) -> Source:
    """Return the edges. `values` are those that no source of items has."""
    assert options.table is not None
    table = read_table(link, options.table)
    source, *targets = map(table.column, options.columns)
    tests = " AND ".join(["1", *(_test(table, test) for test in options.where)])
    parts, keys = [], [(table, source)]
    if options.vertex_table is None:
        own = [f"{quoted(table.column(name))} AS {quoted(name)}" for name in values]
        is_summed = set(values) & set(options.sum)
        if is_new and is_summed and table.is_a_table and not table.is_unique(source):
            raise shared_sum_error(source, table.name)
    else:
        vertices = read_table(link, options.vertex_table)
        if len(vertices.primary_key) != 1:
            raise InputError(f"{vertices.name} needs a primary key of one column")
        cells = [quoted(vertices.primary_key[0]), "NULL"]
        cells += [f"{quoted(vertices.column(name))} AS {quoted(name)}" for name in values]
        parts.append(f"SELECT {', '.join(cells)} FROM {quoted(vertices.name)}")
        keys.append((vertices, vertices.primary_key[0]))
        own = ["NULL"] * len(values)
    for target in targets:
        _check_target(link, table, source, target)
        cells = [quoted(source), quoted(target), *own]
        if options.vertex_table is None and table.is_unique(source) and _are_numbers(table, source):
            cells[1] = _pointer(table, quoted(source), quoted(target))
        parts.append(f"SELECT {', '.join(cells)} FROM {quoted(table.name)} WHERE {tests}")
    pairs = sorted({(owner.name, key) for owner, key in keys if owner.is_a_table})
    return Source("\nUNION ALL ".join(parts), pairs)


def _pointer(table: Table, ids: str, target: str) -> str:
    marks = f"VALUES {', '.join(f'({mark})' for mark in ROOT_MARKS)}"
    rows = f"SELECT {ids} FROM {quoted(table.name)} WHERE {ids} IN ({marks})"
    return f"CASE WHEN {target} IN ({marks} EXCEPT {rows}) THEN NULL ELSE {target} END"


def _check_target(link: Link, table: Table, source: str, target: str) -> None:
    own, other = table.name.lower(), refers_to(link, table, target)
    home = refers_to(link, table, source) or (own if table.is_unique(source) else None)
    if home and other not in (None, home, own) and _are_numbers(table, source):
        raise foreign_target_error(source, target, other)


def _are_numbers(table: Table, column: str) -> bool:
    return affinity_of(table.types[column]) == "INT"


def _test(table: Table, test: Filter) -> str:
    """As in a file, an empty value stands for none."""
    column = table.column(test.column)
    cell, matches = quoted(column), ["0"]
    for value in test.values:
        if affinity_of(table.types[column]) != "TEXT":
            matches.append(f"{cell} = {literal(value)}")
            value = _TRUTHS.get(value.lower(), value)
        matches.append(f"{cell} = {literal(value)}")
        matches.append(f"coalesce(CAST({cell} AS TEXT), '') = {literal(value)}")
    return f"coalesce({' OR '.join(matches)}, 0) = {int(test.keep)}"
