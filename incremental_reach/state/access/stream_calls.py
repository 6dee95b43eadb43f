# cython: binding=True, always_allow_keywords=True
"""The two methods of the public class that a stream calls for each edge.

They are compiled, since a Python frame around each is a tenth of a small update.
"""

from collections.abc import Hashable
from typing import Generic, TypeVar

from .guard import Guard

V = TypeVar("V", bound=Hashable)


class StreamCalls(Generic[V]):
    _guard: Guard

    def add_edge(self, s: V, t: V) -> bool:
        """Add an edge, and its ends if they are unknown. Return True if the edge is new.

        Its cost depends on how many vertices s newly reaches, more than on how many counts change.
        Raises CycleError if the index is acyclic and t reaches s, and InputError for a bad label.

        >>> index = ReachabilityIndex([("a", "b")])
        >>> index.add_edge("b", "c"), index.count("a")
        (True, 3)
        """
        return _guard_of(self).run_add_edge(s, t)

    def count(self, v: V) -> int:
        """Return how many vertices v reaches, itself included, in constant time.

        Raises UnknownVertexError.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")]).count("a")
        3
        """
        return _guard_of(self).count(v)


def _guard_of(index: "StreamCalls[V]") -> Guard:
    """Give the guard its C type."""
    return index._guard
