"""The public face of a threshold."""

from collections.abc import Hashable
from typing import Generic, TypeVar

from .state.access.guard import Guard
from .state.access.view_guard import ViewGuard
from .state.threshold import Threshold, drain

V = TypeVar("V", bound=Hashable)


class Watch(Generic[V]):
    """Tells which vertices cross a threshold. `ReachabilityIndex.watch` makes one."""

    def __init__(self, guard: Guard | ViewGuard, threshold: Threshold) -> None:
        self._guard = guard
        self._threshold = threshold

    def drain(self) -> dict[V, bool]:
        """Map each vertex that has changed sides since the last drain to whether it is now above.

        A vertex at the threshold is above it, and one that was removed is not. Before the first
        drain, nobody is. The cost follows the stored numbers that changed, and the answer.

        >>> from incremental_reach import ReachabilityIndex
        >>> ReachabilityIndex([("a", "b")]).watch(2).drain()
        {'a': True}
        """
        return self._guard.run(drain, self._threshold)
