"""Edits anywhere in a loaded graph: subtrees, broken cycles, batches and restarts."""

import random

import numpy as np
import pytest
from calling import growth, in_a_transaction
from graphs import SHAPES, citations, history, near_tree, tangle
from internals import EAGER, FILLING_SLOWLY, IN_PASSES, SHORT_CUTS, engine_of, tuned
from oracle import Model, assert_agrees, ranked
from updating import assert_like_a_fresh_build, stream, undone

from incremental_reach import COMPILED, CycleError, ReachabilityIndex

pytestmark = pytest.mark.core
compiled_only = pytest.mark.skipif(not COMPILED, reason="the default thresholds need a large graph")


def steps_of(index, *updates):
    condensation = engine_of(index).condensation
    before = condensation.work
    for name, *arguments in updates:
        getattr(index, name)(*arguments)
    return condensation.work - before


def hubs(rng, n):
    return [(rng.randrange(min(v, 5) if v % 2 else v), v) for v in range(1, n)]


def roads(rng, n):
    """One large cycle with long paths in it, of which a removal cuts off both ends."""
    towns = n // 10
    pairs = [(v, (v + 1) % towns) for v in range(towns)] + tangle(rng, towns)
    paths = [[s, *range(towns + 3 * i, towns + 3 * i + 3), t] for i, (s, t) in enumerate(pairs)]
    return [(path[i], path[i + 1]) for path in paths for i in range(4)]


def random_edit(rng, index, edges, n):
    """Return the updates of one edit, on the vertices that `edges` once had."""
    (source, target), other, kind = rng.choice(edges), rng.randrange(n), rng.random()
    if not index.has_edge(source, target):
        return [("add_edge", source, target)]
    if kind < 0.3:
        return [("remove_edge", source, target), ("add_edge", source, target)][: rng.randint(1, 2)]
    if kind < 0.6 and other != source:
        return [("remove_edge", source, target), ("add_edge", other, target)][
            :: rng.choice([1, -1])
        ]
    if kind < 0.7:
        return [("remove_vertex", source)]
    if kind < 0.8:
        return [("set_weight", target, rng.choice([rng.randint(-9, 9), rng.random()]))]
    ends = [rng.randrange(n, 2 * n) for _ in range(4)]
    batch = [(rng.choice(ends), rng.choice([*ends, rng.randrange(n)])) for _ in range(20)]
    return [("add_edges", [edge[:: 1 if kind < 0.9 else -1] for edge in batch])]


@pytest.mark.parametrize("thresholds", [EAGER, IN_PASSES, {**IN_PASSES, "narrow_side": 512}])
@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("shape", [*SHAPES, hubs, roads])
def test_each_edit_agrees_with_search(shape, mode, thresholds):
    check_each_edit(shape, mode, thresholds)


@pytest.mark.parametrize("off", [*([name] for name in SHORT_CUTS), SHORT_CUTS], ids=" ".join)
def test_each_edit_agrees_with_search_without_a_short_cut(off):
    for shape, thresholds in ((roads, IN_PASSES), (history, EAGER), (tangle, FILLING_SLOWLY)):
        check_each_edit(shape, "out", thresholds | dict.fromkeys(off, False))


def check_each_edit(shape, mode, thresholds):
    rng, n = random.Random(0), 40
    edges = shape(rng, n)
    index, model = ReachabilityIndex(edges, mode=mode), Model(edges, mode=mode)
    index.drain_changes()
    with tuned(**thresholds):
        for _ in range(60 if COMPILED else 15):
            for name, *arguments in random_edit(rng, index, edges, n):
                before = model.values()
                if rng.random() < 0.2:
                    undone(index, (name, *arguments))
                assert getattr(index, name)(*arguments) == getattr(model, name)(*arguments)
                assert_agrees(index, model)
                changed = {v: now[0] for v, now in model.values().items() if now != before.get(v)}
                assert index.drain_changes() == changed
                assert index.top(3, "total") == ranked(model.totals(), 3)


