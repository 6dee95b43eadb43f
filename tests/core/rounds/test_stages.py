"""Rounds that go in stages, with edges lent by the source's ancestors."""

import random

import pytest
from graphs import diamonds, history, shuffled
from internals import engine_of
from oracle import Model, assert_agrees

from incremental_reach import ReachabilityIndex

pytestmark = pytest.mark.core

SOURCE = 60
CROWD = [(("crowd", i), 0) for i in range(2100)]
# Ancestors of the source that reach more of the target's chain the higher they are.
BRAID = [*diamonds(20), *((SOURCE - 3 * i, ("low", 20 - i)) for i in range(1, 20))]
BRAID += [(("low", i), ("low", i + 1)) for i in range(20)]
TARGET = ("low", 0)


def staged_edits(index):
    return engine_of(index).editor.staged_edits


@pytest.mark.parametrize("cycle_through", [None, 0, 45, SOURCE])
def test_a_deep_braid_goes_in_stages_and_keeps_no_lent_edge(cycle_through):
    edges = BRAID + CROWD + ([] if cycle_through is None else [(TARGET, cycle_through)])
    weights = {vertex: 7 - vertex for vertex in range(SOURCE)} | {("low", 9): -(2**40)}
    index, model = ReachabilityIndex(edges, weights=weights), Model(edges, weights=weights)
    index.drain_changes()
    before = model.counts()
    index.add_edge(SOURCE, TARGET)
    model.add_edge(SOURCE, TARGET)
    assert staged_edits(index) == 1
    assert_agrees(index, model)
    changed = {vertex: count for vertex, count in model.counts().items() if count != before[vertex]}
    assert index.drain_changes() == changed

    index.remove_edge(SOURCE, TARGET)
    model.remove_edge(SOURCE, TARGET)
    assert (staged_edits(index) == 2) == (cycle_through is None)
    assert_agrees(index, model)
    assert index.drain_changes() == {vertex: before[vertex] for vertex in changed}


def test_a_tree_and_a_shallow_graph_take_one_round():
    trunk = [(i, i + 1) for i in range(SOURCE)] + [(i, ("twig", i)) for i in range(SOURCE)]
    for edges in (trunk, [(0, 1), (0, 2), (1, SOURCE), (2, SOURCE)]):
        index = ReachabilityIndex([*edges, *CROWD, (1, "end"), (TARGET, "end")])
        before = index.count(("crowd", 0))
        index.add_edge(SOURCE, TARGET)
        assert (staged_edits(index), index.count(("crowd", 0))) == (0, before + 1)


@pytest.mark.parametrize("update", ["add_edge", "remove_edge"])
def test_stages_that_give_up_share_one_sweep(update):
    n = 3000
    # Each rung has a mark of its own, which no stage can spare.
    edges = [*diamonds(20), *((("b", i), ("b", i - 1) if i else 0) for i in range(n))]
    edges += [(("b", i), ("low", n - i)) for i in range(n)]
    edges += [(("low", i), ("low", i + 1)) for i in range(n)]
    edges += [(("b", i), ("b", i - 2)) for i in range(2, n)]
    edges += [(("b", i), ("b", i - 100)) for i in range(100, n)]
    without, with_edge = edges, [*edges, (SOURCE, TARGET)]
    start, end = (without, with_edge) if update == "add_edge" else (with_edge, without)
    index = ReachabilityIndex(start)
    getattr(index, update)(SOURCE, TARGET)
    assert staged_edits(index) == 1
    assert engine_of(index).rebuilds == 2
    assert index.counts() == ReachabilityIndex(end).counts()
    assert set(index.edges()) == set(end)


@pytest.mark.usefixtures("early_stages")
@pytest.mark.parametrize("seed", range(4))
def test_random_updates_with_stages_on_small_graphs(seed):
    rng = random.Random(seed)
    edges = shuffled({*history(rng, 70), *history(rng, 70), (20, 24), (41, 50)}, seed)
    index, model = ReachabilityIndex(), Model()
    staged = {"add_edge": 0, "remove_edge": 0}
    for name in staged:
        for edge in shuffled(edges, rng.random()):
            before = staged_edits(index)
            getattr(index, name)(*edge)
            getattr(model, name)(*edge)
            staged[name] += staged_edits(index) - before
            assert_agrees(index, model)
    assert all(staged.values())
