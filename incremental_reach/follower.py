"""The public face of following a database."""

import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Self

from .backends import database_of
from .errors import InputError, StoreError
from .following.backend import Status, TimedOutError
from .following.keeper import ClosedError
from .following.options import FollowOptions, checked_follow_options, checked_name
from .following.running import Runner
from .support.checks import Mode, checked_number

_Source = str | Mapping[str, Any]

_LONGEST_SLEEP = 0.1
_SECONDS_TO_CLOSE = 5


class Follower:
    """Keeps a table of counts right, in the PostgreSQL or SQLite database that has the edges.

    Nothing connects until `sync` or `run`. Notes go to the logger "incremental_reach". PostgreSQL
    needs the extra `postgres`, and docs/following.md has the whole story.

    Parameters
    ----------
    conninfo
        "sqlite:///PATH", anything that libpq takes, or SQLAlchemy's spelling of either. It may also
        be an open connection of `sqlite3` or `psycopg`. The follower then works inside its
        transaction, if there is one, and never ends that or closes the connection.
    into
        The table to make and keep, with the columns `vertex`, `count` and one for each figure.
    edges
        A *source*, whose rows are a vertex, a target or NULL, and any values of that vertex. A
        source is the text of a SELECT, or `{"select": ..., "keys": {table: column}}`. A key
        promises that a change to a row of the table changes only the source's rows whose first
        column equals that column, or that expression. A change to a table with no key has the
        source read again.
    items
        `{name: source}`, whose rows are an item, a vertex that it hangs on, and any values of the
        item. The column `name` is the number of different items on the vertices that are counted.
    sum, min, max
        The names of values to total, or to take the least or the greatest of.
    mode
        "out" counts what a vertex reaches, and "in" what reaches it.
    table, columns
        In place of `edges`: each row is an edge from the first of the columns to each other one.
    where
        `{column: value}`, or texts "COLUMN=VALUE" and "COLUMN!=VALUE". An empty value is NULL.
    vertex_table
        A table whose primary key names the vertices, and which has their values. Without it those
        are columns of `table`.
    exclude_self
        Leave each vertex out of its own count, and of the sums of the vertices' values.

    Raises
    ------
    InputError
        If an argument is not valid, or psycopg is not installed.

    Examples
    --------
    >>> tree = {"table": "category", "columns": ("id", "parent_id"), "mode": "in"}
    >>> with Follower("dbname=shop", into="category_counts", **tree) as follower:
    ...     follower.sync()  # doctest: +SKIP
    """

    def __init__(
        self,
        conninfo: Any,
        *,
        into: str,
        edges: _Source | None = None,
        items: Mapping[str, _Source] | None = None,
        sum: str | Iterable[str] = (),
        min: str | Iterable[str] = (),
        max: str | Iterable[str] = (),
        mode: Mode = "out",
        table: str | None = None,
        columns: Sequence[str] = (),
        where: Mapping[str, Any] | Iterable[str] = (),
        vertex_table: str | None = None,
        exclude_self: bool = False,
    ) -> None:
        given: list[Any] = [edges, table, columns, where, vertex_table]
        given += [{} if items is None else items, mode, sum, min, max, exclude_self]
        self._options = checked_follow_options(FollowOptions(*given))
        self._database = database_of(conninfo, into)
        self._runner = Runner(self._database, self._options, self._goes_on)
        self._deadline: float | None = None
        self._in_use = threading.RLock()  # which a signal handler's `close` may enter again
        self._user: int | None = None
        self._is_closed = False

    def sync(self, timeout: float | None = None) -> None:
        """Set up if need be, bring the counts up to all that has been committed, and return.

        If another follower is running, this waits for that one to do it.

        Parameters
        ----------
        timeout
            Stop waiting for a lock or for another follower, once this many seconds have passed.

        Raises
        ------
        InputError
            If a table, a column, a type or a right is missing, if `into` is in other use, or if
            some row cannot be counted.
        StoreError
            If the database cannot be reached or fails, or if the time has run out.

        Examples
        --------
        >>> follower.sync()  # doctest: +SKIP
        """
        self._use(self._runner.sync, _checked_seconds("timeout", timeout))

    def run(self, reread: float | None = None) -> None:
        """Keep the counts right until `close` is called, by another thread or a signal handler.

        It reconnects by itself, and waits as a standby for as long as another follower runs. While
        some row cannot be counted, it keeps the last good counts and says which row that is.

        Parameters
        ----------
        reread
            The seconds between two checks of every row, which mend what no trigger has reported.
            0 is never. By default it is a minute, and a check takes at most 2% of the time.

        Raises
        ------
        InputError
            As for `sync`, also when a followed table changes so that it cannot go on.
        StoreError
            If the first connection fails.

        Examples
        --------
        >>> threading.Thread(target=follower.run).start()  # doctest: +SKIP
        """
        if self._database.is_borrowed:
            raise InputError("run needs a connection of its own: give a connection string or a URL")
        self._use(partial(self._runner.run, _checked_seconds("reread", reread)))

    def status(self) -> Status:
        """Return `running`, `pending`, `oldest` and `error`, as a named tuple.

        They tell whether a follower runs, how many changes wait, the oldest one's age in seconds,
        and what holds the follower up. The last two may be None. Another thread may be in `run`.

        Raises
        ------
        InputError
            If nothing is set up.

        Examples
        --------
        >>> follower.status().pending  # doctest: +SKIP
        0
        """
        return self._database.patient_status()

    def set_up_script(self) -> str:
        """Return the SQL that installs the counts and the triggers, and run none of it.

        Raises InputError if the sources do not fit the database, and StoreError if that fails.

        >>> print(Follower("dbname=shop", into="counts", **tree).set_up_script())  # doctest: +SKIP
        """
        with self._database.in_use():
            return self._database.set_up_script(self._options)

    def unfollow(self) -> None:
        """Remove all that was installed, the counts too. A later `sync` sets up again.

        Raises
        ------
        InputError
            If nothing is set up.

        Examples
        --------
        >>> follower.unfollow()  # doctest: +SKIP
        """
        self._use(self._runner.remove)

    def close(self) -> None:
        """Stop `run`, and end the connection. What was installed stays.

        >>> follower.close()  # doctest: +SKIP
        """
        self._is_closed = True
        if self._user not in (None, threading.get_ident()):
            self._runner.interrupt()
        # A call that is still under way after this ends the connection itself.
        if self._in_use.acquire(timeout=_SECONDS_TO_CLOSE):
            try:
                if self._user is None:
                    self._runner.disconnect()
            finally:
                self._in_use.release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _use(self, work: Callable[[], None], timeout: float | None = None) -> None:
        if self._is_closed:
            raise InputError("the follower is closed: make another")
        if self._user is not None or not self._in_use.acquire(blocking=False):
            raise RuntimeError("the follower is in use: make another, which can wait for this one")
        try:
            self._user = threading.get_ident()
            self._deadline = None if timeout is None else time.monotonic() + timeout
            with self._database.in_use():
                work()
        except BaseException as error:
            self._runner.disconnect()
            if not (self._is_closed and isinstance(error, ClosedError | StoreError)):
                raise
        finally:
            self._user = None
            if self._is_closed:
                self._runner.disconnect()
            self._in_use.release()

    def _goes_on(self, seconds: float) -> bool:
        """Pause, and tell whether the follower is still open."""
        if seconds and self._deadline is not None and time.monotonic() > self._deadline:
            raise TimedOutError(
                "the time ran out while waiting for another follower, or for a transaction that "
                "uses the tables. If that transaction is your own, commit it first, or give the "
                "follower its connection"
            )
        deadline = time.monotonic() + seconds
        while not self._is_closed and (left := deadline - time.monotonic()) > 0:
            time.sleep(min(left, _LONGEST_SLEEP))
        return not self._is_closed


def alembic_filter(*into: str) -> Callable[[str | None, str, Any], bool]:
    """Return an `include_name` that keeps Alembic's autogenerate from dropping a follower's tables.

    Raises InputError for a bad name.

    >>> alembic_filter("category_counts")("category_counts_pending", "table", {})
    False
    """
    names = [checked_name("into", name).rpartition(".")[2].strip('"') for name in into]
    ours = {name + suffix for name in names for suffix in ("", "_pending", "_follower")}
    return lambda name, kind, parents: not (kind == "table" and name in ours)


def _checked_seconds(name: str, seconds: float | None) -> float | None:
    if seconds is not None and checked_number(name, seconds) < 0:
        raise InputError(f"{name} must not be negative, but is {seconds}")
    return seconds
