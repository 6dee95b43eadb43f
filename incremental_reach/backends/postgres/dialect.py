"""PostgreSQL's answers to the questions of planning."""

from psycopg.sql import Identifier, Literal

from ...errors import InputError, shown
from ...following.dialect import Column, Dialect
from .catalog import ServerTable, read_table, resolved
from .column_types import INTEGERS, TEXTS, extreme_type, key_family, sum_type, vertex_type
from .connection import Connection
from .objects import Objects
from .selects import ServerSelect, described

_LONGEST_NAME = 63
_FEW_PAGES = 100
_IGNORES_CASE = """
SELECT EXISTS (SELECT FROM pg_collation
    WHERE NOT collisdeterministic AND pg_collation_for(c{}) COLLATE "C"
    IN (quote_ident(collname), concat(collnamespace::regnamespace, '.', quote_ident(collname))))
FROM (SELECT) AS one LEFT JOIN (SELECT * FROM source_rows LIMIT 0) AS none ON true"""


class ServerDialect(Dialect[ServerTable]):
    """Use it in a transaction."""

    exact_collation = '"C"'

    def __init__(self, connection: Connection, objects: Objects) -> None:
        self._connection, self._objects = connection, objects

    def table(self, name: str) -> ServerTable:
        return read_table(self._connection, resolved(self._connection, name))

    def described(self, name: str, text: str) -> ServerSelect:
        return described(self._connection, name, text)

    def is_ours(self, table: ServerTable) -> bool:
        return table.name in self._objects.tables()

    def is_large(self, table: ServerTable) -> bool:
        return sum(member.pages for member in table.family) > _FEW_PAGES

    def is_integer(self, column: Column) -> bool:
        return column.type in INTEGERS

    def folding(self, select: ServerSelect, places: tuple[int, ...]) -> str | None:
        self._connection.execute("SAVEPOINT asking")
        texts = [at for at in places if select.columns[at].type in TEXTS]
        queries = [select.with_rows(_IGNORES_CASE.format(at)).encode() for at in texts]
        found = [self._connection.execute(query).fetchone() for query in queries]
        self._connection.execute("ROLLBACK TO asking")
        return "{}" if (True,) in found else None

    def quoted(self, name: str) -> str:
        return Identifier(name).as_string(self._connection)

    def equals(self, column: Column, value: str) -> str:
        """A value is read as the column's type."""
        cell, text = self.quoted(column.name), Literal(value).as_string(self._connection)
        return f"{cell} = {text}" if value else f"coalesce({cell}::text, '') = ''"

    def type_of_ids(self, edges: ServerSelect, items: list[ServerSelect]) -> str:
        for select in items:
            key_family(select.columns[0])
            vertex_type([edges.columns[0], select.columns[1]])
        return vertex_type(edges.columns[:2])

    def type_of_figure(self, field: str, column: Column | None, is_sum: bool) -> str:
        if len(field.encode()) > _LONGEST_NAME:
            raise InputError(f"the column {shown(field)} may have {_LONGEST_NAME} bytes at most")
        if column is None:
            return "bigint"
        return sum_type(column)[0] if is_sum else extreme_type(column)

    def scale_of(self, column: Column) -> int | None:
        return sum_type(column)[1]

    def cast(self, cell: str, like: list[Column]) -> str:
        kind = vertex_type(like) if like[1:] else like[0].sized_type
        return f"{cell}::{kind}" if cell == "NULL" or like[0].type in TEXTS else cell

    def may_equal(self, key: Column, first: Column) -> bool:
        return key.type in key_family(first)

    def notes_on(self, table: ServerTable) -> list[str]:
        unseen = [member.name for member in table.family if member.kind in ("m", "f")]
        return [
            f"{name} can have no triggers, so only re-reading sees it change" for name in unseen
        ]
