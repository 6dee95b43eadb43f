"""The updates, on labels. One that raises between `begin` and `commit` is undone."""

from collections.abc import Iterable
from typing import Any

from ..core.batch.workers import Workers
from ..core.queries.reach import cycle_closed_by, neighbours
from ..core.queries.shape import any_cycle
from ..core.structures.buffers import IntList, array_of
from ..core.structures.graph import MAX_EDGES
from ..core.structures.meter import Meter
from ..errors import InputError, InputTypeError, UnknownEdgeError, shown
from ..support.checks import check_graph_size, checked_quantity, checked_weight
from .atomic import begin, commit, open_savepoint
from .attributes.writing import add_attribute, remove_values, set_attribute
from .edge_values import ends_of_key
from .journal import Commit
from .labels import LabelledGraph, as_pair, at_edge
from .measures import added, formats_of, measure_of, reformatted, suited, tabulate
from .state import State
from .weighing import exact_weight, forget_weights, weigh


def add_edge(state: State, source: Any, target: Any) -> bool:
    state.labels.prefetch(target)
    begin(state)
    tail = _find_or_create(state, source)
    state.labels.expect(source, tail)
    head = _find_or_create(state, target)
    if state.refuses_cycles():
        refuse_cycle(state, tail, head)
    is_new = _link(state, tail, head)
    if is_new and state.is_recording():
        state.record("add_edge", [state.labels.names[tail], state.labels.names[head]], [])
    commit(state)
    return is_new


def add_valued_edge(state: State, ends: tuple[Any, Any], quantity: Any, kind: Any) -> bool:
    begin(state)
    is_new = add_edge(state, ends[0], ends[1])
    set_edge(state, ends[0], ends[1], quantity, kind)
    commit(state)
    return is_new


def set_edge(state: State, source: Any, target: Any, quantity: Any, kind: Any) -> None:
    """As a part of an update, set those of an edge's values that are not None."""
    edge = state.find_edge(source, target)
    if edge < 0:
        raise UnknownEdgeError(source, target)
    tail, head = state.engine.graph.tail[edge], state.engine.graph.head[edge]
    key, values = state.key_of(tail, head), state.edge_values
    quantity = values.quantities.get(key, 1) if quantity is None else checked_quantity(quantity)
    kind = values.kinds.get(key) if kind is None else kind
    _replace_values(state, tail, head, quantity, kind)
    ends = state.oriented(state.labels.names[tail], state.labels.names[head])
    state.record("set_edge", list(ends), [quantity, kind])


def add_edges(state: State, batch: LabelledGraph, meter: Meter) -> int:
    graph = state.engine.graph
    before = (graph.vertex_count, graph.edge_count)
    begin(state)
    state.engine.expect(batch.graph.edge_top)
    ids = IntList()
    for label in batch.labels.names:
        ids.push(_find_or_create(state, label))
    meter.phase(0.3)
    _link_all(state, batch, ids, meter)
    if state.savepoints.open == 1:
        state.engine.catch_up(meter)
    if before != (graph.vertex_count, graph.edge_count):
        _record_batch(state, "add_edges", batch, ids)
    for key, (quantity, kind) in batch.values.items():
        if quantity is not None or kind is not None:
            source, target = ends_of_key(key)
            set_edge(state, batch.labels.names[source], batch.labels.names[target], quantity, kind)
    meter.finish()
    commit(state)
    return graph.edge_count - before[1]


def add_few_edges(state: State, edges: Iterable[Any]) -> int:
    begin(state)
    new_edges = 0
    for position, edge in enumerate(edges):
        pair = as_pair(edge, position)
        try:
            new_edges += add_edge(state, pair[0], pair[1])
        except InputError as error:
            raise at_edge(error, position, pair) from None
    commit(state)
    return new_edges


def add_vertex(state: State, label: Any, weight: Any) -> bool:
    vertex = state.labels.find(label)
    if weight is not None:
        weight = checked_weight(weight, label)
    if vertex >= 0:
        if weight is not None:
            set_weight(state, label, weight, None)
        return False
    begin(state)
    vertex = _create(state, label, weight is not None)
    if weight is not None:
        weigh(state, vertex, 0, weight)
    state.record("add_vertex", [label], [weight])
    commit(state)
    return True


def remove_edge(state: State, source: Any, target: Any) -> None:
    edge = state.find_edge(source, target)
    if edge < 0:
        raise UnknownEdgeError(source, target)
    begin(state)
    if state.is_recording():
        ends = state.oriented(state.engine.graph.tail[edge], state.engine.graph.head[edge])
        state.record("remove_edge", [state.labels.names[vertex] for vertex in ends], [])
    _unlink(state, edge)
    commit(state)


