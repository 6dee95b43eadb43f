"""The options `table`, `columns`, `where` and `vertex_table` are a short way to write a SELECT."""

from ..errors import InputError
from .dialect import Column, Dialect, T, Table, Watch
from .options import FollowOptions

ROOT_MARKS = ("0", "-1")
"""In a table with a row for each vertex, a pointer to one of these that has no row is none."""


def table_edges(
    dialect: Dialect[T], options: FollowOptions, values: list[str], is_new: bool
) -> tuple[str, list[Watch[T]]]:
    """Return the SELECT and its keys. `values` are those that no source of items has."""
    assert options.table is not None
    table = dialect.table(options.table)
    source, *targets = ends = list(map(table.column, options.columns))
    vertices, key = table, source
    if options.vertex_table is not None:
        vertices = dialect.table(options.vertex_table)
        key = _primary_key(vertices)
    elif is_new and set(values) & set(options.sum) and table.is_a_table and not source.is_unique:
        raise InputError(  # a number on each row of edges is more likely the edge's
            f"a sum belongs to the row's {source.name}, which must then be unique in {table.name}: "
            "add a unique constraint, or sum a column of a --vertex-table"
        )
    amounts = list(map(vertices.column, values))

    def end(column: Column | None) -> str:
        return dialect.cast("NULL" if column is None else dialect.quoted(column.name), [*ends, key])

    own = [
        f"{dialect.quoted(c.name)} AS {dialect.quoted(v)}"
        for c, v in zip(amounts, values, strict=True)
    ]
    used = [*ends, *(table.column(test.column) for test in options.where)]
    parts, watches = [], [Watch("edges", 0, table, source, used)]
    if options.vertex_table is None:
        used += amounts
    else:
        parts.append(f"SELECT {', '.join([end(key), end(None), *own])} FROM {vertices.sql}")
        watches.append(Watch("vertices", 0, vertices, key, [key, *amounts]))
        own = [dialect.cast("NULL", [amount]) for amount in amounts]
    condition = _condition(dialect, table, options)
    for target in targets:
        cells = [end(source), end(target), *own]
        if dialect.is_integer(source):
            _check_target(table, source, target)
            if source.is_unique and options.vertex_table is None:
                cells[1] = _unless_a_root(
                    table, *(dialect.quoted(c.name) for c in (source, target))
                )
        parts.append(f"SELECT {', '.join(cells)} FROM {table.sql} WHERE {condition}")
    return "\nUNION ALL ".join(parts), [watch for watch in watches if watch.table.is_a_table]


def _primary_key(table: Table) -> Column:
    for column in table.columns.values():
        if column.is_primary_key:
            return column
    raise InputError(f"{table.name} needs a primary key of one column")


def _condition(dialect: Dialect[T], table: T, options: FollowOptions) -> str:
    tests = ["1 = 1"]
    for name, values, keep in options.where:
        matches = " OR ".join(["1 = 0", *(dialect.equals(table.column(name), v) for v in values)])
        tests.append(f"({matches}) IS {'' if keep else 'NOT '}TRUE")
    return " AND ".join(tests)


def _check_target(table: Table, source: Column, target: Column) -> None:
    home = source.refers_to or (table.oid if source.is_unique else None)
    if home is not None and target.refers_to not in (None, home, table.oid):
        raise InputError(
            f"{target.name} leads to another table than {source.name} does, so equal numbers in "
            "two tables would be one vertex. To count the rows of one table under those of "
            "another, follow it as `items`"
        )


def _unless_a_root(table: Table, ids: str, pointer: str) -> str:
    marks = f"VALUES {', '.join(f'({mark})' for mark in ROOT_MARKS)}"
    rows = f"SELECT {ids} FROM {table.sql} WHERE {ids} IN ({', '.join(ROOT_MARKS)})"
    return (
        f"CASE WHEN {pointer} IN ({marks} EXCEPT {rows}) THEN NULL ELSE {pointer} END AS {pointer}"
    )
