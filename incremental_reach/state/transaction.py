"""The context manager of a transaction.

It is compiled because Ctrl-C can land before the first line of an interpreted `__exit__`, or after
the last of an `__enter__`, and would then leave the transaction open.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .guard import Guard
from .state import State


class Transaction:
    def __init__(self, guard: Guard, position: Any) -> None:
        self._guard = guard
        self._position = position
        self._key: object = None

    def __enter__(self) -> None:
        if self._key is not None:
            raise RuntimeError("this transaction is open already: ask the index for another")
        key = object()
        self._depth = self._guard.begin_transaction(key)
        self._key = key

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        try:
            if kind is None:
                self._guard.run(State.commit_transaction, self._depth, self._position)
        finally:
            self._end()

    def __del__(self) -> None:
        self._end()

    def __call__(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """As a decorator, give each call a transaction of its own."""
        return _for_each_call(self._guard, self._position)(function)

    def _end(self) -> None:
        key, self._key = self._key, None
        if key is not None:
            self._guard.end_transaction(key, self._depth)


@contextmanager
def _for_each_call(guard: Guard, position: Any) -> Iterator[None]:
    with Transaction(guard, position):
        yield
