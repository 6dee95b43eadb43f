"""The breadth-first searches, and the scratch space that all searches share."""

from ..structures.buffers import UNLIMITED, VertexSet
from ..structures.condensation import Adjacency, Condensation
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
        condensation = self.condensation
        stop = condensation.work + steps
        work = condensation.work
        edge = found.next_edge
        while work < stop:
            if edge >= 0:
                neighbour = lists.end[edge]
                edge = lists.next[edge]
                if found.slot[neighbour] < found.base:
                    if fence is None:
                        found.add(neighbour)
                    else:
                        condensation.work = work
                        if not fence.contains(neighbour):
                            found.add(neighbour)
                        work = condensation.work
            elif found.expanded < found.size:
                edge = lists.first[found.items[found.expanded]]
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

    def connected(self, source: int, target: int, inside: bool) -> bool:
        """Search from both ends for a path, with no help from the counts.

        It runs between two vertices `inside` one component, or else between two components.
        """
        ahead = self.new_descendants()
        behind = self.new_ancestors()
        ahead.restart(source)
        behind.restart(target)
        done = 0
        while done < ahead.size and done < behind.size:
            if self._meets(ahead, ahead.items[done], self.condensation.down, behind, inside):
                return True
            if self._meets(behind, behind.items[done], self.condensation.up, ahead, inside):
                return True
            done += 1
        return source == target

    def still_on_cycles_with(self, vertex: int) -> VertexSet:
        """Return the vertices of its component that this one still reaches and is reached by."""
        ahead, behind = self.new_descendants(), self.new_ancestors()
        self._flood_inside(ahead, vertex, self.condensation.down, None)
        self._flood_inside(behind, vertex, self.condensation.up, ahead)
        return behind

    def _flood_inside(
        self, found: VertexSet, start: int, lists: Adjacency, within: VertexSet | None
    ) -> None:
        found.restart(start)
        done = 0
        while done < found.size:
            edge = lists.first_inside[found.items[done]]
            done += 1
            while edge >= 0:
                if within is None or within.has(lists.end[edge]):
                    found.add(lists.end[edge])
                edge = lists.next[edge]

    def _meets(
        self, found: VertexSet, vertex: int, lists: Adjacency, other: VertexSet, inside: bool
    ) -> bool:
        edge = lists.first_inside[vertex] if inside else lists.first[vertex]
        while edge >= 0:
            self.condensation.work += 1
            if other.has(lists.end[edge]):
                return True
            found.add(lists.end[edge])
            edge = lists.next[edge]
        return False
