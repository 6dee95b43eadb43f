"""When an edit should go in *stages*, and who should lend the edges for those.

An edge (s, t) implies an edge to t from every ancestor of s. Lend one from high enough, and its
round has most of the gainers but hardly anything novel. The round below it has the opposite. Both
are cheap, where one round with many gainers and much that is novel is not.
"""

from ..rounds.searches import Searches
from ..structures.adjacency import Adjacency
from ..structures.buffers import IntList, VertexSet
from ..structures.condensation import Condensation
from ..tuning import TUNING


def closes_cycle_around_hub(searches: Searches, source: int, target: int) -> bool:
    """Then the largest component should lend: those above it gain far less than the source."""
    condensation = searches.condensation
    sums = condensation.sums
    hub = condensation.component[condensation.hub]
    return (
        TUNING.uses_hub_stages
        and sums.own[0, hub] >= TUNING.hub_size
        and sums.count(source) < sums.count(hub) < sums.count(target)
        and searches.reaches(target, hub)
        and searches.reaches(hub, source)
    )


def breaks_off_around_hub(
    condensation: Condensation, tail: int, head: int, fallen: VertexSet
) -> bool:
    """Then the rest of the component should lend: it loses far less than the pieces below it."""
    rest = condensation.sums.own[0, condensation.component[tail]] - fallen.size
    both_fall = fallen.has(tail) and fallen.has(head)
    return TUNING.uses_breakup_stages and both_fall and rest >= TUNING.hub_size


def lenders_in_braid(gainers: VertexSet, down: Adjacency, target: int) -> list[int]:
    """Choose lenders, highest first, from the first of many gainers, if they are deep and braided.

    Nothing cheap tells how high is enough, so they are spaced geometrically.
    """
    if down.first[target] < 0:
        return []
    forks = IntList()
    is_braided = _list_forks(gainers, down, forks)
    if not is_braided or forks.size < TUNING.few_forks:
        return []
    lenders = []
    # The end of the path may have nothing above it, so begin halfway.
    height = forks.size >> 1
    while height > 0:
        lenders.append(forks.items[forks.size - height])
        height >>= 1
    return lenders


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
