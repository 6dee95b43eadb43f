import math
import random
import sys
from fractions import Fraction

import numpy as np
import pytest
from graphs import DIAMOND
from hypothesis import given
from hypothesis import strategies as st
from internals import engine_of
from oracle import Model

from incremental_reach import ReachabilityIndex, count_reachable

pytestmark = pytest.mark.core

INT64_MAX = 2**63 - 1


@given(st.lists(st.floats(-1e300, 1e300), min_size=1, max_size=8))
def test_a_float_total_is_the_correctly_rounded_sum(weights):
    path = [(v, v + 1) for v in range(len(weights) - 1)]
    expected = [math.fsum(weights[v:]) for v in range(len(weights))]
    assert count_reachable(path, weights=np.array(weights)).tolist() == expected
    index = ReachabilityIndex(path, vertices=[0])
    for vertex, weight in enumerate(weights):
        index.set_weight(vertex, weight)
    assert [index.total(v) for v in index] == expected
    assert [index.weight(v) for v in index] == weights


def test_large_weights_leave_no_trace_when_they_go():
    rng = random.Random(0)
    index = ReachabilityIndex(
        [("small", "big")], weights={"small": 1e-6, "zero": 0.0}, default_weight=1
    )
    for _ in range(300):
        index.add_edge("zero", "small")
        index.set_weight("big", rng.uniform(0, 1e9))
        index.remove_edge("zero", "small")
    index.remove_vertex("big")
    assert index.totals() == {"small": 1e-6, "zero": 0.0}


def test_integers_stay_exact_up_to_int64():
    index = ReachabilityIndex(
        [("a", "b")], weights={"a": 2**62 + 1, "b": 2**62 - 2}, default_weight=1
    )
    assert index.total("a") == index.totals_array()[0] == INT64_MAX
    assert count_reachable([[0, 1]], weights=np.array([2**62 + 1, 2**62 - 2]))[0] == INT64_MAX
    for update in (
        lambda: index.add_vertex("c"),
        lambda: index.add_edge("a", "c"),
        lambda: index.add_edges([("c", "a")]),
        lambda: index.add_vertex("c", -1),
        lambda: index.set_weight("b", -(2**62) + 1),
    ):
        with pytest.raises(OverflowError, match=r"'[bc]'.*int64"):
            update()
        assert index.totals() == {"a": INT64_MAX, "b": 2**62 - 2}
    index.remove_vertex("b")
    assert index.add_vertex("c", 2**62 - 2)


def test_a_loop_on_a_new_vertex_spends_one_weight():
    index = ReachabilityIndex(default_weight=INT64_MAX)
    with pytest.raises(OverflowError):
        index.add_edge("a", "b")
    assert index.add_edge("a", "a")


@pytest.mark.parametrize(
    "build",
    [
        lambda: ReachabilityIndex(weights={"a": 2**63}),
        lambda: ReachabilityIndex(weights={"a": 10**5000, "b": 0.5}),
        lambda: ReachabilityIndex(weights={"a": sys.float_info.max, "b": 1e300}),
        lambda: ReachabilityIndex(DIAMOND, default_weight=2**62),
        lambda: ReachabilityIndex(default_weight=2**63),
        lambda: count_reachable([], weights=np.array([2**63, 0], np.uint64)),
        lambda: count_reachable([], weights=np.array([-(2**63)])),
        lambda: count_reachable([], weights=[2**63, -1]),
        lambda: count_reachable([], weights=np.array([1.5e308, 1.5e308])),
        lambda: count_reachable([], weights=np.array([[1, 2**62], [1, 2**62]])),
    ],
)
def test_overflow_at_construction(build):
    with pytest.raises(OverflowError, match="magnitudes"):
        build()


