"""Connecting, transactions, and turning the server's errors into ours.

No message shows a password. Nothing is set or prepared beyond a transaction, since a pooler may
hand the server's connection to the application next.
"""

import re
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from psycopg import errors
from psycopg.conninfo import conninfo_to_dict
from psycopg.pq import TransactionStatus
from psycopg.rows import tuple_row
from psycopg.sql import SQL, Composable

from ...errors import InputError, StoreError
from ...following.backend import BusyError, PassingError, Row

Connection = psycopg.Connection[Row]

# So few stay in the processor's cache while they are compared and applied.
_ROWS_TO_A_FETCH = 1_000
_OLDEST_VERSION = 12

# With these a silent loss of the network is noticed in half a minute, idle or not.
KEEPALIVES = {"keepalives_idle": "10", "keepalives_interval": "5", "keepalives_count": "3"}
_DEFAULTS = {
    "fallback_application_name": "incremental-reach",
    "connect_timeout": "20",
    "tcp_user_timeout": "30000",
    **KEEPALIVES,
}
_SETTINGS = [
    # A role's limits are for its application. A first load may take minutes.
    "statement_timeout = 0",
    "idle_in_transaction_session_timeout = 0",
    # Others queue behind whoever waits for a lock, so we do not.
    "lock_timeout = 1",
    # Triggers see every row, so a policy that may hide some must be an error.
    "row_security = off",
    "jit = off",
    "extra_float_digits = 3",
    "bytea_output = hex",
    "datestyle = ISO",
]
_SET_LATER = ("enable_seqscan", "enable_bitmapscan")
_PASSING = (errors.TransactionRollback, errors.ReadOnlySqlTransaction)
_BUSY = (errors.LockNotAvailable, errors.DeadlockDetected, errors.SerializationFailure)
_LASTING = (errors.ProgramLimitExceeded, errors.ObjectNotInPrerequisiteState)


def checked_conninfo(conninfo: str) -> dict[str, Any]:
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
            prepare_threshold=None,
            cursor_factory=psycopg.RawCursor,
        )
    except (psycopg.Error, UnicodeError) as error:
        raise PassingError(f"cannot connect: {_without_password(error, parameters)}") from None
    try:
        _check_version(connection)
    except InputError:
        connection.close()
        raise
    return connection


@contextmanager
def borrowed(connection: psycopg.Connection[Any]) -> Iterator[None]:
    """For a while, make the application's connection work as one of ours."""
    if connection.closed or connection.info.transaction_status == TransactionStatus.INERROR:
        raise InputError("the connection is closed, or its transaction has failed")
    _check_version(connection)
    ours: dict[str, Any] = {
        "cursor_factory": psycopg.RawCursor,
        "row_factory": tuple_row,
        "prepare_threshold": None,
    }
    theirs = {name: getattr(connection, name) for name in ours}
    try:
        for name, value in ours.items():
            setattr(connection, name, value)
        if not connection.autocommit:  # the transaction is the application's, even if it is empty
            with reporting():
                connection.execute("SHOW transaction_read_only")
        yield
    finally:
        with suppress(psycopg.Error):  # the connection may have gone
            for name, value in theirs.items():
                setattr(connection, name, value)


def is_in_transaction(connection: Connection) -> bool:
    return connection.info.transaction_status != TransactionStatus.IDLE


def _check_version(connection: Connection) -> None:
    if connection.info.server_version < 10_000 * _OLDEST_VERSION:
        version = connection.info.parameter_status("server_version")
        raise InputError(f"following needs PostgreSQL {_OLDEST_VERSION} or later, not {version}")


def begin(connection: Connection, level: str = "READ COMMITTED", then: Sequence[str] = ()) -> None:
    """`then` are further statements. None of this takes a snapshot unless they do."""
    opening = f"BEGIN ISOLATION LEVEL {level}"
    connection.execute("; ".join([opening, *_local_settings(connection), *then]))


@contextmanager
def transaction(
    connection: Connection, level: str = "READ COMMITTED", then: Sequence[str] = ()
) -> Iterator[None]:
    """Within the application's transaction this is a savepoint, and `level` is not ours to set."""
    with reporting():
        if is_in_transaction(connection):
            with _savepoint(connection, then):
                yield
            return
        try:
            begin(connection, level, then)
            yield
            connection.execute("COMMIT")
        except BaseException:
            with suppress(psycopg.Error):  # the connection may have gone
                connection.execute("ROLLBACK")
            raise


