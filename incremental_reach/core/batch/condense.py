"""Condense an edge list into a fixed acyclic graph, numbered in depth-first post-order."""

from ..structures.buffers import Array, array_of, int32s, int64s, scratch
from ..structures.meter import Meter

# A vertex whose component is complete holds _CLOSED - component, above every discovery time.
_CLOSED = (1 << 31) - 1


def grouped_by_tail(
    vertices: int, tails: memoryview, heads: memoryview
) -> tuple[memoryview, memoryview]:
    """Return where each vertex's edges begin, and their heads. The edges keep their order."""
    offset = int32s(vertices + 2)
    grouped = int32s(len(tails) + 1)
    for edge in range(len(tails)):
        offset[tails[edge] + 2] += 1
    for vertex in range(vertices):
        offset[vertex + 2] += offset[vertex + 1]
    for edge in range(len(tails)):
        grouped[offset[tails[edge] + 1]] = heads[edge]
        offset[tails[edge] + 1] += 1
    return offset, grouped


class NumberedDag:
    """The strong components of a graph, by Tarjan's algorithm in Pearce's one-array form.

    Component c has the distinct children `child[start[c]:start[c + 1]]`, all numbered below c.
    It reaches at least the components from `subtree[c]` to c, which the search found under it.
    `component[v]` is the component of vertex v, and `leader[c]` is a vertex of component c.
    """

    def __init__(self, vertices: int, tails: Array, heads: Array, meter: Meter) -> None:
        self.size = 0
        self.edges = 0
        self.start = int32s(vertices + 1)
        self.child = int32s(len(tails) + 1)
        self.leader = int32s(vertices + 1)
        self.subtree = int32s(vertices + 1)
        self._state = int32s(vertices + 1)
        self._last_parent = int32s(vertices + 1, -1)
        self._offset, self._head = grouped_by_tail(vertices, tails.data, heads.data)
        self._flag_heads(vertices)
        self._search(vertices, meter)
        self.component = (_CLOSED - array_of(self._state)[:vertices]).data
        self._state = self._last_parent = self._offset = self._head = int32s(1)

    def sum_by_component(self, weight: memoryview) -> memoryview:
        """Turn a table `[lane, vertex]` into one `[lane, component]`."""
        own = int64s((len(weight), self.size))
        for lane in range(len(weight)):
            for vertex in range(len(self.component)):
                own[lane, self.component[vertex]] += weight[lane, vertex]
        return own

    def _flag_heads(self, vertices: int) -> None:
        for edge in range(self._offset[vertices]):
            self._state[self._head[edge]] = -1

    def _search(self, vertices: int, meter: Meter) -> None:
        # A vertex, its next edge, its discovery time, and the components there were by then.
        path = scratch((vertices + 1, 4))
        waiting = scratch(vertices + 1)  # finished vertices whose component is still open
        waiting_size = 0
        time = 0
        # Start from the sources (state 0) first: whole subtrees then get adjacent numbers.
        for unvisited in range(0, -2, -1):
            for root in range(vertices):
                if self._state[root] != unvisited:
                    continue
                depth = -1
                vertex = root
                while True:
                    if self._state[vertex] <= 0:
                        time += 1
                        depth += 1
                        path[depth, 0] = vertex
                        path[depth, 1] = self._offset[vertex]
                        path[depth, 2] = self._state[vertex] = time
                        path[depth, 3] = self.size
                        if time & 0xFFFF == 0:
                            meter.tick(time, vertices)
                    vertex = path[depth, 0]
                    edge = self._skip_visited(vertex, path[depth, 1])
                    if edge < self._offset[vertex + 1]:
                        path[depth, 1] = edge
                        vertex = self._head[edge]
                        continue
                    if self._state[vertex] == path[depth, 2]:
                        lowest = waiting_size
                        while lowest and self._state[waiting[lowest - 1]] >= path[depth, 2]:
                            lowest -= 1
                        for i in range(lowest, waiting_size):
                            self._state[waiting[i]] = _CLOSED - self.size
                        self._state[vertex] = _CLOSED - self.size
                        for i in range(lowest, waiting_size):
                            self._record_children(waiting[i])
                        waiting_size = lowest
                        self.subtree[self.size] = path[depth, 3]
                        self._close(vertex)
                    else:
                        waiting[waiting_size] = vertex
                        waiting_size += 1
                    if depth == 0:
                        break
                    depth -= 1

    def _skip_visited(self, vertex: int, edge: int) -> int:
        """Lower the vertex's link by its visited heads; return the first edge to a new one."""
        link = self._state[vertex]
        stop = self._offset[vertex + 1]
        while edge < stop and self._state[self._head[edge]] > 0:
            link = min(link, self._state[self._head[edge]])
            edge += 1
        self._state[vertex] = link
        return edge

    def _record_children(self, vertex: int) -> None:
        self._last_parent[self.size] = self.size
        for edge in range(self._offset[vertex], self._offset[vertex + 1]):
            child = _CLOSED - self._state[self._head[edge]]
            self.child[self.edges] = child
            self.edges += self._last_parent[child] != self.size
            self._last_parent[child] = self.size

    def _close(self, leader: int) -> None:
        self._record_children(leader)
        self.leader[self.size] = leader
        self.size += 1
        self.start[self.size] = self.edges
