"""What some vertices reach, and by which paths."""

from ..engine import Engine
from ..structures.buffers import Array, IntList, VertexSet, array_of
from .dominators import DominatorTree
from .subgraph import Subgraph


def reaches(engine: Engine, tail: int, head: int) -> bool:
    component = engine.condensation.component
    return engine.searches.reaches(component[tail], component[head])


def reached(engine: Engine, starts: IntList, downward: bool) -> Array:
    """Return the vertices that these reach, or that reach them, themselves included."""
    found = flood(engine, starts, downward)
    vertices = IntList()
    for i in range(found.size):
        engine.condensation.list_members(found.items[i], vertices)
    return vertices.array()


def union_sums(engine: Engine, starts: IntList, first: int, lanes: int) -> Array:
    """Return some lanes of the weight of all that these vertices reach, as one column."""
    own = array_of(engine.condensation.sums.own)[first : first + lanes]
    column: Array = own.take(flood(engine, starts, True).array(), axis=1).sum(1, keepdims=True)
    return column


def dominator_tree(engine: Engine, roots: IntList) -> DominatorTree:
    subgraph = Subgraph(engine.searches, flood(engine, roots, True), engine.condensation.down)
    return DominatorTree(subgraph, roots)


def exclusive_sums(engine: Engine, roots: IntList, first: int, lanes: int) -> tuple[Array, Array]:
    """Return all that the roots reach, and some lanes of the weight that each dominates."""
    tree = dominator_tree(engine, roots)
    vertices = tree.vertices()
    table = array_of(engine.condensation.sums.weight)[first : first + lanes].take(vertices, axis=1)
    tree.sum_subtrees(table.data)
    return vertices, table


def members(engine: Engine, vertex: int) -> IntList:
    vertices = engine.searches.new_list()
    list_members(engine, vertex, vertices)
    return vertices


def list_members(engine: Engine, vertex: int, found: IntList) -> None:
    engine.condensation.list_members(engine.condensation.component[vertex], found)


def neighbours(engine: Engine, vertex: int, downward: bool) -> IntList:
    """The list lasts until the next search."""
    found = engine.searches.new_list()
    list_neighbours(engine, vertex, downward, found)
    return found


def list_neighbours(engine: Engine, vertex: int, downward: bool, found: IntList) -> None:
    """Add the far ends of a vertex's edges. A representative meets all that leave its component."""
    lists = engine.condensation.down if downward else engine.condensation.up
    near = engine.graph.tail if downward else engine.graph.head
    far = engine.graph.head if downward else engine.graph.tail
    has_run = engine.condensation.component[vertex] != vertex
    for inside in range(2):
        edge = lists.first_inside[vertex] if inside else lists.first[vertex]
        while edge >= 0:
            if near[edge] == vertex:
                found.push(far[edge])
            elif has_run:
                break
            edge = lists.next[edge]


def path(engine: Engine, start: int, end: int) -> list[int]:
    """Return a shortest path, or []. Only the components between its ends are searched."""
    below_start = engine.searches.cone_below(engine.condensation.component[start])
    if not below_start.contains(engine.condensation.component[end]):
        return []
    up = engine.condensation.up
    between = engine.searches.new_ancestors()
    between.restart(engine.condensation.component[end])
    done = 0
    while done < between.size:
        edge = up.first[between.items[done]]
        done += 1
        while edge >= 0:
            if below_start.contains(up.end[edge]):
                between.add(up.end[edge])
            edge = up.next[edge]
    return Subgraph(engine.searches, between, up).shortest_path(start, end)


def cycle_closed_by(engine: Engine, tail: int, head: int) -> list[int]:
    """Return the cycle, from `tail` on, that an edge would close in an acyclic graph, or [].

    This one works while the sums lag too, and catches up only if there is a cycle.
    """
    if not engine.lag.is_none():
        if not engine.searches.connected(head, tail):
            return []
        engine.catch_up(None)
    if not engine.searches.reaches(head, tail):
        return []
    back = path(engine, head, tail)
    return [tail, *back[: len(back) - 1]]


def flood(engine: Engine, starts: IntList, downward: bool) -> VertexSet:
    condensation = engine.condensation
    found = engine.searches.new_descendants() if downward else engine.searches.new_ancestors()
    for i in range(starts.size):
        found.add(condensation.component[starts.items[i]])
    engine.searches.flood(found, condensation.down if downward else condensation.up)
    return found
