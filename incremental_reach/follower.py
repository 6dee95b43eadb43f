"""The public face of following a PostgreSQL table. psycopg is imported only in use."""

import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from .errors import InputError
from .postgres import LOG
from .support.checks import Mode
from .support.extras import optional

_Self = TypeVar("_Self", bound="Follower")

_SHORTEST_PAUSE = 0.002
_LONGEST_PAUSE = 0.25
_LONGEST_RETRY = 5.0


class Follower:
    """Keeps a table of counts right, in the PostgreSQL database that has the edges.

    Nothing connects until `sync` or `run`. Notes go to the logger "incremental_reach". This needs
    the extra `postgres`, and docs/postgres.md has the whole story.

    Parameters
    ----------
    conninfo
        Anything that libpq takes. Its environment variables and password file work.
    table, columns
        Each row is an edge from the first of the columns to each of the others.
    into
        The table to make and keep, with the columns `vertex`, `count` and one for each sum.
    mode
        "out" counts what a vertex reaches, and "in" what reaches it.
    where
        `{column: value}`, or texts "COLUMN=VALUE" and "COLUMN!=VALUE". An empty value is NULL.
    vertex_table
        A table whose primary key names the vertices, so that those without an edge have a row too.
    sum
        Columns to total: of `vertex_table`, or else of `table`, whose source must then be unique.
    exclude_self
        Leave each vertex out of its own count and sums.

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
        conninfo: str,
        *,
        table: str,
        columns: Sequence[str],
        into: str,
        mode: Mode = "out",
        where: Mapping[str, Any] | Iterable[str] = (),
        vertex_table: str | None = None,
        sum: str | Iterable[str] = (),
        exclude_self: bool = False,
    ) -> None:
        optional("psycopg", "following a table", "postgres")
        from .postgres.options import checked_follow_options
        from .postgres.session import Session

        options = checked_follow_options(
            table, columns, mode, where, vertex_table, sum, exclude_self
        )
        self._session: Session = Session(conninfo, into, options)
        self._in_use = threading.Lock()
        self._user: int | None = None
        self._is_closed = False

    def sync(self) -> None:
        """Set up if need be, bring the counts up to all that has been committed, and return.

        If another follower is running, this waits for that one to do it.

        Raises
        ------
        InputError
            If a table, a column, a type or a right is missing, or `into` is in other use.
        StoreError
            If the server cannot be reached, or fails.

        Examples
        --------
        >>> follower.sync()  # doctest: +SKIP
        """
        self._use(self._sync)

    def run(self) -> None:
        """Keep the counts right until `close` is called, by another thread or a signal handler.

        It reconnects by itself, and waits as a standby for as long as another follower runs.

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
        self._use(self._run)

    def close(self) -> None:
        """Stop `run`, and end the connection. What was installed stays.

        >>> follower.close()  # doctest: +SKIP
        """
        self._is_closed = True
        if self._user != threading.get_ident():  # or else the interrupted call does it
            with self._in_use:
                self._session.disconnect()

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _set_up_script(self) -> str:
        return self._session.set_up_script()

    def _use(self, work: Callable[[], None]) -> None:
        if self._is_closed:
            raise InputError("the follower is closed: make another")
        if not self._in_use.acquire(blocking=False):
            raise RuntimeError("the follower is in use: make another, which can wait for this one")
        try:
            self._user = threading.get_ident()
            work()
        except BaseException:
            self._session.disconnect()
            raise
        finally:
            if self._is_closed:
                self._session.disconnect()
            self._user = None
            self._in_use.release()

    def _sync(self) -> None:
        from .postgres.connection import PassingError

        self._session.connect(self._goes_on)
        try:
            self._session.sync(self._goes_on)
        except PassingError as error:  # the server may have restarted since the last call
            LOG.warning("%s; trying once more", error)
            self._session.disconnect()
            self._session.sync(self._goes_on)

    def _run(self) -> None:
        from .postgres.connection import PassingError

        self._session.connect(self._goes_on)
        failures = 0
        while not self._is_closed:
            try:
                self._session.connect(self._goes_on)
                self._wait_for_lead()
                if not self._is_closed:
                    self._session.step()
                if failures:
                    LOG.warning("reconnected, and the counts are up to date")
                failures = 0
                self._follow()
            except PassingError as error:
                if not failures:
                    LOG.warning("%s; reconnecting", error)
                self._session.disconnect()
                failures += 1
                self._goes_on(min(0.1 * failures, _LONGEST_RETRY))

    def _wait_for_lead(self) -> None:
        if self._session.try_to_lead():
            return
        LOG.warning("another follower keeps these counts; waiting as a standby")
        while self._goes_on(2 * _LONGEST_PAUSE):
            if self._session.try_to_lead():
                LOG.warning("taking over from the other follower")
                return

    def _follow(self) -> None:
        """Look often while the tables are being written, and seldom once they are quiet."""
        last_change = time.monotonic()
        while not self._is_closed:
            if self._session.has_work():
                self._session.step()
                last_change = time.monotonic()
            quiet = time.monotonic() - last_change
            time.sleep(min(max(quiet / 10, _SHORTEST_PAUSE), _LONGEST_PAUSE))

    def _goes_on(self, seconds: float) -> bool:
        """Pause, and tell whether the follower is still open."""
        deadline = time.monotonic() + seconds
        while not self._is_closed and (left := deadline - time.monotonic()) > 0:
            time.sleep(min(left, _LONGEST_PAUSE))
        return not self._is_closed
