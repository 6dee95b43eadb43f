"""The edges of components and of their vertices, in one direction."""

from .buffers import IntList, extended, int32s


class Adjacency:
    """Doubly linked lists of edge ids.

    An edge between components is in the list `first[c]` of the component c at its near end.
    An edge inside one is in the list `first_inside[v]` of the vertex at its near end, where
    searches over components never meet it. `end[edge]` is the component, or inside one the vertex,
    at the far end. `sign` makes `sign * count` fall along every edge.

    In a component's list, the edges of each vertex v but its representative lie together in a
    *run*, which begins at `first[v]`. So a vertex can leave without a search of the whole list.
    """

    def __init__(self, sign: int) -> None:
        self.sign = sign
        self.first = int32s(1, -1)
        self.first_inside = int32s(1, -1)
        self.next = int32s(1)
        self.previous = int32s(1)
        self.end = int32s(1)

    def reserve_vertices(self, vertices: int) -> None:
        self.first = extended(self.first, vertices, -1)
        self.first_inside = extended(self.first_inside, vertices, -1)

    def reserve_edges(self, edges: int) -> None:
        self.next = extended(self.next, edges)
        self.previous = extended(self.previous, edges)
        self.end = extended(self.end, edges)

    def link_inside(self, edge: int, vertex: int, end: int) -> None:
        self._insert(edge, end, -1, self.first_inside[vertex])
        self.first_inside[vertex] = edge

    def link(self, edge: int, vertex: int, component: int, end: int) -> None:
        """Add an edge between components, whose near end is this vertex of that component."""
        run = self.first[vertex]
        if vertex != component and run >= 0:
            self._insert(edge, end, run, self.next[run])
        else:
            self._insert(edge, end, -1, self.first[component])
            self.first[component] = self.first[vertex] = edge

    def unlink_inside(self, edge: int, vertex: int) -> None:
        if self._remove(edge):
            self.first_inside[vertex] = self.next[edge]

    def unlink(self, edge: int, component: int) -> None:
        if self._remove(edge):
            self.first[component] = self.next[edge]

    def lacks_for_sure(self, owner: int, end: int, recent: int) -> bool:
        """Tell whether a component has only edges from `recent` on, and none to the other."""
        edge = self.first[owner]
        while edge >= recent and self.end[edge] != end:
            edge = self.next[edge]
        return edge < 0

    def list_ends_inside(self, vertex: int, ends: IntList) -> None:
        edge = self.first_inside[vertex]
        while edge >= 0:
            ends.push(self.end[edge])
            edge = self.next[edge]

    def _insert(self, edge: int, end: int, before: int, after: int) -> None:
        self.end[edge] = end
        self.previous[edge] = before
        self.next[edge] = after
        if before >= 0:
            self.next[before] = edge
        if after >= 0:
            self.previous[after] = edge

    def _remove(self, edge: int) -> bool:
        """Tell whether it was the first of its list."""
        before = self.previous[edge]
        after = self.next[edge]
        if after >= 0:
            self.previous[after] = before
        if before >= 0:
            self.next[before] = after
        return before < 0
