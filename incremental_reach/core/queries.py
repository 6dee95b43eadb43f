"""Questions that take a search. None changes the graph or its sums, which must not be stale."""

import numpy as np

from .batch.solve import solve
from .dominators import DominatorTree
from .engine import Engine
from .structures.buffers import Array, IntList, VertexSet, array_of
from .structures.meter import Meter
from .subgraph import Subgraph


def reaches(engine: Engine, tail: int, head: int) -> bool:
    component = engine.condensation.component
    return engine.searches.reaches(component[tail], component[head])


def reached(engine: Engine, starts: IntList, downward: bool) -> Array:
    """Return the vertices that these reach, or that reach them, themselves included."""
    found = _flood(engine, starts, downward)
    vertices = IntList()
    for i in range(found.size):
        engine.condensation.list_members(found.items[i], vertices)
    return vertices.array()


def union_sums(engine: Engine, starts: IntList, first: int, lanes: int) -> Array:
    """Return some lanes of the weight of all that these vertices reach, as one column."""
    own = array_of(engine.condensation.sums.own)[first : first + lanes]
    column: Array = own.take(_flood(engine, starts, True).array(), axis=1).sum(1, keepdims=True)
    return column


def dominator_tree(engine: Engine, roots: IntList) -> DominatorTree:
    subgraph = Subgraph(engine.searches, _flood(engine, roots, True), engine.condensation.down)
    return DominatorTree(subgraph, roots)


def unreached(engine: Engine) -> Array:
    """Return the vertices that no other one reaches, in insertion order."""
    tails, heads = engine.graph.edges()
    vertices = engine.graph.vertices()
    return vertices.compress(np.isin(vertices, heads.compress(tails != heads), invert=True))


def tops(engine: Engine) -> Array:
    """Return the first vertex of each component that no other one reaches, in insertion order."""
    vertices = engine.graph.vertices()
    components = array_of(engine.condensation.component).take(vertices)
    firsts = np.sort(np.unique(components, return_index=True)[1])
    is_top = array_of(engine.condensation.up.first).take(components.take(firsts)) < 0
    return vertices.take(firsts.compress(is_top))


def exclusive_sums(engine: Engine, roots: IntList, first: int, lanes: int) -> tuple[Array, Array]:
    """Return all that the roots reach, and some lanes of the weight that each dominates."""
    tree = dominator_tree(engine, roots)
    vertices = tree.vertices()
    table = array_of(engine.condensation.sums.weight)[first : first + lanes].take(vertices, axis=1)
    tree.sum_subtrees(table.data)
    return vertices, table


def members(engine: Engine, vertex: int) -> Array:
    vertices = IntList()
    engine.condensation.list_members(engine.condensation.component[vertex], vertices)
    return vertices.array()


def neighbours(engine: Engine, vertex: int, downward: bool) -> Array:
    found = IntList()
    list_neighbours(engine, vertex, downward, found)
    return found.array()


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


def preview_insertion(engine: Engine, tail: int, head: int) -> tuple[Array, Array]:
    """Return the vertices whose counts an edge would raise, and by how much."""
    component = engine.condensation.component
    gainers, by_gainer = engine.planner.preview(component[tail], component[head])
    vertices = IntList()
    gains = IntList()
    for i in range(gainers.size):
        engine.condensation.list_members(gainers.items[i], vertices)
        while gains.size < vertices.size:
            gains.push(by_gainer.items[i])
    return vertices.array(), gains.array()


def preview_removal(engine: Engine, edge: int) -> tuple[Array, Array]:
    """Return the vertices whose counts would fall without an edge, and by how much."""
    losses: tuple[Array, Array] = engine.change(_losses_while_unlinked, (engine, edge))
    return losses


def cycle_closed_by(engine: Engine, tail: int, head: int) -> list[int]:
    """Return the cycle, from `tail` on, that an edge would close in an acyclic graph, or [].

    This one works on stale sums too, and catches up only if there is a cycle.
    """
    if engine.is_stale():
        if not engine.searches.connected(head, tail):
            return []
        engine.catch_up(None)
    if not engine.searches.reaches(head, tail):
        return []
    back = path(engine, head, tail)
    return [tail, *back[: len(back) - 1]]


def any_cycle(engine: Engine) -> list[int]:
    """Return some cycle or self-loop of the graph, or []."""
    down = engine.condensation.down
    on_cycles = np.flatnonzero(array_of(down.first_inside) >= 0)
    if len(on_cycles) == 0:
        return []
    seen: dict[int, int] = {}
    vertex = int(on_cycles[0])
    while vertex not in seen:
        seen[vertex] = len(seen)
        vertex = down.end[down.first_inside[vertex]]
    return list(seen)[seen[vertex] :]


def strong_component_count(engine: Engine) -> int:
    count = 0
    for vertex in range(engine.graph.vertex_top):
        count += engine.graph.birth[vertex] > 0 and engine.condensation.component[vertex] == vertex
    return count


def weak_component_count(engine: Engine) -> int:
    if not engine.editor.weak.exact:
        engine.editor.refresh_weak_components()
    return engine.graph.vertex_count - engine.editor.weak.joins


def feedback_edge_number(engine: Engine) -> int:
    tails, heads = engine.graph.edges()
    links = int(np.count_nonzero(tails != heads))
    return links - engine.graph.vertex_count + weak_component_count(engine)


def _flood(engine: Engine, starts: IntList, downward: bool) -> VertexSet:
    condensation = engine.condensation
    found = engine.searches.new_descendants() if downward else engine.searches.new_ancestors()
    for i in range(starts.size):
        found.add(condensation.component[starts.items[i]])
    engine.searches.flood(found, condensation.down if downward else condensation.up)
    return found


def _losses_while_unlinked(engine: Engine, edge: int) -> tuple[Array, Array]:
    condensation = engine.condensation
    tail = engine.graph.tail[edge]
    head = engine.graph.head[edge]
    condensation.unlink(edge)
    is_inside = condensation.component[tail] == condensation.component[head]
    nobody = engine.searches.new_members()
    if is_inside and engine.searches.cut_inside(tail, head, nobody) is not None:
        losses = _losses_of_split(engine, tail)
    else:
        losses = preview_insertion(engine, tail, head)
    condensation.link(edge)
    return losses


def _losses_of_split(engine: Engine, vertex: int) -> tuple[Array, Array]:
    """Count afresh around a component that an unlinked edge would break."""
    seeds = IntList()
    seeds.push(vertex)
    region = _flood(engine, seeds, False)
    engine.searches.flood(region, engine.condensation.down)
    subgraph = Subgraph(engine.searches, region, engine.condensation.down)
    vertices = subgraph.vertices.array()
    ones = np.ones((1, len(vertices)), np.int64)
    ends = subgraph.tails.array(), subgraph.heads.array()
    after = solve(*ends, ones, "auto", Meter(), engine.workers).reach
    losses = engine.reach_table(vertices, 0, 1)[0] - after[0]
    return vertices.compress(losses), losses.compress(losses)
