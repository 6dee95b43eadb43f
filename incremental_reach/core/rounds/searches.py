"""The breadth-first searches, and the scratch space that all searches share."""

from ..structures.adjacency import Adjacency
from ..structures.buffers import UNLIMITED, IntList, VertexSet
from ..structures.condensation import Condensation
from ..tuning import TUNING
from .cone import Cone

_PAUSED, _MET, _RAN_OUT = 0, 1, 2


class Searches:
    """The sets and the cone belong to whichever search is running, and grow when one needs them."""

    def __init__(self, condensation: Condensation) -> None:
        self.condensation = condensation
        self._cone = Cone(condensation, condensation.down, condensation.up)
        self._descendants = VertexSet()
        self._ancestors = VertexSet()
        self._members = VertexSet()
        self._list = IntList()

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

    def new_list(self) -> IntList:
        """Return the list for a search that meets nothing twice, emptied."""
        self._list.size = 0
        return self._list

    def flood(self, found: VertexSet, lists: Adjacency) -> None:
        """Add to `found` all the components reached from it."""
        found.expanded = 0
        self.spread(found, lists, None, UNLIMITED)

    def spread(self, found: VertexSet, lists: Adjacency, fence: Cone | None, steps: int) -> bool:
        """Add to `found` the components reached from it that are outside `fence`.

        Returns False if that takes more than these steps. Another call then goes on from there.
        """
        return self.spread_to_tops(found, lists, fence, steps, None)

    def spread_to_tops(
        self,
        found: VertexSet,
        lists: Adjacency,
        fence: Cone | None,
        steps: int,
        tops: IntList | None,
    ) -> bool:
        """Spread, but with `tops` go below no top of a plain subtree, and list those there."""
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
                    # Who has just this parent is outside the fence as that is, or is its root.
                    is_only = tops is not None and max(up.next[edge], up.previous[edge]) < 0
                    if fence is None or (is_only and neighbour != fence.root):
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
        while True:
            progress = self._take_turn(ahead, self.condensation.down, behind, gone)
            if progress != _PAUSED:
                return ahead if progress == _RAN_OUT else None
            progress = self._take_turn(behind, self.condensation.up, ahead, gone)
            if progress != _PAUSED:
                return behind if progress == _RAN_OUT else None

    def _take_turn(
        self, found: VertexSet, lists: Adjacency, other: VertexSet, gone: VertexSet | None
    ) -> int:
        """A turn is a few edges and not a whole vertex, which may be a hub."""
        edge = found.next_edge
        for _ in range(TUNING.search_turn):
            self.condensation.work += 1
            if edge >= 0:
                far = lists.end[edge]
                if other.slot[far] >= other.base:
                    return _MET
                if gone is None or gone.slot[far] < gone.base:
                    found.add(far)
                edge = lists.next[edge]
            elif found.expanded < found.size:
                vertex = found.items[found.expanded]
                edge = lists.first[vertex] if gone is None else lists.first_inside[vertex]
                found.expanded += 1
            else:
                return _RAN_OUT
        found.next_edge = edge
        return _PAUSED
