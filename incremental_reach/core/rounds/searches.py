"""The breadth-first searches, and the scratch space that all searches share."""

from ..structures.adjacency import Adjacency
from ..structures.buffers import UNLIMITED, IntList, VertexSet
from ..structures.condensation import Condensation
from .cone import Cone


class Searches:
    """The sets and the cone belong to whichever search is running, and grow when one needs them."""

    def __init__(self, condensation: Condensation) -> None:
        self.condensation = condensation
        self._cone = Cone(condensation, condensation.down, condensation.up)
        self._descendants = VertexSet()
        self._ancestors = VertexSet()
        self._members = VertexSet()

    def reserve(self, vertices: int) -> None:
        self._cone.reserve(vertices)

    def new_descendants(self) -> VertexSet:
        """Return the set for a search along the edges, emptied."""
        return self._descendants.emptied(len(self.condensation.component))

    def new_ancestors(self) -> VertexSet:
        """Return the set for a search against the edges, emptied."""
        return self._ancestors.emptied(len(self.condensation.component))

    def new_members(self) -> VertexSet:
        """Return the set for the vertices of some components, emptied."""
        return self._members.emptied(len(self.condensation.component))

    def flood(self, found: VertexSet, lists: Adjacency) -> None:
        """Add to `found` all the components reached from it."""
        found.expanded = 0
        self.spread(found, lists, None, UNLIMITED)

    def spread(self, found: VertexSet, lists: Adjacency, fence: Cone | None, steps: int) -> bool:
        """Add to `found` the components reached from it that are outside `fence`.

        Returns False if that takes more than these steps. Another call then goes on from there.
        """
        return self._spread(found, lists, fence, steps, None)

    def spread_to_subtrees(self, found: VertexSet, fence: Cone, steps: int, tops: IntList) -> bool:
        """Spread along the edges, but not below the top of a plain subtree. List those `tops`."""
        return self._spread(found, self.condensation.down, fence, steps, tops)

    def _spread(
        self,
        found: VertexSet,
        lists: Adjacency,
        fence: Cone | None,
        steps: int,
        tops: IntList | None,
    ) -> bool:
        condensation = self.condensation
        up = condensation.up
        stop = condensation.work + steps
        work = condensation.work
        edge = found.next_edge
        while work < stop:
            if edge >= 0:
                neighbour = lists.end[edge]
                following = lists.next[edge]  # before the branches, so that its load is not late
                if found.slot[neighbour] < found.base:
                    # Who has just this parent is inside no fence that the parent is outside of.
                    is_only = tops is not None and max(up.next[edge], up.previous[edge]) < 0
                    if fence is None or is_only:
                        found.add(neighbour)
                    else:
                        condensation.work = work
                        if not fence.contains(neighbour):
                            found.add(neighbour)
                        work = condensation.work
                edge = following
            elif found.expanded < found.size:
                component = found.items[found.expanded]
                edge = lists.first[component]
                if tops is not None and edge >= 0 and not condensation.joins.branches[component]:
                    tops.push(component)
                    edge = -1
                found.expanded += 1
            else:
                break
            work += 1
        condensation.work = work
        found.next_edge = edge
        return edge < 0 and found.expanded == found.size

    def reaches(self, source: int, target: int) -> bool:
        return self.cone_below(source).contains(target)

    def cone_below(self, component: int) -> Cone:
        """Return what a component reaches. It lasts until the next call of this or `reaches`."""
        self._cone.reset(component)
        return self._cone

    def empty_cone(self) -> Cone:
        self._cone.cover(0)
        return self._cone

    def connected(self, source: int, target: int) -> bool:
        """Search from both ends for a path between components, with no help from the counts."""
        return self._closed_side(source, target, None) is None

    def cut_inside(self, source: int, target: int, gone: VertexSet) -> VertexSet | None:
        """Search for a path between two vertices of one component, past none that is gone.

        If there is none, return all that the source reaches there or all that reaches the target,
        whichever was found first.
        """
        return self._closed_side(source, target, gone)

    def _closed_side(self, source: int, target: int, gone: VertexSet | None) -> VertexSet | None:
        if source == target:
            return None
        ahead = self.new_descendants()
        behind = self.new_ancestors()
        ahead.restart(source)
        behind.restart(target)
        done = 0
        while done < ahead.size and done < behind.size:
            if self._meets(ahead, ahead.items[done], self.condensation.down, behind, gone):
                return None
            if self._meets(behind, behind.items[done], self.condensation.up, ahead, gone):
                return None
            done += 1
        return ahead if done == ahead.size else behind

    def _meets(
        self,
        found: VertexSet,
        vertex: int,
        lists: Adjacency,
        other: VertexSet,
        gone: VertexSet | None,
    ) -> bool:
        edge = lists.first[vertex] if gone is None else lists.first_inside[vertex]
        while edge >= 0:
            self.condensation.work += 1
            if other.has(lists.end[edge]):
                return True
            if gone is None or not gone.has(lists.end[edge]):
                found.add(lists.end[edge])
            edge = lists.next[edge]
        return False
