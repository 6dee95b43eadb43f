"""The options `table`, `columns`, `where` and `vertex_table` are a short way to write a SELECT."""

from psycopg.sql import SQL, Composable, Identifier, Literal

from ...errors import InputError
from ...following.options import ROOT_MARKS, Filter, FollowOptions
from ...following.wording import foreign_target_error, shared_sum_error
from .catalog import Column, Table, read_table, resolved, table_of
from .column_types import INTEGERS, TEXTS, vertex_type
from .connection import Connection
from .triggers import Watch


class TableEdges:
    """`select` is the SELECT, and `watches` are its keys, named as in every release."""

    def __init__(self, connection: Connection, options: FollowOptions, values: list[str]) -> None:
        """`values` are the names of the values that no source of items has."""
        assert options.table is not None
        self._connection = connection
        self._table = table = read_table(connection, resolved(connection, options.table))
        self._ends = ends = list(map(table.column, options.columns))
        filtered = [table.column(test.column) for test in options.where]
        self._has_vertex_table = options.vertex_table is not None
        vertices, key = table, ends[0]
        if options.vertex_table is not None:
            vertices = read_table(connection, resolved(connection, options.vertex_table))
            key = _primary_key(vertices)
        self._amounts = list(map(vertices.column, values))
        self._type = vertex_type([*ends, key])

        condition = SQL(" AND ").join([SQL("true"), *map(_test, options.where)])
        has_values = not self._has_vertex_table
        parts = [self._select(table, ends[0], end, has_values, condition) for end in ends[1:]]
        used = [*ends, *filtered, *(self._amounts if has_values else [])]
        watches = [Watch("edges", 0, table, ends[0], used)]
        if self._has_vertex_table:
            parts.append(self._select(vertices, key, None, True, SQL("true")))
            watches.append(Watch("vertices", 0, vertices, key, [key, *self._amounts]))
        self.select = SQL("\nUNION ALL ").join(parts).as_string(connection)
        self.watches = [watch for watch in watches if watch.table.family[0].is_a_table()]

    def check_sums(self, sums: list[str]) -> None:
        source, table = self._ends[0], self._table
        is_summed = any(amount.name in sums for amount in self._amounts)
        is_ambiguous = not (self._has_vertex_table or source.is_unique)
        if is_summed and is_ambiguous and table.family[0].is_a_table():
            raise shared_sum_error(source.name, table.name)

    def check_targets(self) -> None:
        source, *targets = self._ends
        home = source.refers_to or (self._table.oid if source.is_unique else None)
        for target in targets if home is not None and source.type in INTEGERS else ():
            if target.refers_to is not None and target.refers_to not in (home, self._table.oid):
                other = table_of(self._connection, target.refers_to).name
                raise foreign_target_error(source.name, target.name, other)

    def _select(
        self, table: Table, key: Column, target: Column | None, has_values: bool, test: Composable
    ) -> Composable:
        cells = [self._end(key), self._end(target)]
        if target and key.is_unique and key.type in INTEGERS and not self._has_vertex_table:
            marks = SQL(f"VALUES {', '.join(f'({mark})' for mark in ROOT_MARKS)}")
            rows = SQL("SELECT {0} FROM {1} WHERE {0} IN ({2})").format(
                cells[0], table.name.sql(), marks
            )
            pointer = SQL("CASE WHEN {0} IN ({1} EXCEPT {2}) THEN NULL ELSE {0} END AS {0}")
            cells[1] = pointer.format(cells[1], marks, rows)
        for amount in self._amounts:
            value = Identifier(amount.name) if has_values else SQL(f"NULL::{amount.sized_type}")
            cells.append(SQL("{} AS {}").format(value, Identifier(amount.name)))
        return SQL("SELECT {} FROM {} WHERE {}").format(
            SQL(", ").join(cells), table.name.sql(), test
        )

    def _end(self, column: Column | None) -> Composable:
        if column is None:
            return SQL(f"NULL::{self._type}")
        cast = f"::{self._type}" if column.type in TEXTS else ""
        return SQL("{}{}").format(Identifier(column.name), SQL(cast))


def _primary_key(table: Table) -> Column:
    for column in table.columns.values():
        if column.is_primary_key:
            return column
    raise InputError(f"{table.name} needs a primary key of one column")


def _test(test: Filter) -> Composable:
    """A value is read as the column's type. As in a file, an empty one stands for none."""
    cell = Identifier(test.column)
    matches = [
        SQL("{} = {}").format(cell, Literal(value))
        if value
        else SQL("coalesce({}::text, '') = ''").format(cell)
        for value in test.values
    ]
    verdict = SQL("IS TRUE" if test.keep else "IS NOT TRUE")
    return SQL("({}) {}").format(SQL(" OR ").join([SQL("false"), *matches]), verdict)
