"""A follower's dealings with one server: setting up, taking the lead, and stepping."""

import time
import uuid
from collections.abc import Iterator
from contextlib import (
    AbstractContextManager,
    ExitStack,
    closing,
    contextmanager,
    nullcontext,
    suppress,
)
from typing import Any, NamedTuple

import psycopg
from psycopg.sql import SQL

from ...errors import InputError
from ...following.backend import (
    LONG_WAIT,
    BusyError,
    OutdatedError,
    PassingError,
    Pause,
    Plan,
    Status,
)
from ...following.database import Database, Trial
from ...following.messages import fault_in
from ...following.options import FollowOptions
from ...following.wording import blaming_changes
from .catalog import oid_of, resolved
from .connection import (
    borrowed,
    checked_conninfo,
    connect,
    is_in_transaction,
    reporting,
    transaction,
)
from .counts import CountsTable
from .installing import Installation, remove
from .leading import Lead, is_held
from .objects import MESSAGE, Objects, ServerPlan
from .shape import shape_query
from .step import ServerStep, has_pending

_ROWS_BETWEEN_VACUUMS = 10_000
_SECONDS_BETWEEN_LOOKS = 0.2
_STATUS = SQL("""
SELECT count(*), extract(epoch FROM clock_timestamp() - min(written))::float8
FROM {} WHERE role IS DISTINCT FROM {}""")
_WAIT_FOR_A_DEADLOCK = """SELECT set_config('lock_timeout', (setting::int + 200)::text, true)
FROM pg_settings WHERE name = 'deadlock_timeout'"""
_BLOCKER = """
SELECT pid, relation::regclass::text FROM pg_locks
WHERE relation = ANY ($1::oid[]) AND granted AND mode IN ('ExclusiveLock', 'AccessExclusiveLock')
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
    AND pid <> pg_backend_pid() AND pid NOT IN (SELECT pid FROM pg_locks
        WHERE locktype = 'advisory' AND granted AND (classid::bigint << 32 | objid::bigint) = $2)"""


class Server(Database):
    def __init__(self, conninfo: str | psycopg.Connection[Any], into: str) -> None:
        super().__init__(into, not isinstance(conninfo, str))
        self._borrowed = None if isinstance(conninfo, str) else conninfo
        self.parameters = checked_conninfo(conninfo) if isinstance(conninfo, str) else {}

    def in_use(self) -> AbstractContextManager[None]:
        return nullcontext() if self._borrowed is None else borrowed(self._borrowed)

    def connect(self, options: FollowOptions) -> "ServerBackend":
        with ExitStack() as stack:
            backend = ServerBackend(self, stack.enter_context(self._connected()), options)
            backend.held.push(stack.pop_all())
        return backend

    def set_up_script(self, options: FollowOptions) -> str:
        with self._connected() as connection:
            return Installation(connection, self.into, options).script()

    def removal_script(self) -> str:
        with self._connected() as connection, transaction(connection):
            statements = Objects(resolved(connection, self.into)).removal(connection)
            return "".join(f"{statement.as_string(connection)};\n" for statement in statements)

    def remove(self, pause: Pause) -> None:
        with self._connected() as connection:
            with transaction(connection):
                objects = Objects(resolved(connection, self.into))
            remove(connection, objects, pause)

    def status(self) -> Status:
        with self._connected() as connection, transaction(connection):
            objects = Objects(resolved(connection, self.into))
            if not objects.are_installed(connection):
                raise InputError(f"incremental-reach keeps no counts in {objects.counts}")
            [(waiting, age)] = connection.execute(_STATUS.format(objects.pending.sql(), MESSAGE))
            fault = fault_in(objects.messages(connection))
            if fault is None and (age or 0) > LONG_WAIT:
                tables = [oid_of(connection, name) for name in objects.tables()]
                tables += objects.watched_tables(connection)
                for process, table in connection.execute(_BLOCKER, [tables, objects.lock_key]):
                    fault = f"the transaction of the server's process {process} has locked {table}"
            return Status(is_held(connection, objects.lock_key), waiting, age, fault)

    def _connected(self) -> AbstractContextManager[psycopg.Connection[Any]]:
        if self._borrowed is None:
            return closing(connect(self.parameters))
        return nullcontext(self._borrowed)


class _Prepared(NamedTuple):
    plan: ServerPlan
    counts: CountsTable
    opening: list[str]
    shape_query: str


