"""How long a count from scratch tries the methods that can be linear, before it takes bitsets."""

from ..tuning import TUNING


def interval_limit(components: int, edges: int) -> int:
    """Where bitsets are cheap, as on a small graph, intervals get only a share of their cost."""
    bitsets = _bitset_steps(components, edges)
    share = bitsets // TUNING.interval_share + TUNING.bitsets_overhead
    return max(bitsets // 64, min(TUNING.interval_steps * (components + edges), share))


def replay_limit(components: int, edges: int) -> int:
    """Return 0 unless the graph is nearly a forest."""
    if edges - components >= components // 8:
        return 0
    return _bitset_steps(components, edges) // 2


def _bitset_steps(components: int, edges: int) -> int:
    """At worst, each block of 512 targets visits the half of the graph that is above it."""
    return (components // 1024 + 1) * (components + edges)
