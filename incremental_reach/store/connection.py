"""Connections to index files: how they open, wait, fail, and stay out of forked children."""

import os
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path, PurePath
from typing import TypeVar, cast
from urllib.parse import quote

from ..errors import StoreError
from ..support.helper_thread import HelperThread
from . import forking
from .failures import is_a_handler_s, tolerating
from .owning import Held, disconnect, end_work, owning

_Result = TypeVar("_Result")

_KEPT_LOG_BYTES = 1 << 22
PATIENCE_SECONDS = 60.0


def uri_of(path: PurePath, mode: str) -> str:
    """SQLite takes no host in a URI, so a Windows network path goes whole into the URI's path."""
    name = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{'' if name.startswith('/') else '/'}{name}?mode={mode}"


@contextmanager
def reporting(action: str, path: Path) -> Iterator[None]:
    """Turn the failures of SQLite and of the system into StoreError."""
    try:
        yield
    except StoreError:
        raise
    except (sqlite3.Error, OSError) as error:
        if is_a_handler_s(error):
            raise
        raise StoreError(f"cannot {action} {path}: {error}") from error


def is_same_file(path: Path | str, status: os.stat_result) -> bool:
    try:
        return os.path.samestat(os.stat(path), status)
    except FileNotFoundError:
        return False


def run_once(path: Path, mode: str, work: Callable[[sqlite3.Cursor], _Result]) -> _Result:
    """Connect for one piece of work."""
    link = Link(path, mode)

    def run(held: Held) -> _Result:
        held += link.releases()
        return link.run(work)

    with forking.no_fork():
        return owning(run)


class Link:
    """A connection that opens when it is needed, and that every fork closes.

    All work goes through one cursor, so that it can be closed with the connection.
    """

    def __init__(self, path: Path, mode: str, patience: float = PATIENCE_SECONDS) -> None:
        self._path = path
        self._mode = mode
        self._patience = patience
        self._open: list[sqlite3.Cursor] = []  # has the cursor for just as long as it can be used
        self._disconnect = partial(disconnect, self._open)
        self._end_work = partial(end_work, self._open)
        self._forks = 0

    def run(self, work: Callable[[sqlite3.Cursor], _Result]) -> _Result:
        """Do some work, and again if the file was locked or a fork came between. It must be whole.

        Another thread's fork waits for the work, but a signal handler's cannot.
        """
        process, forks = os.getpid(), self._forks
        try:
            return self._patiently(work)
        except sqlite3.ProgrammingError:
            if forks == self._forks or process != os.getpid():
                raise
        helper = HelperThread(partial(self._patiently, work))  # no handler runs in its thread
        try:
            if process == os.getpid():
                helper.start()
        finally:
            helper.wait()
        if process != os.getpid():
            raise StoreError("the call began in another process, before a fork")
        if helper.error is not None:
            raise helper.error
        return cast(_Result, helper.result)

    def get(self) -> sqlite3.Cursor:
        for cursor in self._open:
            return cursor
        return owning(self._open_cursor, True)

    def releases(self) -> Held:
        return [partial(forking.before_fork.discard, self._close_for_fork), self._disconnect]

    def close(self) -> None:
        owning(lambda held: held.extend(self.releases()))

    def _open_cursor(self, held: Held) -> sqlite3.Cursor:
        held.append(self._disconnect)
        forking.before_fork.add(self._close_for_fork)
        cursor = self._connect(self._mode).cursor()
        self._open.append(cursor)
        self._set_up(cursor)
        return cursor

    def _close_for_fork(self) -> None:
        self._forks += 1
        self.close()
        forking.before_fork.add(self._close_for_fork)  # `get` may be about to connect

    def _patiently(self, work: Callable[[sqlite3.Cursor], _Result]) -> _Result:
        """Wait here and not in SQLite, which hears no Ctrl-C and does not wait for every lock."""
        deadline = 0.0
        while True:
            with forking.no_fork():
                try:
                    return owning(partial(self._attempt, work), True)
                except sqlite3.Error as error:
                    is_busy = "is locked" in str(error)
                    deadline = deadline or time.monotonic() + self._patience
                    if not is_busy or time.monotonic() > deadline:
                        raise
            time.sleep(0.002)

    def _attempt(self, work: Callable[[sqlite3.Cursor], _Result], held: Held) -> _Result:
        held.append(self._end_work)
        cursor = self.get()
        if cursor.connection.in_transaction:  # an interpreted clean-up can be cut short
            self._end_work()
        return work(cursor)

    def _connect(self, mode: str) -> sqlite3.Connection:
        """Connect with each statement its own transaction. The index's lock keeps threads apart."""
        uri = uri_of(self._path, mode)
        return sqlite3.connect(
            uri, timeout=0, uri=True, isolation_level=None, check_same_thread=False
        )

    def _set_up(self, cursor: sqlite3.Cursor) -> None:
        pass


class WriterLink(Link):
    """A lasting connection in WAL mode.

    The log's two files stay for as long as the file is in that mode. If they were absent, another
    user's reader would fail to make them, or make them so that this user cannot write.
    """

    def __init__(self, path: Path, sync: bool, patience: float) -> None:
        super().__init__(path, "rw", patience)
        self._name = str(path)  # a shared writer looks it up for every commit
        self._sync = sync
        self._status = path.stat()

    def follow_new_file(self) -> None:
        self._status = self._path.stat()

    def has_its_file(self) -> bool:
        return is_same_file(self._name, self._status)

    def close(self) -> None:
        owning(self._close_but_keep_log)

    def _close_but_keep_log(self, held: Held) -> None:
        """The last connection to close deletes the log, unless it is read-only."""
        held += self.releases()
        if not self._open:
            return
        with suppress(sqlite3.Error, StoreError):
            if self.has_its_file():
                reader = self._connect("ro")
                held.insert(0, reader.close)
                reader.execute("PRAGMA user_version").fetchall()
            else:  # the file may live on under another name, and its log will not
                self.get().execute("PRAGMA wal_checkpoint").fetchall()

    def leave_one_file(self) -> None:
        """Merge the log and close, so that the file can be read from a read-only folder.

        If a reader or a full disk prevents that, the log stays beside it and loses nothing.
        """
        with forking.no_fork():
            with tolerating(sqlite3.Error, OSError, StoreError):
                if self.has_its_file():
                    self.get().execute("PRAGMA journal_mode = DELETE").fetchall()
            self.close()

    def _connect(self, mode: str) -> sqlite3.Connection:
        if not self.has_its_file():
            raise StoreError(f"{self._path} was deleted or replaced since it was opened")
        return super()._connect(mode)

    def _set_up(self, cursor: sqlite3.Cursor) -> None:
        [(journal_mode,)] = cursor.execute("PRAGMA journal_mode = WAL")
        if journal_mode != "wal":
            raise StoreError(f"the file system of {self._path} does not support SQLite's WAL")
        cursor.executescript(
            f"PRAGMA synchronous = {'FULL' if self._sync else 'NORMAL'}; PRAGMA fullfsync = ON;"
            f"PRAGMA journal_size_limit = {_KEPT_LOG_BYTES}; PRAGMA secure_delete = OFF;"
            "PRAGMA user_version"  # a first read makes the log's files
        )
