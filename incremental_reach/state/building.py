"""The ways to make a state: from a graph, from a snapshot, and from another state."""

from typing import Any

import numpy as np

from ..core.batch.workers import Threads, Workers
from ..core.engine import Engine
from ..core.structures.graph import Graph
from ..core.structures.meter import Meter
from ..core.structures.sums import Sums
from ..errors import InputError
from ..support.checks import Method, Options
from .feed import Backlog, Feed
from .labels import LabelledGraph, Labels
from .measures import lay_out, measure_of, tabulate
from .snapshot import Snapshot
from .state import State
from .updates import refuse_any_cycle
from .values import COUNTS, as_dict


def build(
    gathered: LabelledGraph,
    weights: list[tuple[Any, float]],
    default_weight: float,
    options: Options,
    method: Method,
    meter: Meter,
    workers: Workers,
) -> State:
    """Count a gathered graph, which the state takes over."""
    by_id = {gathered.add_vertex(label): weight for label, weight in weights}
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
    refuse_any_cycle(state)
    meter.finish()
    return state


def empty(options: Options, default_weight: float) -> State:
    return build(LabelledGraph(), [], default_weight, options, "auto", Meter(), Threads(None))


def restore(snapshot: Snapshot, backlog: Backlog | None = None) -> State:
    """Take a sound snapshot's sums as they are."""
    labels = Labels(snapshot.labels)
    if len(labels.ids) != len(labels.names):
        raise InputError("the stored index has a vertex twice")
    ends = (snapshot.sources, snapshot.targets)
    graph = Graph(len(labels.names), *(ends[::-1] if snapshot.options.mode == "in" else ends))
    engine = Engine(graph, Sums(snapshot.weight, *lay_out(snapshot.formats)))
    engine.restore(snapshot.representatives, snapshot.reach)
    state = State(snapshot.options, labels, engine, snapshot.measures())
    state.position = snapshot.position
    if backlog is not None:
        state.feed = Feed(engine, *backlog)
    return state


def take_apart(state: State) -> tuple[Snapshot, Backlog | None]:
    """Return what `restore` takes."""
    return state.snapshot(), None if state.feed is None else state.feed.backlog()


def clone(state: State) -> State:
    twin = restore(*take_apart(state))
    twin.set_cache_limit(state.cache_limit())
    twin.engine.workers = state.engine.workers
    return twin


def succeed(old: State, new: State) -> State:
    """Let a state that was read afresh take another's place. Its feed owes what differs."""
    new.keep_in(old.journal, new.sequence)
    new.set_cache_limit(old.cache_limit())
    if old.feed is not None:
        undrained, reported, gone = old.feed.backlog()
        labels = old.labels.of(old.engine.graph.vertices())
        owed = {labels[position] for position in undrained.tolist()}
        for name in [COUNTS, *(measure.name for measure in new.measures)]:
            is_known = name is COUNTS or name in [measure.name for measure in old.measures]
            before = as_dict(old, name) if is_known else {}
            owed.update(v for v, now in as_dict(new, name).items() if before.get(v, 0) != now)
        vertices = new.labels.ids_of(owed.intersection(new.labels.ids)).array()
        # A drain passes over those of the gone that are there.
        new.feed = Feed(new.engine, vertices, 0, None if gone is None else gone + labels[:reported])
    return new
