"""What the state machine cannot see of ranks and watches: their costs, and bad arguments."""

import math
import random
import sys
from fractions import Fraction

import pytest
from graphs import DIAMOND, ledger
from internals import engine_of, state_of

from incremental_reach import InputError, ReachabilityIndex, UnknownVertexError

pytestmark = pytest.mark.core


def test_an_index_that_never_asks_keeps_no_order():
    index = ReachabilityIndex(DIAMOND)
    index.watch(3)
    assert (state_of(index).orders, engine_of(index).watchers.logs) == ({}, [])


def test_a_lift_moves_few_vertices_and_the_watch_sees_each_crossing():
    edges = ledger(random.Random(0), 3000, 10)
    index = ReachabilityIndex(edges[:5000], mode="in")
    watch = index.watch(1000)
    above = set(watch.drain())
    [order] = state_of(index).orders.values()
    moved = 0
    for edge in edges[5000:]:
        index.add_edge(*edge)
        moved += order._log.vertices.size
        above |= watch.drain().keys()
    assert above == {vertex for vertex, count in index.counts().items() if count >= 1000}
    assert moved < 40 * len(edges[5000:])


def test_a_watch_that_is_dropped_or_never_drained_holds_little():
    index = ReachabilityIndex(DIAMOND)
    dropped, idle = index.watch(2), index.watch(4)
    assert (len(dropped.drain()), idle.drain()) == (3, {"a": True})
    del dropped
    [order] = state_of(index).orders.values()
    assert len(order.watches) == 1
    for vertex in range(500):
        index.add_edge("b", vertex)
        index.watch(3).drain()
        index.remove_vertex(vertex)
    assert len(idle._threshold.suspects) < 6
    index.remove_vertex("c")
    assert idle.drain() == {"a": False}


def test_bounds_are_compared_with_the_rounded_totals():
    weights = {"big": 2.0**53, "half": 0.5, "most": sys.float_info.max / 2, "tiny": -5e-324}
    index = ReachabilityIndex([("big", "half")], weights=weights)
    bounds = [2**53, 2**53 + 1, Fraction(1, 2), 0, -5e-324, math.inf, -math.inf, 10**400]
    bounds += [sys.float_info.max, -sys.float_info.max]
    for low in bounds:
        for high in bounds:
            expected = {v: t for v, t in index.totals().items() if low <= t <= high}
            assert dict(index.between(low, high, "total")) == expected
            assert index.count_between(low, high, "total") == len(expected)


def test_bad_arguments():
    index = ReachabilityIndex(DIAMOND)
    with pytest.raises(UnknownVertexError):
        index.rank("z")
    for cause, call in {
        "low must not be NaN": lambda: index.between(math.nan),
        "high must be a number": lambda: index.count_between(1, "2"),
        "threshold must be a number": lambda: index.watch(None),
        "unknown measure": lambda: index.watch(1, measure="fee"),
        "by must be": lambda: index.rank("a", by="size"),
    }.items():
        with pytest.raises(InputError, match=cause):
            call()
