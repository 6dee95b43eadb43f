"""Frames, the notebook's table and the treemap."""

import random
import sys
from collections import Counter

import narwhals
import pytest
from graphs import DIAMOND, near_tree

from incremental_reach import InputError, ReachabilityIndex

MARKUP = '<a href="x">$b$</a></script>&amp;'


@pytest.mark.parametrize("backend", ["pandas", "polars", "pyarrow"])
def test_a_frame_has_the_columns_of_the_command(backend):
    index = ReachabilityIndex([("a", "b")])
    assert narwhals.from_native(index.to_frame(backend)).columns == ["vertex", "count"]
    index.set_weight("b", 0.5)
    index.add_measure("count", {"b": 7})
    frame = index.to_frame(backend)
    assert type(frame).__module__.startswith(backend)
    assert narwhals.from_native(frame).to_dict(as_series=False) == {
        "vertex": ["a", "b"],
        "count": [2, 1],
        "total": [1.5, 0.5],
        "sum of count": [7, 7],
    }
    mixed = narwhals.from_native(ReachabilityIndex([(1, ("a", 2))]).to_frame(backend))
    assert list(map(str, mixed["vertex"])) == ["1", "('a', 2)"]


def test_a_missing_library_is_named(monkeypatch):
    for module in ("polars", "plotly.graph_objects"):
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match="pip install polars"):
        ReachabilityIndex().to_frame("polars")
    with pytest.raises(ImportError, match=r"incremental-reach\[plots\]"):
        ReachabilityIndex().treemap()


def test_a_notebook_shows_the_ten_largest_as_text():
    html = ReachabilityIndex([(MARKUP, v) for v in range(50)])._repr_html_()
    assert (html.count("<tr>"), "51 vertices" in html, "<a " in html) == (11, True, False)
    assert "<tr><td>&lt;a href" in html


def boxes_of(figure):
    [trace] = figure.data
    return list(zip(trace.ids, trace.parents, trace.labels, trace.values, strict=True))


def test_a_treemap_is_the_tree_of_dominators():
    index = ReachabilityIndex(
        [*DIAMOND, ("d", "e"), ("x", "y")], weights={"e": 5}, default_weight=1
    )
    boxes = boxes_of(index.treemap())
    names = {"": None} | {box[0]: box[2] for box in boxes}
    assert {label: (names[parent], size) for _, parent, label, size in boxes} == {
        **{"all": (None, 11), "a": ("all", 9), "x": ("all", 2), "y": ("x", 1)},
        **{"b": ("a", 1), "c": ("a", 1), "d": ("a", 6), "e": ("d", 5)},
    }
    assert [box[2:] for box in boxes_of(index.treemap(["d"]))] == [("d", 6), ("e", 5)]
    index.add_measure("debt", {"y": -1})
    with pytest.raises(InputError, match=r"negative.*'y' weighs -1"):
        index.treemap(measure="debt")


@pytest.mark.parametrize("shape", ["bushy", "flat", "deep"])
def test_folded_boxes_keep_their_sizes(shape):
    rng = random.Random(0)
    edges = {
        "bushy": near_tree(rng, 20_000),
        "flat": [(v, -v) for v in range(1, 10_000)],
        "deep": [(max(0, v - rng.choice([1, 1, 1, 30])), v) for v in range(1, 20_000)],
    }[shape]
    index = ReachabilityIndex(edges)
    sizes = index.exclusive_counts(v for v in index if not index.predecessors(v))
    boxes = boxes_of(index.treemap())
    assert 1000 < len(boxes) <= 3001
    inside = Counter()
    for _, parent, _, size in boxes:
        inside[parent] += size
    assert inside[""] == len(index)
    for box, _, label, size in boxes:
        if label not in ("all", "others"):
            assert size == sizes[int(label)] == 1 + inside[box]


def test_the_default_roots_of_a_treemap_leave_out_no_cycle():
    index = ReachabilityIndex([("a", "b"), ("b", "a"), ("x", "y")])
    assert {box[2] for box in boxes_of(index.treemap())} == {"all", "a", "b", "x", "y"}
