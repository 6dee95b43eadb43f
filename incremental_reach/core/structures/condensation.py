"""The graph's strongly connected components, and the edges between and inside them."""

import numpy as np

from ..tuning import TUNING
from .adjacency import Adjacency
from .buffers import Array, IntList, VertexSet, array_of, extended, int32s
from .graph import Graph
from .joins import Joins
from .sums import Sums


class Condensation:
    """The acyclic graph of components, each named by one of its vertices.

    `ring` links a component's vertices in a circle. `work` counts the steps of all searches, so
    that a costly update can tell when recomputing would be cheaper. `enclosed` is how many edges
    the last merge has turned into edges inside a component. If there is a list `regrouped`, it is
    given each vertex whose `component` changes.
    """

    def __init__(self, graph: Graph, sums: Sums) -> None:
        self.graph = graph
        self.sums = sums
        self.down = Adjacency(1)
        self.up = Adjacency(-1)
        self.joins = Joins(self.up)
        self.component = int32s(1)
        self.ring = int32s(1)
        self._before = int32s(1)  # `ring` backwards, which a graph with no cycle never allocates
        self.work = 0
        self.enclosed = 0
        self.regrouped: IntList | None = None
        self._loose = IntList()
        self.reserve(len(graph.birth))

    def reserve(self, vertices: int) -> None:
        self.sums.reserve(vertices)
        self.down.reserve_vertices(vertices)
        self.up.reserve_vertices(vertices)
        self.joins.reserve(vertices)
        self.component = extended(self.component, vertices)
        self.ring = extended(self.ring, vertices)

    def assign(self, representatives: Array) -> None:
        """Start again from the graph, with each vertex's representative given."""
        if self.regrouped is not None:
            before = array_of(self.component)[: len(representatives)]
            for vertex in np.flatnonzero(before != representatives).tolist():
                self.regrouped.push(vertex)
        for lists in (self.down, self.up):
            array_of(lists.first).fill(-1)
            array_of(lists.first_inside).fill(-1)
        self.joins.clear()
        for vertex in range(self.graph.vertex_top):
            self.make_singleton(vertex)
        given = np.array(representatives, np.int32).data
        for vertex in range(len(given)):
            if given[vertex] != vertex:
                self._absorb(given[vertex], vertex)
        self._reserve_edges()
        for edge in range(self.graph.edge_top):
            if self.graph.tail[edge] >= 0:
                self.link(edge)

    def make_singleton(self, vertex: int) -> None:
        """None of its edges may be in the lists."""
        self.component[vertex] = vertex
        self.ring[vertex] = vertex
        self.joins.branches[vertex] = 0
        for lane in range(self.sums.lanes):
            self.sums.own[lane, vertex] = self.sums.weight[lane, vertex]

    def has_edge(self, tail: int, head: int) -> bool:
        """Try first the lists of the latest edges, which unlike the hash table are in the cache."""
        source, target = self.component[tail], self.component[head]
        recent = max(self.graph.edge_top - TUNING.cached_edges, 0)
        if source != target and (
            self.down.lacks_for_sure(source, target, recent)
            or self.up.lacks_for_sure(target, source, recent)
        ):
            return False
        return self.graph.find_edge(tail, head) >= 0

    def new_edge(self, tail: int, head: int) -> int:
        """Add an edge to the graph, and return its id for `link`."""
        edge = self.graph.add_edge(tail, head)
        if edge >= len(self.up.end):
            self._reserve_edges()
        return edge

    def link(self, edge: int) -> bool:
        """Put an edge in its lists, and tell whether it is inside a component."""
        tail = self.graph.tail[edge]
        head = self.graph.head[edge]
        source = self.component[tail]
        target = self.component[head]
        if source == target:
            self.down.link_inside(edge, tail, head)
            self.up.link_inside(edge, head, tail)
        else:
            self.down.link(edge, tail, source, target)
            self.up.link(edge, head, target, source)
            self.joins.note_linked(edge, source, target)
        return source == target

    def unlink(self, edge: int) -> None:
        tail = self.graph.tail[edge]
        head = self.graph.head[edge]
        source = self.component[tail]
        target = self.component[head]
        if source == target:
            self.down.unlink_inside(edge, tail)
            self.up.unlink_inside(edge, head)
            return
        if tail != source and self.down.first[tail] == edge:
            self.down.first[tail] = self.next_in_run(self.down, edge)
        if head != target and self.up.first[head] == edge:
            self.up.first[head] = self.next_in_run(self.up, edge)
        self.down.unlink(edge, source)
        self.up.unlink(edge, target)
        self.joins.note_unlinked(source, target)

    def next_in_run(self, lists: Adjacency, edge: int) -> int:
        """Return the next edge of the list if it has the same vertex at its near end, or -1."""
        following = lists.next[edge]
        if following < 0 or self.near_vertex(lists, following) != self.near_vertex(lists, edge):
            return -1
        return following

    def near_vertex(self, lists: Adjacency, edge: int) -> int:
        return self.graph.tail[edge] if lists.sign > 0 else self.graph.head[edge]

    def merge(self, one: int, other: int) -> int:
        """Merge two components and return the result. Only the smaller one is visited."""
        if self.sums.own[0, one] < self.sums.own[0, other]:
            one, other = other, one
        if self.regrouped is not None:
            self.list_members(other, self.regrouped)
        self._loose.size = 0
        while self.down.first[other] >= 0:
            self._loosen(self.down.first[other])
        while self.up.first[other] >= 0:
            self._loosen(self.up.first[other])
        self._absorb(one, other)
        self._link_loose_edges()
        return one

    def take_out(self, component: int, leavers: VertexSet) -> None:
        """Make each of these members a component by itself, with the same stored sums.

        The representative must stay. This may leave cycles, which the caller merges.
        """
        self._loose.size = 0
        for i in range(leavers.size):
            self._loosen_all(leavers.items[i], self.down)
            self._loosen_all(leavers.items[i], self.up)
        sums = self.sums
        for i in range(leavers.size):
            vertex = leavers.items[i]
            if self.regrouped is not None:
                self.regrouped.push(vertex)
            self._tie(self._before[vertex], self.ring[vertex])
            self.make_singleton(vertex)
            for lane in range(sums.lanes):
                sums.own[lane, component] -= sums.weight[lane, vertex]
                sums.stored[lane, vertex] = sums.stored[lane, component]
        self._link_loose_edges()

    def list_members(self, component: int, members: IntList) -> None:
        members.push(component)
        vertex = self.ring[component]
        while vertex != component:
            members.push(vertex)
            vertex = self.ring[vertex]

    def _absorb(self, keeper: int, other: int) -> None:
        if len(self._before) < len(self.ring):
            self._before = extended(self._before, len(self.ring))
        vertex = other
        while self.component[vertex] != keeper:
            self.component[vertex] = keeper
            vertex = self.ring[vertex]
        after_keeper = self.ring[keeper]
        self._tie(keeper, self.ring[other])
        self._tie(other, after_keeper)
        self.joins.branches[other] = 0
        for lane in range(self.sums.lanes):
            self.sums.own[lane, keeper] += self.sums.own[lane, other]

    def _tie(self, vertex: int, following: int) -> None:
        self.ring[vertex] = following
        self._before[following] = vertex

    def _loosen_all(self, vertex: int, lists: Adjacency) -> None:
        while lists.first[vertex] >= 0:
            self._loosen(lists.first[vertex])
        while lists.first_inside[vertex] >= 0:
            self._loosen(lists.first_inside[vertex])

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
