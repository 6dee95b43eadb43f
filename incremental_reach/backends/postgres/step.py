"""The statements of one step, within its transaction."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack, closing
from typing import Any

import psycopg
from psycopg import errors
from psycopg.sql import SQL, Composable, Composed

from ...errors import InputError
from ...following.backend import BadRowError, Key, Row
from .column_types import searched_type
from .connection import Connection, fetched, message_of
from .counts import CountsTable
from .objects import Objects, ServerPlan
from .selects import rows_query

_OLDEST = SQL("SELECT role, old_row, new_row FROM {} ORDER BY written LIMIT {}")
_TAKE = SQL("DELETE FROM {} WHERE written > '-infinity'")
_WRITTEN = "written"  # the role of a pending row with the vertices that a guest has written
_BY_VALUE = (psycopg.DataError, errors.CardinalityViolation, errors.RaiseException)


class ServerStep:
    def __init__(
        self, connection: Connection, objects: Objects, plan: ServerPlan, counts: CountsTable
    ) -> None:
        self._connection = connection
        self._objects = objects
        self._plan = plan
        self._counts = counts
        self.taken = 0
        self._seen: str | None = None
        self._overwritten: list[str] = []
        self.is_guest = False
        """It is in an application's transaction, and leaves the pending rows to the leader."""
        self._readings = ExitStack()

    def close(self) -> None:
        """End any reading that an error has left half done."""
        self._readings.close()

    def pin_pending(self) -> None:
        """Where each statement has a snapshot of its own, take only what is pending by now."""
        query = SQL("SELECT ARRAY(SELECT ctid FROM {})::text").format(self._objects.pending.sql())
        [(self._seen,)] = self._connection.execute(query)

    @staticmethod
    def opening(connection: Connection, objects: Objects, plan: ServerPlan) -> list[str]:
        """Return the statements that come before the snapshot, which TRUNCATE and ALTER ignore.

        Going back to the savepoint frees the followed tables, and keeps the snapshot.
        """
        readable = [table.name.sql() for table in plan.tables() if table.is_lockable()]
        statements = [
            SQL("LOCK TABLE {} IN EXCLUSIVE MODE").format(objects.state.sql()),
            SQL("LOCK TABLE {} IN ROW EXCLUSIVE MODE NOWAIT").format(objects.counts.sql()),
            SQL("SAVEPOINT reading; SET LOCAL transaction_read_only = on"),
            *(SQL("LOCK TABLE {} IN ACCESS SHARE MODE NOWAIT").format(name) for name in readable),
            SQL("SET LOCAL cursor_tuple_fraction = 1"),
        ]
        return [statement.as_string(connection) for statement in statements]

    def pending_keys(self, most: int) -> list[set[Key] | None]:
        sources = len(self._plan.selects)
        query = _OLDEST.format(self._objects.pending.sql(), most + 1)
        rows = _rows_among(self._connection.execute(_by_index(query)))
        if len(rows) > most:
            find = SQL("SELECT unnest(new_row) FROM {} WHERE role = {}")
            written = self._connection.execute(find.format(self._objects.pending.sql(), _WRITTEN))
            self._overwritten = [vertex for (vertex,) in written]
            return [None] * sources
        watches = {watch.role: watch for watch in self._plan.watches}
        found: list[set[Key] | None] = [set() for _ in range(sources)]
        for role, old, new in rows:
            if role is None and new is None:  # the row that asks for a load
                found = [None] * sources
            self._overwritten += new if role == _WRITTEN else ()
            watch = watches.get(role)
            if watch is None or (keys := found[watch.source]) is None:
                continue
            if watch.key is None or not (old or new):
                found[watch.source] = None
                continue
            for key, *_ in filter(None, (old, new)):
                is_padded = key is not None and watch.key.type == "character"
                keys.add(key.rstrip(" ") if is_padded else key)
        return found

    def rows(self, source: int, keys: Collection[Key] | None) -> Iterator[list[Row]]:
        select = self._plan.selects[source]
        query, parameters = rows_query(select, self._plan.values[source], keys)
        try:
            yield from self._reading(query, parameters or None)
        except errors.ReadOnlySqlTransaction as error:
            raise InputError(f"{select.name} must change nothing: {message_of(error)}") from None
        except _BY_VALUE as error:
            if keys is not None:  # a load may find that the fault was in a pending key
                raise
            raise BadRowError(
                f"{select.name} fails on some row: {message_of(error)}. Mend that row"
            ) from None

    def keys_after(self, source: int, last: Key, most: int) -> list[str]:
        select = self._plan.selects[source]
        test = "IS NOT NULL" if last is None else f"> $1::text::{searched_type(select.columns[0])}"
        query = (
            f"SELECT c0::text FROM source_rows WHERE c0 {test} GROUP BY c0 ORDER BY source_rows.c0"
        )
        query = f"{select.with_rows(query)} LIMIT {most}"
        return [
            key
            for (key,) in self._connection.execute(query.encode(), None if last is None else [last])
        ]

    def overwritten(self) -> list[str]:
        return self._overwritten

    def end_reading(self) -> None:
        if self.is_guest:
            self._connection.execute("ROLLBACK TO reading")
            return
        take = _TAKE.format(self._objects.pending.sql())
        if self._seen is not None:
            take += SQL(" AND ctid = ANY ({}::tid[])").format(self._seen)
        cursor = self._connection.execute(SQL("ROLLBACK TO reading; {}").format(_by_index(take)))
        while cursor.nextset():
            self.taken = max(self.taken, cursor.rowcount)

    def stored_counts(self) -> Iterator[list[Row]]:
        return self._reading(self._counts.query(), None)

    def write(self, rows: Iterable[Row], gone: list[str], is_empty: bool) -> None:
        if self.is_guest:
            rows = list(rows)
            insert = SQL("INSERT INTO {} (role, new_row) VALUES ($1, $2::text[])")
            vertices = [*gone, *(row[0] for row in rows)]
            self._connection.execute(
                insert.format(self._objects.pending.sql()), [_WRITTEN, vertices]
            )
        self._counts.write(rows, gone, is_empty)

    def _reading(self, query: Composable, parameters: list[Any] | None) -> Iterator[list[Row]]:
        return self._readings.enter_context(closing(fetched(self._connection, query, parameters)))


def has_pending(connection: Connection, objects: Objects) -> bool:
    """Statements that are sent together are one transaction, which ends their local settings."""
    query = _by_index(_OLDEST.format(objects.pending.sql(), 1))
    return bool(
        _rows_among(connection.execute(SQL("SET LOCAL lock_timeout = 1; {}").format(query)))
    )


def _by_index(statement: Composed) -> Composed:
    """The pending table is mostly dead rows, which only its index passes over."""
    return SQL(
        "SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off; {}; "
        "SET LOCAL enable_seqscan TO DEFAULT; SET LOCAL enable_bitmapscan TO DEFAULT"
    ).format(statement)


def _rows_among(results: psycopg.Cursor[Row]) -> list[Row]:
    while results.description is None:
        results.nextset()
    return results.fetchall()
