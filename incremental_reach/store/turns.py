"""How the processes that share an index take turns to write, and hear of each other's commits."""

import io
import mmap
import os
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from ..errors import StoreError
from . import forking
from .connection import is_same_file
from .owning import Held, let_go
from .side_files import open_side_file, turn_file

if sys.platform != "win32":
    import fcntl

_ANNOUNCED, _WAITING_SINCE, _HEARD_AT = range(3)
_BYTES = 24
_MILLISECOND = 1_000_000
# Handing the lock over after every update would cost more than the updates.
_BEFORE_A_CLAIM = 10 * _MILLISECOND
# A claim lapses unless it is renewed, so a process that is killed or stopped holds up nobody.
_CLAIM_LASTS = 100 * _MILLISECOND


class Turns:
    """The write lock is a system lock on `<path>-turn`, and three numbers in that file are shared.

    SQLite's own write lock could not be held through a transaction, as a fork closes every
    connection. It also has no queue. Here, the writer that has waited longest claims the next turn.

    A commit's number is announced *before* the commit, so a reader that has applied the announced
    one is up to date, even if a writer was killed.
    """

    def __init__(self, path: Path, timeout: float) -> None:
        self._path = path
        self._name = str(turn_file(path))
        self._timeout = timeout
        self._descriptor = -1
        self._held: Held = []
        self.close = partial(let_go, self._held)
        self.unlock: Callable[[], object] = bool
        """Built-in, so that compiled code can call it with no chance for Ctrl-C to come between."""
        with open_side_file(turn_file(path), path) as file:
            self._status = os.fstat(file.fileno())
            # On a full disk, a write to a mapped hole would end the process. An append cannot
            # overwrite the numbers of a process that has got there first.
            if self._status.st_size < _BYTES or self._status.st_blocks == 0:
                fcntl.fcntl(file, fcntl.F_SETFL, os.O_APPEND)
                while file.write(bytes(_BYTES)) < _BYTES:
                    continue
            self.numbers = memoryview(mmap.mmap(file.fileno(), _BYTES)).cast("q")

    def announce(self, sequence: int) -> None:
        if self._descriptor < 0:
            raise StoreError(f"this update of {self._path} began in another process, before a fork")
        if sequence > self.numbers[_ANNOUNCED]:
            self.numbers[_ANNOUNCED] = sequence

    def announce_new_file(self) -> None:
        self.numbers[_ANNOUNCED] = 0

    def attempts(self) -> Iterator[int]:
        """Yield the time that the waiting began, once for each call of `try_lock` that is due.

        Only the pauses count towards the timeout, since the caller catches up between them.
        """
        since, waited = time.monotonic_ns(), 0
        yield since
        while waited < self._timeout * 1e9:
            now = time.monotonic_ns()
            is_next = now - since > _BEFORE_A_CLAIM and not self._is_claimed_before(since)
            if is_next:
                self.numbers[_WAITING_SINCE], self.numbers[_HEARD_AT] = since, now
            time.sleep(0.0003 if is_next else 0.002)
            waited += time.monotonic_ns() - now
            yield since
        self._withdraw(since)
        raise StoreError(f"another process has kept {self._path} locked for {self._timeout} s")

    def try_lock(self, since: int) -> bool:
        if self.numbers[_WAITING_SINCE] and self._is_claimed_before(since):
            return False
        if self._descriptor < 0:
            with forking.no_fork():
                self._open()
        if self._descriptor < 0 or os.fstat(self._descriptor).st_nlink == 0:
            raise StoreError(f"{self._name} was deleted, so the writers cannot take turns: reopen")
        try:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        self._withdraw(since)
        return True

    def _open(self) -> None:
        forking.in_child.add(self.close)  # a child's copy would share the lock
        self._held.append(partial(forking.in_child.discard, self.close))
        if is_same_file(self._name, self._status):
            file = io.FileIO(self._name, "r+")
            self._held += [
                file.close,
                partial(setattr, self, "unlock", bool),
                partial(setattr, self, "_descriptor", -1),
            ]
            self.unlock = partial(fcntl.flock, file.fileno(), fcntl.LOCK_UN)
            self._descriptor = file.fileno()  # last, so that no lock is taken without `unlock`

    def _is_claimed_before(self, since: int) -> bool:
        is_fresh = 0 <= time.monotonic_ns() - self.numbers[_HEARD_AT] < _CLAIM_LASTS
        return is_fresh and 0 < self.numbers[_WAITING_SINCE] < since

    def _withdraw(self, since: int) -> None:
        if self.numbers[_WAITING_SINCE] == since:
            self.numbers[_WAITING_SINCE] = 0
