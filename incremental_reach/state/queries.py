"""Questions about the graph, on labels."""

from itertools import pairwise
from typing import Any

from ..core.queries import previews, reach, shape, steps
from ..core.structures.buffers import Array
from ..errors import UnknownEdgeError
from ..support.checks import Mode
from . import values
from .digits import numbers
from .state import State
from .updates import refuse_cycle

# These follow the mode, as counts do. `measure` is a name or COUNTS.


def union(state: State, labels: list[Any], measure: Any) -> float:
    span, floating = values.lanes_of(state, measure)
    vertices = state.labels.ids_of(labels)
    column = reach.union_sums(state.counted(), vertices, span.first, span.lanes)
    total: float = numbers(column, span.lowest, floating).item()
    return total


def exclusive(state: State, labels: list[Any], measure: Any) -> dict[Any, Any]:
    span, floating = values.lanes_of(state, measure)
    roots = state.labels.ids_of(labels)
    vertices, table = reach.exclusive_sums(state.counted(), roots, span.first, span.lanes)
    return _by_label(state, vertices, numbers(table, span.lowest, floating))


def dominators(state: State, labels: list[Any]) -> dict[Any, Any]:
    roots = state.labels.ids_of(labels)
    tree = reach.dominator_tree(state.counted(), roots)
    return _by_parent(state, tree.vertices(), tree.parents())


def unreached(state: State) -> list[Any]:
    return state.labels.of(shape.unreached(state.engine))


def levels(state: State, label: Any, within: int | None) -> list[set[Any]]:
    start = state.labels.id_of(label)
    found, ends = steps.breadth_first(state.counted(), start, _most_steps(state, within))
    labels = state.labels.of(found)
    return [set(labels[low:high]) for low, high in pairwise([0, *ends.tolist()])]


def sums_within(state: State, within: int, measure: Any, without_self: bool = False) -> Array:
    span, floating = values.lanes_of(state, measure)
    table = steps.sums_within(state.engine, _most_steps(state, within), span.first, span.lanes)
    if without_self:
        table -= steps.sums_within(state.engine, 0, span.first, span.lanes)
    return numbers(table.take(state.engine.graph.vertices(), axis=1), span.lowest, floating)


def within(state: State, most: int, measure: Any) -> dict[Any, Any]:
    return _by_label(state, state.engine.graph.vertices(), sums_within(state, most, measure))


def depths(state: State) -> dict[Any, int]:
    return _by_label(state, state.engine.graph.vertices(), steps.depths(state.engine.graph))


def preview_edge(state: State, source: Any, target: Any) -> dict[Any, int]:
    ends = state.labels.id_of(source), state.labels.id_of(target)
    if state.refuses_cycles():
        refuse_cycle(state, *ends)
    return _by_label(state, *previews.preview_insertion(state.counted(), *state.oriented(*ends)))


def preview_removal(state: State, source: Any, target: Any) -> dict[Any, int]:
    edge = state.find_edge(source, target)
    if edge < 0:
        raise UnknownEdgeError(source, target)
    return _by_label(state, *previews.preview_removal(state.counted(), edge))


# These go along the edges as given.


def reaches(state: State, start: Any, end: Any) -> bool:
    ends = state.oriented(state.labels.id_of(start), state.labels.id_of(end))
    return reach.reaches(state.counted(), *ends)


def path(state: State, start: Any, end: Any) -> list[Any] | None:
    ends = state.oriented(state.labels.id_of(start), state.labels.id_of(end))
    labels = [state.labels.names[vertex] for vertex in reach.path(state.counted(), *ends)]
    return (labels[::-1] if state.reversed else labels) or None


def reached(state: State, label: Any, forward: bool) -> set[Any]:
    start = state.labels.ids_of([label])
    found = reach.reached(state.counted(), start, forward != state.reversed)
    return set(state.labels.of(found[found != start.items[0]]))


def neighbours(state: State, label: Any, forward: bool) -> set[Any]:
    vertex = state.labels.id_of(label)
    return state.labels.set_of(reach.neighbours(state.engine, vertex, forward != state.reversed))


def component(state: State, label: Any) -> set[Any]:
    vertex = state.labels.id_of(label)
    return state.labels.set_of(reach.members(state.counted(), vertex))


def vertices(state: State) -> list[Any]:
    return state.labels.of(state.engine.graph.vertices())


def edges(state: State) -> list[tuple[Any, Any]]:
    sources, targets = state.oriented(*state.engine.graph.edges())
    return list(zip(state.labels.of(sources), state.labels.of(targets), strict=True))


def nodes_and_edges(state: State, attribute: str) -> tuple[list[Any], list[tuple[Any, Any]]]:
    """Return the graph as NetworkX takes it, with the weights if there are any."""
    weighted = values.has_weights(state)
    nodes = [
        (label, {attribute: values.weight(state, label, None)} if weighted else {})
        for label in vertices(state)
    ]
    return nodes, edges(state)


def has_vertex(state: State, label: Any) -> bool:
    return state.labels.find(label) >= 0


def has_edge(state: State, source: Any, target: Any) -> bool:
    return state.find_edge(source, target) >= 0


def size(state: State) -> tuple[int, int]:
    """Return the numbers of vertices and of edges."""
    return state.engine.graph.vertex_count, state.engine.graph.edge_count


def mode(state: State) -> Mode:
    return state.options.mode


def strong_component_count(state: State) -> int:
    return shape.strong_component_count(state.counted())


def weak_component_count(state: State) -> int:
    return shape.weak_component_count(state.engine)


def feedback_edge_number(state: State) -> int:
    return shape.feedback_edge_number(state.engine)


def _most_steps(state: State, within: int | None) -> int:
    """No shortest path is longer than this, which also keeps a huge limit in a machine word."""
    vertices = state.engine.graph.vertex_count
    return vertices if within is None else min(within, vertices)


def _by_parent(state: State, vertices: Array, parents: Array) -> dict[Any, Any]:
    """`parents` are positions among the vertices, or -1."""
    found = [*state.labels.of(vertices), None]
    return dict(zip(found, map(found.__getitem__, parents.tolist()), strict=False))


def _by_label(state: State, vertices: Array, amounts: Array) -> dict[Any, Any]:
    return dict(zip(state.labels.of(vertices), amounts.tolist(), strict=True))
