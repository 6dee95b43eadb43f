"""The graph's strongly connected components, and the edges between and inside them."""

import numpy as np

from .buffers import Array, IntList, VertexSet, array_of, extended, int32s
from .graph import Graph
from .sums import Sums


class Adjacency:
    """Doubly linked lists of edge ids, in one direction.

    An edge between components is in the list `first[c]` of the component c at its near end.
    An edge inside one is in the list `first_inside[v]` of the vertex at its near end, where
    searches over components never meet it. `end[edge]` is the component, or inside one the vertex,
    at the far end. `sign` makes `sign * count` fall along every edge.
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

    def link(self, edge: int, owner: int, end: int, inside: bool) -> None:
        self.end[edge] = end
        after = self.first_inside[owner] if inside else self.first[owner]
        self.next[edge] = after
        self.previous[edge] = -1
        if after >= 0:
            self.previous[after] = edge
        self._set_first(edge, owner, inside)

    def unlink(self, edge: int, owner: int, inside: bool) -> None:
        before = self.previous[edge]
        after = self.next[edge]
        if after >= 0:
            self.previous[after] = before
        if before >= 0:
            self.next[before] = after
        else:
            self._set_first(after, owner, inside)

    def lacks_for_sure(self, owner: int, end: int, recent: int) -> bool:
        """Tell whether a component has only edges from `recent` on, and none to the other."""
        edge = self.first[owner]
        while edge >= recent and self.end[edge] != end:
            edge = self.next[edge]
        return edge < 0

    def list_ends(self, component: int, ends: IntList) -> None:
        edge = self.first[component]
        while edge >= 0:
            ends.push(self.end[edge])
            edge = self.next[edge]

    def _set_first(self, edge: int, owner: int, inside: bool) -> None:
        if inside:
            self.first_inside[owner] = edge
        else:
            self.first[owner] = edge


class Condensation:
    """The acyclic graph of components, each named by one of its vertices.

    `ring` links a component's vertices in a circle, and `hub` is a vertex of what was the largest
    component when it last grew. `work` counts the steps of all searches, so that a costly update
    can tell when recomputing would be cheaper. `enclosed` is how many edges the last merge has
    turned into edges inside a component.
    """

    def __init__(self, graph: Graph, sums: Sums) -> None:
        self.graph = graph
        self.sums = sums
        self.down = Adjacency(1)
        self.up = Adjacency(-1)
        self.component = int32s(1)
        self.ring = int32s(1)
        self.hub = 0
        self.work = 0
        self.enclosed = 0
        self._loose = IntList()
        self.reserve(len(graph.birth))

    def reserve(self, vertices: int) -> None:
        self.sums.reserve(vertices)
        self.down.reserve_vertices(vertices)
        self.up.reserve_vertices(vertices)
        self.component = extended(self.component, vertices)
        self.ring = extended(self.ring, vertices)

    def assign(self, component: Array) -> None:
        """Start again from the graph, with each vertex's representative given."""
        for lists in (self.down, self.up):
            array_of(lists.first).fill(-1)
            array_of(lists.first_inside).fill(-1)
        for vertex in range(self.graph.vertex_top):
            self.make_singleton(vertex)
        for follower in np.flatnonzero(component != np.arange(len(component))).tolist():
            self._join(component[follower], follower)
        self._reserve_edges()
        for edge in range(self.graph.edge_top):
            if self.graph.tail[edge] >= 0:
                self.link(edge)

    def make_singleton(self, vertex: int) -> None:
        self.component[vertex] = vertex
        self.ring[vertex] = vertex
        for lane in range(self.sums.lanes):
            self.sums.own[lane, vertex] = self.sums.weight[lane, vertex]

    def has_edge(self, tail: int, head: int) -> bool:
        """Try first the lists of the latest edges, which unlike the hash table are in the cache."""
        source, target = self.component[tail], self.component[head]
        recent = max(self.graph.edge_top - 64, 0)
        if source != target and (
            self.down.lacks_for_sure(source, target, recent)
            or self.up.lacks_for_sure(target, source, recent)
        ):
            return False
        return self.graph.find_edge(tail, head) >= 0

    def add_edge(self, tail: int, head: int) -> None:
        edge = self.graph.add_edge(tail, head)
        if edge >= len(self.up.end):
            self._reserve_edges()
        self.link(edge)

    def remove_edge(self, edge: int) -> None:
        self.unlink(edge)
        self.graph.remove_edge(edge)

    def remove_edges_inside(self, vertex: int, lists: Adjacency) -> None:
        """Remove the edges on one side of a vertex that stay within its component."""
        while lists.first_inside[vertex] >= 0:
            self.remove_edge(lists.first_inside[vertex])

    def link(self, edge: int) -> bool:
        """Put an edge in its lists, and tell whether it is inside a component."""
        tail = self.graph.tail[edge]
        head = self.graph.head[edge]
        inside = self.component[tail] == self.component[head]
        if not inside:
            tail, head = self.component[tail], self.component[head]
        self.down.link(edge, tail, head, inside)
        self.up.link(edge, head, tail, inside)
        return inside

    def unlink(self, edge: int) -> None:
        tail = self.up.end[edge]
        head = self.down.end[edge]
        inside = self.component[tail] == self.component[head]
        self.down.unlink(edge, tail, inside)
        self.up.unlink(edge, head, inside)

    def merge(self, one: int, other: int) -> int:
        """Merge two components and return the result. Only the smaller one is visited."""
        if self.sums.own[0, one] < self.sums.own[0, other]:
            one, other = other, one
        self._loose.size = 0
        while self.down.first[other] >= 0:
            self._loosen(self.down.first[other])
        while self.up.first[other] >= 0:
            self._loosen(self.up.first[other])
        self._join(one, other)
        self._link_loose_edges()
        return one

    def scatter(self, component: int, members: IntList, stayers: VertexSet) -> None:
        """Make each member that does not stay a component by itself. This may leave cycles."""
        self._loose.size = 0
        self._loosen_leavers_edges(self.down, self.graph.tail, component, members, stayers)
        self._loosen_leavers_edges(self.up, self.graph.head, component, members, stayers)
        self.make_singleton(component)
        for i in range(members.size):
            vertex = members.items[i]
            if vertex != component:
                self.make_singleton(vertex)
                for lane in range(self.sums.lanes):
                    self.sums.stored[lane, vertex] = self.sums.stored[lane, component]
                if stayers.has(vertex):
                    self._join(component, vertex)
        self._link_loose_edges()

    def list_members(self, component: int, members: IntList) -> None:
        members.push(component)
        vertex = self.ring[component]
        while vertex != component:
            members.push(vertex)
            vertex = self.ring[vertex]

    def _join(self, keeper: int, other: int) -> None:
        vertex = other
        while self.component[vertex] != keeper:
            self.component[vertex] = keeper
            vertex = self.ring[vertex]
        self.ring[keeper], self.ring[other] = self.ring[other], self.ring[keeper]
        for lane in range(self.sums.lanes):
            self.sums.own[lane, keeper] += self.sums.own[lane, other]
        if self.sums.own[0, keeper] > self.sums.own[0, self.component[self.hub]]:
            self.hub = keeper

    def _loosen_leavers_edges(
        self,
        lists: Adjacency,
        near: memoryview,
        component: int,
        members: IntList,
        stayers: VertexSet,
    ) -> None:
        edge = lists.first[component]
        while edge >= 0:
            following = lists.next[edge]
            if not stayers.has(near[edge]):
                self._loosen(edge)
            edge = following
        for i in range(members.size):
            while not stayers.has(members.items[i]) and lists.first_inside[members.items[i]] >= 0:
                self._loosen(lists.first_inside[members.items[i]])

    def _loosen(self, edge: int) -> None:
        self._loose.push(edge)
        self.unlink(edge)

    def _link_loose_edges(self) -> None:
        self.work += self._loose.size
        self.enclosed = 0
        while self._loose.size:
            self.enclosed += self.link(self._loose.pop())

    def _reserve_edges(self) -> None:
        self.down.reserve_edges(len(self.graph.tail))
        self.up.reserve_edges(len(self.graph.tail))
