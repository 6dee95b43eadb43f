"""Streams of updates, and the check that a large graph gets after them."""

import random
from contextlib import suppress

from graphs import shuffled
from internals import assert_sound, tuned
from oracle import Model, assert_agrees, ranked

from incremental_reach import COMPILED, ReachabilityIndex


def stream(index, edges):
    for edge in edges:
        index.add_edge(*edge)
    return index


def random_update(rng, index, upcoming):
    """Return mostly the next edge, and otherwise anything near the vertices that there are."""
    kind = rng.random()
    edge = upcoming[-1]
    vertex = edge[rng.randrange(2)]
    if kind < 0.6 or vertex not in index:
        return "add_edge", *upcoming.pop()
    neighbours = sorted(index.successors(vertex) | index.predecessors(vertex))
    other = rng.choice(neighbours or [vertex])
    if kind < 0.7:
        return "set_weight", other, rng.choice([rng.randint(-9, 9), rng.uniform(-1e6, 1e6)])
    if kind < 0.77:
        return "remove_vertex", other
    if index.has_edge(vertex, other):
        return ("remove_edge", vertex, other) if kind < 0.93 else ("add_edge", other, vertex)
    return ("remove_edge", other, vertex) if neighbours else ("add_edge", vertex, vertex)


def undone(index, update):
    with suppress(LookupError), index.transaction():
        getattr(index, update[0])(*update[1:])
        raise LookupError


def assert_like_a_fresh_build(index, mirror=None):
    """`mirror` is what the feed has reported so far."""
    weights = {vertex: index.weight(vertex) for vertex in index}
    fresh = ReachabilityIndex(index.edges(), vertices=index, weights=weights, mode=index.mode)
    assert (index.counts(), index.totals()) == (fresh.counts(), fresh.totals())
    assert index.top(10, "total") == ranked(fresh.totals(), 10)
    if mirror is not None:
        mirror.update(index.drain_changes(removed=True))
        assert {vertex: count for vertex, count in mirror.items() if count} == fresh.counts()
    assert_sound(index)


def check_each_step(shape, order, thresholds, cache_limit=0):
    """Compare an index with plain search after each of many updates, and return it."""
    rng = random.Random(f"{shape.__name__} {order} {thresholds}")
    edges = shape(rng, 45 if COMPILED else 25)
    upcoming = {"given": edges[::-1], "reversed": edges, "shuffled": shuffled(edges, 0)}[order]
    mode = rng.choice(["out", "in"])
    index, model = ReachabilityIndex(mode=mode), Model(mode=mode)
    index.cache_limit = cache_limit
    index.drain_changes()
    owed, values = set(), {}
    with tuned(**thresholds):
        while upcoming:
            name, *arguments = update = random_update(rng, index, upcoming)
            if rng.random() < 0.2:
                undone(index, update)
            assert getattr(index, name)(*arguments) == getattr(model, name)(*arguments)
            assert_agrees(index, model)
            values, before = model.values(), values
            owed = {v for v in values if v in owed or values[v] != before.get(v)}
            if rng.random() < 0.2:
                assert index.drain_changes() == {vertex: values[vertex][0] for vertex in owed}
                owed = set()
            if rng.random() < 0.4:
                assert index.top(4) == ranked(model.counts(), 4)
                assert index.top(4, "total") == ranked(model.totals(), 4)
    return index
