"""Bringing the counts from one committed state of the tables to a later one."""

import uuid
from collections import Counter
from typing import NamedTuple

from psycopg.sql import SQL

from ..errors import InputError, UnknownEdgeError, UnknownVertexError
from . import LOG
from .catalog import resolved
from .connection import Connection, configure, fetched
from .counts import CountsTable
from .graph import Changes, Row, RowGraph
from .objects import Objects
from .options import FollowOptions
from .plan import SPELLING, Plan, plan_of

# A backlog of more rows than this, and than a tenth of the graph's, is not read into memory.
_LONGEST_BACKLOG = 100_000
_ROWS_BETWEEN_VACUUMS = 10_000
_SCANS = ("enable_seqscan", "enable_bitmapscan")
# All that can change the rows, or what a name means, with no trigger firing.
_SHAPE = SQL("""
WITH RECURSIVE family (oid) AS (
    SELECT to_regclass(name)::oid FROM unnest($1::text[]) AS name
    UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = oid
)
SELECT EXISTS (SELECT FROM (SELECT FROM {pending} ORDER BY written LIMIT 1) AS oldest),
    (SELECT writer FROM {state}),
    md5(string_agg(concat_ws(' ', oid, relfilenode,
        ARRAY(SELECT (attnum, attname, atttypid, atttypmod) FROM pg_attribute
            WHERE attrelid = oid AND attname = ANY ($2::name[]) ORDER BY attnum),
        ARRAY(SELECT (tgname, t.xmin, tgenabled) FROM pg_trigger t
            WHERE tgrelid = family.oid AND tgname = ANY ($3::name[]) ORDER BY tgname)
    ), ' ' ORDER BY oid))
FROM family JOIN pg_class USING (oid)""")


class Loaded(NamedTuple):
    """What memory holds. It is good while `token` and `shape` are what the server says."""

    plan: Plan
    graph: RowGraph
    counts: CountsTable
    token: str
    shape: str


