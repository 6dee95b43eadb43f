"""A part of the graph, vertex by vertex, for the searches that look inside components."""

from ..rounds.searches import Searches
from ..structures.adjacency import Adjacency
from ..structures.buffers import IntList, VertexSet, int32s


class Subgraph:
    """The vertices of some components, and the edges among them, on ids of its own.

    Vertex i is `vertices.items[i]`. Its edges are `first_out[i]`, then on by `next_out[edge]`.
    `vertices` is borrowed from the searches, so a subgraph lasts until the next operation.
    """

    def __init__(self, searches: Searches, region: VertexSet, lists: Adjacency) -> None:
        """Find the edges from the side of `lists`, which should be the one with fewer to skip."""
        self.vertices = searches.new_members()
        self.tails = IntList()
        self.heads = IntList()
        self._gather(searches, region, lists)
        self.first_out = int32s(self.vertices.size + 1, -1)
        self.next_out = int32s(self.tails.size + 1)
        thread(self.tails, self.first_out, self.next_out)

    def _gather(self, searches: Searches, region: VertexSet, lists: Adjacency) -> None:
        condensation = searches.condensation
        graph = condensation.graph
        members = IntList()
        for i in range(region.size):
            condensation.list_members(region.items[i], members)
        vertices = self.vertices
        for i in range(members.size):
            vertices.add(members.items[i])
        for i in range(members.size):
            for inside in range(2):
                vertex = members.items[i]
                if not inside and condensation.component[vertex] != vertex:
                    continue  # its representative's list has these
                edge = lists.first_inside[vertex] if inside else lists.first[vertex]
                while edge >= 0:
                    tail = vertices.position(graph.tail[edge])
                    head = vertices.position(graph.head[edge])
                    if tail >= 0 and head >= 0:
                        self.tails.push(tail)
                        self.heads.push(head)
                    edge = lists.next[edge]

    def shortest_path(self, start: int, end: int) -> list[int]:
        """Return a path between two of the graph's own ids. There must be one."""
        start = self.vertices.position(start)
        end = self.vertices.position(end)
        came_from = int32s(self.vertices.size, -1)
        came_from[start] = start
        queue = IntList()
        queue.push(start)
        done = 0
        while came_from[end] < 0:
            edge = self.first_out[queue.items[done]]
            while edge >= 0:
                if came_from[self.heads.items[edge]] < 0:
                    came_from[self.heads.items[edge]] = queue.items[done]
                    queue.push(self.heads.items[edge])
                edge = self.next_out[edge]
            done += 1
        backwards = [self.vertices.items[end]]
        while end != start:
            end = came_from[end]
            backwards.append(self.vertices.items[end])
        return backwards[::-1]


def thread(ends: IntList, first: memoryview, following: memoryview) -> None:
    """Link the edges that share an end into a list for each vertex."""
    for edge in range(ends.size):
        following[edge] = first[ends.items[edge]]
        first[ends.items[edge]] = edge
