"""What the page of a report is given."""

import json
import re
import sys
from pathlib import Path

import pytest

from incremental_reach.cli import report


def data_of(page):
    return json.loads(re.search(r'application/json">(.*?)</script>', page)[1])


def write_edges(edges):
    Path("graph.csv").write_text("source,target\n" + "".join(f"{s},{t}\n" for s, t in edges))


@pytest.mark.parametrize(("flags", "size"), [("", 10), ("--by count", 4), ("--sum fee", 26)])
def test_the_boxes_are_sized_as_the_table_is_ordered(run, flags, size):
    Path("sizes").write_text("vertex,weight,fee\na,1,5\nb,2,6\nc,3,7\nd,4,8\n")
    data = data_of(run(f"report edges.csv --weights sizes {flags}"))
    assert (data["whole"], sum(data["weights"]), data["unit"]) == (size, size, data["order"])


def test_negative_weights_size_no_boxes_and_the_page_has_the_notes(run):
    data = data_of(run("report edges.csv --weights weights.csv"))
    assert (data["unit"], "negative" in data["notes"][0]) == ("exclusive count", True)


def test_a_root_restricts_the_figures(run):
    data = data_of(run("report edges.csv --root b"))
    assert ([*data["facts"].values()], data["spread"]) == ([2, 1, 1, 1], [1, 1])
    assert "2 of 4 vertices" in data["held"]


@pytest.mark.parametrize(("mode", "roots"), [("out", {"a", "x"}), ("in", {"c"})])
def test_a_cycle_at_the_top_gives_a_root(run, mode, roots):
    write_edges(["ab", "ba", "bc", "xx", "xc"])
    data = data_of(run(f"report graph.csv --mode {mode}"))
    before = dict(zip(data["labels"], data["came_from"], strict=True))
    assert (len(before), {vertex for vertex in before if before[vertex] < 0}) == (4, roots)


def test_a_page_that_leaves_vertices_out_says_so_and_keeps_whole_paths(run, monkeypatch):
    monkeypatch.setattr(report, "_MOST_VERTICES", 3)
    write_edges(["ab", "ac", "bd", "cd", "de", "df", "dg"])
    data = data_of(run("report graph.csv"))
    assert data["labels"][:2] == ["a", "d"]
    assert (data["came_from"], "4 are left out" in data["held"]) == ([-1, 2, 0], True)


def test_a_terminal_is_refused(run, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    out, err = run("report edges.csv", status=1)
    assert (out, "-o" in err) == ("", True)
