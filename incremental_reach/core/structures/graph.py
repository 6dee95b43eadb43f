"""The vertices and edges as given, with ids that are reused and a history of changes."""

from typing import Any

import numpy as np

from .buffers import Array, IntList, array_of, extended, int32s, int64s, power_of_two_above, roomier
from .machine import address_of, fetch_line

MAX_VERTICES = 1_000_000_000
MAX_EDGES = 2_000_000_000


class Graph:
    """A set of vertices and a hashed set of edges.

    `birth`, `tail` and `head` are the facts; everything else in the core can be derived from
    them and the weights. A live vertex has a positive `birth`, which gives the insertion order,
    and a live edge has a `tail` that is not negative. One store adds or removes either.

    `history` has a pair for each change since the last `forget_history`, written before the fact:
    (tail, head) for an edge and (vertex, -1) for a vertex, with the first inverted for a removal.
    Until then a removed vertex is `retired`: its birth is negated, and its id is not reused.
    """

    def __init__(self, vertices: int, tails: Array, heads: Array) -> None:
        """Take vertices `0..vertices-1` and these edges, which must be distinct."""
        self.birth = int64s(max(vertices, 1))
        array_of(self.birth)[:vertices] = np.arange(1, vertices + 1)
        self.births = vertices
        self.vertex_top = vertices
        self.edge_top = len(tails)
        self.tail = int32s(max(self.edge_top, 1))
        self.head = int32s(max(self.edge_top, 1))
        array_of(self.tail)[: self.edge_top] = tails
        array_of(self.head)[: self.edge_top] = heads
        self._chain = int32s(1)  # the next edge in the same bucket, or the next free one
        self._free_edge = -1
        self._bucket = int32s(1)
        self._bucket_lines: Any = 0
        self._free_vertices = IntList()
        self.vertex_count = self.edge_count = 0
        self.history = IntList()
        self.retired = IntList()
        self.reindex()

    def add_vertex(self) -> int:
        if self._free_vertices.size:
            vertex = self._free_vertices.pop()
        else:
            vertex = self.vertex_top
            if vertex == len(self.birth):
                self.birth = extended(self.birth, roomier(vertex))
            self.vertex_top += 1
        self.history.push_pair(vertex, -1)
        self.births += 1
        self.birth[vertex] = self.births
        self.vertex_count += 1
        return vertex

    def remove_vertex(self, vertex: int) -> None:
        """Retire a vertex that has no edges left."""
        self.history.push_pair(~vertex, -1)
        self.retired.push(vertex)
        self.birth[vertex] = -self.birth[vertex]
        self.vertex_count -= 1

    def revive(self, vertex: int) -> None:
        """Put a retired vertex back in its place."""
        self.history.push_pair(vertex, -1)
        self.birth[vertex] = -self.birth[vertex]
        self.vertex_count += 1

    def find_edge(self, tail: int, head: int) -> int:
        edge = self._bucket[self._hash(tail, head)]
        while edge >= 0 and (self.tail[edge] != tail or self.head[edge] != head):
            edge = self._chain[edge]
        return edge

    def expect_edge(self, tail: int, head: int) -> None:
        """Start to fetch an edge's bucket, so that the round hides the wait for memory."""
        fetch_line(self._bucket_lines, self._hash(tail, head) >> 4)

    def add_edge(self, tail: int, head: int) -> int:
        """Add an edge that is absent, and return its id."""
        if self._free_edge < 0:
            self._open_edge_slot()
        edge = self._free_edge
        self.history.push_pair(tail, head)
        self._free_edge = self._chain[edge]
        self.head[edge] = head
        self.tail[edge] = tail
        self._enter(edge)
        return edge

    def remove_edge(self, edge: int) -> None:
        self.history.push_pair(~self.tail[edge], self.head[edge])
        bucket = self._hash(self.tail[edge], self.head[edge])
        before = self._bucket[bucket]
        if before == edge:
            self._bucket[bucket] = self._chain[edge]
        else:
            while self._chain[before] != edge:
                before = self._chain[before]
            self._chain[before] = self._chain[edge]
        self.tail[edge] = ~self.tail[edge]
        self._release(edge)
        self.edge_count -= 1

    def forget_history(self) -> None:
        self.history.size = 0

    def free_retired(self) -> None:
        """Let new vertices take the retired ids, once there is no history to undo."""
        while self.retired.size:
            vertex = self.retired.pop()
            if self.birth[vertex] < 0:
                self.birth[vertex] = 0
                self._free_vertices.push(vertex)

    def reindex(self) -> None:
        """Derive the rest from the facts."""
        self._chain = int32s(len(self.tail))
        self._rehash()
        self._free_vertices = IntList()
        self.vertex_count = 0
        for vertex in range(self.vertex_top):
            self.vertex_count += self.birth[vertex] > 0
            if self.birth[vertex] == 0:
                self._free_vertices.push(vertex)

    def reverse(self) -> None:
        """Turn every edge around. None may have been removed."""
        self.tail, self.head = self.head, self.tail
        self._rehash()

    def vertices(self) -> Array:
        """Return the live vertices in insertion order."""
        birth = array_of(self.birth)[: self.vertex_top]
        return np.argsort(birth, kind="stable")[self.vertex_top - self.vertex_count :]

    def positions(self, order: Array) -> Array:
        """Return each id's position in `order`, or -1."""
        position = np.full(self.vertex_top, -1, np.int32)
        position.put(order, np.arange(len(order), dtype=np.int32))
        return position

    def edges(self) -> tuple[Array, Array]:
        """Return the tails and the heads of the live edges."""
        tails = array_of(self.tail)[: self.edge_top]
        live = tails >= 0
        return tails.compress(live), array_of(self.head)[: self.edge_top].compress(live)

    def _hash(self, tail: int, head: int) -> int:
        """Scatter by the lower id alone, so that one vertex's new neighbours share a cache line."""
        mixed = min(tail, head) * 1_518_500_249
        return ((mixed ^ (mixed >> 23)) + max(tail, head)) & (len(self._bucket) - 1)

    def _enter(self, edge: int) -> None:
        bucket = self._hash(self.tail[edge], self.head[edge])
        self._chain[edge] = self._bucket[bucket]
        self._bucket[bucket] = edge
        self.edge_count += 1

    def _release(self, edge: int) -> None:
        self._chain[edge] = self._free_edge
        self._free_edge = edge

    def _open_edge_slot(self) -> None:
        if self.edge_top == len(self.tail):
            capacity = roomier(self.edge_top)
            self.head = extended(self.head, capacity)
            self._chain = extended(self._chain, capacity)
            self.tail = extended(self.tail, capacity)
        if 2 * self.edge_top >= 3 * len(self._bucket):
            self._rehash()
        self.tail[self.edge_top] = -1
        self._release(self.edge_top)
        self.edge_top += 1

    def _rehash(self) -> None:
        buckets = int32s(power_of_two_above(2 * self.edge_top // 3), -1)
        self._bucket, self._bucket_lines = buckets, address_of(buckets)
        self._free_edge = -1
        self.edge_count = 0
        for edge in range(self.edge_top):
            if self.tail[edge] >= 0:
                self._enter(edge)
            else:
                self._release(edge)
