"""Exact reachability counts for every vertex of a changing directed graph.

The names exported here are the whole public interface. The submodules are private.
"""

from .arrays import count_reachable, estimate_reachable
from .errors import (
    CycleError,
    InputError,
    ReachError,
    StoreError,
    UnknownEdgeError,
    UnknownVertexError,
)
from .follower import Follower, alembic_filter
from .index import ReachabilityIndex
from .support.compiled import COMPILED
from .watch import Watch

__version__ = "0.5.0"

__all__ = [
    "COMPILED",
    "CycleError",
    "Follower",
    "InputError",
    "ReachError",
    "ReachabilityIndex",
    "StoreError",
    "UnknownEdgeError",
    "UnknownVertexError",
    "Watch",
    "__version__",
    "alembic_filter",
    "count_reachable",
    "estimate_reachable",
]