class ServerBackend:
    """See `following.backend.Backend`."""

    def __init__(
        self, server: Server, connection: psycopg.Connection[Any], options: FollowOptions
    ) -> None:
        self._server = server
        self._connection = connection
        with reporting():
            [(is_read_only,)] = connection.execute(
                "SELECT current_setting('transaction_read_only')"
            )
        if is_read_only == "on":
            raise PassingError("the server is read-only, as a standby is until it is promoted")
        self._installation = Installation(connection, server.into, options)
        self._objects = self._installation.objects
        self._lead = Lead(connection, server.parameters, self._objects.lock_key)
        self.held = ExitStack()
        self._prepared: _Prepared | None = None
        self._version: tuple[Any, ...] = ()  # the shape and the token that memory agrees with
        self._has_claimed = False
        self._trial = Trial(server)
        self._looked_at = 0.0
        self._unvacuumed = 0
        self.is_installed()

    def prepare(self, pause: Pause) -> Plan:
        installation = self._installation
        self._has_claimed = False
        is_new = not self.is_installed()
        with blaming_changes(self._objects.counts, is_new or self._trial.is_on):
            plan = installation.plan(is_new)
            if is_new:
                installation.create_tables(plan)
                self._trial.is_on = True
            installation.renew(plan, pause)
            query = shape_query(self._connection, self._objects, plan)
            with transaction(self._connection):
                self._version = self._look(query)
            # Only what is found after the look is sure to be as the look has seen it.
            if _facts(installation.plan(False)) != _facts(plan) or installation.renew(plan, pause):
                raise BusyError("the tables are being changed")
        self._server.note_once(plan.notes)
        counts = CountsTable(self._connection, self._objects.counts, plan.count_columns)
        opening = ServerStep.opening(self._connection, self._objects, plan)
        self._prepared = _Prepared(plan, counts, [*installation.settings(), *opening], query)
        return plan.shared

    @contextmanager
    def step(self) -> Iterator[ServerStep | None]:
        assert self._prepared is not None
        connection, prepared = self._connection, self._prepared
        step = ServerStep(connection, self._objects, prepared.plan, prepared.counts)
        is_inner = is_in_transaction(connection)
        opening = prepared.opening
        if is_inner:  # the server sees a deadlock only if we wait there
            lock = f"LOCK TABLE {self._objects.state.sql().as_string(connection)} IN EXCLUSIVE MODE"
            opening = [_WAIT_FOR_A_DEADLOCK, lock, "SET LOCAL lock_timeout = 1", *opening]
        with transaction(connection, "REPEATABLE READ", opening), closing(step):
            if is_inner:
                step.pin_pending()
                step.is_guest = is_held(connection, self._objects.lock_key)
            elif self._lead.is_anothers():
                yield None
                return
            version = self._look(prepared.shape_query)
            if version != self._version:
                raise OutdatedError("the tables have changed")
            yield step
            if step.is_guest:  # the leader takes changes that this memory will not hear of
                version = ()
            elif is_inner or not self._has_claimed:  # so that the application's rollback shows
                version = version[0], uuid.uuid4().hex
                for statement in self._objects.claim_statements(version[1]):
                    connection.execute(statement)
        self._version, self._has_claimed = version, True
        self._trial.note_step()
        self._unvacuumed += step.taken
        if self._unvacuumed > _ROWS_BETWEEN_VACUUMS and not is_inner:
            self._unvacuumed = 0
            with reporting():
                connection.execute(
                    SQL("VACUUM (SKIP_LOCKED) {}").format(self._objects.pending.sql())
                )

    def has_work(self) -> bool:
        assert self._prepared is not None
        try:
            with reporting():
                if has_pending(self._connection, self._objects):
                    return True
            if time.monotonic() - self._looked_at < _SECONDS_BETWEEN_LOOKS:
                return False
            self._lead.check()
            with transaction(self._connection):
                return self._look(self._prepared.shape_query) != self._version
        except BusyError:
            return False
        except InputError:
            return True  # and the step says what is wrong

    def try_to_lead(self) -> bool:
        return self._lead.try_to_take()

    def is_led(self) -> bool:
        """No other follower can see what the application's transaction has written."""
        if is_in_transaction(self._connection):
            return False
        with transaction(self._connection):
            return self._lead.is_anothers()

    def post(self, message: str, replaced: str) -> None:
        pending = self._objects.pending.sql()
        with transaction(self._connection):
            delete = SQL("DELETE FROM {} WHERE role = $1 AND starts_with(new_row[1], $2)")
            self._connection.execute(delete.format(pending), [MESSAGE, replaced])
            insert = SQL("INSERT INTO {} (role, new_row) VALUES ($1, $2)")
            self._connection.execute(insert.format(pending), [MESSAGE, [message]])

    def messages(self) -> list[str]:
        with transaction(self._connection):
            return self._objects.messages(self._connection)

    def abandon(self, pause: Pause) -> None:
        self._trial.abandon(lambda: remove(self._connection, self._objects, pause))

    def interrupt(self) -> None:
        if not self._server.is_borrowed:
            with suppress(psycopg.Error):
                self._connection.cancel_safe(timeout=2)

    def close(self) -> None:
        self._lead.close()
        self.held.close()

    def is_installed(self) -> bool:
        exists = self._installation.exists()
        self._trial.note_found(exists)
        return exists

    def _look(self, query: str) -> tuple[Any, ...]:
        self._looked_at = time.monotonic()
        [row] = self._connection.execute(query.encode())
        return tuple(row)


def _facts(plan: ServerPlan) -> list[object]:
    """Return what a change to the tables would change in a plan."""
    families = [[member.oid for member in table.family] for table in plan.tables()]
    keys = [(watch.role, watch.key) for watch in plan.watches]
    return [families, keys, [(select.text, select.columns) for select in plan.selects]]