def remove_edges(state: State, batch: LabelledGraph) -> None:
    names = batch.labels.names
    edges = IntList()
    for i in range(batch.graph.edge_top):
        source, target = names[batch.graph.tail[i]], names[batch.graph.head[i]]
        edges.push(state.find_edge(source, target))
        if edges.items[i] < 0:
            raise UnknownEdgeError(source, target)
    ids = state.labels.ids_of(names)
    begin(state)
    state.engine.expect(edges.size)
    for i in range(edges.size):
        _unlink(state, edges.items[i])
    if edges.size:
        _record_batch(state, "remove_edges", batch, ids)
    commit(state)


def remove_vertex(state: State, label: Any) -> None:
    vertex = state.labels.id_of(label)
    label = state.labels.names[vertex]
    begin(state)
    forget_weights(state, vertex)
    if state.feed is not None:
        state.feed.note_removal(vertex, label)
    if state.attributes:
        remove_values(state, vertex)
    if not state.edge_values.is_empty():
        for child in neighbours(state.engine, vertex, True).array().tolist():
            _replace_values(state, vertex, child, 1, None)
        for parent in neighbours(state.engine, vertex, False).array().tolist():
            _replace_values(state, parent, vertex, 1, None)
    state.engine.remove_vertex(vertex)
    state.labels.remove(vertex)
    state.record("remove_vertex", [label], [])
    commit(state)


def set_weight(state: State, label: Any, weight: Any, measure: Any = None) -> None:
    vertex = state.labels.id_of(label)
    number = state.find_measure(measure)
    weight = checked_weight(weight, label)
    begin(state)
    weigh(state, vertex, number, weight)
    details = [weight] if measure is None else [weight, measure]
    state.record("set_weight", [state.labels.names[vertex]], details)
    commit(state)


def add_weight(state: State, label: Any, amount: Any, measure: Any) -> None:
    position = state.find_measure(measure)
    old = exact_weight(state, state.labels.id_of(label), position)
    amount = suited(checked_weight(amount, label), state.measures[position].kind)
    set_weight(state, label, added(old, amount), measure)


def add_measure(state: State, name: Any, weights: list[tuple[Any, float]], default: Any) -> None:
    if not isinstance(name, str):
        raise InputTypeError(f"a measure's name must be text, not {shown(name)}")
    if name in [measure.name for measure in state.measures]:
        raise InputError(f"the index already has a measure named {shown(name)}")
    name, default = str(name), checked_weight(default, None)
    engine = state.engine
    order = engine.graph.vertices()
    vertices = state.labels.ids_of([label for label, _ in weights]).array()
    values = [checked_weight(weight, label) for label, weight in weights]
    positions = engine.graph.positions(order).take(vertices).tolist()
    by_position = dict(zip(positions, values, strict=True))
    form, digits = tabulate(name, default, by_position, state.labels.of(order))
    begin(state)
    engine.defer()
    sums = engine.sums()
    sums = reformatted(sums, [*formats_of(state.measures, sums.spans), form])
    for lane, row in enumerate(digits, sums.lanes - form.lanes):
        array_of(sums.weight)[lane].put(order, row)
    engine.replace_sums(sums)
    state.measures = (*state.measures, measure_of(form, digits))
    state.record("add_measure", state.labels.of(vertices), [name, values, default])
    commit(state)


def round_totals(state: State) -> None:
    """Let the decimal measures of a new index give floats."""
    state.measures = tuple([measure.as_floats() for measure in state.measures])
    for measure in state.measures:
        measure.check(state.engine.graph.vertex_count, "some vertex", measure.default)


def count_on(state: State, workers: Workers) -> None:
    """Count on these workers what the open transaction has left for later."""
    state.engine.catch_up_on(workers, Meter())


def replay(state: State, commits: Iterable[tuple[int, Commit]], count: int) -> None:
    """Apply about `count` numbered commits that are in the journal already, all or none."""
    open_savepoint(state, True)
    state.engine.expect(count)
    for number, (entries, position) in commits:
        for operation, labels, details in entries:
            _apply_entry(state, operation, labels, details)
        state.position = state.position if position is None else position
        state.sequence = max(state.sequence, number)
    commit(state)


