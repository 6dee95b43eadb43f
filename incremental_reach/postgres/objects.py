"""The tables, functions and triggers that are installed for one table of counts."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from psycopg.sql import SQL, Composable, Identifier, Literal

from ..errors import InputError
from .catalog import Name, oid_of
from .connection import Connection
from .plan import EDGES, SPELLING, VERTICES, Origin, Plan, as_record

_MARK = "Made by incremental-reach follow, and removed by incremental-reach unfollow."
_LONGEST_NAME = 63 - len("_log_vertices")

# The columns are read in a block of their own, so that no change to them can fail a write. It
# writes nothing, and so takes no transaction id. A session keeps the types that it first saw, so
# after a column is widened it needs a fresh plan. A row with neither side asks for a reload.
_LOG_CHANGE = SQL("""
DECLARE
    old_cells text[];
    new_cells text[];
BEGIN
    IF TG_OP <> 'TRUNCATE' THEN
        BEGIN
            BEGIN
                IF TG_OP <> 'INSERT' THEN old_cells := {old}; END IF;
                IF TG_OP <> 'DELETE' THEN new_cells := {new}; END IF;
            EXCEPTION WHEN OTHERS THEN
                IF TG_OP <> 'INSERT' THEN EXECUTE {replanned} INTO old_cells USING OLD; END IF;
                IF TG_OP <> 'DELETE' THEN EXECUTE {replanned} INTO new_cells USING NEW; END IF;
            END;
            IF old_cells IS NOT DISTINCT FROM new_cells THEN RETURN NULL; END IF;
        EXCEPTION WHEN OTHERS THEN
            old_cells := NULL;
            new_cells := NULL;
        END;
    END IF;
    IF to_regclass({pending_name}) IS NOT NULL THEN
        INSERT INTO {pending} (role, old_row, new_row) VALUES ({role}, old_cells, new_cells);
    END IF;
    RETURN NULL;
