import math
import pickle

import numpy as np
import pytest
from graphs import DIAMOND
from oracle import Model, assert_agrees

from incremental_reach import (
    CycleError,
    InputError,
    ReachabilityIndex,
    ReachError,
    StoreError,
    UnknownEdgeError,
    UnknownVertexError,
    count_reachable,
)

pytestmark = pytest.mark.core

TOO_MANY_EDGES = np.broadcast_to(np.int32(0), (2_000_000_001, 2))


@pytest.mark.parametrize(
    ("call", "error", "culprit"),
    [
        *[
            ((name, "nobody"), UnknownVertexError, "'nobody'")
            for name in ("count", "total", "weight", "descendants", "ancestors", "component")
        ],
        *[
            case
            for name in ("count_union", "total_union", "exclusive_counts", "exclusive_totals")
            for case in [
                ((name, ["a", "nobody"]), UnknownVertexError, "'nobody'"),
                ((name, "ab"), TypeError, "'ab'"),
                ((name, 7), TypeError, "7"),
            ]
        ],
        *[
            ((*call, "mass"), InputError, "'mass'")
            for call in [
                *(("total", "a"), ("weight", "a"), ("set_weight", "a", 2), ("top", 1, "total")),
                *(("totals",), ("totals_array",), ("total_union", []), ("exclusive_totals", [])),
            ]
        ],
        (("successors", "nobody"), UnknownVertexError, "'nobody'"),
        (("predecessors", "nobody"), UnknownVertexError, "'nobody'"),
        (("path", "a", "nobody"), UnknownVertexError, "'nobody'"),
        (("preview_removal", "d", "a"), UnknownEdgeError, "'d' -> 'a'"),
        (("remove_edges", [("a", "b"), ("d", "a")]), UnknownEdgeError, "'d' -> 'a'"),
        (("add_measure", None), TypeError, "None"),
        (("add_measure", "fee", {"a": 1, "nobody": 2}), UnknownVertexError, "'nobody'"),
        (("add_measure", "fee", {"a": 2**62, "b": 2**62}), OverflowError, "'[ab]'"),
        (("add_measure", "fee", {"a": "3"}), TypeError, "'a'.*'3'"),
        (("add_measure", "fee", {}, math.nan), ValueError, "default.*nan"),
        (("transaction", 1.5), StoreError, "position 1.5"),
        (("drain_changes", "yes"), InputError, "removed.*'yes'"),
        (("remove_vertex", "nobody"), KeyError, "'nobody'"),
        (("set_weight", "nobody", 1), UnknownVertexError, "'nobody'"),
        (("reaches", "a", "nobody"), UnknownVertexError, "'nobody'"),
        (("preview_edge", "nobody", "a"), UnknownVertexError, "'nobody'"),
        (("remove_edge", "d", "a"), UnknownEdgeError, "'d' -> 'a'"),
        (("remove_edge", "d", "nobody"), KeyError, "'d' -> 'nobody'"),
        (("count", ["x"]), TypeError, r"\['x'\]"),
        (("add_edge", "new", ["x"]), TypeError, r"\['x'\]"),
        (("add_edge", "new", None), InputError, "None"),
        (("add_edge", math.nan, "new"), ValueError, "nan"),
        (("add_vertex", np.float32("nan")), InputError, "nan"),
        (
            ("add_edges", [("new", "a"), ("a", "b", "c")]),
            InputError,
            r"edge 1 is \('a', 'b', 'c'\)",
        ),
        (("add_edges", [("new", "a"), ["a"]]), InputError, r"edge 1 is \['a'\]"),
        (("add_edges", [("new", "a"), ("a", None)]), InputError, "edge 1.*None"),
        (("add_edges", ["ab"]), InputError, "'ab'"),
        (("add_edges", [{"a", "b"}]), InputError, "edge 0"),
        (("add_edges", [7]), InputError, "7"),
        (("add_edges", 7), TypeError, "edges.*7"),
        (("add_edges", "edges.csv"), TypeError, "edges.csv"),
        (("add_edges", np.zeros((2, 3), int)), InputError, r"\(2, 3\)"),
        (("add_edges", np.zeros((2, 2))), InputError, "float64"),
        (("add_edges", TOO_MANY_EDGES), OverflowError, "2,000,000,000"),
        (("add_vertex", "new", math.inf), ValueError, "'new'.*inf"),
        (("add_vertex", "new", "3"), TypeError, "'new'.*'3'"),
        (("set_weight", "a", math.nan), ValueError, "'a'.*nan"),
        (("set_weight", "a", None), TypeError, "'a'.*None"),
        (("set_weight", "a", 1j), TypeError, "'a'.*1j"),
        (("add_vertex", "new", 2**63), OverflowError, "'new'"),
        (("top", -1), InputError, "k.*-1"),
        (("top", 1.5), TypeError, "k.*1.5"),
        (("top", 1, "size"), InputError, "by.*'size'"),
        (("add_edge", "d", "b"), CycleError, "'d' -> 'b' -> 'd'"),
        (("add_edge", "a", "a"), CycleError, "'a' -> 'a'"),
        (("add_edge", "new", "new"), CycleError, "'new' -> 'new'"),
        (("add_edges", [("d", "new"), ("new", "c")]), CycleError, "'new'"),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
@pytest.mark.parametrize("mode", ["out", "in"])
def test_a_bad_call_names_the_culprit_and_changes_nothing(call, error, culprit, mode):
    index = ReachabilityIndex(DIAMOND, acyclic=True, mode=mode)
    index.drain_changes()
    with pytest.raises(error, match=culprit) as raised:
        getattr(index, call[0])(*call[1:])
    assert isinstance(raised.value, ReachError)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    assert_agrees(index, Model(DIAMOND, mode=mode))
    assert (index.drain_changes(), index.measures) == ({}, [])


def test_a_measure_is_added_once():
    index = ReachabilityIndex(DIAMOND)
    index.add_measure("fee", default=2)
    with pytest.raises(InputError, match=r"already.*'fee'"):
        index.add_measure("fee", default=3)
    assert (index.measures, index.total("a", "fee")) == (["fee"], 8)


@pytest.mark.parametrize(
    ("options", "culprit"),
    [
        ({"mode": "both"}, "mode.*'both'"),
        ({"method": "fast"}, "method.*'fast'"),
        ({"acyclic": "no"}, "acyclic.*'no'"),
        ({"default_weight": math.inf}, "default_weight.*inf"),
        ({"weights": [1, 2]}, r"weights.*\[1, 2\]"),
        ({"weights": {None: 1}}, "None"),
        ({"vertices": "abc"}, "vertices.*'abc'"),
        ({"vertices": range(10**9 + 1)}, "1,000,000,000"),
        ({"vertices": range(10**30)}, "limit"),
        ({"progress": 3}, "progress.*3"),
    ],
)
def test_bad_options(options, culprit):
    with pytest.raises(InputError, match=culprit):
        ReachabilityIndex(DIAMOND, **options)


@pytest.mark.parametrize(
    ("graph", "options", "culprit"),
    [
        ([0, 1], {}, r"\(2,\)"),
        ([[0, 1], [2]], {}, "regular"),
        ([[0.0, 1.0]], {}, "float64"),
        ([["a", "b"]], {}, "integers"),
        ([[0, 1], [1, -1]], {}, "edge 1.*-1"),
        ([[0, 1], [5, 1]], {"n": 5}, "edge 1.*5"),
        ([[0, 2]], {"weights": [1, 1]}, "edge 0.*2"),
        ([[0, 2**32]], {}, "1,000,000,000"),
        ([[0, 1]], {"n": 10**12}, "1,000,000,000"),
        (TOO_MANY_EDGES, {}, "2,000,000,000"),
        ([[0, 1]], {"n": -1}, "n.*-1"),
        ([[0, 1]], {"n": 2.0}, "n.*2.0"),
        ([[0, 1]], {"n": 3, "weights": [1, 1]}, r"\(3,\)"),
        ([[0, 1]], {"weights": [[1, 1]]}, r"\(1, 2\)"),
        ([[0, 1]], {"weights": np.ones((2, 1, 1))}, r"\(2, 1, 1\)"),
        ([[0, 1]], {"n": 2, "weights": np.ones((3, 2))}, r"\(3, 2\)"),
        ([[0, 1]], {"weights": np.array([1, math.nan])}, "of 1.*nan"),
        ([[0, 1]], {"weights": np.array(["1", "2"])}, "numbers"),
        ([[0, 1]], {"mode": "up"}, "'up'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arrays(graph, options, culprit):
    with pytest.raises(InputError, match=culprit):
        count_reachable(graph, **options)


@pytest.mark.parametrize("mode", ["out", "in"])
def test_a_refused_edge_comes_first_in_its_cycle(mode):
    index = ReachabilityIndex([(v, v + 1) for v in range(30)], acyclic=True, mode=mode)
    with pytest.raises(CycleError, match=r"\(21 more\)") as refusal:
        index.add_edge(30, 0)
    assert refusal.value.cycle == [30, *range(30)]
