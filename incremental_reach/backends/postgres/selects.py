"""One source's SELECT: what the server says of it, and the query that reads it."""

from collections.abc import Collection
from typing import Any

import psycopg
from psycopg import errors
from psycopg.sql import SQL, Composable

from ...errors import InputError
from ...following.backend import Key
from ...following.dialect import Column, Select
from .catalog import ServerTable, table_of
from .column_types import TIMES, searched_type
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

ServerSelect = Select[ServerTable]


def rows_query(
    select: ServerSelect, values: list[int], keys: Collection[Key] | None
) -> tuple[Composable, list[Any]]:
    """Return the query for some keys or all, with these of the further columns, as text."""
    cells = ", ".join(["c0::text", "c1::text", *(_value(select, at) for at in values)])
    tests, parameters = ["true"], []
    if keys is not None:
        tests = [f"c0 = ANY ($1::text[]::{searched_type(select.columns[0])}[])"]
        tests += ["c0 IS NULL"] * (None in keys)
        parameters.append([key for key in keys if key is not None])
    query = f"SELECT {cells} FROM source_rows WHERE {' OR '.join(tests)} ORDER BY source_rows.c0"
    return SQL(select.with_rows(query)), parameters


def _value(select: ServerSelect, at: int) -> str:
    kind = select.columns[at].type
    if kind in TIMES:
        return f"extract(epoch FROM c{at})::text || ' ' || c{at}::text"
    return f"c{at}::float8::text" if kind == "real" else f"c{at}::text"


def described(connection: Connection, name: str, text: str) -> ServerSelect:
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
