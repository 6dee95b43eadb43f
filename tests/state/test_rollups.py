"""Quantities and kinds on edges, and the sums over paths."""

import itertools
import pickle
import random
from contextlib import suppress
from decimal import Decimal

import networkx
import pandas
import pytest
from graphs import DIAMOND, diamonds, random_dag, shuffled
from internals import state_of
from oracle import Model, assert_agrees, assert_rollups_agree
from tracing import at_line

from incremental_reach import COMPILED, CycleError, InputError, ReachabilityIndex, UnknownEdgeError

pytestmark = pytest.mark.core

PARTS = [("bike", "wheel"), ("wheel", "spoke"), ("bike", "bell")]
VALUES = {"quantities": [2, Decimal("32.5"), 1], "kinds": [None, None, ("optional", 1)]}


def bike():
    model = Model(PARTS)
    model.add_edges(PARTS, **VALUES)
    return model


@pytest.mark.parametrize("way", ["copy", "pickle", "snapshot", "journal", "sharer", "networkx"])
def test_quantities_and_kinds_are_kept(way):
    with (
        ReachabilityIndex.open("file", shared=True) as index,
        ReachabilityIndex.open("file", shared=True) as sharer,
    ):
        index.add_edge("gone", "bike", quantity=9, kind="old")
        index.add_edges(PARTS, **VALUES)
        assert sharer.rollup("gone") == 1 + 9 * 69
        index.remove_vertex("gone")
        index.save("saved")
        back = {
            "copy": index.copy,
            "pickle": lambda: pickle.loads(pickle.dumps(index)),
            "snapshot": lambda: ReachabilityIndex.load("saved"),
            "journal": lambda: ReachabilityIndex.load("file"),
            "sharer": lambda: sharer,
            "networkx": lambda: ReachabilityIndex.from_networkx(index.to_networkx()),
        }[way]()
        assert_agrees(back, bike())
        assert back.explode("bike") == {"bike": 1, "wheel": 2, "spoke": 65, "bell": 1}


def test_frames_and_parallel_edges():
    frame = pandas.DataFrame(
        {
            "parent": list("aab"),
            "child": list("bbc"),
            "quantity": [2, 3, 4],
            "kind": [None, None, "x"],
        }
    )
    by_columns = {"quantities": frame["quantity"], "kinds": frame["kind"]}
    graph = networkx.MultiDiGraph()
    graph.add_edges_from((s, t, {"n": n}) for s, t, n, _ in frame.to_numpy())
    for index in (ReachabilityIndex(frame), ReachabilityIndex(frame.iloc[:, :2], **by_columns)):
        assert (index.explode("a")["c"], index.kind("a", "b"), index.kind("b", "c")) == (
            20,
            None,
            "x",
        )
    assert ReachabilityIndex.from_networkx(graph, quantity="n").quantity("a", "b") == 5


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"quantities": [1, 2]}, "3 edges, but 2 quantities"),
        ({"quantities": [1, float("nan"), 1]}, "edge 1.*quantity must be finite"),
        ({"quantities": [1, "2", 1]}, "must be a number"),
        ({"quantities": {("a", "b"): 2}}, "one value for each edge"),
        ({"kinds": "abc"}, "must be a collection"),
        ({"kinds": [None, 1.5, None]}, "the kind 1.5 cannot be stored"),
        ({"kinds": ["x", None, "y"]}, "edge 2.*an edge has one kind"),
    ],
)
def test_bad_values_are_named_and_change_nothing(values, cause):
    index = ReachabilityIndex(PARTS, **VALUES)
    with pytest.raises(InputError, match=cause):
        index.add_edges([("a", "b"), ("bike", "wheel"), ("a", "b")], **values)
    with pytest.raises(InputError, match="quantity must be a number"):
        index.add_edge("new", "bike", quantity="two")
    with pytest.raises(UnknownEdgeError):
        index.quantity("bike", "spoke")
    assert_agrees(index, bike())


def test_a_cycle_spoils_only_the_answers_that_involve_it():
    index = ReachabilityIndex([*DIAMOND, ("c", "x"), ("x", "c")])
    with pytest.raises(CycleError, match=r"a roll-up has met the cycle '[cx]' -> '[cx]' ->"):
        index.rollups()
    assert (index.rollup("b"), index.count("a")) == (2, 5)
    index.remove_edge("x", "c")
    assert index.rollups() == {"a": 6, "b": 2, "c": 3, "d": 1, "x": 1}


