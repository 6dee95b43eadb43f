"""Questions about the graph, on labels."""

from itertools import pairwise
from typing import Any

from ..core.queries import previews, reach, shape, steps
from ..core.structures.buffers import Array
from ..errors import InputError, UnknownEdgeError, shown
from ..support.checks import Mode
from . import values
from .attributes import reading
from .digits import numbers
from .edge_values import key_of_edge
from .state import State
from .updates import refuse_cycle

# These follow the mode, as counts do. `measure` is a name or COUNTS.


def union(state: State, labels: list[Any], measure: Any) -> Any:
    span, its_kind = values.lanes_of(state, measure)
    vertices = state.labels.ids_of(labels)
    column = reach.union_sums(state.counted(), vertices, span.first, span.lanes)
    return numbers(column, span, its_kind).item()


def exclusive(state: State, labels: list[Any], measure: Any) -> dict[Any, Any]:
    span, its_kind = values.lanes_of(state, measure)
    roots = state.labels.ids_of(labels)
    vertices, table = reach.exclusive_sums(state.counted(), roots, span.first, span.lanes)
    return _by_label(state, vertices, numbers(table, span, its_kind))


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
    span, its_kind = values.lanes_of(state, measure)
    table = steps.sums_within(state.engine, _most_steps(state, within), span.first, span.lanes)
    if without_self:
        table -= steps.sums_within(state.engine, 0, span.first, span.lanes)
    return numbers(table.take(state.engine.graph.vertices(), axis=1), span, its_kind)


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


def nodes_and_edges(state: State, weight: str) -> tuple[list[Any], list[Any]]:
    """Return the graph as NetworkX takes it, with all that the vertices and the edges have."""
    measures: dict[str, Any] = {weight: None} if values.has_weights(state) else {}
    fields = [*measures, *values.measure_names(state), *reading.names(state)]
    for field in fields:
        if fields.count(field) > 1:
            raise InputError(f"two node attributes would be named {shown(field)}")
    measures |= {name: name for name in values.measure_names(state)}
    nodes = {
        label: {field: values.weight(state, label, name) for field, name in measures.items()}
        for label in vertices(state)
    }
    for attribute in state.attributes:
        for vertex, value in zip(attribute.own, attribute.values(), strict=True):
            nodes[state.labels.names[vertex]][attribute.name] = value
    valued = []
    for source, target in edges(state):
        data = {"quantity": quantity(state, source, target)} if state.edge_values.quantities else {}
        if (its_kind := kind(state, source, target)) is not None:
            data["kind"] = its_kind
        valued.append((source, target, data))
    return list(nodes.items()), valued


def quantity(state: State, source: Any, target: Any) -> Any:
    return state.edge_values.quantities.get(_key_of(state, source, target), 1)


def kind(state: State, source: Any, target: Any) -> Any:
    return state.edge_values.kinds.get(_key_of(state, source, target))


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


def _key_of(state: State, source: Any, target: Any) -> int:
    if state.find_edge(source, target) < 0:
        raise UnknownEdgeError(source, target)
    return key_of_edge(state.labels.find(source), state.labels.find(target))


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
