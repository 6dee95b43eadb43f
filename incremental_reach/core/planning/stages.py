"""Choose the stages of a round whose gainers are many, deep and braided.

An edge (s, t) implies an edge to t from every ancestor of s. Lend one from high enough, and its
round has most of the gainers but hardly anything novel. The rounds below it have the opposite.
Nothing cheap tells how high is enough, so the stages are spaced geometrically.
"""

from ..structures.adjacency import Adjacency
from ..structures.buffers import IntList, VertexSet
from .tuning import TUNING


def choose_stages(gainers: VertexSet, down: Adjacency) -> list[int]:
    """Return the stages, highest first, from a flood's first gainers. There may be none."""
    forks = IntList()
    is_braided = _list_forks(gainers, down, forks)
    if not is_braided or forks.size < TUNING.few_forks:
        return []
    stages = []
    # The end of the path may have nothing above it, so begin halfway.
    height = forks.size >> 1
    while height > 0:
        stages.append(forks.items[forks.size - height])
        height >>= 1
    return stages


def _list_forks(gainers: VertexSet, down: Adjacency, forks: IntList) -> bool:
    """List the forks on the flood's path back from its last gainer to the source.

    Returns whether any has two ways to the source. In a tree, stages only repeat each other.
    """
    braided = False
    position = gainers.size - 1
    while position > 0:
        gainer = gainers.items[position]
        edge = down.first[gainer]
        if down.next[edge] >= 0:
            forks.push(gainer)
        ways = 0
        while edge >= 0:
            if gainers.has(down.end[edge]):
                ways += 1
                position = min(position, gainers.position(down.end[edge]))
            edge = down.next[edge]
        braided |= ways > 1
    return braided