class Stepper:
    """Belongs to one connection. After an error, the last commit is in doubt: drop both."""

    def __init__(self, connection: Connection, objects: Objects, options: FollowOptions) -> None:
        self._connection = connection
        self._objects = objects
        self._options = options
        self._loaded: Loaded | None = None
        self._unvacuumed = 0
        self._pending = objects.pending.sql()
        names = filter(None, [options.table, options.vertex_table])
        self._tables = [resolved(connection, name).sql() for name in names]
        self._shape_query = _SHAPE.format(pending=self._pending, state=objects.state.sql())
        configure(connection, {"search_path": "pg_catalog, pg_temp", **SPELLING}, False)
        configure(connection, dict.fromkeys(_SCANS, "off"), False)

    def has_work(self) -> bool:
        if self._loaded is None:
            return True
        has_pending, *seen = self._look(self._loaded.plan)
        return has_pending or seen != [self._loaded.token, self._loaded.shape]

    def step(self) -> None:
        if self._loaded is None or not self._try_to_apply_pending(self._loaded):
            self._loaded = None  # before a second graph is built
            self._loaded = self._reload()
        if self._unvacuumed > _ROWS_BETWEEN_VACUUMS:
            self._unvacuumed = 0
            self._connection.execute(SQL("VACUUM (SKIP_LOCKED) {}").format(self._pending))

    def _begin(self) -> None:
        """Shut out other followers, and only then take the snapshot, at the next query."""
        begin = SQL("BEGIN ISOLATION LEVEL REPEATABLE READ; LOCK TABLE {} IN EXCLUSIVE MODE")
        self._connection.execute(begin.format(self._objects.state.sql()))

    def _look(self, plan: Plan) -> tuple[bool, str, str]:
        tables = [
            t.as_string(self._connection) for t in [*self._tables, self._objects.counts.sql()]
        ]
        columns = [
            column.name for origin in plan.origins for column in origin.keys + origin.amounts
        ]
        columns += [test.column for test in self._options.where]
        triggers = [self._objects.row_trigger(origin.role) for origin in plan.origins]
        [row] = self._connection.execute(self._shape_query, [tables, columns, triggers])
        return row[0], row[1], row[2]

    def _try_to_apply_pending(self, loaded: Loaded) -> bool:
        """Return False, with nothing changed, if the tables must be read again."""
        self._begin()
        is_current = self._look(loaded.plan)[1:] == (loaded.token, loaded.shape)
        if not (is_current and _applies(self._take_pending(loaded), loaded.graph)):
            self._connection.execute("ROLLBACK")
            return False
        loaded.counts.write_changes()
        self._connection.execute("COMMIT")
        return True

    def _take_pending(self, loaded: Loaded) -> Changes | None:
        """Return each origin's rows that have gone and come. Netting needs no order of commits."""
        most = max(_LONGEST_BACKLOG, loaded.graph.rows // 10)
        query = SQL(
            "DELETE FROM {0} "
            "WHERE ctid = ANY (ARRAY(SELECT ctid FROM {0} ORDER BY written LIMIT $1)) "
            "RETURNING role, old_row, new_row"
        )
        taken = self._connection.execute(query.format(self._pending), [most + 1], prepare=False)
        if taken.rowcount > most:
            return None
        self._unvacuumed += taken.rowcount
        nets: dict[str, Counter[Row]] = {origin.role: Counter() for origin in loaded.plan.origins}
        for role, old, new in taken:
            if old is None and new is None:
                return None
            if old:
                nets[role][tuple(old)] -= 1
            if new:
                nets[role][tuple(new)] += 1
        return [
            (origin, list((-nets[origin.role]).elements()), list(nets[origin.role].elements()))
            for origin in loaded.plan.origins
        ]

    def _reload(self) -> Loaded:
        connection = self._connection
        self._check_tables()
        self._begin()
        # TRUNCATE and ALTER ignore snapshots, so the locks come first. Going back to the savepoint
        # frees them as soon as the rows are read, and keeps the snapshot.
        lock = SQL("SAVEPOINT reading; LOCK TABLE {} IN ACCESS SHARE MODE")
        connection.execute(lock.format(SQL(", ").join(self._tables)))
        configure(connection, dict.fromkeys(_SCANS, "on"), True)
        plan = self._check_tables()
        graph = RowGraph(plan)
        with graph.index.transaction():
            for origin in plan.origins:
                for rows in fetched(connection, origin.query()):
                    graph.apply([(origin, [], rows)])
            connection.execute("ROLLBACK TO reading")
        configure(connection, dict.fromkeys(_SCANS, "on"), True)
        self._unvacuumed += connection.execute(SQL("DELETE FROM {}").format(self._pending)).rowcount
        counts = CountsTable(connection, self._objects.counts, plan, graph)
        counts.write_all()
        configure(connection, dict.fromkeys(_SCANS, "off"), True)
        claim = SQL("UPDATE {} SET writer = $1").format(self._objects.state.sql())
        connection.execute(claim, [uuid.uuid4().hex])
        _, token, shape = self._look(plan)
        connection.execute("COMMIT")
        return Loaded(plan, graph, counts, token, shape)

    def _check_tables(self) -> Plan:
        remedy = self._objects.remedy()
        if self._objects.stored_options(self._connection) is None:
            raise InputError(f"{self._objects.counts} is followed no longer")
        try:
            plan = plan_of(self._connection, self._options)
        except InputError as error:
            raise InputError(f"{error}. Undo that change, or {remedy}") from None
        query = "SELECT tgrelid FROM pg_trigger WHERE tgname = $1 AND tgenabled IN ('O', 'A')"
        for origin in plan.origins:
            trigger = self._objects.row_trigger(origin.role)
            logged = {oid for (oid,) in self._connection.execute(query, [trigger])}
            if silent := [member for member in origin.table.family if member.oid not in logged]:
                raise InputError(
                    f"the trigger {trigger} on {silent[0].name} is disabled or gone. Enable it "
                    f"and follow again, or {remedy}"
                )
        return plan


def _applies(changes: Changes | None, graph: RowGraph) -> bool:
    if changes is None:
        return False
    try:
        with graph.index.transaction():
            graph.apply(changes)
    except (UnknownEdgeError, UnknownVertexError):
        LOG.warning("a row has gone that no trigger had reported; reading the tables again")
        return False
    return True
