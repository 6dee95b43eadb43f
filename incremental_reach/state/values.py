"""Reading counts, totals and weights, on labels."""

from typing import Any

from ..core.structures.buffers import Array, array_of
from ..core.structures.sums import Span
from .attributes.reading import changed_vertices, forget_changes
from .digits import INTEGERS, Kind, number, numbers, total_of, units_at
from .feed import Feed
from .order import Order
from .ranking import Ranking
from .state import State

COUNTS = Span(0, 1, 0)


def count(state: State, label: Any) -> int:
    vertex = state.labels.id_of(label)
    return state.counted().count(vertex)


def total(state: State, label: Any, name: Any) -> Any:
    vertex = state.labels.id_of(label)
    position = state.find_measure(name)
    measure = state.measures[position]
    engine = state.counted()
    return total_of(engine.sums(), state.span(position), engine.component(vertex), measure.kind)


def weight(state: State, label: Any, name: Any) -> Any:
    vertex = state.labels.id_of(label)
    span, kind = lanes_of(state, name)
    units = units_at(state.engine.sums().weight, span, vertex)
    return number(units, span, kind)


def lanes_of(state: State, name: Any) -> tuple[Span, Kind]:
    """Return the lanes of the measure with this name, or of COUNTS, and its kind."""
    if name is COUNTS:
        return COUNTS, INTEGERS
    position = state.find_measure(name)
    return state.span(position), state.measures[position].kind


def as_array(state: State, name: Any, without_self: bool = False) -> Array:
    """Return each vertex's total, in insertion order."""
    span, kind = lanes_of(state, name)
    engine = state.counted()
    order = engine.graph.vertices()
    table = engine.reach_table(order, span.first, span.lanes)
    if without_self:
        weights = array_of(engine.sums().weight)[span.first : span.first + span.lanes]
        table -= weights.take(order, axis=1)
    return numbers(table, span, kind)


def as_dict(state: State, name: Any) -> dict[Any, Any]:
    totals = as_array(state, name).tolist()
    return dict(zip(state.labels.of(state.engine.graph.vertices()), totals, strict=True))


def top(state: State, k: int, name: Any) -> list[tuple[Any, Any]]:
    span, kind = lanes_of(state, name)
    if name not in state.rankings:
        state.rankings[name] = Ranking(state.engine)
    ranking = state.rankings[name]
    k = min(k, state.counted().graph.vertex_count)
    leaders = ranking.top(k, span, kind)
    if leaders is None:
        return order_of(state, name).top(k)
    return [(state.labels.names[vertex], value) for vertex, value in leaders]


def order_of(state: State, name: Any, is_only_held: bool = False) -> Order:
    span, kind = lanes_of(state, name)
    order = state.orders.get((name, is_only_held))
    if order is None:
        order = state.orders[name, is_only_held] = Order(state.engine, state.labels, is_only_held)
    state.counted()
    order.refresh(span, kind)
    return order


def drain_changes(state: State, removed: bool) -> dict[Any, int]:
    if state.savepoints.depth:
        state.refuse_in_transaction("drain_changes")
    state.counted()
    extremes_changed = changed_vertices(state) if state.attributes else None
    if state.feed is None:
        state.feed = Feed(state.engine, state.engine.graph.vertices(), 0, None)
    if extremes_changed is not None:
        state.feed.note(extremes_changed)
        forget_changes(state)
    return state.feed.drain(state.labels, removed)


def measure_names(state: State) -> list[str]:
    return [str(measure.name) for measure in state.measures[1:]]


def has_weights(state: State) -> bool:
    return state.measures[0].is_used
