"""The options `table`, `columns`, `where` and `vertex_table` are a short way to write a SELECT."""

from ...errors import InputError
from ...following.options import Filter, FollowOptions, Source
from ...following.wording import foreign_target_note, shared_sum_error
from .catalog import Table, read_table, refers_to
from .connection import Link, literal, quoted

_TRUTHS = {"true": "1", "t": "1", "false": "0", "f": "0"}


def table_source(
    link: Link, options: FollowOptions, values: list[str], is_new: bool
) -> tuple[Source, list[str]]:
    """Return the edges and notes on them. `values` are those that no source of items has."""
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
        cells = [quoted(source), quoted(target), *own]
        parts.append(f"SELECT {', '.join(cells)} FROM {quoted(table.name)} WHERE {tests}")
    pairs = sorted({(owner.name, key) for owner, key in keys if owner.is_a_table})
    return Source("\nUNION ALL ".join(parts), pairs), _notes(link, table, source, targets)


def _notes(link: Link, table: Table, source: str, targets: list[str]) -> list[str]:
    own = table.name.lower()
    home = refers_to(link, table, source) or (own if table.is_unique(source) else None)
    return [
        foreign_target_note(source, target, other)
        for target in targets
        if home and (other := refers_to(link, table, target)) and other not in (home, own)
    ]


def _test(table: Table, test: Filter) -> str:
    """As in a file, an empty value stands for none."""
    column = table.column(test.column)
    cell, matches = quoted(column), ["0"]
    for value in test.values:
        if "BOOL" in table.types[column].upper():
            value = _TRUTHS.get(value.lower(), value)
        matches.append(f"{cell} = {literal(value)}")
        matches.append(f"coalesce(CAST({cell} AS TEXT), '') = {literal(value)}")
    return f"coalesce({' OR '.join(matches)}, 0) = {int(test.keep)}"
