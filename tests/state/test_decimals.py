"""Decimal weights are exact wherever a total is read or kept."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import Context, Decimal, FloatOperation, Inexact, Rounded, localcontext

import pandas
import polars
import pytest
from graphs import DIAMOND, citations
from internals import ON_ROWS, engine_of, state_of, tuned
from oracle import Model, assert_agrees

from incremental_reach import InputError, ReachabilityIndex, count_reachable

pytestmark = pytest.mark.core

D = Decimal
PRICES = {"a": D("0.10"), "b": D("0.20"), "c": D("123456789012345678901234567890.01"), "d": D(-1)}
OF_A = D("123456789012345678901234567889.31")


def test_every_query_is_exact_whatever_the_context():
    with localcontext(Context(prec=3, traps=[Inexact, Rounded, FloatOperation])):
        index = ReachabilityIndex(DIAMOND, weights=PRICES)
        index.add_weight("b", 0.05)
        index.add_weight("b", D("-0.05"))
        assert repr(index.total("a")) == repr(OF_A)
        assert repr(index.weight("d")) == "Decimal('-1.00')"
        assert index.top(1, "total") == index.between(OF_A, OF_A, "total") == [("a", OF_A)]
        assert index.totals_array()[0] == index.total_union(["a", "b"]) == OF_A
        assert index.exclusive_totals(["a"])["a"] == index.totals_within(2)["a"] == OF_A
        assert index.totals_without_self()[1] == -1
        assert index.watch(-0.8, "total").drain() == dict.fromkeys("abc", True)
        assert (index.rank("b", "total"), index.count_between(-0.8, -0.8, "total")) == (3, 1)
        assert index.row("a") == {"vertex": "a", "count": 4, "total": OF_A}
    assert index.to_frame()["total"][0] == OF_A
    assert index.to_frame("polars")["total"][0] == OF_A
    assert index.to_frame("pyarrow")["total"][0].as_py() == OF_A


def test_a_measure_keeps_the_type_that_it_first_leaves_integers_for():
    decimals, floats = (ReachabilityIndex(DIAMOND, default_weight=2**40) for _ in range(2))
    for index, weights in ((decimals, [D("0.1"), 0.2]), (floats, [0.1, D("0.2")])):
        for vertex, weight in zip("bd", weights, strict=True):
            index.set_weight(vertex, weight)
    assert (decimals.total("b"), floats.total("b")) == (D("0.3"), 0.1 + 0.2)
    decimals.set_weight("a", D("1e-20"))
    assert str(decimals.total("c")) == "1099511627776.20000000000000000000"


@pytest.mark.parametrize("way", ["copy", "pickle", "snapshot", "journal", "sharer"])
def test_decimals_are_stored(way):
    with (
        ReachabilityIndex.open("file", shared=True, default_weight=D("0.001")) as index,
        ReachabilityIndex.open("file", shared=True) as sharer,
    ):
        index.add_edges(DIAMOND)
        index.add_vertex("d", D("0.7"))
        index.add_weight("b", D("0.099"))
        index.add_measure("fee", {"a": D("1.5")}, D("0.25"))
        index.save("saved")
        back = {
            "copy": index.copy,
            "pickle": lambda: pickle.loads(pickle.dumps(index)),
            "snapshot": lambda: ReachabilityIndex.load("saved"),
            "journal": lambda: ReachabilityIndex.load("file"),
            "sharer": sharer.copy,
        }[way]()
    back.add_edge("d", "new")
    assert (str(back.total("b")), str(back.total("a", "fee"))) == ("0.801", "2.50")


@pytest.mark.parametrize("mode", ["out", "in"])
def test_a_stream_on_rows(mode):
    rng = random.Random(0)
    weights = {v: D(rng.randrange(-(10**14), 10**14)).scaleb(-2) for v in range(80)}
    index, model = (cls(weights=weights, mode=mode) for cls in (ReachabilityIndex, Model))
    with tuned(**ON_ROWS):
        for edge in citations(rng, 80):
            index.add_edge(*edge)
            model.add_edge(*edge)
    assert engine_of(index).planner.takings
    assert_agrees(index, model)


def test_counting_once():
    edges, prices = [[0, 1], [1, 2]], [D("0.10"), D("0.20"), D("-0.30")]
    expected = [0, D("-0.10"), D("-0.30")]
    for weights in (prices, pandas.Series(prices), polars.Series(prices)):
        assert count_reachable(edges, weights=weights).tolist() == expected
    table = pandas.DataFrame({"price": prices, "number": [1, 2, 3]})
    assert count_reachable(edges, weights=table)[1].tolist() == [D("-0.10"), 5]


def test_postings_from_four_threads_are_all_kept():
    index = ReachabilityIndex(DIAMOND, default_weight=0)

    def post(_):
        for _ in range(500):
            index.add_weight("d", D("0.01"))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(post, range(4)))
    assert index.total("a") == 20


@pytest.mark.parametrize("weight", [D("1e999999999"), D("1e-2000"), D("sNaN"), D("-Infinity")])
def test_a_decimal_past_the_limits_is_refused(weight):
    index = ReachabilityIndex(DIAMOND, weights=PRICES)
    with pytest.raises(InputError, match=r"the weight of 'a' (has over 1080|must be finite)"):
        index.set_weight("a", weight)
    assert index.total("a") == OF_A


@pytest.mark.parametrize("weight", [0.5, D("0.5"), 2**40])
@pytest.mark.parametrize("start", [{}, {"default_weight": 3}], ids=["counts", "integers"])
def test_a_what_if_lays_out_the_lanes_only_once_and_leaves_no_trace(start, weight):
    index, layouts = ReachabilityIndex(DIAMOND, **start), []
    for _ in range(3):
        with suppress(LookupError), index.transaction():
            index.set_weight("d", weight)
            layouts.append(state_of(index).engine.sums())
            raise LookupError
    assert layouts[0] is layouts[2]
    index.save("file")
    for twin in (index, ReachabilityIndex.load("file")):
        assert twin.has_weights == bool(start)
        assert_agrees(twin, Model(DIAMOND, **start))
