"""Which follower leads. It holds an advisory lock, which ends with its connection."""

from typing import Any

from .connection import KEEPALIVES, Connection, begin, connect, reporting

# So that the server soon frees the lock of a follower whose host has gone, and keeps an idle one's.
_SETTINGS = {f"tcp_{name}": value for name, value in KEEPALIVES.items()}
_SETTINGS |= {"tcp_user_timeout": "30000", "idle_session_timeout": "0"}
_CONFIGURE = """
SELECT set_config(name, value, false) FROM unnest($1::text[], $2::text[]) AS given (name, value)
WHERE current_setting(name, true) IS NOT NULL"""
_IS_HELD = """
SELECT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND granted AND objsubid = 1
    AND (classid::bigint << 32 | objid::bigint) = $1 AND pid <> pg_backend_pid()
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))"""


def is_held(connection: Connection, key: int) -> bool:
    return connection.execute(_IS_HELD, [key]).fetchone() == (True,)


class Lead:
    """A pooler hands sessions on, so behind one an open transaction has the lock."""

    def __init__(self, connection: Connection, parameters: dict[str, Any], key: int) -> None:
        self._connection = connection
        self._parameters = parameters
        self._key = key
        self._is_ours = False
        self._holder: Connection | None = None

    def try_to_take(self) -> bool:
        with reporting():
            if not self._is_ours:
                [(process,)] = self._connection.execute("SELECT pg_backend_pid()")
                is_pooled = process != self._connection.info.backend_pid
                self._is_ours = (
                    self._take_in_transaction() if is_pooled else self._take_in_session()
                )
        return self._is_ours

    def is_anothers(self) -> bool:
        """Call this in a transaction. If nobody leads, nobody else can until that ends."""
        return not self._is_ours and not self._tries(self._connection, "pg_try_advisory_xact_lock")

    def check(self) -> None:
        """Raise if the connection that holds the lock has gone."""
        if self._holder is not None:
            with reporting():
                self._holder.execute("SHOW transaction_read_only")

    def close(self) -> None:
        if self._holder is not None:
            self._holder.close()

    def _take_in_session(self) -> bool:
        self._connection.execute(_CONFIGURE, [list(_SETTINGS), list(_SETTINGS.values())])
        return self._tries(self._connection, "pg_try_advisory_lock")

    def _take_in_transaction(self) -> bool:
        if self._holder is None:
            self._holder = connect(self._parameters)
        begin(self._holder)
        has_lock = self._tries(self._holder, "pg_try_advisory_xact_lock")
        if not has_lock:
            self._holder.rollback()
        return has_lock

    def _tries(self, connection: Connection, function: str) -> bool:
        # With no parameter, since the server would keep its snapshot for as long as the statement.
        [(has_lock,)] = connection.execute(f"SELECT {function}({self._key})")
        return bool(has_lock)
