"""A breadth-first search that follows many lists of edges side by side."""

from ..structures.adjacency import Adjacency
from ..structures.buffers import VertexSet, int32s


class Flood:
    """Nearly every edge of a linked list is a wait for memory. Here those waits overlap, and no
    branch depends on them.

    `items[:size]` are the components that have been met, a level after a level. The caller chooses
    those to `go_on_from`, and then `spread` adds the next level, each with the `tag` of its finder.
    """

    def __init__(self, lists: Adjacency, vertices: int) -> None:
        self._lists = lists
        self.items, self.tags = int32s(vertices + 1), int32s(vertices + 1)
        self._edges, self._edge_tags = int32s(vertices + 1), int32s(vertices + 1)
        self.size = self._active = 0
        self.seen = VertexSet().emptied(vertices)

    def start(self, component: int) -> None:
        self.seen.clear()
        self.seen.sees_first(component)
        self.items[0], self.size, self._active = component, 1, 0

    def go_on_from(self, component: int, tag: int) -> None:
        edge = self._lists.first[component]
        self._edges[self._active], self._edge_tags[self._active] = edge, tag
        self._active += edge >= 0

    def spread(self) -> int:
        """Return the steps taken. Two edges cost about one step of any other search."""
        lists, seen = self._lists, self.seen
        size, active, stamp, steps = self.size, self._active, seen.base - 1, 0
        while active:
            steps += active
            left = 0
            for i in range(active):
                edge, tag = self._edges[i], self._edge_tags[i]
                neighbour, following = lists.end[edge], lists.next[edge]
                self.items[size], self.tags[size] = neighbour, tag
                size += seen.slot[neighbour] != stamp
                seen.slot[neighbour] = stamp
                self._edges[left], self._edge_tags[left] = following, tag
                left += following >= 0
            active = left
        self.size, self._active = size, 0
        return steps >> 1
