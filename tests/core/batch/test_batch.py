import random

import numpy as np
import pytest
from graphs import SHAPES, citations, diamonds, random_dag, shuffled
from internals import engine_of
from oracle import Model, assert_agrees

from incremental_reach import COMPILED, ReachabilityIndex, count_reachable
from incremental_reach.core.batch import solve
from incremental_reach.core.batch.condense import NumberedDag
from incremental_reach.core.batch.intervals import IntervalSweep
from incremental_reach.core.planning.sweep_limits import interval_limit
from incremental_reach.core.structures.meter import Meter

pytestmark = pytest.mark.core

METHODS = ["auto", "replay", "sweep"]


@pytest.fixture
def tried(monkeypatch):
    """The names of the methods that `solve` tries, in order."""
    names = []
    for name in ("IntervalSweep", "Replay", "BitsetSweep"):

        def spy(*arguments, name=name, real=getattr(solve, name)):  # noqa: B008
            names.append(name)
            return real(*arguments)

        monkeypatch.setattr(solve, name, spy)
    return names


@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", SHAPES)
def test_every_method_agrees_with_search(shape, method, mode):
    rng = random.Random(3)
    edges = shuffled(shape(rng, 200), 4)
    weights = {v: rng.uniform(-1, 1) for v in range(200)}
    model = Model(edges, vertices=range(200), weights=weights, mode=mode)
    options = {"mode": mode, "method": method}
    assert_agrees(ReachabilityIndex(edges, vertices=range(200), weights=weights, **options), model)
    counts = count_reachable(np.array(edges), n=200, **options)
    totals = count_reachable(np.array(edges), weights=np.array([*weights.values()]), **options)
    assert counts.tolist() == list(model.counts().values())
    assert totals.tolist() == list(model.totals().values())


def test_scattered_sets_fall_back_on_bitsets(tried):
    rng = random.Random(5)
    edges = [*random_dag(rng, 1500, degree=5), (700, 701), (701, 700)]
    weights = [rng.randint(-99, 99) for _ in range(1500)]
    model = Model(edges, vertices=range(1500), weights=dict(enumerate(weights)))
    assert count_reachable(edges).tolist() == list(model.counts().values())
    assert tried == ["IntervalSweep", "BitsetSweep"]
    assert count_reachable(edges, weights=weights).tolist() == list(model.totals().values())


@pytest.mark.parametrize("mode", ["out", "in"])
def test_hopeless_intervals_give_up_long_before_their_steps_are_spent(mode):
    tails, heads = np.array(citations(random.Random(0), 4000), np.int32).T.copy()
    dag = NumberedDag(4000, *((tails, heads) if mode == "out" else (heads, tails)), Meter())
    intervals = IntervalSweep(dag, np.ones((1, dag.size), np.int64))
    limit = interval_limit(dag.size, dag.edges)
    assert not intervals.run(limit, Meter())
    assert 0 < intervals.work < limit / 3


def comb(n):
    """A polytree whose sets are scattered: the leaves are numbered apart before the spine is."""
    edges = [(n + i, leaf) for i in range(n) for leaf in (i, 2 * n + i)]
    edges += [(3 * n + i, i) for i in range(n)]
    return edges + [(3 * n + i, 3 * n + i - 1) for i in range(1, n)]


def test_auto_replays_a_near_forest_whose_sets_are_scattered(tried):
    n = 1000
    expected = [1] * n + [3] * n + [1] * n + [2 * (i + 1) for i in range(n)]
    assert count_reachable([*comb(n), (4 * n - 1, 0)]).tolist() == expected
    assert tried == ["IntervalSweep", "Replay"]


def test_auto_drops_a_replay_that_grows_costly(tried):
    n = 1000
    rng = random.Random(6)
    edges = comb(n) + [(3 * n + rng.randrange(n // 2), rng.randrange(n)) for _ in range(400)]
    expected = Model(edges, vertices=range(4 * n)).counts()
    assert count_reachable(edges).tolist() == list(expected.values())
    assert tried == ["IntervalSweep", "Replay", "BitsetSweep"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("mode", ["out", "in"])
def test_a_long_path_and_a_chain_of_diamonds(method, mode):
    n, k = (1_000_000, 10_000) if COMPILED else (5000, 400)
    path = np.stack([np.arange(n - 1), np.arange(1, n)], axis=1)
    index = ReachabilityIndex(path, method=method, mode=mode)
    assert index.closure_size == n * (n + 1) // 2
    index = ReachabilityIndex(diamonds(k), method=method, mode=mode)
    assert index.count(0 if mode == "out" else 3 * k) == 3 * k + 1


def test_a_long_cycle_merges_and_splits():
    n = 200_000 if COMPILED else 3000
    index = ReachabilityIndex((v, v + 1) for v in range(n - 1))
    index.add_edge(n - 1, 0)
    assert index.closure_size == n * n
    index.remove_edge(5, 6)
    assert (index.count(6), index.count(5), index.closure_size) == (n, 1, n * (n + 1) // 2)


@pytest.mark.parametrize(("size", "rebuilds", "passes"), [(3, 0, 0), (150, 0, 1), (2000, 1, 0)])
def test_add_edges_rebuilds_only_where_that_is_cheaper(size, rebuilds, passes):
    path = [(v, v + 1) for v in range(600)]
    # Each edge is far from the last, so that no held set is of use.
    batch = [(600 - 257 * i % 600, -1 - i) for i in range(size)]
    index, model = ReachabilityIndex([*path, ("x", "y")]), Model([*path, ("x", "y")])
    index.drain_changes()
    assert index.add_edges(batch + batch[:1] + path[:1]) == model.add_edges(batch)
    assert (engine_of(index).rebuilds, engine_of(index).editor.passes) == (1 + rebuilds, passes)
    assert index.counts() == model.counts()
    assert set(index.drain_changes()) == set(model.out) - {"x", "y"}


def test_empty_graphs():
    assert ReachabilityIndex().counts() == {}
    assert ReachabilityIndex(np.empty((0, 2), int)).totals() == {}
    assert count_reachable([]).tolist() == []
    assert count_reachable([], n=2).tolist() == [1, 1]
    assert count_reachable([], weights=[2.5, 1]).tolist() == [2.5, 1.0]


@pytest.mark.parametrize("dtype", ["u1", "i2", ">i4", "i4", "u8", "i8"])
def test_arrays_of_any_integer_type_and_layout(dtype):
    edges = np.array([[0, 9, 1], [1, 9, 2]], dtype)[:, ::2]
    edges.setflags(write=False)
    assert count_reachable(edges).tolist() == [3, 2, 1]
    assert count_reachable(np.asfortranarray(edges), mode="in").tolist() == [1, 2, 3]
    index = ReachabilityIndex(edges)
    assert index.counts() == {0: 3, 1: 2, 2: 1}
    assert {type(vertex) for vertex in index} == {int}


def test_vertices_come_first_then_edges_then_weights():
    index = ReachabilityIndex(
        [("b", "a")], vertices=["z", "a"], weights={"w": 2, "b": 3}, default_weight=0
    )
    assert list(index) == ["z", "a", "b", "w"]