def _apply_entry(state: State, operation: str, labels: list[Any], details: list[Any]) -> None:
    if operation in _SINGLE_UPDATES:
        _SINGLE_UPDATES[operation](state, *labels, *details)
    elif operation == "add_edges":
        add_edges(state, _batch_of(labels, details), Meter())
    elif operation == "remove_edges":
        remove_edges(state, _batch_of(labels, details))
    elif operation == "add_measure":
        name, values, default = details
        add_measure(state, name, list(zip(labels, values, strict=True)), default)
    elif operation == "add_attribute":
        name, values = details
        add_attribute(state, name, list(zip(labels, values, strict=True)))
    else:
        raise InputError(f"the update {shown(operation)} is of no known kind")


_SINGLE_UPDATES: dict[str, Any] = {
    "add_edge": add_edge,
    "add_vertex": add_vertex,
    "remove_edge": remove_edge,
    "remove_vertex": remove_vertex,
    "set_attribute": set_attribute,
    "set_edge": set_edge,
    "set_weight": set_weight,
}


def refuse_cycle(state: State, source: int, target: int) -> None:
    """Raise if an edge between these ids would close a cycle in a graph that has none."""
    if state.reversed:
        source, target = target, source
    cycle = cycle_closed_by(state.engine, source, target)
    if cycle:
        raise state.cycle_error(cycle)


def refuse_any_cycle(state: State) -> None:
    cycle = any_cycle(state.engine) if state.refuses_cycles() else []
    if cycle:
        raise state.cycle_error(cycle)


def _find_or_create(state: State, label: Any) -> int:
    vertex = state.labels.find(label)
    return vertex if vertex >= 0 else _create(state, label, 0)


def _create(state: State, label: Any, first_default: int) -> int:
    """Add a vertex that will keep the default weight of the measures from this one on."""
    state.labels.check_new(label)
    if state.journal is not None and state.is_recording():
        state.journal.check_label(label)
    vertices = state.engine.graph.vertex_count + 1
    for number in range(len(state.measures)):
        measure = state.measures[number]
        if vertices > measure.room:
            check_graph_size(vertices, 0)
            if number >= first_default:
                measure.check(vertices, label, measure.default)
    vertex = state.engine.add_vertex()
    state.labels.name(vertex, label)
    return vertex


def _link(state: State, source: int, target: int) -> bool:
    if state.reversed:
        source, target = target, source
    is_new = state.engine.add_edge(source, target)
    if state.engine.graph.edge_count > MAX_EDGES:
        check_graph_size(0, MAX_EDGES + 1)
    return is_new


def _unlink(state: State, edge: int) -> None:
    if not state.edge_values.is_empty():
        _replace_values(
            state, state.engine.graph.tail[edge], state.engine.graph.head[edge], 1, None
        )
    state.engine.remove_edge(edge)


def _replace_values(state: State, tail: int, head: int, quantity: Any, kind: Any) -> None:
    key, values = state.key_of(tail, head), state.edge_values
    old = values.quantities.get(key, 1), values.kinds.get(key)
    state.savepoints.inverses.append((_put_values, tail, head, *old))
    _put_values(state, tail, head, quantity, kind)


def _put_values(state: State, tail: int, head: int, quantity: Any, kind: Any) -> None:
    state.note(tail, head)
    state.edge_values.put(state.key_of(tail, head), quantity, kind)


def _link_all(state: State, batch: LabelledGraph, ids: IntList, meter: Meter) -> None:
    """While the sums are true, a cycle is refused before it is made. The rest share one test."""
    engine, edges = state.engine, batch.graph
    refuses_cycles = state.refuses_cycles()
    untested = edges.edge_top
    for edge in range(edges.edge_top):
        source, target = ids.items[edges.tail[edge]], ids.items[edges.head[edge]]
        if refuses_cycles and engine.lag.is_none():
            refuse_cycle(state, source, target)
        elif refuses_cycles:
            untested = min(untested, edge)
        _link(state, source, target)
        if edge & 0xFFF == 0xFFF:
            meter.tick(edge, edges.edge_top)
    if untested < edges.edge_top:
        engine.catch_up(meter)
    for edge in range(untested, edges.edge_top):
        source, target = ids.items[edges.tail[edge]], ids.items[edges.head[edge]]
        if engine.component(source) == engine.component(target):
            refuse_any_cycle(state)


def _record_batch(state: State, operation: str, batch: LabelledGraph, ids: IntList) -> None:
    if state.is_recording():
        ends = [positions.tolist() for positions in batch.graph.edges()]
        state.record(operation, state.labels.of(ids.array()), ends)


def _batch_of(labels: list[Any], ends: list[Any]) -> LabelledGraph:
    batch = LabelledGraph()
    batch.add_vertices(labels, Meter())
    for source, target in zip(*ends, strict=True):
        batch.add_edge(labels[source], labels[target])
    return batch
