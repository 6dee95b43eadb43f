"""Rows of bits: exact under any updates, taken up only where they pay, and within a limit."""

import pickle
import random

import numpy as np
import pytest
from graphs import SHAPES, citations, history, ledger, near_tree, pedigree, shuffled, tangle
from internals import FILLING_SLOWLY, ON_ROWS, RACING, assert_sound, engine_of, tuned
from updating import assert_like_a_fresh_build, check_each_step, random_update, stream, undone

from incremental_reach import COMPILED, InputError, ReachabilityIndex

pytestmark = pytest.mark.core
compiled_only = pytest.mark.skipif(not COMPILED, reason="the default thresholds need a large graph")


def planner_of(index):
    return engine_of(index).planner


def cached(index):
    by_rows = planner_of(index).by_rows
    return 0 if by_rows is None else by_rows.closure.used()


def flicker_until_on_rows(index):
    index.add_edges([(1, 2), (2, 3)])
    while not cached(index):
        index.remove_edge(2, 3)
        index.add_edge(2, 3)


def dense_edges(n=3000):
    return citations(random.Random(0), n)


@pytest.mark.parametrize(
    "thresholds", [ON_ROWS, FILLING_SLOWLY, RACING], ids=["on", "missing", "racing"]
)
@pytest.mark.parametrize("limit", [1 << 20, 3300])
@pytest.mark.parametrize("order", ["given", "reversed", "shuffled"])
@pytest.mark.parametrize("shape", SHAPES)
def test_each_step_agrees_with_search(shape, order, limit, thresholds):
    assert planner_of(check_each_step(shape, order, thresholds, limit)).takings


@pytest.mark.parametrize("limit", [1 << 20, 136_000])
@pytest.mark.parametrize("shape", [citations, tangle])
@pytest.mark.parametrize("spread_of_plain", [1, 4, 99])
def test_sparse_and_plain_rows_of_many_words_stay_exact(shape, limit, spread_of_plain):
    rng = random.Random(1)
    spread = rng.sample(range(2100), 30 if COMPILED else 12)
    upcoming = [(spread[s], spread[t]) for s, t in shuffled(shape(rng, len(spread)), 0)]
    index = ReachabilityIndex(vertices=range(2100))
    index.cache_limit = limit
    checks_on_rows = 0
    with tuned(**ON_ROWS | {"plain_spread": spread_of_plain}):
        flicker_until_on_rows(index)
        while upcoming:
            for _ in range(min(len(upcoming), 4 if COMPILED else 10)):
                name, *arguments = random_update(rng, index, upcoming)
                getattr(index, name)(*arguments)
            assert_like_a_fresh_build(index)
            checks_on_rows += cached(index) > 0
    assert checks_on_rows > 2


@pytest.mark.parametrize("mode", ["out", "in"])
def test_a_row_with_an_emptied_word_is_handed_on(mode):
    index = ReachabilityIndex(vertices=range(2000), mode=mode)
    with tuned(**ON_ROWS):
        flicker_until_on_rows(index)
        stream(index, [(0, 500), (0, 1000), (0, 1500), (1999, 1900)])
        index.remove_edge(0, 1000)
        index.add_edge(1999, 0)
        assert cached(index) > 0
        assert_like_a_fresh_build(index)


def test_a_row_takes_the_room_of_what_it_holds():
    index = ReachabilityIndex(vertices=range(20_000))
    with tuned(**ON_ROWS):
        flicker_until_on_rows(index)
        before = cached(index)
        stream(index, ((v, 19_999 - v) for v in range(10, 410)))
    assert 0 < cached(index) - before <= 800 * 32


@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("thresholds", [ON_ROWS, FILLING_SLOWLY], ids=["on", "missing"])
def test_a_window_slides_on_until_its_columns_have_run_out(thresholds, mode):
    rng, index = random.Random(0), ReachabilityIndex(mode=mode)
    with tuned(**thresholds | {"rows_overhead": 2000}):
        for v in range(1, 1500 if COMPILED else 500):
            stream(index, ((v, max(0, v - rng.randint(1, 9))) for _ in range(2)))
            if v >= 20:
                index.remove_vertex(v - 20)
            if v % 7 == 0:
                assert_like_a_fresh_build(index)
    planner = planner_of(index)
    assert planner.takings > 1 or planner.by_rows.outward is engine_of(index).condensation.down


