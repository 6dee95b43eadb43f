"""A follower's dealings with one SQLite database: setting up, taking the lead, and stepping."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from ...errors import InputError
from ...following.backend import LONG_WAIT, BusyError, Pause, Plan, Status
from ...following.database import Database, Trial
from ...following.messages import fault_in
from ...following.options import FollowOptions
from ...following.planning import plan_of
from ...following.wording import blaming_changes, check_same_options
from .connection import Link, connect
from .dialect import FileDialect
from .leading import Lead
from .objects import FilePlan, Objects
from .step import FileStep, Prepared, version_of


class File(Database):
    def __init__(self, place: Path | sqlite3.Connection, into: str) -> None:
        super().__init__(into, isinstance(place, sqlite3.Connection))
        self._place = place
        self.objects = Objects(into)

    @contextmanager
    def in_use(self) -> Iterator[None]:
        connection = self._place
        if isinstance(connection, Path):
            yield
            return
        text_factory, connection.text_factory = connection.text_factory, str
        try:
            yield
        finally:
            connection.text_factory = text_factory

    def connect(self, options: FollowOptions) -> "FileBackend":
        return FileBackend(self, options)

    def set_up_script(self, options: FollowOptions) -> str:
        objects = self.objects
        with self.linked() as link:
            plan = plan_of(FileDialect(link, objects.tables), options, True)
        statements = objects.renewal(None, plan) + objects.option_statements(
            options.as_record(), plan
        )
        return "".join(f"{statement};\n" for statement in statements)

    def removal_script(self) -> str:
        with self.linked() as link:
            return "".join(f"{statement};\n" for statement in self.objects.removal(link))

    def remove(self, pause: Pause) -> None:
        with self.linked() as link:
            is_final = not link.connection.in_transaction
            with link.writing(pause):
                for statement in self.objects.removal(link):
                    link(statement)
            if is_final:
                self.lead(link).remove()

    def status(self) -> Status:
        pending = self.objects.pending
        with self.linked() as link, link.reading():
            if not self.objects.are_installed(link):
                raise InputError(f"incremental-reach keeps no counts in {self.into}")
            [(waiting, age)] = link(
                "SELECT count(*), (julianday('now') - julianday(min(written))) * 86400 "
                f"FROM {pending} WHERE source IS NOT NULL"
            )
            fault = fault_in(self.objects.messages(link))
            if self.objects.has_lost_triggers(link):
                fault = "a migration has dropped the triggers, so changes go unseen until a sync"
        with self.linked() as link:
            is_running = self.lead(link).is_anothers()
            if is_running and fault is None and (age or 0) > LONG_WAIT and link.is_shut_out():
                fault = "another connection's transaction holds the database's lock for writing"
        return Status(is_running, waiting, age, fault)

    @contextmanager
    def linked(self) -> Iterator[Link]:
        if isinstance(self._place, Path):
            with closing(connect(self._place)) as connection:
                yield Link(connection)
        else:
            yield Link(self._place)

    def lead(self, link: Link) -> Lead:
        path = link("PRAGMA database_list")[0][2]
        return Lead(Path(path).resolve() if path else None, self.objects.prefix)


class FileBackend:
    """See `following.backend.Backend`."""

    def __init__(self, file: File, options: FollowOptions) -> None:
        self._file, self._options, self._objects = file, options, file.objects
        self._prepared: Prepared | None = None
        self._trial = Trial(file)
        with ExitStack() as stack:
            self._link = stack.enter_context(file.linked())
            self._lead = stack.enter_context(closing(file.lead(self._link)))
            with suppress(BusyError):  # `prepare` asks again
                self.is_installed()
            self._held = stack.pop_all()

    def prepare(self, pause: Pause) -> Plan:
        link, objects = self._link, self._objects
        with link.reading():
            plan, statements, is_new = self._planned()
            version = (0, None) if statements else version_of(link, objects)
        if statements:
            with link.writing(pause):
                plan, statements, is_new = self._planned()
                for statement in statements:
                    link(statement)
                version = version_of(link, objects)
            self._trial.is_on |= is_new
        self._file.note_once(plan.notes)
        self._prepared = Prepared(plan, version, pause)
        return plan.shared

    @contextmanager
    def step(self) -> Iterator[FileStep]:
        assert self._prepared is not None
        with ExitStack() as reading:
            yield FileStep(self._link, self._objects, self._prepared, reading)
        self._trial.note_step()

    def has_work(self) -> bool:
        assert self._prepared is not None
        try:
            is_pending = self._link(f"SELECT 1 FROM {self._objects.pending} LIMIT 1")
            return (
                bool(is_pending) or version_of(self._link, self._objects) != self._prepared.version
            )
        except BusyError:
            return False
        except InputError:
            return True  # and the step says what is wrong

    def try_to_lead(self) -> bool:
        return self._lead.try_to_take()

    def is_led(self) -> bool:
        """No other follower can see what the application's transaction has written."""
        return not self._link.connection.in_transaction and self._lead.is_anothers()

    def post(self, message: str, replaced: str) -> None:
        link, pending = self._link, self._objects.pending
        with link.reading():
            link(f"DELETE FROM {pending} WHERE source IS NULL AND instr(key, ?) = 1", [replaced])
            link(f"INSERT INTO {pending} (key) VALUES (?)", [message])

    def messages(self) -> list[str]:
        return self._objects.messages(self._link)

    def abandon(self, pause: Pause) -> None:
        self._trial.abandon(lambda: self._file.remove(pause))

    def interrupt(self) -> None:
        if not self._file.is_borrowed:
            with suppress(sqlite3.Error):
                self._link.connection.interrupt()

    def close(self) -> None:
        self._held.close()

    def _planned(self) -> tuple[FilePlan, list[str], bool]:
        """Return a plan, the statements that install what it lacks, and whether that is all."""
        link, objects = self._link, self._objects
        is_new = not self.is_installed()
        with blaming_changes(objects.into, is_new or self._trial.is_on):
            plan = plan_of(FileDialect(link, objects.tables), self._options, is_new)
        statements = objects.renewal(link, plan)
        if statements or objects.stored_options(link) is None:
            statements += objects.option_statements(self._options.as_record(), plan)
        return plan, statements, is_new

    def is_installed(self) -> bool:
        with self._link.reading():
            exists = self._objects.are_installed(self._link)
            stored = self._objects.stored_options(self._link) if exists else None
        check_same_options(self._objects.into, self._options, stored)
        self._trial.note_found(exists)
        return exists
