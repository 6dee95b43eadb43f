"""One source's SELECT: what the server says of it, and the query that reads it."""

from collections.abc import Collection
from typing import Any, NamedTuple

import psycopg
from psycopg import errors
from psycopg.sql import SQL, Composable

from ...errors import InputError
from ...following.backend import Key
from .catalog import Column, Table, table_of
from .column_types import TEXTS, TIMES, searched_type
from .connection import Connection, message_of

_NO_QUERY = (psycopg.NotSupportedError, errors.ReadOnlySqlTransaction)
# Planning a query locks all that it reads, behind views too.
_LOCKED = """
SELECT DISTINCT relation FROM pg_locks JOIN pg_class ON pg_class.oid = relation
WHERE pid = pg_backend_pid() AND relkind IN ('r', 'p', 'v', 'm', 'f') AND pg_class.oid >= 16384
ORDER BY relation"""
_NAMED = """
WITH RECURSIVE named (relation) AS (
    SELECT 'pg_temp.incremental_reach_probe'::regclass::oid
    UNION SELECT refobjid FROM named JOIN pg_rewrite r ON ev_class = relation
    JOIN pg_depend ON (classid, objid, refclassid) = (r.tableoid, r.oid, 'pg_class'::regclass)
)
TABLE named"""
_TYPES = """
SELECT format_type(type, NULL), format_type(type, modifier)
FROM unnest($1::oid[], $2::int[]) WITH ORDINALITY AS given (type, modifier, place) ORDER BY place"""
_IGNORES_CASE = """
SELECT EXISTS (SELECT FROM pg_collation
    WHERE NOT collisdeterministic AND pg_collation_for({0}) COLLATE "C"
    IN (quote_ident(collname), concat(collnamespace::regnamespace, '.', quote_ident(collname))))
FROM (SELECT) AS one LEFT JOIN (SELECT * FROM {1} LIMIT 0) AS none ON true"""
# Equal ids may be spelled in several ways. Each gets one spelling: that of a source, if any.
_ONE_SPELLING = """
SELECT {cells} FROM {rows} LEFT JOIN (
    SELECT id, (array_agg(id ORDER BY place, id COLLATE "C"))[1] COLLATE "C" AS label
    FROM ({ends}) AS ends (id, place) GROUP BY id
) AS spelled ON spelled.id = c{at}"""


class Select(NamedTuple):
    name: str
    text: str
    columns: list[Column]
    tables: list[Table]
    """The tables and views that it reads, but for the partitions and heirs of those."""
    origin: tuple[int, int]
    """The table and the column that its first column comes from, or zeros."""

    def rows(self) -> Composable:
        """Return it as a subquery, whose columns are c0, c1 and so on."""
        names = ", ".join(f"c{at}" for at in range(len(self.columns)))
        return SQL(f"(\n{self.text}\n) AS source_rows ({names})")

    def query(
        self, values: list[int], keys: Collection[Key] | None
    ) -> tuple[Composable, list[Any]]:
        """Return the query for some keys or all, with these of the further columns, as text."""
        cells = ["c0::text", "c1::text", *(self._value(at) for at in values)]
        tests, parameters = ["true"], []
        if keys is not None:
            tests = [f"c0 = ANY ($1::text[]::{searched_type(self.columns[0])}[])"]
            tests += ["c0 IS NULL"] * (None in keys)
            parameters.append([key for key in keys if key is not None])
        query = SQL("SELECT {} FROM {} WHERE {} ORDER BY source_rows.c0")
        return query.format(SQL(", ".join(cells)), self.rows(), SQL(" OR ".join(tests))), parameters

    def keys_query(self, last: Key, most: int) -> tuple[Composable, list[Any]]:
        test = "IS NOT NULL" if last is None else f"> $1::text::{searched_type(self.columns[0])}"
        query = SQL(
            "SELECT c0::text FROM {} WHERE c0 {} GROUP BY c0 ORDER BY source_rows.c0 LIMIT {}"
        )
        return query.format(self.rows(), SQL(test), most), [] if last is None else [last]

    def _value(self, at: int) -> str:
        kind = self.columns[at].type
        if kind in TIMES:
            return f"extract(epoch FROM c{at})::text || ' ' || c{at}::text"
        return f"c{at}::float8::text" if kind == "real" else f"c{at}::text"