@compiled_only
def test_a_sliding_window_keeps_its_rows():
    def steps(slides):
        rng, index = random.Random(1), ReachabilityIndex(vertices=[0], mode="in")
        for v in range(1, 7000):
            cited = (v - 1 - int(rng.expovariate(1 / 800)) for _ in range(6))
            stream(index, [(v, u) for u in [v - 1, *cited] if u in index])
            if slides and v >= 4000:
                index.remove_vertex(v - 4000)
        assert_like_a_fresh_build(index)
        return engine_of(index).condensation.work

    assert steps(True) < 2 * steps(False)


@compiled_only
@pytest.mark.parametrize("mode", ["out", "in"])
def test_past_the_limit_the_edges_of_a_new_paper_share_one_search(mode):
    edges = citations(random.Random(0), 20_200)
    old = [edge for edge in edges if edge[0] < 20_000]
    index = ReachabilityIndex(old, mode=mode)
    index.cache_limit = 4 << 20
    stream(index, edges[len(old) :])
    assert engine_of(index).condensation.work < 200 * len(old) // 2
    assert_like_a_fresh_build(index)


@compiled_only
@pytest.mark.parametrize("mode", ["out", "in"])
def test_rows_are_not_kept_where_an_edge_would_change_many_of_them(mode):
    """As in a network of hosts, while one large cycle forms."""
    rng = random.Random(0)
    edges = [(v, rng.randrange(24_000)) for v in range(0, 24_000, 4) for _ in range(10)]
    index = stream(ReachabilityIndex(mode=mode), shuffled(edges, 0))
    assert (planner_of(index).takings < 3, cached(index)) == (True, 0)


@compiled_only
@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("shape", [citations, pedigree])
def test_mixed_updates_on_a_dense_graph_agree_with_a_fresh_build(shape, newest_first, mode):
    rng = random.Random(3)
    upcoming = shape(rng, 3000 if shape is citations else 8000)[:: 1 if newest_first else -1]
    index = ReachabilityIndex(mode=mode)
    mirror = index.drain_changes(removed=True)
    on_rows = 0
    while upcoming:
        if rng.random() < 0.99:
            index.add_edge(*upcoming.pop())
        else:
            name, *arguments = update = random_update(rng, index, upcoming)
            if rng.random() < 0.2:
                undone(index, update)
            getattr(index, name)(*arguments)
            on_rows += name != "add_edge" and cached(index) > 0
        if rng.random() < 0.0002 or not upcoming:
            assert_like_a_fresh_build(index, mirror)
    assert on_rows > 5


@compiled_only
@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("how", ["streamed", "built", "loaded", "opened"])
def test_rows_spare_most_of_the_steps_however_the_index_began(how, mode):
    edges = dense_edges(4000)
    half = len(edges) // 2

    def steps(limit):
        if how in ("loaded", "opened"):
            ReachabilityIndex(edges[:half], mode=mode).save("index")
        with {
            "streamed": lambda: stream(ReachabilityIndex(mode=mode), edges[:half]),
            "built": lambda: ReachabilityIndex(edges[:half], mode=mode),
            "loaded": lambda: ReachabilityIndex.load("index"),
            "opened": lambda: ReachabilityIndex.open("index", sync=False),
        }[how]() as index:
            index.cache_limit = limit
            before = engine_of(index).condensation.work
            stream(index, edges[half:])
            assert_like_a_fresh_build(index)
            return engine_of(index).condensation.work - before

    assert 10 * steps(1 << 28) < steps(0)


