"""Reading and writing the table of counts."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from operator import itemgetter
from typing import TypeVar

from psycopg import errors
from psycopg.sql import SQL, Composable, Identifier

from ...errors import shown
from ...following.backend import BadRowError, Row
from ...following.dialect import Column
from .catalog import Name
from .column_types import searched_type
from .connection import Connection, message_of

_Item = TypeVar("_Item")

_ROWS_TO_A_WRITE = 5_000
_NEEDS_ESCAPING = re.compile(r"[\\\t\n\r]")
_UPSERT = """
INSERT INTO {counts} AS kept ({fields}) SELECT {typed} FROM ROWS FROM ({arrays}) AS given ({fields})
ON CONFLICT (vertex) DO UPDATE SET ({fields}) = ROW({new})
WHERE ROW({old}) IS DISTINCT FROM ROW({new})"""


class CountsTable:
    def __init__(self, connection: Connection, name: Name, columns: dict[str, str]) -> None:
        self._connection = connection
        self._name = name
        self._columns = columns
        self._fields = list(map(Identifier, columns))
        self._upsert = self._upsert_statement()

    def query(self) -> Composable:
        """Return the query for all rows, as text."""
        cells = SQL(", ").join(map(SQL("{}::text").format, self._fields))
        return SQL("SELECT {} FROM {}").format(cells, self._name.sql())

    def write(self, rows: Iterable[Row], gone: list[str], is_empty: bool) -> None:
        delete = SQL("DELETE FROM {} WHERE vertex = ANY ($1::text[]::{}[])")
        # An item may hang on a key that the column cannot hold, and a cast to its type could cut.
        kind = self._columns["vertex"]
        vertex_type = SQL(searched_type(Column("vertex", kind.partition("(")[0], kind)))
        for vertices in _chunks(gone):
            self._connection.execute(delete.format(self._name.sql(), vertex_type), [vertices])
        longest = ""

        def measured_chunks() -> Iterator[list[Row]]:
            nonlocal longest
            for chunk in _chunks(rows):
                longest = max(longest, *map(itemgetter(0), chunk), key=len)
                yield chunk

        put = self._add if is_empty else self._replace
        try:
            put(measured_chunks())
        except errors.ProgramLimitExceeded as error:
            raise BadRowError(
                f"the key {shown(longest)} is too long for {self._name}: {message_of(error)}. "
                "Shorten it"
            ) from None
        except errors.NumericValueOutOfRange as error:
            raise BadRowError(f"a sum is too large for {self._name}: {message_of(error)}") from None

    def _add(self, chunks: Iterable[list[Row]]) -> None:
        """COPY cannot change a row, but the server adds one chunk while the next is made."""
        fields = SQL(", ").join(self._fields)
        statement = SQL("COPY {} ({}) FROM STDIN").format(self._name.sql(), fields)
        with self._connection.cursor().copy(statement) as copy:
            for rows in chunks:
                if text := _as_plain_text(rows):
                    copy.write(text)
                else:
                    for row in rows:
                        copy.write_row(row)

    def _replace(self, chunks: Iterable[list[Row]]) -> None:
        # JSON is several times quicker to write than an array. SQL_ASCII cannot read its escapes.
        for rows in chunks:
            columns = [json.dumps(column, ensure_ascii=False) for column in zip(*rows, strict=True)]
            self._connection.execute(self._upsert, columns)

    def _upsert_statement(self) -> str:
        fields, comma = self._fields, SQL(", ")
        statement = SQL(_UPSERT).format(
            counts=self._name.sql(),
            fields=comma.join(fields),
            typed=comma.join(map(SQL("{}::{}").format, fields, map(SQL, self._columns.values()))),
            arrays=comma.join(
                SQL(f"json_array_elements_text(${n + 1})") for n in range(len(fields))
            ),
            old=comma.join(map(SQL("kept.{}").format, fields)),
            new=comma.join(map(SQL("excluded.{}").format, fields)),
        )
        return statement.as_string(self._connection)


def _as_plain_text(rows: list[Row]) -> str:
    """Write many rows at once, which is several times quicker, or none if a cell needs escaping."""
    cells = list(chain.from_iterable(rows))
    if None in cells or _NEEDS_ESCAPING.search("".join(cells)):
        return ""
    return "\n".join(map("\t".join, rows)) + "\n"


def _chunks(items: Iterable[_Item]) -> Iterator[list[_Item]]:
    remaining = iter(items)
    while chunk := list(islice(remaining, _ROWS_TO_A_WRITE)):
        yield chunk
