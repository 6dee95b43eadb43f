"""An update that fails at any point leaves the index as it was before, or as it would be after."""

import itertools
import os
import random
import signal
from contextlib import suppress
from functools import partial

import numpy as np
import pytest
from graphs import DIAMOND, diamonds, random_dag
from internals import ON_ROWS, assert_sound, engine_of, tuned
from oracle import Model, assert_agrees
from tracing import at_line
from updating import stream

import incremental_reach
from incremental_reach import COMPILED, ReachabilityIndex

pytestmark = pytest.mark.core

# Sixteen vertices and edges fill the first arrays, so that one more makes them all grow.
EDGES = [*DIAMOND, ("d", "e"), ("e", "f"), ("f", "d"), ("g", "e"), ("g", "h"), ("a", "h")]
EDGES += [(0, 1), (1, 2), (2, 3), (4, 5), (6, 7), ("b", 0)]
UPDATES = [
    ("add_edge", "new", "newer"),
    ("add_edge", "c", "g"),
    ("add_edge", "f", "b"),
    ("add_edges", [("h", "new"), ("new", "g")]),
    ("add_vertex", "new", 0.25),
    ("set_weight", "e", 2**40),
    ("remove_edge", "b", "d"),
    ("remove_edge", "e", "f"),
    ("remove_vertex", "b"),
    ("remove_vertex", "e"),
    ("remove_edges", [("b", "d"), ("f", "d")]),
    ("add_measure", "fee", {"e": 0.5}),
]
LARGE_BATCH = ("add_edges", [(s, t) for s in range(8) for t in range(8)])
each_update = pytest.mark.parametrize("update", [*UPDATES, LARGE_BATCH], ids=lambda u: u[0])


def fail_everywhere(update, run_with_failure, error, path=None, stride=1, edges=EDGES):
    """Try failure points 0, 1, 2, ... until the update gets through."""
    name, *arguments = update
    before, after = Model(edges), Model(edges)
    getattr(after, name)(*arguments)
    old = before.values()
    changed = {v: value[0] for v, value in after.values().items() if old.get(v) != value}
    for point in itertools.count(0, stride):
        index = ReachabilityIndex(edges)
        if path:
            index.save(path)
            index = ReachabilityIndex.open(path, sync=False)
        with index:
            index.drain_changes()
            index.top(3)
            try:
                if not run_with_failure(point, getattr(index, name), arguments):
                    break
            except error:
                pass
            seen = (index.totals(), set(index.edges()), index.measures)
            happened = seen != (before.totals(), before.edges(), [])
            model = after if happened else before
            assert_agrees(index, model)
            assert index.drain_changes() == (changed if happened else {})
            assert index.top(99) == sorted(model.counts().items(), key=lambda item: -item[1])
            if not happened:
                getattr(index, name)(*arguments)
            assert_agrees(index, after)
        if path:
            assert_agrees(ReachabilityIndex.load(path), after)
    return point


def interrupt_at_line(point, method, arguments):
    def ctrl_c():
        raise KeyboardInterrupt

    return at_line(point, ctrl_c, lambda: method(*arguments))


@pytest.mark.skipif(COMPILED, reason="compiled code has no lines for Ctrl-C to land between")
@each_update
def test_ctrl_c_at_every_line(update):
    stride = 23 if update is LARGE_BATCH else 1
    assert fail_everywhere(update, interrupt_at_line, KeyboardInterrupt, stride=stride) > 50


@pytest.mark.skipif(COMPILED, reason="compiled code has no lines for Ctrl-C to land between")
@pytest.mark.parametrize("update", [("add_edge", 0, "t"), ("remove_edge", 12, "t")])
def test_ctrl_c_in_a_round_on_rows(update):
    edges = [*diamonds(4), (3, "end"), ("t", "end"), (12, "t"), ("t", "u")]
    for point in itertools.count(0, 5):
        index = ReachabilityIndex()
        with tuned(**ON_ROWS):
            stream(index, edges)
            assert engine_of(index).planner.by_rows is not None
            with suppress(KeyboardInterrupt):
                if not interrupt_at_line(point, getattr(index, update[0]), update[1:]):
                    break
            index.add_edge("u", "v")
        assert_agrees(index, Model(index.edges(), vertices=index))
    assert point > 50


@pytest.mark.skipif(COMPILED, reason="compiled code has no lines for Ctrl-C to land between")
def test_ctrl_c_in_a_read_that_counts_waiting_edges_loses_none():
    edges, added = [*diamonds(4), (3, "end"), ("t", "end")], [(1, "x"), (12, "t"), ("end", "y")]
    model = Model([*edges, *added])
    waits = {"sweep_overhead": 0, "pass_steps": 0, "uses_passes": False}
    for point in itertools.count(0, 7):
        index = ReachabilityIndex(edges)
        with tuned(**waits, sweep_steps=99, round_limit=99), index.transaction():
            for edge in added:
                index.add_edge(*edge)
            assert engine_of(index).lag.do_edges_wait()
            with suppress(KeyboardInterrupt):
                if not interrupt_at_line(point, index.count, [0]):
                    break
            assert_sound(index)
        assert_agrees(index, model)
    assert point > 500


