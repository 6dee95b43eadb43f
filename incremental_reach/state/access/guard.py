"""The one door to a state. The modules beside this one each keep one kind of caller apart."""

from collections.abc import Callable
from typing import Any, TypeVar

from .. import values
from ..atomic import close_journal, commit_transaction, settle, tidy
from ..building import clone
from ..state import State
from ..updates import add_edge
from .forks import mend_after_forks
from .processes import attempts, try_lock, unlock_unless_in_transaction
from .tasks import TaskOwners
from .threads import ThreadLock

_Result = TypeVar("_Result")

_ABSENT = object()
_LOCKED_OUT = object()
_QUERY, _UPDATE, _COMMIT, _CLOSE = 0, 1, 2, 3


class Guard:
    """Runs each call with the state settled and current, and with nobody else using it."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.threads = ThreadLock()
        self.owners = TaskOwners()
        mend_after_forks(self)

    def run(
        self,
        step: Callable[..., _Result],
        first: Any = _ABSENT,
        second: Any = _ABSENT,
        third: Any = _ABSENT,
    ) -> _Result:
        """Call `step(state, ...)`, which changes no graph or weight.

        The arguments are spelled out because packing them is a tenth of a small update.
        """
        return self._run(_QUERY, 0, step, first, second, third)  # type: ignore[no-any-return]

    def update(
        self,
        step: Callable[..., _Result],
        first: Any = _ABSENT,
        second: Any = _ABSENT,
        third: Any = _ABSENT,
    ) -> _Result:
        """Do as `run` does, for a step that may change the state."""
        for ticket in attempts(self.state):
            result = self._run(_UPDATE, ticket, step, first, second, third)
            if result is not _LOCKED_OUT:
                break
        return result  # type: ignore[no-any-return]

    def try_update(self, ticket: int, step: Callable[..., object], first: Any) -> bool:
        """Make one of the attempts of `update`, and tell whether the step was taken."""
        return self._run(_UPDATE, ticket, step, first, _ABSENT, _ABSENT) is not _LOCKED_OUT

    def commit(self, depth: int, position: Any) -> None:
        """End a transaction. A framework may do that in another task than the one that began it."""
        self._run(_COMMIT, 0, commit_transaction, depth, position, _ABSENT)

    def run_add_edge(self, source: Any, target: Any) -> bool:
        """Do as `update` would, but with no call through Python when the lock can be skipped."""
        threads = self.threads
        thread = threads.caller()
        state = self.state
        if not threads.may_skip_lock(thread) or not state.is_at_rest() or state.turns is not None:
            return self.update(add_edge, source, target)
        try:
            threads.enter(thread)
            return add_edge(state, source, target)
        finally:
            threads.leave()

    def count(self, label: Any) -> int:
        """Read a count without the lock, unless a change gets in the way."""
        state = self.state
        version = state.engine.version
        if state.is_at_rest() and not state.is_behind():
            vertex = state.labels.find(label)
            count = state.engine.count(vertex) if vertex >= 0 else 0
            if count and version == state.engine.version:
                return count
        return self.run(values.count, label)

    def close(self) -> None:
        """Release the file, even if there is no memory to undo a failed update with."""
        self._run(_CLOSE, 0, close_journal, _ABSENT, _ABSENT, _ABSENT)

    def _run(self, kind: int, ticket: int, step: Any, first: Any, second: Any, third: Any) -> Any:
        thread = self.threads.caller()
        if self.threads.may_skip_lock(thread):
            return self._run_alone(thread, kind, ticket, step, first, second, third)
        with self.threads.lock:
            self.threads.wait_for_only_thread(thread)
            return self._run_alone(thread, kind, ticket, step, first, second, third)

    def _run_alone(
        self, thread: int, kind: int, ticket: int, step: Any, first: Any, second: Any, third: Any
    ) -> Any:
        try:
            try:
                self.threads.enter(thread)
                if kind == _CLOSE:
                    return step(self.state)
                if kind == _UPDATE and not try_lock(self.state, ticket):
                    self._current_state(_QUERY)  # catch up now, and not with the lock held
                    return _LOCKED_OUT
                result = _call(step, self._current_state(kind), first, second, third)
                if self.state.is_untidy and not self.state.savepoints.open:
                    self._tidy()
                return result
            finally:
                self._leave(thread, kind)
        finally:
            self._leave(thread, kind)  # in case Ctrl-C has cut the first short

    def _current_state(self, kind: int) -> State:
        state = self.state
        settle(state)
        if state.savepoints.depth:
            if kind != _COMMIT:
                self.owners.check_call(state.savepoints.depth)
        elif state.is_behind():
            self.state = state.journal.catch_up(state)  # type: ignore[union-attr]
        return self.state

    def _leave(self, thread: int, kind: int) -> None:
        if self.threads.is_inside(thread):
            if kind == _UPDATE:
                unlock_unless_in_transaction(self.state)
            self.threads.leave()

    def _tidy(self) -> None:
        try:
            if tidy(self.state):
                smaller = clone(self.state)
                smaller.keep_in(self.state.journal, self.state.sequence)
                self.state = smaller
        except Exception:
            return  # the call has succeeded all the same


def _call(step: Any, state: State, first: Any, second: Any, third: Any) -> Any:
    if first is _ABSENT:
        return step(state)
    if second is _ABSENT:
        return step(state, first)
    if third is _ABSENT:
        return step(state, first, second)
    return step(state, first, second, third)
