"""Taking locks that shut out the application, without making it wait for us."""

from collections.abc import Callable

from ...following import LOG
from ...following.backend import BusyError, Pause
from .connection import Connection, transaction

_ATTEMPTS_BETWEEN_LOOKS = 10
_HOLDERS = """
SELECT DISTINCT virtualtransaction FROM pg_locks
WHERE relation = ANY ($1::oid[]) AND pid IS DISTINCT FROM pg_backend_pid()
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
    AND ($2 OR mode NOT IN ('AccessShareLock', 'RowShareLock'))"""


def in_a_quiet_moment(
    connection: Connection,
    work: Callable[[], object],
    tables: list[int],
    shuts_out_readers: bool,
    pause: Pause,
) -> None:
    """Do work that locks these tables, in one transaction. Raise BusyError if told to stop.

    An attempt gives up at once if a lock is taken. A table that is never free would starve it. So
    if all who hold a lock there have come since the last look, it waits for those, very briefly.
    """
    holders: set[str] | None = None
    attempts = 0
    while True:
        attempts += 1
        try:
            with transaction(connection):
                if attempts % _ATTEMPTS_BETWEEN_LOOKS == 0:
                    rows = connection.execute(_HOLDERS, [tables, shuts_out_readers])
                    earlier, holders = holders, {holder for (holder,) in rows}
                    if earlier is not None and earlier.isdisjoint(holders):
                        connection.execute("SET LOCAL lock_timeout = 50")
                work()
            return
        except BusyError:
            if attempts == 2 * _ATTEMPTS_BETWEEN_LOOKS:
                LOG.warning("waiting for the transactions that are using the tables to end")
            if not pause(0.01 if attempts < 5 * _ATTEMPTS_BETWEEN_LOOKS else 0.1):
                raise
