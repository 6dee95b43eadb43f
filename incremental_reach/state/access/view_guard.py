"""The door to a view, which lies behind that of its index."""

from collections.abc import Callable
from typing import Any, NoReturn, TypeVar

from ...errors import InputTypeError
from ...support.checks import Mode
from ..state import State
from ..view import View
from .guard import Guard

_Result = TypeVar("_Result")


class ViewGuard:
    """It has the methods of a `Guard` that the public class calls."""

    def __init__(self, guard: Guard, mode: Mode, kinds: frozenset[Any] | None) -> None:
        self._guard = guard
        self._view = guard.run(View, mode, kinds)

    def narrowed(self, mode: Mode, kinds: frozenset[Any] | None) -> "ViewGuard":
        ours = self._view.kinds
        if ours is not None:
            kinds = ours if kinds is None else ours & kinds
        return ViewGuard(self._guard, mode, kinds)

    def run(self, step: Callable[..., _Result], *arguments: Any) -> _Result:
        return self._guard.run(_answer, self, step, arguments)  # type: ignore[no-any-return]

    def update(self, *_: Any) -> NoReturn:
        raise InputTypeError("a view is read-only, and has no file: use its index, or a copy()")

    def close(self) -> None:
        """It has nothing to release."""


def _answer(state: State, guard: ViewGuard, step: Any, arguments: tuple[Any, ...]) -> Any:
    guard._view = guard._view.following(state)
    return step(guard._view.state, *arguments)