def described(connection: Connection, name: str, text: str) -> Select:
    """Call this in a transaction. It runs nothing."""
    held = {oid for (oid,) in connection.execute(_LOCKED)}  # by the application's transaction
    connection.execute("SAVEPOINT describing; SET LOCAL transaction_read_only = on")
    try:
        # The server takes just one statement if a binary answer is asked for, and DECLARE takes
        # nothing but a query that changes nothing.
        connection.execute(f"DECLARE describing NO SCROLL CURSOR FOR {text}".encode(), binary=True)
    except errors.InsufficientPrivilege:
        raise
    except (psycopg.ProgrammingError, psycopg.DataError, *_NO_QUERY) as error:
        raise InputError(f"{name} must be one SELECT that works: {message_of(error)}") from None
    result = connection.execute("FETCH 0 FROM describing").pgresult
    assert result is not None
    places = range(result.nfields)
    if len(places) < 2:
        ends = "a vertex and a target" if name == "edges" else "an item and a vertex"
        raise InputError(f"{name} must have at least two columns, {ends}")
    types = connection.execute(_TYPES, [list(map(f, places)) for f in (result.ftype, result.fmod)])
    columns = [Column((result.fname(at) or b"").decode(), *kinds) for at, kinds in enumerate(types)]
    locked = [oid for (oid,) in connection.execute(_LOCKED)]
    connection.execute("ROLLBACK TO describing")
    if held:
        named = _named_tables(connection, text)
        locked = [oid for oid in locked if oid in named or oid not in held]
    children = "SELECT inhrelid FROM pg_inherits WHERE inhparent = ANY ($1::oid[])"
    members = {oid for (oid,) in connection.execute(children, [locked])}
    tables = [table_of(connection, oid) for oid in locked if oid not in members]
    connection.execute("ROLLBACK TO describing; RELEASE describing")
    return Select(name, text, columns, tables, (result.ftable(0), result.ftablecol(0)))


def _named_tables(connection: Connection, text: str) -> set[int]:
    """Unlike the locks, this misses what a function reads. The caller undoes the view."""
    view = f"CREATE TEMP VIEW incremental_reach_probe AS SELECT FROM (\n{text}\n) AS source_rows"
    connection.execute(view.encode(), binary=True)
    return {oid for (oid,) in connection.execute(_NAMED)}


def ignores_case(connection: Connection, select: Select, places: tuple[int, ...]) -> bool:
    """Tell whether the server takes some different texts in these columns for equal."""
    connection.execute("SAVEPOINT asking")
    found = [
        connection.execute(SQL(_IGNORES_CASE).format(SQL(f"c{at}"), select.rows())).fetchone()
        for at in places
        if select.columns[at].type in TEXTS
    ]
    connection.execute("ROLLBACK TO asking")
    return (True,) in found


def with_one_spelling(
    connection: Connection, select: Select, at: int, ids: Select, places: tuple[int, ...]
) -> Select:
    """Spell a column as those places of `ids` spell the same id, the first by preference.

    A spelling may depend on any row, so the result can only be read whole.
    """
    cells = [f"c{n}" for n in range(len(select.columns))]
    cells[at] = f'coalesce(label, c{at} COLLATE "C")'
    ends = [SQL(f"SELECT c{place}, {place} FROM {{}}").format(ids.rows()) for place in places]
    query = SQL(_ONE_SPELLING).format(
        cells=SQL(", ".join(cells)), rows=select.rows(), ends=SQL(" UNION ALL ").join(ends), at=at
    )
    tables = {table.oid: table for table in [*select.tables, *ids.tables]}
    return select._replace(text=query.as_string(connection), tables=list(tables.values()))
