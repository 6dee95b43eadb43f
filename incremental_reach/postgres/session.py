"""A follower's dealings with one server: setting up, taking the lead, and stepping."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any

from psycopg import errors
from psycopg.sql import SQL

from ..errors import InputError, ReachError
from .catalog import resolved
from .connection import (
    Connection,
    Pause,
    checked_conninfo,
    configure,
    connect,
    in_a_quiet_moment,
    reporting,
)
from .objects import Objects
from .options import FollowOptions, checked_name
from .plan import as_record, in_full, plan_of
from .steps import Stepper


class Session:
    """A running follower holds an advisory lock, so that others wait as standbys.

    The counts do not depend on that lock. Each step shuts the others out by itself, and reads the
    tables again if another follower has written since its own last step.
    """

    def __init__(self, conninfo: str, into: str, options: FollowOptions) -> None:
        self._parameters = checked_conninfo(conninfo)
        self._into = checked_name("into", into)
        self._options = options
        self._is_set_up = False
        self._is_on_trial = False  # it was installed just now, and has yet to be loaded
        self._open: tuple[Connection, Objects, Stepper] | None = None

    def connect(self, pause: Pause) -> None:
        """Connect unless connected. Only the first connection installs what is missing."""
        if self._open is not None:
            return
        connection = connect(self._parameters)
        try:
            with reporting():
                objects = Objects(resolved(connection, self._into))
                self._options = in_full(connection, self._options)
                if not self._is_set_up:
                    in_a_quiet_moment(connection, lambda: self._set_up(connection, objects), pause)
                    self._is_set_up = True
                self._check_options(connection, objects)
                self._open = connection, objects, Stepper(connection, objects, self._options)
        except BaseException:
            connection.close()
            raise

    def disconnect(self) -> None:
        opened, self._open = self._open, None
        if opened is not None:
            opened[0].close()

    def try_to_lead(self) -> bool:
        with self._using() as (connection, objects, _):
            [(leads,)] = connection.execute("SELECT pg_try_advisory_lock($1)", [objects.lock_key])
        if not leads:
            self._is_on_trial = False
        return bool(leads)

    def has_work(self) -> bool:
        with self._using() as (_, _, stepper):
            return stepper.has_work()

    def step(self) -> None:
        try:
            with self._using() as (_, _, stepper):
                stepper.step()
        except InputError:
            if self._is_on_trial:
                self.disconnect()
                with suppress(ReachError):
                    _remove(self._parameters, self._into)
                self._is_set_up = self._is_on_trial = False
            raise
        self._is_on_trial = False

    def sync(self, pause: Pause) -> None:
        """Take a step or, if another follower leads, wait until it has taken one."""
        self.connect(pause)
        barrier = None
        while pause(0 if barrier is None else 0.01):
            if self.try_to_lead():
                self.step()
                with self._using() as (connection, _, _):
                    connection.execute("SELECT pg_advisory_unlock_all()")
                return
            with self._using() as (connection, objects, _):
                if barrier is None:  # a pending row that changes nothing
                    insert = SQL("INSERT INTO {} (new_row) VALUES ('{{}}') RETURNING written")
                    [barrier] = connection.execute(insert.format(objects.pending.sql()))
                find = SQL("SELECT FROM {} WHERE written = $1").format(objects.pending.sql())
                if connection.execute(find, barrier).rowcount == 0:
                    return

    def set_up_script(self) -> str:
        with closing(connect(self._parameters)) as connection, reporting():
            objects = Objects(resolved(connection, self._into))
            plan = plan_of(connection, in_full(connection, self._options))
            statements = objects.set_up_statements(connection, plan)
            return "".join(f"{statement.as_string(connection)};\n" for statement in statements)

    @contextmanager
    def _using(self) -> Iterator[tuple[Connection, Objects, Stepper]]:
        assert self._open is not None
        objects = self._open[1]
        with reporting():
            try:
                yield self._open
            except errors.UndefinedTable as error:
                raise InputError(
                    f"{error.diag.message_primary}. Unless `unfollow` was run, {objects.remedy()}"
                ) from error

    def _set_up(self, connection: Connection, objects: Objects) -> None:
        connection.execute("SELECT pg_advisory_xact_lock($1)", [objects.lock_key ^ 1])
        if objects.stored_options(connection) is not None:
            return
        plan = plan_of(connection, self._options)
        configure(connection, {"search_path": "pg_catalog, pg_temp"}, True)
        for origin in plan.origins:  # a missing right, or a value that its column cannot have
            connection.execute(SQL("{} LIMIT 0").format(origin.query()))
        for statement in objects.set_up_statements(connection, plan):
            connection.execute(statement.as_string(connection))
        self._is_on_trial = True

    def _check_options(self, connection: Connection, objects: Objects) -> None:
        stored = objects.stored_options(connection)
        given = as_record(self._options)
        differences = [
            f"--{name.replace('_', '-')} is {stored.get(name)!r} there and {value!r} here"
            for name, value in given.items()
            if stored is not None and stored.get(name) != value
        ]
        if differences:
            raise InputError(
                f"{objects.counts} is kept with other options: {'; '.join(differences)}. To change "
                f"them, {objects.remedy()}"
            )


def unfollow(conninfo: str, into: str) -> None:
    _remove(checked_conninfo(conninfo), checked_name("into", into))


def _remove(parameters: dict[str, Any], into: str) -> None:
    def pause(seconds: float) -> bool:
        time.sleep(seconds)
        return True

    with closing(connect(parameters)) as connection, reporting():
        objects = Objects(resolved(connection, into))
        in_a_quiet_moment(connection, lambda: objects.remove(connection), pause)
