"""Mend the components and the sums after a cycle has broken."""

from .batch.solve import solve
from .batch.workers import Workers
from .rounds.searches import Searches
from .structures.buffers import IntList, VertexSet, array_of
from .structures.meter import Meter


def region_above(searches: Searches, seeds: IntList) -> VertexSet:
    """Return the components that the ancestors of these vertices reach."""
    condensation = searches.condensation
    region = searches.new_descendants()
    for i in range(seeds.size):
        region.add(condensation.component[seeds.items[i]])
    searches.flood(region, condensation.up)
    searches.flood(region, condensation.down)
    return region


def recount_above(searches: Searches, seeds: IntList, workers: Workers) -> IntList:
    """Solve afresh the part of the graph that the seeds' ancestors reach.

    The seeds include the vertices of a scattered component, which this merges again where they
    are still on cycles. Returns the components whose sums changed.
    """
    condensation = searches.condensation
    sums = condensation.sums
    down = condensation.down
    region = region_above(searches, seeds)
    tails = IntList()
    heads = IntList()
    for i in range(region.size):
        edge = down.first[region.items[i]]
        while edge >= 0:
            tails.push(i)
            heads.push(region.position(down.end[edge]))
            edge = down.next[edge]
    own = array_of(sums.own).take(region.array(), axis=1)
    solution = solve(tails.array(), heads.array(), own, "auto", Meter(), workers)
    condensation.work += 4 * (region.size + tails.size) + solution.work

    reach = solution.reach.data
    leader = solution.representatives().data
    changed = IntList()
    for i in range(region.size):
        # A count can only fall here, and a total can change only with it.
        if sums.count(region.items[i]) != reach[0, i]:
            changed.push(region.items[i])
            for lane in range(sums.lanes):
                sums.set_reach(lane, region.items[i], reach[lane, i])
    for i in range(region.size):
        if leader[i] != i:
            condensation.merge(condensation.component[region.items[leader[i]]], region.items[i])
    for i in range(changed.size):
        changed.items[i] = condensation.component[changed.items[i]]
    return changed
