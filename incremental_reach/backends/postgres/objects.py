"""The tables that are installed for one table of counts, and the names of all the rest."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from psycopg.sql import SQL, Composed, Identifier, Literal

from ...errors import InputError
from ...following.planning import FullPlan
from ...following.wording import remedy
from .catalog import Name, ServerTable, oid_of
from .connection import Connection

ServerPlan = FullPlan[ServerTable]

MESSAGE = "message"  # the role of a pending row that one follower has left for another
MARK = "Made by incremental-reach follow, and removed by incremental-reach unfollow."
_LONGEST_NAME = 63 - len("_log_vertices")

# Version 1 logged whole rows, and kept the options in the state's row. The tables are the same, so
# that taking one over locks nothing. This row makes a follower of version 1 refuse them.
VERSION = {"version": 2}
# Vacuum would lock out the writers to shorten the table, so it is read through its index instead.
_PENDING_TABLE = SQL("""CREATE {}TABLE {} (
    written timestamptz NOT NULL DEFAULT clock_timestamp(),
    role text,
    old_row text[],
    new_row text[]
) WITH (vacuum_truncate = false)""")
_FUNCTIONS = """
SELECT proname FROM pg_proc WHERE pronamespace = to_regnamespace(quote_ident($1))
    AND left(proname, length($2::text)) = $2::text
    AND substr(proname, length($2::text) + 1) ~ '^(edges|vertices|[0-9a-f]{8})$'
    AND obj_description(oid, 'pg_proc') = $3"""


class Objects:
    """`state` has a token of the follower that last loaded the counts.

    The options are the comment on its column `options`, and so survive a dump of the schema alone.
    Any role can read that, so it has only digests of the SELECTs.
    """

    def __init__(self, counts: Name) -> None:
        if len(counts.name.encode()) > _LONGEST_NAME:
            raise InputError(f"the name of {counts} may have {_LONGEST_NAME} bytes at most")
        self.counts = counts
        self.pending = self._beside("pending")
        self.state = self._beside("follower")
        digest = hashlib.sha256(str(counts).encode()).digest()
        self.lock_key = int.from_bytes(digest[:8], "big", signed=True)
        self.trigger_prefix = f"incremental_reach_{digest[:6].hex()}_"

    def tables(self) -> list[Name]:
        return [self.state, self.pending, self.counts]

    def trigger(self, role: str) -> str:
        return self.trigger_prefix + role

    def function(self, role: str) -> Name:
        return self._beside(f"log_{role}")

    def has_function(self, connection: Connection, role: str) -> bool:
        return self.function(role) in self._functions(connection)

    def are_installed(self, connection: Connection) -> bool:
        marks = [_is_ours(connection, table) for table in self.tables()]
        for table, is_ours in zip(self.tables(), marks, strict=True):
            if is_ours is False:
                raise InputError(
                    f"{table} exists, and incremental-reach did not make it: choose another --into"
                )
        if any(marks) and not all(marks):
            raise InputError(f"{self.tables()[marks.index(None)]} is gone: {remedy(self.counts)}")
        return all(marks)

    def stored_options(self, connection: Connection) -> dict[str, Any] | None:
        """Return the options, which version 1 may have lost."""
        query = "SELECT col_description($1, 1)"
        [(comment,)] = connection.execute(query, [oid_of(connection, self.state)])
        if comment is not None:
            return dict(json.loads(comment))
        rows = connection.execute(SQL("SELECT options::text FROM {}").format(self.state.sql()))
        records = [json.loads(text) for (text,) in rows]
        return next((record for record in records if record != VERSION), None)

    def table_statements(self, columns: dict[str, str], is_logged: bool) -> Iterator[Composed]:
        fields = [
            SQL("{} {}").format(Identifier(name), SQL(kind)) for name, kind in columns.items()
        ]
        counts, pending, state = self.counts.sql(), self.pending.sql(), self.state.sql()
        kind = SQL("" if is_logged else "UNLOGGED ")
        yield SQL("CREATE {}TABLE {} ({}, PRIMARY KEY (vertex))").format(
            kind, counts, SQL(", ").join(fields)
        )
        yield SQL("CREATE INDEX ON {} (count)").format(counts)
        yield _PENDING_TABLE.format(kind, pending)
        yield SQL("CREATE INDEX ON {} (written)").format(pending)
        # Counts are behind until the first load, which this row asks for.
        yield SQL("INSERT INTO {} DEFAULT VALUES").format(pending)
        yield SQL("CREATE {}TABLE {} (options jsonb NOT NULL, writer text)").format(kind, state)
        for table in (pending, state):  # or a publication would refuse our writes
            yield SQL("ALTER TABLE {} REPLICA IDENTITY FULL").format(table)
        for table in (counts, pending, state):
            yield SQL("COMMENT ON TABLE {} IS {}").format(table, Literal(MARK))

    def option_statements(self, record: dict[str, Any]) -> Iterator[Composed]:
        state = self.state.sql()
        yield SQL("COMMENT ON COLUMN {}.options IS {}").format(state, Literal(json.dumps(record)))
        yield from self.claim_statements("")
        # It holds nothing secret, and pg_dump fails on a table that it may not read.
        yield SQL("GRANT SELECT ON {} TO PUBLIC").format(state)

    def claim_statements(self, token: str) -> Iterator[Composed]:
        state = self.state.sql()
        yield SQL("DELETE FROM {}").format(state)
        yield SQL("INSERT INTO {} VALUES ({}, {})").format(state, json.dumps(VERSION), token)

    def messages(self, connection: Connection) -> list[str]:
        query = SQL("SELECT new_row[1] FROM {} WHERE role = {} ORDER BY written")
        return [text for (text,) in connection.execute(query.format(self.pending.sql(), MESSAGE))]

    def watched_tables(self, connection: Connection) -> list[int]:
        query = "SELECT tgrelid FROM pg_trigger WHERE starts_with(tgname, $1)"
        return [oid for (oid,) in connection.execute(query, [self.trigger_prefix])]

    def removal(self, connection: Connection) -> Iterator[Composed]:
        tables = [table for table in self.tables() if _is_ours(connection, table)]
        functions = self._functions(connection)
        if not tables and not functions:
            raise InputError(f"incremental-reach keeps no counts in {self.counts}")
        if self.state in tables:  # a running follower's step must end first
            yield SQL("LOCK TABLE {}").format(self.state.sql())
        for function in functions:  # and with them their triggers
            yield SQL("DROP FUNCTION {}() CASCADE").format(function.sql())
        for table in tables:
            yield SQL("DROP TABLE {}").format(table.sql())

    def _functions(self, connection: Connection) -> list[Name]:
        rows = connection.execute(_FUNCTIONS, [*self.function(""), MARK])
        return [Name(self.counts.schema, name) for (name,) in rows]

    def _beside(self, suffix: str) -> Name:
        return Name(self.counts.schema, f"{self.counts.name}_{suffix}")


def _is_ours(connection: Connection, table: Name) -> bool | None:
    """Return None if there is no such table."""
    oid = oid_of(connection, table)
    if oid is None:
        return None
    [(comment,)] = connection.execute("SELECT obj_description($1, 'pg_class')", [oid])
    return bool(comment == MARK)
