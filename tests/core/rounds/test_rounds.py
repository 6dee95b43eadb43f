"""Each way that a round can go, on graphs too large for the state machine."""

import random

import pytest
from graphs import SHAPES, diamonds, shuffled
from internals import engine_of
from oracle import Model, assert_agrees

from incremental_reach import COMPILED, ReachabilityIndex

pytestmark = pytest.mark.core


def weighted_pair(edges):
    rng = random.Random(0)
    weights = {vertex: rng.uniform(-9, 9) for edge in edges for vertex in edge}
    return ReachabilityIndex(edges, weights=weights), Model(edges, weights=weights)


def both(index, model, name, *arguments):
    assert getattr(index, name)(*arguments) == getattr(model, name)(*arguments)
    assert_agrees(index, model)


def fan(boundary, novel):
    """Ancestors of s that each reach a different part of what t reaches."""
    edges = [(("b", i), "s") for i in range(boundary)] + [("t", j) for j in range(novel)]
    edges += [(("b", i), (7 * i + j) % novel) for i in range(boundary) for j in range(5)]
    edges += [(("pair", i), ("b", (i + j) % boundary)) for i in range(boundary) for j in (0, 1)]
    return edges + [("s", ("own", j)) for j in range(novel)]


def test_more_than_64_marks():
    index, model = weighted_pair(fan(boundary=70, novel=500))
    engine = engine_of(index)
    for name in ("add_edge", "remove_edge"):
        both(index, model, name, "s", "t")
        assert engine.planner.round.marks._boundary.size == 70
        assert engine.planner.round.marks._leaders.size == 140
    assert engine.rebuilds == 1


def test_more_than_64_targets_take_the_bits_when_the_boundary_is_larger():
    index, model = weighted_pair(fan(boundary=200, novel=130))
    marks = engine_of(index).planner.round.marks
    for name in ("add_edge", "remove_edge"):
        both(index, model, name, "s", "t")
        assert (marks._targets.size, marks._leaders.size) == (130, 0)


@pytest.mark.parametrize("side", ["above", "below"])
def test_the_cheaper_side_wins_each_race(side):
    crowd = [(i, i + 1) for i in range(5000)]
    edges = [("b", "s"), ("b", "n"), ("t", "n"), ("n", "m"), ("top", "b")]
    # The crowd hangs where one of the two searches has to wade through it.
    edges += [(i, "n") for i in range(5000)] if side == "above" else [("b", 0), *crowd]
    index = ReachabilityIndex(edges)
    condensation = engine_of(index).condensation
    before, work = index.counts(), condensation.work
    index.add_edge("s", "t")
    assert condensation.work - work < 500
    gains = {"s": 3, "b": 1, "top": 1}
    assert index.counts() == {v: count + gains.get(v, 0) for v, count in before.items()}


@pytest.mark.parametrize("closes_cycle", [False, True])
def test_a_large_novel_set_is_not_listed_when_the_remainder_is_small(closes_cycle):
    edges = [("t", i) for i in range(2000)] + [("b", "s"), ("b", 5), ("b", "x"), ("s", 7)]
    index, model = weighted_pair([*edges, ("t", "b") if closes_cycle else ("t", 0)])
    both(index, model, "add_edge", "s", "t")
    assert engine_of(index).planner.round._novel.components.size < 50  # of 2,000


def test_a_large_remainder_falls_back_on_the_novel_set():
    edges = [("t", i) for i in range(400)] + [("b", "s"), ("b", 5)]
    index, model = weighted_pair(edges + [("b", ("x", i)) for i in range(900)])
    both(index, model, "add_edge", "s", "t")
    assert engine_of(index).planner.round._novel.components.size == 401


