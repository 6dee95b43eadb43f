"""Connecting, transactions, quoting, and turning SQLite's errors into ours."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ...errors import InputError, StoreError
from ...following.backend import BusyError, Pause

_BUSY_SECONDS = 0.05
_BUSY = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)
_OF_THE_INPUT = (
    sqlite3.SQLITE_ERROR,
    sqlite3.SQLITE_NOTADB,
    sqlite3.SQLITE_CONSTRAINT,
    sqlite3.SQLITE_TOOBIG,
    sqlite3.SQLITE_MISMATCH,
    sqlite3.SQLITE_AUTH,
)


class Link:
    """A connection, which may be the application's and in the middle of its transaction."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection

    def __call__(self, statement: str, parameters: Sequence[Any] = ()) -> list[Any]:
        with reporting():
            return self.cursor().execute(statement, parameters).fetchall()

    def cursor(self) -> sqlite3.Cursor:
        cursor = sqlite3.Cursor(self.connection)
        cursor.row_factory = None
        return cursor

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Within another transaction this is a savepoint."""
        is_inner = self.connection.in_transaction
        try:
            self("SAVEPOINT following")
            yield
            self("RELEASE following")
        except BaseException:
            with suppress(sqlite3.Error):  # some errors have undone it already
                self.cursor().execute("ROLLBACK TO following" if is_inner else "ROLLBACK")
                if is_inner:
                    self.cursor().execute("RELEASE following")
            raise

    @contextmanager
    def writing(self, pause: Pause) -> Iterator[None]:
        if self.connection.in_transaction:
            try:
                with self.reading():
                    yield
            except BusyError as error:
                if type(error) is not BusyError:
                    raise
                # The application's snapshot may be stale, which no wait would mend.
                raise StoreError(f"{error}: end this transaction, and try again") from None
            return
        try:
            self._when_free("BEGIN IMMEDIATE", pause)
            yield
            self._when_free("COMMIT", pause)
        except BaseException:
            with suppress(sqlite3.Error):
                self.cursor().execute("ROLLBACK")
            raise

    def is_shut_out(self) -> bool:
        """Tell whether another connection is writing."""
        try:
            if not self.connection.in_transaction:
                with self.writing(lambda _: False):
                    return False
        except BusyError:
            return True
        return False

    def _when_free(self, statement: str, pause: Pause) -> None:
        while True:
            try:
                self(statement)
                return
            except BusyError:
                if not pause(0.002):
                    raise


def connect(path: Path) -> sqlite3.Connection:
    if not path.is_file():
        raise InputError(f"there is no database at {path}")
    return opened(path, "rw")


def opened(path: Path, mode: str) -> sqlite3.Connection:
    with reporting():
        return sqlite3.connect(
            f"{path.as_uri()}?mode={mode}",
            timeout=_BUSY_SECONDS,
            isolation_level=None,
            check_same_thread=False,
            uri=True,
        )


@contextmanager
def reporting() -> Iterator[None]:
    """An error with no code is the Python module's, such as that for two statements in one."""
    try:
        yield
    except (sqlite3.Error, sqlite3.Warning) as error:
        message = str(error).rstrip(".")
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR) & 0xFF
        if code in _BUSY:
            raise BusyError(message) from error
        if code not in _OF_THE_INPUT:
            raise StoreError(f"SQLite fails: {message}") from error
        raise InputError(f"SQLite refuses: {message}") from error


def quoted(name: str) -> str:
    """A name in double quotes would be taken for text if there were no such column."""
    return "`" + name.replace("`", "``") + "`"


def literal(text: str) -> str:
    if "\0" in text:
        raise InputError("a value in where cannot have a NUL character")
    return "'" + text.replace("'", "''") + "'"
