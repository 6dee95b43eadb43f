"""Facts about the whole graph: its roots, its components and its cycles."""

import numpy as np

from ..engine import Engine
from ..structures.buffers import Array, array_of


def unreached(engine: Engine) -> Array:
    """Return the first vertex of each component that no other one reaches, in insertion order."""
    component, vertices = array_of(engine.condensation.component), engine.graph.vertices()
    tails, heads = (component.take(ends) for ends in engine.graph.edges())
    is_reached = np.isin(component.take(vertices), heads.compress(tails != heads))
    vertices = vertices.compress(~is_reached)
    return vertices.take(np.sort(np.unique(component.take(vertices), return_index=True)[1]))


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
    return engine.graph.vertex_count - engine.editor.weak.unions


def feedback_edge_number(engine: Engine) -> int:
    tails, heads = engine.graph.edges()
    links = int(np.count_nonzero(tails != heads))
    return links - engine.graph.vertex_count + weak_component_count(engine)
