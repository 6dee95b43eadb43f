"""Writing the table of counts. Only the rows that differ are written."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

from psycopg.sql import SQL, Identifier

from .catalog import Name, read_table
from .connection import ROWS_AT_A_TIME, Connection, fetched
from .graph import RowGraph
from .plan import Plan

_Item = TypeVar("_Item")

_UPSERT = """
INSERT INTO {counts} AS kept ({fields}) SELECT {typed} FROM ROWS FROM ({arrays}) AS given ({fields})
ON CONFLICT (vertex) DO UPDATE SET ({fields}) = ROW({new}) WHERE ROW({old}) <> ROW({new})"""


def _chunks(items: Iterable[_Item]) -> Iterator[list[_Item]]:
    remaining = iter(items)
    while chunk := list(islice(remaining, ROWS_AT_A_TIME)):
        yield chunk


class CountsTable:
    def __init__(self, connection: Connection, name: Name, plan: Plan, graph: RowGraph) -> None:
        self._connection = connection
        self._name = name
        self._columns = plan.count_columns()
        self._graph = graph

    def write_changes(self) -> None:
        self._write(self._graph.index.drain_changes(removed=True))

    def write_all(self) -> None:
        """Compare a new graph with the table."""
        self._match_types()
        changes = self._graph.index.drain_changes(removed=True)  # every vertex, the first time
        _, *numbers = self._columns
        query = SQL("SELECT vertex::text, {} FROM {}").format(
            SQL(", ").join(map(Identifier, numbers)), self._name.sql()
        )
        is_empty = True
        for row in chain.from_iterable(fetched(self._connection, query)):
            is_empty = False
            count = changes.setdefault(row[0], 0)
            if count and self._graph.counts_row(row[0], count) == row:
                del changes[row[0]]
        if is_empty:
            self._fill(changes)
        else:
            self._write(changes)

    def _match_types(self) -> None:
        """Follow a column of the application's that has another type now."""
        table = read_table(self._connection, self._name)
        for name, kind in self._columns.items():
            if table.column(name).sized_type != kind:
                self._connection.execute(SQL("DELETE FROM {}").format(self._name.sql()))
                alter = SQL("ALTER TABLE {} ALTER {} TYPE {} USING NULL")
                self._connection.execute(
                    alter.format(self._name.sql(), Identifier(name), SQL(kind))
                )

    def _fill(self, counts: dict[str, int]) -> None:
        """COPY cannot change a row, but it adds rows in half the time."""
        fields = SQL(", ").join(map(Identifier, self._columns))
        statement = SQL("COPY {} ({}) FROM STDIN").format(self._name.sql(), fields)
        with self._connection.cursor().copy(statement) as copy:
            for vertex, count in counts.items():
                copy.write_row(self._graph.counts_row(vertex, count))

    def _write(self, changes: dict[str, int]) -> None:
        """A count of 0 is a vertex that has gone."""
        vertex_type = SQL(self._columns["vertex"])
        delete = SQL("DELETE FROM {} WHERE vertex = ANY ($1::text[]::{}[])")
        for gone in _chunks(vertex for vertex, count in changes.items() if not count):
            self._connection.execute(delete.format(self._name.sql(), vertex_type), [gone])
        rows = (self._graph.counts_row(vertex, n) for vertex, n in changes.items() if n)
        for chunk in _chunks(rows):
            # JSON is several times quicker to write than an array.
            columns = [json.dumps(list(map(str, column))) for column in zip(*chunk, strict=True)]
            self._connection.execute(self._upsert(), columns)

    def _upsert(self) -> str:
        fields = list(map(Identifier, self._columns))
        kinds = map(SQL, self._columns.values())
        comma = SQL(", ")
        return (
            SQL(_UPSERT)
            .format(
                counts=self._name.sql(),
                fields=comma.join(fields),
                typed=comma.join(map(SQL("{}::{}").format, fields, kinds)),
                arrays=comma.join(
                    SQL(f"json_array_elements_text(${n + 1})") for n in range(len(fields))
                ),
                old=comma.join(map(SQL("kept.{}").format, fields)),
                new=comma.join(map(SQL("excluded.{}").format, fields)),
            )
            .as_string(self._connection)
        )
