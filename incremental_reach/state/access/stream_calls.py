# cython: binding=True, always_allow_keywords=True
"""The two methods of the public class that a stream calls for each edge.

They are compiled, since a Python frame around each is a tenth of a small update.
"""

from typing import Any

from ...support.checks import checked_kind
from .. import updates, values
from .guard import Guard


def add_edge(self: Any, s: Any, t: Any, *, quantity: Any = None, kind: Any = None) -> Any:
    """Add an edge, and its ends if they are unknown. Return True if the edge is new.

    A quantity or a kind is set on a known edge too. The cost depends on how many vertices s newly
    reaches, more than on how many counts change. Raises CycleError if the index is acyclic and t
    reaches s, and InputError for a bad label, quantity or kind.

    >>> index = ReachabilityIndex([("a", "b")])
    >>> index.add_edge("b", "c"), index.count("a")
    (True, 3)
    """
    guard = _guard_of(self)
    if guard is not None and quantity is None and kind is None:
        return guard.run_add_edge(s, t)
    return self._guard.update(updates.add_valued_edge, (s, t), quantity, checked_kind(kind))


def count(self: Any, v: Any) -> Any:
    """Return how many vertices v reaches, itself included, in constant time.

    Raises UnknownVertexError.

    >>> ReachabilityIndex([("a", "b"), ("b", "c")]).count("a")
    3
    """
    guard = _guard_of(self)
    return self._guard.run(values.count, v) if guard is None else guard.count(v)


def _guard_of(index: Any) -> Guard | None:
    """Give the guard its C type, unless it is a view's."""
    guard = index._guard
    return guard if type(guard) is Guard else None
