"""Held sets: exact under any mix of updates, and with a cost that does not grow with the graph."""

import random

import numpy as np
import pytest
from graphs import SHAPES, history, ledger
from internals import EAGER, IMPATIENT, engine_of, tuned
from sortedcontainers import SortedList
from updating import assert_like_a_fresh_build, check_each_step, random_update, stream, undone

from incremental_reach import COMPILED, ReachabilityIndex

pytestmark = pytest.mark.core


def steps_of(index, update, *arguments):
    condensation = engine_of(index).condensation
    before = condensation.work
    update(*arguments)
    return condensation.work - before


def has_pending_gain(index):
    return np.asarray(engine_of(index).sums().pending).any()


def interleaved(rng, n):
    """Two ledgers that grow by turns from one root."""
    ledgers = [
        [((name, s), (name, t) if t else "root") for s, t in ledger(rng, n // 2, 10)]
        for name in "ab"
    ]
    return [edge for pair in zip(*ledgers, strict=True) for edge in pair]


def narrow(rng, n):
    return ledger(rng, n, 10)


@pytest.mark.parametrize("watched", [False, True])
@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("shape", [narrow, interleaved])
def test_growth_at_the_counted_end_has_a_flat_cost(shape, newest_first, watched):
    def steps_an_edge(n):
        edges = shape(random.Random(0), n)
        index = ReachabilityIndex(mode="out" if newest_first else "in")
        index.cache_limit = 0  # a small graph would take rows
        if watched:
            index.drain_changes()
            index.top(1)
        steps = steps_of(index, stream, index, edges[::-1] if newest_first else edges)
        assert index.counts() == ReachabilityIndex(edges, mode=index.mode).counts()
        assert engine_of(index).rebuilds == 1
        return steps / len(edges)

    assert steps_an_edge(40_000 if COMPILED else 4000) < 1.5 * steps_an_edge(1000)


@pytest.mark.parametrize("newest_first", [False, True])
def test_a_history_costs_a_small_part_of_the_counts_that_it_moves(newest_first):
    edges = history(random.Random(0), 40_000 if COMPILED else 5000)
    index = ReachabilityIndex(mode="out" if newest_first else "in")
    steps = steps_of(index, stream, index, edges[::-1] if newest_first else edges)
    assert steps < index.closure_size / (10 if COMPILED else 5)
    assert index.counts() == ReachabilityIndex(edges, mode=index.mode).counts()


@pytest.mark.parametrize(("mode", "by_edges"), [("out", False), ("out", True), ("in", False)])
def test_a_sliding_window_has_a_flat_cost(mode, by_edges):
    def slide(index, edges, width):
        for source, target in edges:
            index.add_edge(source, target)
            if source - width in index:
                for newer in index.predecessors(source - width) if by_edges else ():
                    index.remove_edge(newer, source - width)
                index.remove_vertex(source - width)

    def steps(width):
        edges = narrow(random.Random(1), width + 600)
        index = ReachabilityIndex([edge for edge in edges if edge[0] < width], mode=mode)
        slide(index, [edge for edge in edges if width <= edge[0] < width + 100], width)
        taken = steps_of(index, slide, index, [e for e in edges if e[0] >= width + 100], width)
        assert (
            index.counts() == ReachabilityIndex(index.edges(), vertices=index, mode=mode).counts()
        )
        return taken

    with tuned(uses_rows=False):  # whose one trial on a small graph would weigh on so few edits
        assert steps(30_000 if COMPILED else 3000) < 1.5 * steps(500)


def test_a_weight_that_all_count_changes_in_a_few_steps():
    index = ReachabilityIndex((v + 1, v) for v in range(2000))
    index.set_weight(0, 5)
    assert steps_of(index, index.set_weight, 1, 0.5) < 200
    assert (index.total(2000), index.total(0)) == (2004.5, 5)


def test_members_that_reach_the_novel_vertices_are_corrected_and_not_fed():
    chain = [(v + 1, v) for v in range(500)]
    index = ReachabilityIndex([*chain, (499, "t"), (498, "u"), ("t", "u")])
    index.drain_changes()
    index.add_edge(0, "t")
    assert has_pending_gain(index)
    assert index.drain_changes() == {v: v + 3 for v in range(499)}


def test_totals_that_round_alike_are_tied_inside_a_held_set():
    weights = {"early": 0.25, "late": 0.5, "sink": 0.0}
    index = ReachabilityIndex([("early", "sink"), ("late", "sink")], weights=weights)
    with tuned(**EAGER):
        assert index.top(1, "total") == [("late", 0.5)]
        index.set_weight("sink", 2.0**60)
    assert has_pending_gain(index)
    assert [index.top(1, "total") for _ in range(20)] == [[("early", 2.0**60)]] * 20


@pytest.mark.parametrize("alike", [True, False])
def test_a_long_tie_of_floats_is_not_walked_again(alike, monkeypatch):
    weights = {v: 0.5 if alike else v / 4096 for v in range(3000)} | {"sink": 0.0}
    index = ReachabilityIndex([(v, "sink") for v in range(3000)], weights=weights)
    index.set_weight("sink", 2.0**60)
    assert has_pending_gain(index)
    expected = [(v, 2.0**60) for v in (0, "sink", 1)]
    assert [index.top(3, "total") for _ in range(20)] == [expected] * 20  # the first ones scan
    taken = []
    real = SortedList.islice
    monkeypatch.setattr(SortedList, "islice", lambda *a: taken.append(a) or real(*a))
    assert index.top(3, "total") == expected
    assert len(taken) == (2 if alike else 0)  # the tie and the sink, or the heap alone


@pytest.mark.parametrize("thresholds", [EAGER, IMPATIENT, {"few_steps": 16}])
@pytest.mark.parametrize("order", ["given", "reversed", "shuffled"])
@pytest.mark.parametrize("shape", SHAPES)
def test_each_step_agrees_with_search(shape, order, thresholds):
    check_each_step(shape, order, thresholds)


@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("shape", [ledger, history])
def test_mixed_updates_on_a_deep_graph_agree_with_a_fresh_build(shape, newest_first, mode):
    rng = random.Random(2)
    upcoming = shape(rng, 3000 if COMPILED else 300)[:: 1 if newest_first else -1]
    index = ReachabilityIndex(mode=mode)
    mirror = index.drain_changes(removed=True)
    while upcoming:
        name, *arguments = update = random_update(rng, index, upcoming)
        if rng.random() < 0.05:
            undone(index, update)
        getattr(index, name)(*arguments)
        if rng.random() < 0.002 or not upcoming:
            assert_like_a_fresh_build(index, mirror)