@pytest.mark.skipif(not COMPILED, reason="the compiled build leaves just the store's lines")
@pytest.mark.parametrize("folding", [False, True])
@pytest.mark.parametrize("update", UPDATES[::3], ids=lambda update: update[0])
def test_ctrl_c_at_every_line_of_a_write(update, folding, tmp_path, monkeypatch):
    if folding:
        monkeypatch.setattr("incremental_reach.store.journal._SHORT_JOURNAL", -100)
    assert fail_everywhere(update, interrupt_at_line, KeyboardInterrupt, tmp_path / "index") > 10


@each_update
def test_no_memory_at_every_array_allocation(update, monkeypatch):
    def starve(point, method, arguments):
        calls = itertools.count()

        def zeros(*arguments, real=np.zeros):
            if next(calls) == point:
                raise MemoryError
            return real(*arguments)

        with monkeypatch.context() as patch:
            patch.setattr(np, "zeros", zeros)
            method(*arguments)
        return next(calls) > point

    # A removal that breaks no cycle of a small graph may need no array.
    needs_none = update in [("remove_edge", "b", "d"), ("remove_vertex", "b")]
    assert fail_everywhere(update, starve, MemoryError) > 0 or needs_none


@pytest.mark.skipif(not COMPILED, reason="interpreted, Ctrl-C at every line covers these points")
@pytest.mark.parametrize("update", UPDATES, ids=lambda update: update[0])
def test_no_memory_at_every_object_allocation(update):
    testcapi = pytest.importorskip("_testcapi")
    quiet = 0

    def starve(point, method, arguments):
        nonlocal quiet
        was_quiet, quiet = quiet, 0
        testcapi.set_nomemory(point, point + 1)
        try:
            method(*arguments)
        finally:
            testcapi.remove_mem_hooks()
        quiet = was_quiet + 1
        return quiet < 20

    # NumPy reports some failed allocations as other errors.
    assert fail_everywhere(update, starve, Exception) > 20


def test_a_recovery_that_fails_is_tried_again(monkeypatch):
    def refuse(*_):
        raise MemoryError

    index = ReachabilityIndex(EDGES)
    with monkeypatch.context() as patch:
        patch.setattr(np, "zeros", refuse)
        for call in (lambda: index.add_edge("new", "a"), lambda: index.count("a")):
            with pytest.raises(MemoryError):
                call()
    assert_agrees(index, Model(EDGES))


def test_progress_rises_to_its_total_and_can_stop_a_batch():
    edges = random_dag(random.Random(0), 1500, degree=5)
    calls = []
    ReachabilityIndex(edges, progress=lambda *call: calls.append(call))
    assert len(calls) > 3
    assert calls == sorted(set(calls))
    assert calls[-1][0] == calls[-1][1]

    def stop(done, total):
        if done > total * 0.7:
            raise KeyboardInterrupt

    index = ReachabilityIndex(EDGES)
    with pytest.raises(KeyboardInterrupt):
        index.add_edges(edges, progress=stop)
    assert_agrees(index, Model(EDGES))


def test_a_callback_cannot_see_half_an_update():
    index = ReachabilityIndex(EDGES)
    with pytest.raises(RuntimeError, match="inside"):
        index.add_edges([("x", "y")], progress=lambda *_: len(index))
    assert_agrees(index, Model(EDGES))


@pytest.mark.skipif(os.name != "posix", reason="needs interval timers")
def test_a_real_signal_stops_a_build_part_way():
    sources = np.repeat(np.arange(1, 150_000 if COMPILED else 6000), 4)
    edges = np.stack([sources, np.random.default_rng(0).integers(0, sources)], axis=1)
    # A timer of CPU time, set when the build is half done. Only built-in code runs in `progress`
    # besides, so that it is the build which has to notice the signal.
    reached = {}

    class Watch:
        pass

    def arm(done, total):
        if 2 * done > total:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.001)
            Watch.__call__ = staticmethod(reached.__setitem__)

    Watch.__call__ = staticmethod(arm)
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            incremental_reach.count_reachable(edges, progress=Watch())
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert all(done < 0.9 * total for done, total in reached.items())


@pytest.mark.skipif(COMPILED, reason="compiled code has no lines for Ctrl-C to land between")
def test_a_count_is_right_after_a_query_that_was_moving_sums():
    def prepared():
        index = ReachabilityIndex(mode="in")
        with tuned(few_steps=4):
            stream(index, edges)
        assert any(held.size for held in engine_of(index).held.sets)
        return index

    edges = [(v + 1, v) for v in range(12)]
    expected = Model(edges, mode="in").counts()
    for point in itertools.count():
        index = prepared()
        write_out = partial(index._guard.run, lambda state: state.engine.write_out_gains())
        with suppress(KeyboardInterrupt):
            if not interrupt_at_line(point, write_out, ()):
                break
        for _ in range(2):  # before and after another call has begun to mend it
            assert {vertex: index.count(vertex) for vertex in expected} == expected
            assert len(index) == 13
    assert point > 50