@compiled_only
@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("shape", [ledger, history, near_tree])
def test_a_graph_that_searches_serve_keeps_no_rows_once_they_would_be_large(
    shape, newest_first, mode
):
    edges = shape(random.Random(0), 30_000)[:: -1 if newest_first else 1]
    index = ReachabilityIndex(mode=mode)
    for start in range(0, len(edges), 500):
        assert cached(stream(index, edges[start : start + 500])) < 40 << 20


@compiled_only
def test_rows_go_when_the_graph_stops_being_dense():
    index = stream(ReachabilityIndex(), dense_edges())
    assert cached(index) > 0
    stream(index, ((v + 1, v) for v in range(3000, 400_000)))
    assert cached(index) == 0


@compiled_only
def test_narrow_rows_with_many_gainers_are_seldom_in_use():
    """As in a small river, where searches are quicker."""
    rng = random.Random(0)
    edges = [(v, v - rng.randint(1, min(v, 3))) for v in [*range(1, 750), *range(9, 750, 9)]]
    index, on_rows = ReachabilityIndex(edges), 0
    for edge in rng.choices(edges, k=4000):
        index.remove_edge(*edge)
        index.add_edge(*edge)
        on_rows += cached(index) > 0
    assert on_rows < 1000


@compiled_only
def test_rows_turn_round_when_the_graph_grows_at_its_other_end():
    edges = dense_edges()
    index = stream(ReachabilityIndex(), edges)
    assert not planner_of(index).by_rows.is_turned
    stream(index, ((-older, -newer) for newer, older in edges))
    assert planner_of(index).by_rows.is_turned
    assert_like_a_fresh_build(index)


@compiled_only
def test_a_pedigree_past_the_limit_keeps_its_recent_rows():
    index = ReachabilityIndex()
    index.cache_limit = 8 << 20
    for edge in pedigree(random.Random(0), 30_000):  # all rows would take 56 MB
        index.add_edge(*edge)
        assert edge[0] % 100 or cached(index) <= 8 << 20
    assert cached(index) > 0
    assert_like_a_fresh_build(index)


@compiled_only
def test_the_latest_generations_may_take_most_of_the_limit():
    index = ReachabilityIndex()
    index.cache_limit = 28 << 20
    edges = pedigree(random.Random(0), 50_000, width=2000)  # the last two generations take 23 MiB
    takings = planner_of(stream(index, edges[: len(edges) // 2])).takings
    stream(index, edges[len(edges) // 2 :])
    assert (planner_of(index).takings, cached(index) > 0) == (takings, True)


@compiled_only
def test_lowering_the_limit_frees_memory_at_once():
    edges = dense_edges()
    index = stream(ReachabilityIndex(), edges[:-2000])
    index.cache_limit = half = cached(index) // 2
    assert cached(index) <= half
    assert_sound(stream(index, edges[-2000:-1000]))
    index.cache_limit = 0
    assert cached(stream(index, edges[-1000:])) == 0
    assert_like_a_fresh_build(index)


@compiled_only
def test_rows_that_cannot_be_allocated_are_done_without(monkeypatch):
    def refuse(*_, **__):
        raise MemoryError

    edges = dense_edges()
    index = stream(ReachabilityIndex(), edges[:10_000])
    assert cached(index) > 0
    index.cache_limit -= 1  # so that they begin again
    with monkeypatch.context() as patch:
        patch.setattr(np, "empty", refuse)
        assert cached(stream(index, edges[10_000:])) == 0
    assert_like_a_fresh_build(index)


def test_the_limit_is_checked_and_copied_but_not_stored():
    index = ReachabilityIndex()
    assert index.cache_limit == 256 * 2**20
    for bad in (-1, 1.5, "1", None, True):
        with pytest.raises(InputError, match="cache_limit"):
            index.cache_limit = bad
    index.cache_limit = 5
    assert index.copy().cache_limit == 5
    assert pickle.loads(pickle.dumps(index)).cache_limit == 256 * 2**20
    index.add_edges((0, v) for v in range(6000))
    for vertex in index:
        index.remove_vertex(vertex)
    assert index.cache_limit == 5  # though it has moved to smaller arrays
