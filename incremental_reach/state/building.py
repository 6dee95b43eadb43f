"""The ways to make a state: from a graph, from a snapshot, and from another state."""

from typing import Any

import numpy as np

from ..core.batch.workers import Threads, Workers
from ..core.engine import Engine
from ..core.structures.graph import Graph
from ..core.structures.meter import Meter
from ..core.structures.sums import Sums
from ..errors import InputError, shown
from ..support.checks import Method, Options, checked_quantity
from .attributes import reading
from .attributes.attribute import Attribute
from .attributes.keys import key_of
from .edge_values import key_of_edge
from .feed import Backlog, Feed
from .labels import LabelledGraph, Labels, spelling
from .measures import lay_out, measure_of, tabulate
from .snapshot import Snapshot, StoredAttribute
from .state import State
from .updates import refuse_any_cycle
from .values import COUNTS, as_dict


def build(
    gathered: LabelledGraph,
    weights: list[tuple[Any, Any]] | None,
    default_weight: Any,
    options: Options,
    method: Method,
    meter: Meter,
    workers: Workers,
) -> State:
    """Count a gathered graph, which the state takes over. Either of the weights may be None."""
    known = len(gathered)
    by_id = {gathered.add_vertex(label): weight for label, weight in weights or ()}
    if weights is not None and len(by_id) < len(gathered):
        _refuse_gaps(gathered.labels.names, known, by_id, default_weight is not None)
    if default_weight is None:
        default_weight = 1 if weights is None else 0
    form, digits = tabulate(None, default_weight, by_id, gathered.labels.names)
    measure = measure_of(form, digits)
    if options.mode == "in":
        gathered.graph.reverse()
    ones = np.ones((1, digits.shape[1]), np.int64)
    engine = Engine(gathered.graph, Sums(np.concatenate([ones, digits]), *lay_out([form])))
    del by_id, digits, ones
    engine.rebuild(method, meter, workers)
    if isinstance(workers, Threads):  # a client serves this build alone
        engine.workers = workers
    state = State(options, gathered.labels, engine, (measure,))
    for key, (quantity, kind) in gathered.values.items():
        state.edge_values.put(key, 1 if quantity is None else quantity, kind)
    refuse_any_cycle(state)
    meter.finish()
    return state


def _refuse_gaps(labels: list[Any], known: int, weights: dict[int, Any], has_default: bool) -> None:
    """Those after the `known` labels come from the weights alone."""
    lacking = [labels[vertex] for vertex in range(known) if vertex not in weights]
    strangers = {spelling(label): label for label in labels[known:]}
    for label in lacking:
        if strangers and spelling(label) in strangers:
            raise InputError(
                f"the vertex {shown(label)} has no weight, but {shown(strangers[spelling(label)])} "
                "has one and is no vertex: give the weights' keys the type of the labels"
            )
    if not has_default:
        others = f" and {len(lacking) - 1} more" if len(lacking) > 1 else ""
        raise InputError(
            f"weights has none for {shown(lacking[0])}{others}: pass default_weight=0, or another "
            "weight for such vertices"
        )


def empty(options: Options, default_weight: float) -> State:
    return build(LabelledGraph(), None, default_weight, options, "auto", Meter(), Threads(None))


def restore(snapshot: Snapshot, backlog: Backlog | None = None) -> State:
    """Take a sound snapshot's sums as they are."""
    labels = Labels(snapshot.labels)
    ends = (snapshot.sources, snapshot.targets)
    graph = Graph(len(labels.names), *(ends[::-1] if snapshot.options.mode == "in" else ends))
    engine = Engine(graph, Sums(snapshot.weight, *lay_out(snapshot.formats)))
    engine.restore(snapshot.representatives, snapshot.reach)
    state = State(snapshot.options, labels, engine, snapshot.measures())
    state.position = snapshot.position
    state.attributes = tuple(_restored(state, stored) for stored in snapshot.attributes)
    for stored, attribute in zip(snapshot.attributes, state.attributes, strict=True):
        for is_greatest in stored.kept:
            reading.up_to_date(state, attribute, is_greatest)
    for source, target, quantity, kind in snapshot.edge_values:
        state.edge_values.put(key_of_edge(source, target), checked_quantity(quantity), kind)
    if backlog is not None:
        state.feed = Feed(engine, *backlog)
    return state


def _restored(state: State, stored: StoredAttribute) -> Attribute:
    attribute = Attribute(stored.name)
    for vertex, value in zip(stored.vertices, stored.values, strict=True):
        label = state.labels.names[vertex]
        key = key_of(value, label)
        attribute.check(vertex, key, label)
        attribute.put(vertex, key)
    return attribute


def take_apart(state: State) -> tuple[Snapshot, Backlog | None]:
    """Return what `restore` takes."""
    return state.snapshot(), None if state.feed is None else _backlog(state, state.feed)


def _backlog(state: State, feed: Feed) -> Backlog:
    return feed.backlog(reading.changed_vertices(state))


def clone(state: State) -> State:
    twin = restore(*take_apart(state))
    twin.set_cache_limit(state.cache_limit())
    twin.engine.workers = state.engine.workers
    return twin


def succeed(old: State, new: State) -> State:
    """Let a state that was read afresh take another's place. Its feed owes what differs."""
    new.keep_in(old.journal, new.sequence)
    new.set_cache_limit(old.cache_limit())
    extremes = reading.kept_by_label(old)
    for attribute, is_greatest in extremes:
        reading.up_to_date(new, new.find_attribute(attribute), is_greatest)
    if old.feed is not None:
        undrained, reported, gone = _backlog(old, old.feed)
        labels = old.labels.of(old.engine.graph.vertices())
        owed = {labels[position] for position in undrained.tolist()}
        for name in [COUNTS, *(measure.name for measure in new.measures)]:
            is_known = name is COUNTS or name in [measure.name for measure in old.measures]
            before = as_dict(old, name) if is_known else {}
            owed.update(v for v, now in as_dict(new, name).items() if before.get(v, 0) != now)
        for kept, keys in reading.kept_by_label(new).items():
            owed.update(v for v, now in keys.items() if extremes[kept].get(v) != now)
        vertices = new.labels.ids_of([v for v in owed if new.labels.find(v) >= 0]).array()
        # A drain passes over those of the gone that are there.
        new.feed = Feed(new.engine, vertices, 0, None if gone is None else gone + labels[:reported])
    return new