@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("shape", [*SHAPES, hubs, roads, citations])
def test_mixed_edits_at_the_default_thresholds_agree_with_a_fresh_build(shape, mode):
    rng, n = random.Random(1), 3000 if COMPILED else 200
    edges = shape(rng, n)
    index = ReachabilityIndex(edges, mode=mode)
    mirror = index.drain_changes(removed=True)
    for step in range(n // 5):
        for name, *arguments in random_edit(rng, index, edges, n):
            getattr(index, name)(*arguments)
        if step % (n // 20) == 0:
            assert_like_a_fresh_build(index, mirror)
    assert_like_a_fresh_build(index, mirror)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("shape", [hubs, lambda rng, n: near_tree(rng, n)[: n - 1]])
def test_moving_a_large_subtree_costs_what_a_leaf_does(shape, order):
    edges = [*shape(random.Random(0), 5000), ("root", "here"), ("root", "there"), ("here", 0)]
    index = ReachabilityIndex(edges, weights={7: 0.5}, default_weight=1)
    index.drain_changes()
    move = [("remove_edge", "here", 0), ("add_edge", "there", 0)][::order]
    assert steps_of(index, *move) < 300
    assert index.totals().items() >= {"root": 5002.5, "here": 1, "there": 5000.5}.items()
    assert set(index.drain_changes()) == {"here", "there", *["root"] * (order == 1)}
    assert steps_of(index, ("remove_vertex", 0)) < 20_000
    assert index.count("root") == 3


def test_an_edge_from_inside_a_subtree_to_its_top_closes_a_cycle():
    edges = near_tree(random.Random(0), 300)[:299]
    index = ReachabilityIndex(edges)
    index.add_edge(20, 0)
    assert_agrees(index, Model([*edges, (20, 0)]))


def test_a_diamond_that_comes_and_goes_under_a_long_path_does_not_walk_it_each_time():
    index = ReachabilityIndex([*((v, v + 1) for v in range(1000)), (999, "x")])
    branches = engine_of(index).condensation.joins.branches
    for _ in range(3):
        index.add_edge(1000, "x")
        index.remove_edge(1000, "x")
        assert (branches[999], branches[900] > 0) == (0, True)
    assert_agrees(index, Model(index.edges(), vertices=index))


@pytest.mark.parametrize("is_deep", [False, True])
def test_a_subtree_is_cheap_to_move_again_once_its_joins_have_gone(is_deep):
    n = 3000
    below = [(v, v + 2) if is_deep else (1 + v % 2, v + 2) for v in range(1, n)]
    index = ReachabilityIndex([("root", 0), ("root", 2), (0, 1), *below])
    joins = [(v, v + 4) for v in range(n - (5 if is_deep else 1000), n - 3)]
    steps_of(index, *[(name, *edge) for name in ("add_edge", "remove_edge") for edge in joins])
    flicker = [("remove_edge", 0, 1), ("add_edge", 0, 1)]
    steps_of(index, *flicker * 2)
    assert steps_of(index, *flicker) < 100
    assert_like_a_fresh_build(index)


@pytest.mark.parametrize("mode", ["out", "in"])
def test_a_follower_leaves_a_hub_and_comes_back_in_few_steps(mode):
    index = ReachabilityIndex([e for v in range(1, 3000) for e in ((0, v), (v, 0))], mode=mode)
    for edge in ((5, 0), (0, 1500), (2990, 0)):
        assert steps_of(index, ("remove_edge", *edge), ("add_edge", *edge)) < 200
    assert_like_a_fresh_build(index)


def test_a_small_cycle_at_the_top_of_a_tree_opens_and_closes_in_few_steps():
    edges = [(v // 4, v + 1) for v in range(3000)]
    index = ReachabilityIndex(edges)
    assert steps_of(index, ("add_edge", 5, 0)) < 200
    assert (index.count(5), index.count(1), index.count(6)) == (3001, 3001, 341)
    assert steps_of(index, ("remove_edge", 5, 0)) < 200
    assert index.counts() == ReachabilityIndex(edges).counts()


def test_a_small_batch_that_closes_a_cycle_is_refused_before_anything_is_counted():
    index = ReachabilityIndex([(v // 4, v + 1) for v in range(3000)], acyclic=True)
    with pytest.raises(CycleError, match="2999 -> 0"):
        index.add_edges([(7, "new"), (2999, 0)])
    engine = engine_of(index)
    assert (engine.rebuilds, engine.editor.breakups, "new" in index) == (1, 0, False)


@compiled_only
@pytest.mark.parametrize("mode", ["out", "in"])
def test_no_update_computes_all_the_rows_of_a_loaded_graph(mode):
    edges = citations(random.Random(0), 18_000)
    index = ReachabilityIndex(edges[:-8000], mode=mode)
    planner, filled = engine_of(index).planner, [0]
    for edge in edges[-8000:]:
        index.add_edge(*edge)
        filled.append(planner.by_rows.closure.fill_steps if planner.by_rows else 0)
    assert 0 < max(np.diff(filled)) < max(filled) / 4
    assert_like_a_fresh_build(index)


@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("edge", [(5, "a"), ("a", "b"), ("b", 9)])
def test_a_piece_falls_off_a_large_cycle_in_few_steps(edge, mode):
    n = 2000
    edges = [(v, (step * v + 1) % n) for v in range(n) for step in (1, 7, 31)]
    edges += [(v, ("below", v)) for v in range(n)] + [(("above", v), v) for v in range(n)]
    index = ReachabilityIndex([*edges, (5, "a"), ("a", "b"), ("b", 9)], mode=mode)
    flicker = [("remove_edge", *edge), ("add_edge", *edge)]
    steps_of(index, *flicker * 4)  # so that a set holds the cycle's ancestors
    assert steps_of(index, flicker[0]) < n
    assert engine_of(index).rebuilds == 1
    assert_like_a_fresh_build(index)


@compiled_only
def test_a_few_papers_in_a_small_graph_keep_to_rounds():
    edges = citations(random.Random(0), 600)
    index = ReachabilityIndex()
    for start in range(0, len(edges), 10):
        index.add_edges(edges[start : start + 10])
    assert engine_of(index).editor.passes == 0


def work_of_a_transaction(index, edges):
    """Return its steps, passes and sweeps."""
    engine = engine_of(index)
    before = np.array([engine.condensation.work, engine.editor.passes, engine.rebuilds])
    in_a_transaction(index, [([], edges)])
    assert_like_a_fresh_build(index)
    return ([engine.condensation.work, engine.editor.passes, engine.rebuilds] - before).tolist()


@compiled_only
@pytest.mark.parametrize("mode", ["out", "in"])
def test_a_long_transaction_turns_to_a_sweep_early_and_wastes_no_pass(mode):
    edges = list(dict.fromkeys(citations(random.Random(0), 20_000)))
    random.Random(1).shuffle(edges)
    index = ReachabilityIndex(edges[10_000:], vertices=range(20_000), mode=mode)
    index.cache_limit = 0
    steps, passes, sweeps = work_of_a_transaction(index, edges[:10_000])
    assert (passes, sweeps) == (0, 1)
    assert steps < 4 * len(edges)


@compiled_only
def test_one_edge_that_gathers_a_held_set_leads_to_no_pass_for_the_cheap_ones_after_it():
    edges, events = growth("ledger", 5000, 30)
    index = ReachabilityIndex(edges, mode="in")
    added = [edge for _, new in events for edge in new]
    steps, passes, sweeps = work_of_a_transaction(index, added)
    assert steps > len(edges), "the set was gathered"
    assert (passes, sweeps) == (0, 0)


@compiled_only
def test_a_costly_transaction_makes_no_sweep_for_its_last_few_edges():
    n = 5000
    index = ReachabilityIndex([(v, v + 1) for v in range(n)])
    with tuned(uses_held_sets=False, uses_rows=False, uses_passes=False):
        steps, _, sweeps = work_of_a_transaction(index, [(n, -k) for k in range(1, 8)])
    assert steps > 6 * 2 * n, "which is over the price of a sweep"
    assert sweeps == 0


@compiled_only
@pytest.mark.parametrize("mode", ["out", "in"])
def test_new_papers_are_counted_in_a_pass_and_not_by_a_sweep(mode):
    edges = citations(random.Random(0), 20_300)
    index = ReachabilityIndex([edge for edge in edges if edge[0] < 20_000], mode=mode)
    mirror = index.drain_changes(removed=True)
    index.add_edges([*(edge for edge in edges if edge[0] >= 20_000), (20_290, 20_299)])
    assert (engine_of(index).rebuilds, engine_of(index).editor.passes) == (1, 1)
    assert_like_a_fresh_build(index, mirror)


@compiled_only
def test_loaded_citations_complete_their_rows_while_edges_come_in_no_order():
    edges = citations(random.Random(0), 30_000)
    random.Random(1).shuffle(edges)
    index = ReachabilityIndex(edges[:-1500])
    stream(index, edges[-1500:])
    planner = engine_of(index).planner
    assert (planner.takings < 4, planner.row_policy.wants_rows) == (True, True)
    every_row_once = 30_000 * 30_000 // 8
    assert planner.by_rows.closure.used() < 1.2 * every_row_once
    assert_like_a_fresh_build(index)