def test_one_float_makes_a_float_index():
    index = ReachabilityIndex(DIAMOND, weights={"a": 2**40}, default_weight=1)
    assert (repr(index.total("b")), index.totals_array().dtype) == ("2", np.int64)
    assert repr(index.top(1, by="total")) == f"[('a', {2**40 + 3})]"
    index.set_weight("c", 1.0)
    assert (repr(index.total("b")), index.totals_array().dtype) == ("2.0", np.float64)
    assert repr(index.top(1, by="total")) == f"[('a', {2**40 + 3}.0)]"


@pytest.mark.parametrize("weight", [np.float32(0.5), np.float64(0.5), Fraction(1, 2)])
def test_other_real_numbers_become_floats(weight):
    assert repr(ReachabilityIndex(weights={"a": weight, "b": np.int8(3)}).total("a")) == "0.5"


def test_an_index_without_weights_keeps_no_lane_for_them():
    index = ReachabilityIndex(DIAMOND)
    index.add_vertex("e", 1)
    assert engine_of(index).condensation.sums.lanes == 1
    assert index.totals() == index.counts()


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("crumb", [0, 2.0**-60, -(2.0**-60), 2.0**-900, -(2.0**-900)])
@pytest.mark.parametrize("large", [2.0**53, 2.0**53 + 2, 2.0**54 - 2])
def test_a_sum_near_halfway_between_two_floats_rounds_as_fsum_does(large, crumb, sign):
    weights = [sign * weight for weight in (large, 1.0, crumb)]
    index = ReachabilityIndex([(0, 1), (1, 2)], weights=dict(enumerate(weights)))
    expected = math.fsum(weights)
    assert count_reachable([(0, 1), (1, 2)], weights=np.array(weights))[0] == expected
    assert index.total(0) == index.totals_array()[0] == expected


@pytest.mark.parametrize("dtype", [np.int64, np.float64])
@pytest.mark.parametrize("columns", [1, 3])
def test_a_table_of_weights_gives_what_its_columns_do(columns, dtype):
    rng = np.random.default_rng(0)
    edges = rng.integers(0, 40, (60, 2))
    table = (rng.normal(size=(40, columns)) * 1000.0 ** np.arange(1, columns + 1)).astype(dtype)
    totals = count_reachable(edges, weights=table)
    assert (totals.shape, totals.dtype) == (table.shape, dtype)
    model = Model(edges.tolist(), vertices=range(40))
    for vertex, row in enumerate(totals.tolist()):
        assert row == [math.fsum(column) for column in table[sorted(model.counted(vertex))].T]


def test_each_measure_has_its_own_kind_and_range():
    index = ReachabilityIndex([("a", "b")], weights={"a": INT64_MAX - 1}, default_weight=1)
    index.add_measure("fee", {"a": 2**62, "b": 1})
    index.add_measure("rain", {"b": 1e-300}, default=1e300)
    assert index.measures == ["fee", "rain"]
    assert [repr(index.total("a", name)) for name in (None, "fee", "rain")] == [
        *(repr(INT64_MAX), repr(2**62 + 1), "1e+300")
    ]
    with pytest.raises(OverflowError, match="'b'"):
        index.set_weight("b", 2**62, "fee")
    index.set_weight("a", -2e300, "rain")
    assert index.top(1, measure="rain") == [("b", 1e-300)]
    assert index.totals_array("fee").tolist() == [2**62 + 1, 1]


def test_a_vertex_is_left_out_of_its_total_before_the_rounding():
    index = ReachabilityIndex([("a", "b")], weights={"a": 1e20, "b": 0.1})
    assert index.totals_without_self().tolist() == [0.1, 0.0]


def test_the_first_float_feeds_the_totals_that_it_rounds():
    index = ReachabilityIndex(weights={"odd": 2**53 + 1, "even": 2**53 + 2, "small": 1})
    index.drain_changes()
    index.set_weight("small", 0.5)
    assert index.drain_changes() == {"odd": 1, "small": 1}
    assert index.total("odd") == 2.0**53
