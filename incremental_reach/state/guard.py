"""The one door to a state: it keeps threads, tasks, signal handlers and processes apart."""

import os
import threading
import time
import weakref
from collections.abc import Callable
from contextvars import ContextVar
from threading import get_ident
from types import BuiltinFunctionType
from typing import Any, TypeVar

from ..support.compiled import COMPILED
from . import values
from .building import clone
from .state import State
from .updates import add_edge

_Result = TypeVar("_Result")

_ABSENT = object()
_NOBODY = 0  # no thread has this id
_threading = vars(threading)  # several times quicker to look into than the module
_guards: "weakref.WeakSet[Guard]" = weakref.WeakSet()
# The keys of the transactions that the running task is inside. A task inherits its starter's.
_keys: ContextVar[tuple[object, ...]] = ContextVar("transactions", default=())


class Guard:
    """While one thread alone has used it, that thread skips the lock, a sixth of a small update.

    It may do so because compiled code keeps the GIL from that test until it has set `_inside`.
    Where gevent or its like has patched `threading`, each greenlet counts as a thread.

    A shared file's write lock is only tried with this lock held, and is waited for without it.
    So a writer that waits for another process holds up no reader in this one.
    """

    def __init__(self, state: State) -> None:
        self.state = state
        self._owners: list[object] = []  # of the open transactions, outermost first
        self._inside = _NOBODY
        self._make_lock()
        self._only_thread = self._calling_thread() if COMPILED else _NOBODY
        _guards.add(self)

    def run(
        self,
        step: Callable[..., _Result],
        first: Any = _ABSENT,
        second: Any = _ABSENT,
        third: Any = _ABSENT,
    ) -> _Result:
        """Call `step(state, ...)` with the state settled and current, and nobody else using it.

        The arguments are spelled out because packing them is a tenth of a small update.
        """
        return self._run(False, step, first, second, third)  # type: ignore[no-any-return]

    def update(
        self,
        step: Callable[..., _Result],
        first: Any = _ABSENT,
        second: Any = _ABSENT,
        third: Any = _ABSENT,
    ) -> _Result:
        """Do as `run` does, for a step that may change the state."""
        if self.state.turns is None:
            return self._run(True, step, first, second, third)  # type: ignore[no-any-return]
        self._begin_turn()
        try:
            return self._run(True, step, first, second, third)  # type: ignore[no-any-return]
        finally:
            self._end_turn()

    def run_add_edge(self, source: Any, target: Any) -> bool:
        """Do as `update` would, but with no call through Python when the lock can be skipped."""
        thread = self._calling_thread()
        state = self.state
        is_settled = not (state.open_savepoints or state.engine.unfinished)
        if thread != self._only_thread or not is_settled or state.turns is not None:
            return self.update(add_edge, source, target)
        try:
            self._inside = thread
            return add_edge(state, source, target)
        finally:
            self._inside = _NOBODY

    def count(self, label: Any) -> int:
        """Read a count without the lock, unless an update gets in the way."""
        state = self.state
        version = state.version
        if not state.open_savepoints and state.announced[0] <= state.sequence:
            vertex = state.labels.find(label)
            count = state.engine.count(vertex) if vertex >= 0 else 0
            if count and version == state.version:
                return count
        return self.run(values.count, label)

    def begin_transaction(self, key: object) -> int:
        """Return the depth to give `end_transaction`, which must follow."""
        self._begin_turn()
        depth = self.state.depth
        try:
            self._run(True, State.begin_transaction, _ABSENT, _ABSENT, _ABSENT)
            self._owners[depth:] = [key]
            _keys.set((*_keys.get(), key))
        except BaseException:
            self.end_transaction(key, depth)
            raise
        return depth

    def end_transaction(self, key: object, depth: int) -> None:
        """Whatever has not been committed is left for `settle` to undo."""
        self.state.depth = min(self.state.depth, depth)
        self._end_turn()
        _keys.set(tuple([other for other in _keys.get() if other is not key]))

    def close(self) -> None:
        """Release the file. A failed update may stay to be undone: the journal knows enough."""
        thread = self._calling_thread()
        with self._lock:
            self._wait_for_only_thread(thread)
            try:
                self._inside = thread
                self.state.close()
            finally:
                self._inside = _NOBODY

    def after_fork(self) -> None:
        """Treat as failed what the child cannot finish: another thread's call or transaction, or a
        transaction on a shared file, whose lock stays with the parent."""
        if self._inside != threading.get_ident():
            self._inside = _NOBODY
        if self._lock.acquire(blocking=False):
            self._lock.release()
        else:
            self._make_lock()
            self.state.depth = 0
        if self.state.turns is not None and self._inside == _NOBODY:
            self.state.depth = self._turns_begun = 0

    def _make_lock(self) -> None:
        self._lock = threading.RLock()
        self._turns_begun = 0
        self._identify = threading.get_ident
        self._is_patched = not isinstance(self._identify, BuiltinFunctionType)

    def _calling_thread(self) -> int:
        if _threading["get_ident"] is not self._identify:  # patched since, as after a fork
            self._make_lock()
        thread = self._identify() if self._is_patched else get_ident()
        if thread == self._inside:
            raise RuntimeError("the index cannot be used from inside one of its own calls")
        return thread

    def _wait_for_only_thread(self, thread: int) -> None:
        """With the lock held, end another thread's right to skip it."""
        if thread != self._only_thread:
            self._only_thread = _NOBODY
            while self._inside != _NOBODY:
                time.sleep(0.001)

    def _begin_turn(self) -> None:
        """Take the lock, and a shared file's too."""
        thread = self._calling_thread()
        turns = self.state.turns
        for since in (0,) if turns is None else turns.attempts():
            self._lock.acquire()
            self._turns_begun += 1
            is_taken = False
            try:
                self._wait_for_only_thread(thread)
                is_taken = turns is None or self._try_file_lock(thread, since)
            finally:
                if not is_taken:
                    self._end_turn()
            if is_taken:
                break

    def _try_file_lock(self, thread: int, since: int) -> bool:
        state = self.state
        try:
            self._inside = thread
            state.journal.check_open()  # type: ignore[union-attr]
            return state.depth > 0 or state.turns.try_lock(since)  # type: ignore[union-attr]
        finally:
            self._inside = _NOBODY

    def _end_turn(self) -> None:
        self._turns_begun = max(self._turns_begun - 1, 0)
        if self._turns_begun == 0 and self.state.turns is not None:
            self.state.turns.unlock()
        self._lock.release()

    def _run(self, updating: bool, step: Any, first: Any, second: Any, third: Any) -> Any:
        thread = self._calling_thread()
        if thread == self._only_thread:
            return self._run_alone(thread, updating, step, first, second, third)
        with self._lock:
            self._wait_for_only_thread(thread)
            return self._run_alone(thread, updating, step, first, second, third)

    def _run_alone(
        self, thread: int, updating: bool, step: Any, first: Any, second: Any, third: Any
    ) -> Any:
        try:
            self._inside = thread
            state = self.state
            state.settle()
            if state.depth:
                if updating and self._owners[state.depth - 1] not in _keys.get():
                    raise RuntimeError(
                        "another task has a transaction open on this index, and this update would "
                        "be undone with it: do not await inside the block, or guard both with one "
                        "asyncio.Lock"
                    )
            elif state.announced[0] > state.sequence:
                state = self.state = state.journal.catch_up(state)  # type: ignore[union-attr]
            if first is _ABSENT:
                result = step(state)
            elif second is _ABSENT:
                result = step(state, first)
            elif third is _ABSENT:
                result = step(state, first, second)
            else:
                result = step(state, first, second, third)
            if state.is_untidy and not state.open_savepoints:
                self._tidy()
        finally:
            self._inside = _NOBODY
        return result

    def _tidy(self) -> None:
        try:
            if self.state.tidy():
                smaller = clone(self.state)
                smaller.keep_in(self.state.journal, self.state.sequence)
                self.state = smaller
        except Exception:
            return  # the call has succeeded all the same


def _after_fork() -> None:
    for guard in _guards:
        guard.after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
