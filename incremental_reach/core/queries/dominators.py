"""The dominator tree, by Lengauer and Tarjan's algorithm with path compression: O(m log n)."""

from ..structures.buffers import Array, IntList, array_of, int32s
from .subgraph import Subgraph, thread


class DominatorTree:
    """Vertex d dominates v if every path from the roots to v passes d.

    Vertices go by their depth-first *numbers* from 1. Number 0 is an extra vertex with an edge to
    each root. The roots must reach the whole subgraph.
    """

    def __init__(self, subgraph: Subgraph, roots: IntList) -> None:
        self._subgraph = subgraph
        self._size = size = subgraph.vertices.size + 1
        self._number = int32s(size)
        self._vertex = int32s(size)
        self._parent = int32s(size)
        self._semidominator = int32s(size)
        self._dominator = int32s(size)
        self._ancestor = int32s(size)
        self._lowest = int32s(size)
        self._stack = IntList()
        self._search_depth_first(roots)
        self._find_dominators(roots)

    def vertices(self) -> Array:
        """Return the graph's own ids, in the order of their numbers."""
        return array_of(self._subgraph.vertices.items).take(array_of(self._vertex)[1:])

    def parents(self) -> Array:
        """Return each one's immediate dominator as a position in `vertices`, or -1."""
        return array_of(self._dominator)[1:] - 1

    def sum_subtrees(self, table: memoryview) -> None:
        """Turn weights `[lane, number - 1]` into sums over all that each vertex dominates."""
        for lane in range(len(table)):
            # A dominator has a lower number, so each subtree is complete when it is added.
            for number in range(self._size - 1, 0, -1):
                if self._dominator[number]:
                    table[lane, self._dominator[number] - 1] += table[lane, number - 1]

    def _search_depth_first(self, roots: IntList) -> None:
        subgraph = self._subgraph
        stack = self._stack  # pairs: a vertex, and the number of the one that found it
        for i in range(roots.size):
            stack.push_pair(subgraph.vertices.position(roots.items[i]), 0)
        number = 0
        while stack.size:
            parent = stack.pop()
            vertex = stack.pop()
            if self._number[vertex]:
                continue
            number += 1
            self._number[vertex] = self._semidominator[number] = self._lowest[number] = number
            self._vertex[number] = vertex
            self._parent[number] = self._ancestor[number] = parent
            edge = subgraph.first_out[vertex]
            while edge >= 0:
                if not self._number[subgraph.heads.items[edge]]:
                    stack.push_pair(subgraph.heads.items[edge], number)
                edge = subgraph.next_out[edge]

    def _find_dominators(self, roots: IntList) -> None:
        subgraph = self._subgraph
        semidominator = self._semidominator
        first_in = int32s(self._size, -1)
        next_in = int32s(subgraph.heads.size + 1)
        thread(subgraph.heads, first_in, next_in)
        is_root = int32s(self._size)
        for i in range(roots.size):
            is_root[self._number[subgraph.vertices.position(roots.items[i])]] = 1
        first_waiting = int32s(self._size)  # lists of the vertices with one semidominator
        next_waiting = int32s(self._size)
        for number in range(self._size - 1, 0, -1):
            waiting = first_waiting[number]
            while waiting:
                lowest = self._lowest_on_path(waiting, number)
                is_final = semidominator[lowest] == number
                self._dominator[waiting] = number if is_final else lowest
                waiting = next_waiting[waiting]
            best = 0 if is_root[number] else self._parent[number]
            edge = first_in[self._vertex[number]]
            while edge >= 0 and best:
                predecessor = self._number[subgraph.tails.items[edge]]
                best = min(best, semidominator[self._lowest_on_path(predecessor, number)])
                edge = next_in[edge]
            semidominator[number] = best
            next_waiting[number] = first_waiting[best]
            first_waiting[best] = number
        # Those left have the semidominator 0, which is then their dominator.
        for number in range(1, self._size):
            if self._dominator[number] != semidominator[number]:
                self._dominator[number] = self._dominator[self._dominator[number]]

    def _lowest_on_path(self, number: int, done_above: int) -> int:
        """Return the vertex of least semidominator on the finished part of the way to the root."""
        stack = self._stack
        top = number
        while self._ancestor[top] > done_above:
            stack.push(top)
            top = self._ancestor[top]
        while stack.size:
            below = stack.pop()
            if self._semidominator[self._lowest[top]] < self._semidominator[self._lowest[below]]:
                self._lowest[below] = self._lowest[top]
            self._ancestor[below] = self._ancestor[top]
            top = below
        return self._lowest[number]