@contextmanager
def _savepoint(connection: Connection, then: Sequence[str]) -> Iterator[None]:
    """A local setting outlasts its savepoint, so each is put back."""
    statements = [*_local_settings(connection), *then]
    names = {*re.findall(r"SET LOCAL (\w+)", " ".join(statements)), *_SET_LATER}
    connection.execute("SAVEPOINT following")
    try:
        query = "SELECT name, current_setting(name) FROM unnest($1::text[]) AS name"
        settings = connection.execute(query, [list(names - {"transaction_read_only"})]).fetchall()
        connection.execute("; ".join(statements))
        yield
        restore = "SELECT set_config(n, v, true) FROM unnest($1::text[], $2::text[]) AS old (n, v)"
        connection.execute(restore, list(map(list, zip(*settings, strict=True))))
        connection.execute("RELEASE following")
    except BaseException as error:
        with suppress(psycopg.Error):
            connection.execute("ROLLBACK TO following; RELEASE following")
        # No wait would mend these, since the application keeps its snapshot and its locks.
        if isinstance(error, errors.SerializationFailure | errors.DeadlockDetected):
            raise StoreError(f"{message_of(error)}: end this transaction, and try again") from None
        raise


def _local_settings(connection: Connection) -> list[str]:
    settings = _SETTINGS + ["transaction_timeout = 0"] * (connection.info.server_version >= 170_000)
    return [f"SET LOCAL {setting}" for setting in settings]


def fetched(
    connection: Connection, query: Composable, parameters: Sequence[Any] | None = None
) -> Generator[list[Row], None, None]:
    """Yield a query's rows some at a time, within a transaction. COPY is slower.

    The server finds the next rows while these are in use. So exhaust or close the generator before
    the connection gets any other statement.
    """
    fetch = f"FETCH {_ROWS_TO_A_FETCH} FROM reading"
    with connection.pipeline():
        connection.execute(SQL("DECLARE reading NO SCROLL CURSOR FOR {}").format(query), parameters)
        asked = connection.execute(fetch)
        is_full = True
        while is_full:
            rows = asked.fetchall()
            is_full = len(rows) == _ROWS_TO_A_FETCH
            asked = connection.execute(fetch if is_full else "CLOSE reading")
            yield rows


@contextmanager
def reporting() -> Iterator[None]:
    try:
        yield
    except errors.InsufficientPrivilege as error:
        raise lacking_right(message_of(error)) from error
    except _BUSY as error:
        raise BusyError(message_of(error)) from error
    except (psycopg.ProgrammingError, psycopg.DataError, *_LASTING) as error:
        raise InputError(f"PostgreSQL refuses: {message_of(error)}") from error
    except (psycopg.OperationalError, psycopg.InterfaceError, *_PASSING) as error:
        raise PassingError(f"the connection has failed: {message_of(error)}") from error
    except psycopg.Error as error:
        raise StoreError(f"PostgreSQL refuses: {message_of(error)}") from error


def lacking_right(cause: str) -> InputError:
    return InputError(
        f"{cause}. The follower's role needs SELECT and TRIGGER on the followed tables, BYPASSRLS "
        "if they have row security, and CREATE on the schema of the counts"
    )


def message_of(error: psycopg.Error) -> str:
    parts = [error.diag.message_primary or str(error), error.diag.message_detail]
    return " ".join(": ".join(filter(None, parts)).split()).rstrip(".")


def _without_password(error: Exception, parameters: dict[str, Any]) -> str:
    """A malformed string puts the password, or parts of it, where a message would show them."""
    place = "".join(str(parameters.get(key, "")) for key in ("host", "port", "dbname"))
    if "@" in place:
        return "write @ as %40 and / as %2F in a URI's password, or use PGPASSWORD"
    others = [str(value) for key, value in parameters.items() if "password" not in key]
    if any(re.search(r"(?i)(password|pwd)\s*=", value) for value in others):
        return "the password has run into another value: part them by spaces, and leave none empty"
    return " ".join(str(error).split())