END""")
# Vacuum would lock out the writers to shorten the table, so it is read through its index instead.
_PENDING_TABLE = SQL("""CREATE TABLE {} (
    written timestamptz NOT NULL DEFAULT clock_timestamp(),
    role text,
    old_row text[],
    new_row text[]
) WITH (vacuum_truncate = false)""")


class Objects:
    """`state` has one row: the options, and a token of the follower that last wrote the counts."""

    def __init__(self, counts: Name) -> None:
        if len(counts.name.encode()) > _LONGEST_NAME:
            raise InputError(f"the name of {counts} may have {_LONGEST_NAME} bytes at most")
        self.counts = counts
        self.pending = self._beside("pending")
        self.state = self._beside("follower")
        digest = hashlib.sha256(str(counts).encode()).digest()
        self.lock_key = int.from_bytes(digest[:8], "big", signed=True)
        self._trigger_prefix = f"incremental_reach_{digest[:6].hex()}"

    def row_trigger(self, role: str) -> str:
        return f"{self._trigger_prefix}_{role}"

    def remedy(self) -> str:
        return f"run `incremental-reach unfollow` with --into {self.counts}, then follow again"

    def stored_options(self, connection: Connection) -> dict[str, Any] | None:
        """Return the options that these were installed with, or None if none is there."""
        tables = [self.state, self.pending, self.counts]
        marks = [_is_ours(connection, table) for table in tables]
        for table, is_ours in zip(tables, marks, strict=True):
            if is_ours is False:
                raise InputError(
                    f"{table} exists, and incremental-reach did not make it: choose another --into"
                )
        if not any(marks):
            return None
        query = SQL("SELECT options FROM {}").format(self.state.sql())
        row = connection.execute(query).fetchone() if all(marks) else None
        if row is None:
            raise InputError(f"a part of what keeps {self.counts} is gone: {self.remedy()}")
        return dict(row[0])

    def set_up_statements(self, connection: Connection, plan: Plan) -> Iterator[Composable]:
        columns = [
            SQL("{} {} NOT NULL").format(Identifier(name), SQL(kind))
            for name, kind in plan.count_columns().items()
        ]
        counts, pending, state = self.counts.sql(), self.pending.sql(), self.state.sql()
        yield SQL("CREATE TABLE {} ({}, PRIMARY KEY (vertex))").format(
            counts, SQL(", ").join(columns)
        )
        yield SQL("CREATE INDEX ON {} (count)").format(counts)
        yield _PENDING_TABLE.format(pending)
        yield SQL("CREATE INDEX ON {} (written)").format(pending)
        # Counts are behind until the first load, which this row asks for.
        yield SQL("INSERT INTO {} DEFAULT VALUES").format(pending)
        yield SQL("CREATE TABLE {} (options jsonb NOT NULL, writer text)").format(state)
        record = Literal(json.dumps(as_record(plan.options)))
        yield SQL("INSERT INTO {} VALUES ({})").format(state, record)
        for table in (pending, state):  # or a publication of all tables would refuse our writes
            yield SQL("ALTER TABLE {} REPLICA IDENTITY FULL").format(table)
        for table in (counts, pending, state):
            yield SQL("COMMENT ON TABLE {} IS {}").format(table, Literal(_MARK))
        for origin in plan.origins:
            yield from self._function_statements(connection, origin)
        for origin in plan.origins:  # last, since from here on the application's writes wait
            yield from self._trigger_statements(origin)

    def remove(self, connection: Connection) -> None:
        tables = [t for t in (self.state, self.pending, self.counts) if _is_ours(connection, t)]
        functions = [
            function
            for function in map(self._function, (EDGES, VERTICES))
            if _is_our_function(connection, function)
        ]
        if not tables and not functions:
            raise InputError(f"incremental-reach keeps no counts in {self.counts}")
        if self.state in tables:  # wait for a running follower's step
            connection.execute(SQL("LOCK TABLE {}").format(self.state.sql()))
        for function in functions:  # and with them their triggers
            connection.execute(SQL("DROP FUNCTION {}() CASCADE").format(function.sql()))
        for table in tables:
            connection.execute(SQL("DROP TABLE {}").format(table.sql()))

    def _beside(self, suffix: str) -> Name:
        return Name(self.counts.schema, f"{self.counts.name}_{suffix}")

    def _function(self, role: str) -> Name:
        return self._beside(f"log_{role}")

    def _function_statements(self, connection: Connection, origin: Origin) -> Iterator[Composable]:
        """It runs with its maker's rights, so the application's writes need no grant."""

        def cells(row: str) -> Composable:
            template = SQL("(CASE WHEN {} THEN ARRAY[{}] END)")
            return template.format(origin.condition(SQL(row)), origin.cells(SQL(row)))

        body = _LOG_CHANGE.format(
            old=cells("OLD"),
            new=cells("NEW"),
            replanned=Literal(SQL("SELECT {}").format(cells("($1)")).as_string(connection)),
            pending_name=Literal(self.pending.sql().as_string(connection)),
            pending=self.pending.sql(),
            role=Literal(origin.role),
        )
        spelling = SPELLING if origin.amounts or origin.filters else {}
        settings = [SQL(" SET {} = {}").format(Identifier(k), v) for k, v in spelling.items()]
        function = self._function(origin.role).sql()
        yield SQL(
            "CREATE FUNCTION {}() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER\n"
            "SET search_path = pg_catalog, pg_temp{} AS {}"
        ).format(function, SQL("").join(settings), Literal(body.as_string(connection)))
        yield SQL("COMMENT ON FUNCTION {}() IS {}").format(function, Literal(_MARK))
        # Only the table's owner may put it on a table, as making a partition does.
        yield SQL("REVOKE ALL ON FUNCTION {}() FROM PUBLIC").format(function)
        owner = Identifier(origin.table.family[0].owner)
        yield SQL("GRANT EXECUTE ON FUNCTION {}() TO {}").format(function, owner)

    def _trigger_statements(self, origin: Origin) -> Iterator[Composable]:
        """A trigger names no column, or it would keep that from being altered."""
        for member in origin.table.family:
            triggers = {f"{self.row_trigger(origin.role)}_truncate": ("TRUNCATE", "STATEMENT")}
            if not member.is_partition:  # a partition has its parent's
                triggers[self.row_trigger(origin.role)] = "INSERT OR UPDATE OR DELETE", "ROW"
            for name, (events, each) in triggers.items():
                yield SQL(
                    "CREATE TRIGGER {} AFTER {} ON {} FOR EACH {} EXECUTE FUNCTION {}()"
                ).format(
                    Identifier(name),
                    SQL(events),
                    member.name.sql(),
                    SQL(each),
                    self._function(origin.role).sql(),
                )
                if member.is_owned:  # also for writes that logical replication makes
                    enable = SQL("ALTER TABLE {} ENABLE ALWAYS TRIGGER {}")
                    yield enable.format(member.name.sql(), Identifier(name))


def _is_ours(connection: Connection, table: Name) -> bool | None:
    """Return None if there is no such table."""
    oid = oid_of(connection, table)
    if oid is None:
        return None
    [(comment,)] = connection.execute("SELECT obj_description($1, 'pg_class')", [oid])
    return bool(comment == _MARK)


def _is_our_function(connection: Connection, function: Name) -> bool:
    query = "SELECT obj_description(to_regprocedure($1), 'pg_proc')"
    [(comment,)] = connection.execute(query, [f"{function.sql().as_string(connection)}()"])
    return bool(comment == _MARK)
