"""The report: what its page is given, and the page in a browser."""

import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from incremental_reach.cli import report

MARKUP = "<a href=x>$b$</a></script><!--&amp;"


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


@pytest.fixture
def browse(run):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (chromium or os.environ.get("CI")):
        pytest.skip("needs Chromium")
    requests, errors = [], []
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))

        def browse(edges):
            write_edges(edges)
            run("report graph.csv -o report.html")
            page.goto(Path("report.html").resolve().as_uri())
            return page

        yield browse
    assert (errors, [url for url in requests if not url.startswith("file:")]) == ([], [])


def test_a_reader_searches_sorts_and_follows_a_path(browse):
    page = browse([("top", "v0"), ("v0", "v1"), ("v1", "v2"), ("v2", MARKUP), ("top", "v2")])
    first_cells = page.locator("td:first-child")
    expect(page.locator("#facts dd").first).to_have_text("5")
    expect(page.locator(".box", has_text="v0").locator("b")).to_have_text("2")
    expect(page.locator(".box", has_text="itself")).to_have_count(3)
    page.get_by_role("button", name="count", exact=True).click()
    expect(first_cells).to_have_text(["top", "v0", "v1", "v2", MARKUP])
    page.get_by_role("button", name=re.compile("^count")).click()
    expect(first_cells).to_have_text([MARKUP, "v2", "v1", "v0", "top"])
    page.fill("#search", "HREF")
    expect(first_cells).to_have_text([MARKUP])
    page.press("#search", "Enter")
    expect(page.locator("#path li")).to_have_text(["top", "v2", MARKUP])
    expect(page.locator(".box.chosen")).to_have_text(MARKUP)
    page.locator("#path button", has_text="v2").click()
    expect(page.locator("#chosen dd")).to_have_text(["2", "2"])
    expect(page.locator("#trail button")).to_have_text(["top"])
    expect(page.locator("a")).to_have_count(0)
    assert browse([]).locator("#facts dd").first.text_content() == "0"


def test_tiny_boxes_wait_for_a_click_and_the_ranking_leads(browse):
    page = browse([(v, -v) for v in range(1, 3000)])
    expect(page.locator("section").first).to_have_id("ranking")
    for _ in range(2):
        sizes = page.locator(".box").evaluate_all(
            "boxes => boxes.map(box => Math.min(box.offsetWidth, box.offsetHeight))"
        )
        assert min(sizes) >= 19
        page.locator(".box.group").nth(1).click(position={"x": 9, "y": 9})
    page.fill("#search", "-17")
    page.press("#search", "Enter")
    expect(page.locator(".box.chosen")).to_have_text("-17")
