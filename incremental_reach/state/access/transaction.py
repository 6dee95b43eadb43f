"""The context manager of a transaction.

It is compiled because Ctrl-C can land before the first line of an interpreted `__exit__`, or after
the last of an `__enter__`, and would then leave the transaction open.
"""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ...errors import InputTypeError
from ..atomic import begin_transaction
from ..state import State
from .guard import Guard
from .processes import attempts, unlock_unless_in_transaction


class Transaction:
    def __init__(self, guard: Guard, position: Any) -> None:
        self._guard = guard
        self._position = position
        self._depth = 0
        self._open: Iterator[int] | None = None

    def __enter__(self) -> None:
        if self._open is not None:
            raise RuntimeError("this transaction is open already: ask the index for another")
        opened = _stay_open(self._guard, object())
        self._depth = next(opened)
        self._open = opened

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        opened, self._open = self._open, None
        try:
            if kind is None:
                self._guard.commit(self._depth, self._position)
        finally:
            if opened is not None:
                next(opened, None)

    def __call__(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """As a decorator, give each call a transaction of its own."""
        if _runs_after_its_call(function):
            raise InputTypeError(
                "a transaction cannot decorate a coroutine or a generator function, whose body "
                "runs after the call has returned: use `with index.transaction():` inside it"
            )
        return _for_each_call(self._guard, self._position)(function)


def _runs_after_its_call(function: Callable[..., Any]) -> bool:
    return (
        inspect.iscoroutinefunction(function)
        or inspect.isgeneratorfunction(function)
        or inspect.isasyncgenfunction(function)
    )


def _stay_open(guard: Guard, key: object) -> Iterator[int]:
    """Begin a transaction and yield its depth. Being resumed or dropped ends it, just once."""
    thread = guard.threads.caller()
    for ticket in attempts(guard.state):
        with guard.threads.lock:
            guard.threads.wait_for_only_thread(thread)
            depth = guard.state.savepoints.depth
            try:
                try:
                    has_begun = guard.try_update(ticket, _begin, (guard, key))
                    if has_begun:
                        yield depth
                finally:
                    _end(guard, key, depth)
            except BaseException:
                _end(guard, key, depth)  # in case Ctrl-C has cut the first short
                raise
        if has_begun:
            return


def _begin(state: State, owner: tuple[Guard, object]) -> None:
    guard, key = owner
    guard.owners.claim(state.savepoints.depth, key)
    begin_transaction(state)


def _end(guard: Guard, key: object, depth: int) -> None:
    """Whatever has not been committed is left for `settle` to undo."""
    guard.state.savepoints.depth = min(guard.state.savepoints.depth, depth)
    unlock_unless_in_transaction(guard.state)
    guard.owners.release(key)


@contextmanager
def _for_each_call(guard: Guard, position: Any) -> Iterator[None]:
    with Transaction(guard, position):
        yield
