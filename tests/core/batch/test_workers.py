"""The sweep of bitsets, on any number of threads."""

import random

import numpy as np
import pytest
from graphs import SHAPES, citations, ledger, pedigree, random_dag
from internals import engine_of, tuned

from incremental_reach import COMPILED, InputError, ReachabilityIndex, count_reachable
from incremental_reach.core.batch import solve
from incremental_reach.support.helper_thread import HelperThread

pytestmark = pytest.mark.core

SIZE = 4000 if COMPILED else 1100


@pytest.fixture(autouse=True)
def _straight_to_bitsets(monkeypatch):
    class Hopeless:
        def __init__(self, *_):
            pass

        def run(self, *_):
            return False

    monkeypatch.setattr(solve, "IntervalSweep", Hopeless)
    monkeypatch.setattr(solve, "Replay", Hopeless)


@pytest.fixture
def started(monkeypatch):
    threads, real = [], HelperThread.start
    monkeypatch.setattr(HelperThread, "start", lambda t: threads.append(t) or real(t))
    return threads


def closure(edges, n):
    """Each reachable set as the bits of an integer, to a fixed point."""
    sets, before = [1 << v for v in range(n)], None
    while sets != before:
        before = list(sets)
        for source, target in [*edges, *reversed(edges)]:
            sets[source] |= sets[target]
    packed = np.frombuffer(b"".join(bits.to_bytes(n // 8 + 1, "little") for bits in sets), np.uint8)
    return np.unpackbits(packed.reshape(n, -1), axis=1, count=n, bitorder="little")


@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("shape", [*SHAPES, citations, pedigree, ledger])
def test_any_number_of_threads_agrees_with_the_closure(shape, mode, started):
    edges = [*shape(random.Random(0), SIZE), (700, 701), (701, 700)]
    matrix = closure(edges, SIZE) if mode == "out" else closure(edges, SIZE).T
    weights = np.random.default_rng(0).integers(-(2**40), 2**40, SIZE)
    totals = [weights[row == 1].sum() for row in matrix]
    with tuned(steps_alone=-1):
        for workers in (1, 3):
            options = {"n": SIZE, "mode": mode, "workers": workers}
            assert count_reachable(edges, **options).tolist() == matrix.sum(axis=1).tolist()
            assert count_reachable(edges, weights=weights, **options).tolist() == totals
    assert started
    assert all(thread.is_done for thread in started)


def test_a_spine_spares_most_of_a_deep_graph():
    edges = np.array(ledger(random.Random(0), 5 * SIZE))
    ends, ones = np.ascontiguousarray(edges.T, np.int32), np.ones((1, 5 * SIZE), np.int64)
    work = solve.solve(
        *ends, ones, "auto", solve.Meter(), engine_of(ReachabilityIndex()).workers
    ).work
    assert 0 < work < 3 * len(edges)


def test_a_small_graph_starts_no_thread(started):
    count_reachable(random_dag(random.Random(0), SIZE), workers=8)
    assert not started


def test_a_stop_leaves_no_thread_behind(started):
    def stop(*_):
        if started:
            raise KeyboardInterrupt

    edges = random_dag(random.Random(0), 40 * SIZE if COMPILED else 5000)
    with tuned(steps_alone=-1), pytest.raises(KeyboardInterrupt):
        count_reachable(edges, workers=2, progress=stop)
    assert [thread.is_done for thread in started] == [True]


def test_an_index_keeps_its_number_of_threads(started):
    edges = random_dag(random.Random(0), SIZE)
    with tuned(steps_alone=-1):
        for workers in (1, 2):
            ReachabilityIndex(workers=workers).copy().add_edges(edges)
            assert len(started) == workers - 1


@pytest.mark.parametrize("workers", [0, -1, 1.5, "2", True])
def test_bad_workers(workers):
    for way_in in (count_reachable, ReachabilityIndex):
        with pytest.raises(InputError, match="workers"):
            way_in([], workers=workers)