@pytest.mark.parametrize("weight", [1, 1.0, Decimal(1)])
def test_a_sum_past_the_limit_is_refused(weight):
    index = ReachabilityIndex(diamonds(14_000 if COMPILED else 30), default_weight=weight)
    index.add_edge(0, 1, quantity=1 if COMPILED else 10**4000)
    with pytest.raises(OverflowError, match=r"the sum over the paths at .* is past the l"):
        index.rollup(0)
    with pytest.raises(OverflowError, match="4,000 digits"):
        index.explode(0)
    assert index.rollup(len(index) - 4) == 5


@pytest.mark.parametrize("number", [int, float, Decimal])
@pytest.mark.parametrize("mode", ["out", "in"])
def test_edits_around_hubs_agree_with_the_paths_and_with_a_fresh_index(mode, number):
    rng = random.Random(0)
    edges = [(hub, v) for hub in range(3) for v in range(hub + 1, 90)]
    edges = edges if mode == "out" else [edge[::-1] for edge in edges]
    index, model = ReachabilityIndex(edges, mode=mode), Model(edges, mode=mode)
    for _ in range(150 if COMPILED else 20):
        edge, amount = (
            rng.choice(edges),
            number(rng.randrange(1, 99)) / (1 if number is int else 10),
        )
        amount, kind = number(amount), rng.random()
        for one in (index, model):
            one.add_edge(*edge, quantity=amount)
            if kind < 0.3:
                one.set_weight(max(edge), amount)
            elif kind < 0.5:
                one.remove_edge(*edge)
            elif kind < 0.6:
                one.remove_vertex(max(edge))
        assert_rollups_agree(index, model, min(edge), None, model.quantities.values())
    kept = shuffled(model.edges(), 0)
    given = {"weights": model.weights[None], "quantities": [index.quantity(*edge) for edge in kept]}
    assert index.rollups() == ReachabilityIndex(kept, mode=mode, **given).rollups()


def test_an_edit_makes_only_its_ancestors_stale_and_a_hub_looks_at_one_child():
    index = ReachabilityIndex([*(("hub", v) for v in range(1000)), *DIAMOND], default_weight=2)
    index.rollups()
    index.set_weight(7, 3)
    assert index.rollup("a") == 10
    kept = state_of(index).rollups[None]
    assert kept.values.count(None) == 2
    assert index.rollup("hub") == 2003


def test_a_reader_that_is_far_behind_starts_again():
    edges = random_dag(random.Random(0), 12)
    index, model = ReachabilityIndex(edges), Model(edges)
    index.rollups()
    for one in (index, model):
        one.add_edge(*edges[0], quantity=5)
    for _ in range(500):
        index.add_edge("x", "y")
        index.remove_edge("x", "y")
    assert state_of(index).notes().pairs.size < 300
    assert_rollups_agree(index, model, 11, None, [])


@pytest.mark.parametrize("mode", [None, "in"])
@pytest.mark.parametrize(
    ("name", "arguments", "options"),
    [
        ("add_edge", ("bell", "new"), {"quantity": 3, "kind": "x"}),
        ("add_edge", ("bike", "wheel"), {"quantity": 7}),
        ("set_weight", ("spoke", Decimal("0.5")), {}),
        ("remove_vertex", ("wheel",), {}),
    ],
)
def test_ctrl_c_at_any_line_of_an_update_and_the_next_reads(name, arguments, options, mode):
    def ctrl_c():
        raise KeyboardInterrupt

    def update_and_read():
        getattr(index, name)(*arguments, **options)
        view.rollups()

    before, after = bike(), bike()
    getattr(after, name)(*arguments, **options)
    for point in itertools.count(0, 1 if COMPILED else 5):
        index = ReachabilityIndex(PARTS, **VALUES)
        view = index.view(mode, [None, "x"])
        seen = view.rollups(), index.rollups()
        with suppress(KeyboardInterrupt):
            if not at_line(point, ctrl_c, update_and_read):
                break
        model = before if index.rollups() == seen[1] else after
        assert_agrees(index, model)
        assert_agrees(view, model.view(mode, [None, "x"]))
        for vertex in model.out:
            given = model.quantities.values()
            assert_rollups_agree(view, model.view(mode, [None, "x"]), vertex, None, given)
    assert point > 0
