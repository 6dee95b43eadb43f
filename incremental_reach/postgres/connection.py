"""Connecting, and turning the server's errors into ours. No message shows a password."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
from psycopg import errors
from psycopg.conninfo import conninfo_to_dict
from psycopg.sql import SQL, Composable

from ..errors import InputError, InputTypeError, StoreError
from . import LOG

Connection = psycopg.Connection[tuple[Any, ...]]
Pause = Callable[[float], bool]
"""Waits for some seconds, and tells whether to go on."""

ROWS_AT_A_TIME = 2_000

_DEFAULTS = {
    "fallback_application_name": "incremental-reach",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "3",
}
_SETTINGS = {
    # A role's limits are for its application. A first load may take minutes.
    "statement_timeout": "0",
    "transaction_timeout": "0",
    "idle_in_transaction_session_timeout": "0",
    "idle_session_timeout": "0",
    "lock_timeout": "0",
    "default_transaction_isolation": "read committed",
    # So that the server soon frees the lock of a follower whose host has gone.
    "tcp_keepalives_idle": "10",
    "tcp_keepalives_interval": "5",
    "tcp_keepalives_count": "3",
    # Triggers see every row, so a policy that hides some must be an error.
    "row_security": "off",
    "jit": "off",
}
_PASSING = (errors.TransactionRollback, errors.DeadlockDetected, errors.SerializationFailure)
_LASTING = (errors.ProgramLimitExceeded, errors.ObjectNotInPrerequisiteState)


class PassingError(StoreError):
    """The connection or the transaction has failed in a way that another attempt may mend."""


def checked_conninfo(conninfo: Any) -> dict[str, Any]:
    if not isinstance(conninfo, str):
        raise InputTypeError(f"conninfo must be text, not {type(conninfo).__name__}")
    try:
        return conninfo_to_dict(conninfo)
    except (psycopg.Error, UnicodeError):  # its message quotes the text
        raise InputError(
            "the connection string is not valid: write it as 'host=H dbname=D user=U' or as "
            "postgresql://U@H/D"
        ) from None


def connect(parameters: dict[str, Any]) -> Connection:
    """Parameters are written $1, so that a percent sign in a name is nothing special."""
    try:
        connection: Connection = psycopg.connect(
            **{**_DEFAULTS, **parameters, "client_encoding": "utf8"},
            autocommit=True,
            cursor_factory=psycopg.RawCursor,
        )
    except (psycopg.Error, UnicodeError) as error:
        raise PassingError(f"cannot connect: {_without_password(error, parameters)}") from None
    connection.isolation_level = psycopg.IsolationLevel.READ_COMMITTED
    try:
        with reporting():
            configure(connection, _SETTINGS, False)
    except BaseException:
        connection.close()
        raise
    return connection


def configure(connection: Connection, settings: dict[str, str], is_local: bool) -> None:
    """Set those of the settings that this server has, for the session or the transaction."""
    connection.execute(
        "SELECT set_config(name, value, $3) FROM unnest($1::text[], $2::text[]) AS s (name, value) "
        "WHERE current_setting(name, true) IS NOT NULL",
        [list(settings), list(settings.values()), is_local],
    )


def fetched(connection: Connection, query: Composable) -> Iterator[list[tuple[Any, ...]]]:
    """Yield a query's rows some at a time, within a transaction. COPY is slower."""
    connection.execute(SQL("DECLARE reading NO SCROLL CURSOR FOR {}").format(query))
    fetch = SQL("FETCH {} FROM reading").format(ROWS_AT_A_TIME)
    with connection.pipeline():  # so that the server finds the next rows while these are in use
        asked = connection.execute(fetch, prepare=False)
        while rows := asked.fetchall():
            asked = connection.execute(fetch, prepare=False)
            yield rows
    connection.execute("CLOSE reading")


def in_a_quiet_moment(connection: Connection, work: Callable[[], None], pause: Pause) -> None:
    """Do work that locks the application's tables, in one transaction.

    Its writes would queue behind a waiting lock, so the wait is short, and is tried again.
    """
    has_waited = False
    while True:
        try:
            with connection.transaction():
                configure(connection, {"lock_timeout": "100ms"}, True)
                work()
            return
        except errors.LockNotAvailable:
            if not has_waited:
                LOG.warning("waiting for the transactions that are using the tables to end")
            has_waited = True
        if not pause(0.5):
            return


@contextmanager
def reporting() -> Iterator[None]:
    try:
        yield
    except errors.InsufficientPrivilege as error:
        raise InputError(
            f"{_message(error)}. The follower's role needs SELECT and TRIGGER on the followed "
            "tables, with no row security, and CREATE on the schema of the counts"
        ) from error
    except (psycopg.ProgrammingError, psycopg.DataError, *_LASTING) as error:
        raise InputError(f"PostgreSQL refuses: {_message(error)}") from error
    except (psycopg.OperationalError, psycopg.InterfaceError, *_PASSING) as error:
        raise PassingError(f"the connection has failed: {_message(error)}") from error
    except psycopg.Error as error:
        raise StoreError(f"PostgreSQL refuses: {_message(error)}") from error


def _message(error: psycopg.Error) -> str:
    parts = [error.diag.message_primary or str(error), error.diag.message_detail]
    return " ".join(": ".join(filter(None, parts)).split()).rstrip(".")


def _without_password(error: Exception, parameters: dict[str, Any]) -> str:
    """A URI whose password has a bare @ or / puts parts of it where a message would show them."""
    place = "".join(str(parameters.get(key, "")) for key in ("host", "port", "dbname"))
    if "@" in place:
        return "write @ as %40 and / as %2F in a URI's password, or use PGPASSWORD"
    return " ".join(str(error).split())
