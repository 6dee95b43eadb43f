"""Setting up, renewing what is set up, and removing it."""

from collections.abc import Iterable, Iterator
from functools import partial

import psycopg
from psycopg.sql import SQL, Composed, Identifier

from ...following import LOG
from ...following.backend import BadRowError, BusyError, Pause
from ...following.options import FollowOptions
from ...following.planning import plan_of
from ...following.wording import check_same_options
from . import grants
from .catalog import oid_of, read_table, resolved
from .connection import (
    Connection,
    is_in_transaction,
    lacking_right,
    message_of,
    transaction,
)
from .dialect import ServerDialect
from .locking import in_a_quiet_moment
from .objects import Objects, ServerPlan
from .triggers import Triggers

_PUBLISHES_ALL = "SELECT pubname FROM pg_publication WHERE puballtables"
_PUBLISHES_SCHEMA = """ UNION SELECT pubname FROM pg_publication_namespace
    JOIN pg_publication p ON p.oid = pnpubid WHERE pnnspid = to_regnamespace(quote_ident($1))"""


class Installation:
    """What keeps one table of counts, as seen through one connection."""

    def __init__(self, connection: Connection, into: str, options: FollowOptions) -> None:
        self._connection = connection
        with transaction(connection):
            self.objects = Objects(resolved(connection, into))
            # The tables get their schemas, so that two spellings are the same options.
            names = options.table, options.vertex_table
            table, vertices = (name and str(resolved(connection, name)) for name in names)
            self.options = options._replace(table=table, vertex_table=vertices)

    def exists(self) -> bool:
        """Raise if it was set up with other options."""
        connection, objects = self._connection, self.objects
        with transaction(connection):
            if not objects.are_installed(connection):
                return False
            stored = objects.stored_options(connection)
        check_same_options(objects.counts, self.options, stored)
        return True

    def plan(self, is_new: bool) -> ServerPlan:
        with transaction(self._connection, then=self.settings()):
            return plan_of(ServerDialect(self._connection, self.objects), self.options, is_new)

    def settings(self) -> list[str]:
        """A time in `where` means the same whatever the server's settings are."""
        if self.options.where:
            return ["SET LOCAL timezone = 0", "SET LOCAL datestyle = ISO, MDY"]
        return []

    def script(self) -> str:
        plan = self.plan(True)
        with transaction(self._connection):
            statements = list(self._table_statements(plan))
            for watch in plan.watches:  # last, since from here on the application's writes wait
                statements += Triggers(self._connection, self.objects, watch).all_statements()
        return "".join(f"{statement.as_string(self._connection)};\n" for statement in statements)

    def create_tables(self, plan: ServerPlan) -> None:
        for watch in plan.watches:
            if not watch.table.family[0].may_get_triggers:
                raise lacking_right(f"permission denied for a trigger on {watch.table.name}")
        with transaction(self._connection):
            lock = "SELECT pg_try_advisory_xact_lock($1)"
            is_alone = self._connection.execute(lock, [self.objects.lock_key ^ 1]).fetchone()
            if is_alone != (True,) or self.objects.are_installed(self._connection):
                raise BusyError("another follower is setting up")
            self._execute(self._table_statements(plan))

    def renew(self, plan: ServerPlan, pause: Pause) -> bool:
        """Bring all that is installed in line with a plan. Tell whether anything had to change."""
        connection, objects = self._connection, self.objects
        # A table that has deferred checks waiting cannot be altered.
        may_alter = not is_in_transaction(connection)
        with transaction(connection):
            is_current = objects.stored_options(connection) == self.options.as_record()
            counts = read_table(connection, objects.counts)
            retyped = {
                name: kind
                for name, kind in plan.count_columns.items()
                if counts.column(name).sized_type != kind
            }
            missing = [
                Triggers(connection, objects, w).missing_statements(may_alter) for w in plan.watches
            ]
            if not is_current:
                self._execute(objects.option_statements(self.options.as_record()))
            self._execute(grants.withdrawal(connection, objects, plan))
        if retyped:
            in_a_quiet_moment(connection, partial(self._retype, retyped), [counts.oid], True, pause)
        for watch, statements in zip(plan.watches, missing, strict=True):
            if statements:  # one table at a time, so that we never hold one and want another
                family = [member.oid for member in watch.table.family]
                in_a_quiet_moment(
                    connection, partial(self._execute, statements), family, False, pause
                )
        return bool(retyped) or any(missing)

    def _table_statements(self, plan: ServerPlan) -> Iterator[Composed]:
        objects = self.objects
        may_be_null = {f.field for f in plan.shared.figures if f.kind in ("min", "max")}
        columns = {
            name: kind if name in may_be_null else f"{kind} NOT NULL"
            for name, kind in plan.count_columns.items()
        }
        yield from objects.table_statements(columns, not self._would_be_published())
        yield from objects.option_statements(self.options.as_record())
        yield from grants.first_statements(self._connection, objects, plan)

    def _would_be_published(self) -> bool:
        """A subscriber halts at the first row of a table that it lacks."""
        query, parameters = _PUBLISHES_ALL, None
        if self._connection.info.server_version >= 150_000:
            query, parameters = query + _PUBLISHES_SCHEMA, [self.objects.counts.schema]
        row = self._connection.execute(query, parameters).fetchone()
        if row is not None:
            LOG.warning(
                "the publication %s would send the follower's tables to subscribers that lack "
                "them, so they are made UNLOGGED. No replica can read %s then, unless you ALTER it "
                "to be LOGGED",
                row[0],
                self.objects.counts,
            )
        return row is not None

    def _retype(self, columns: dict[str, str]) -> None:
        """Follow a column of the application's that has another type now."""
        connection, counts = self._connection, self.objects.counts
        connection.execute(SQL("LOCK TABLE {}").format(counts.sql()))
        for name, kind in columns.items():
            alter = SQL("ALTER TABLE {0} ALTER {1} TYPE {2} USING {1}::text::{2}")
            statement = alter.format(counts.sql(), Identifier(name), SQL(kind))
            try:
                with connection.transaction():
                    connection.execute(statement)
            except (psycopg.DataError, psycopg.IntegrityError):  # the load writes all anew
                self._execute([SQL("DELETE FROM {}").format(counts.sql()), statement])
            except psycopg.NotSupportedError as error:
                raise BadRowError(
                    f"the column {name} of {counts} must become {kind}, but {message_of(error)}: "
                    "drop that, and make it again once the column has changed"
                ) from None

    def _execute(self, statements: Iterable[Composed]) -> None:
        for statement in statements:
            self._connection.execute(statement)


def remove(connection: Connection, objects: Objects, pause: Pause) -> None:
    with transaction(connection):
        ours = [oid for name in objects.tables() if (oid := oid_of(connection, name))]
        tables = ours + objects.watched_tables(connection)

    def drop() -> None:
        for statement in objects.removal(connection):
            connection.execute(statement)

    in_a_quiet_moment(connection, drop, tables, True, pause)