@pytest.mark.parametrize("removal", [("remove_edge", "s", "t"), ("remove_vertex", "t")])
def test_a_round_dearer_than_a_sweep_gives_up_and_sweeps(removal):
    n = 3000
    edges = [(("b", i), ("b", i - 1) if i else "s") for i in range(n)]
    edges += [("t", n - 1), *((i, i - 1) for i in range(1, n)), *((("b", i), i) for i in range(n))]
    index = ReachabilityIndex([*edges, ("idle", "too")])
    before = index.drain_changes()
    index.add_edge("s", "t")
    assert engine_of(index).rebuilds == 2
    assert index.drain_changes() == {"s": n + 2} | {("b", i): n + 3 + i for i in range(n)}
    getattr(index, removal[0])(*removal[1:])
    assert engine_of(index).rebuilds == 3
    assert index.counts() == {v: count for v, count in before.items() if v in index}


def test_a_cycle_around_the_largest_component_does_not_list_what_that_reaches():
    edges = [(i, (i + 1) % 40) for i in range(40)] + [(0, ("below", i)) for i in range(1500)]
    edges += [(5, "s"), ("t", 7), ("t", "new"), ("above", 9), ("above", "new"), ("other", 9)]
    index, model = weighted_pair(edges)
    index.drain_changes()
    both(index, model, "add_edge", "s", "t")
    assert engine_of(index).condensation.work < 1000
    assert set(index.drain_changes()) == {*range(40), "s", "above", "other"}

    def fail(done, total):
        if done == total:
            raise KeyboardInterrupt

    index, model = weighted_pair(edges)
    with pytest.raises(KeyboardInterrupt):
        index.add_edges([("s", "t"), ("x", "y")], progress=fail)
    assert_agrees(index, model)


def test_updates_in_one_corner_do_not_touch_the_rest():
    index = ReachabilityIndex(diamonds(2000))
    engine = engine_of(index)
    index.add_edges([("a", "b"), ("b", "c"), ("c", "a"), ("a", "c"), ("top", "a")])
    index.add_edge("root", 0)
    index.remove_edge("a", "c")
    index.remove_edge("c", "a")
    index.set_weight("c", 0.5)
    index.remove_vertex("b")
    index.remove_vertex("root")
    assert (index.count("top"), index.total("c")) == (2, 0.5)
    assert engine.rebuilds == 1
    assert engine.condensation.work < 500


def test_stamps_start_again_before_they_overflow():
    edges = shuffled(SHAPES[0](random.Random(0), 60), 0)
    index, model = ReachabilityIndex(), Model()
    engine = engine_of(index)
    round_ = engine.planner.round
    sets = [round_._gainers.candidates, round_._novel.components, round_.paths.upward.nodes]
    cones = [
        engine.searches._cone,
        engine.planner.round.below_source,
        engine.planner.round.above_target,
    ]
    for scratch in sets:
        scratch.base = 2**30 - 100
    for cone in cones:
        cone._outside = 2**31 - 60
    for edge in edges:
        both(index, model, "add_edge", *edge)
    assert all(scratch.base < 10_000 for scratch in sets)
    assert all(cone._outside < 10_000 for cone in cones)


@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("order", ["given", "reversed", "shuffled"])
@pytest.mark.parametrize("shape", SHAPES)
def test_streams_of_mixed_updates(shape, order, mode):
    rng = random.Random(1)
    n = 500 if COMPILED else 150
    edges = shape(rng, n)
    edges = {"given": edges, "reversed": edges[::-1], "shuffled": shuffled(edges, 2)}[order]
    index, model = ReachabilityIndex(mode=mode), Model(mode=mode)
    mirror = index.drain_changes()
    for step, edge in enumerate(edges):
        updates = [("add_edge", *edge)]
        if step % 9 == 0:
            updates.append(("set_weight", edge[1], rng.randint(-(2**40), 2**40)))
        victim = rng.choice(edges[: step + 1])
        if step % 13 == 0 and index.has_edge(*victim):
            updates.append(("remove_edge", *victim))
        if step % 97 == 0:
            updates.append(("remove_vertex", edge[0]))
        for name, *arguments in updates:
            assert getattr(index, name)(*arguments) == getattr(model, name)(*arguments)
        if step % 5 == 0:
            mirror.update(index.drain_changes())
        if step % 150 == 0:
            assert_agrees(index, model)
    assert_agrees(index, model)
    mirror.update(index.drain_changes())
    assert {vertex: mirror[vertex] for vertex in index} == model.counts()
