"""The report in a browser."""

import json
import os
import re
import shutil
from itertools import pairwise
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

MARKUP = "<a href=x>$b$</a></script><!--&amp;"
LONG = "org.example.toolkit.modules/toolkit-integration-{}@10.2.15"
RIVER = [(f"r{n}", f"r{n + 1}") for n in range(40)] + [(f"r{n}", f"s{n}") for n in range(0, 40, 4)]
LONG_PATH = list(pairwise(map(LONG.format, range(60))))
FAN = [("top", f"leaf{n}") for n in range(500)]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (chromium or os.environ.get("CI")):
        pytest.skip("needs Chromium")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def browse(run, browser):
    requests, errors = [], []
    page = browser.new_page()
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))

    def browse(edges, flags="", weights=None, width=1280):
        for name, rows in ("graph.csv", [("from", "to"), *edges]), ("sizes.csv", weights or []):
            Path(name).write_text("".join(f"{one},{other}\n" for one, other in rows), "utf-8")
        if weights:
            flags += " --weights sizes.csv --default-weight 0"
        run(f"report graph.csv -o report.html {flags}")
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(Path("report.html").resolve().as_uri())
        return page

    yield browse
    page.close()
    assert (errors, [url for url in requests if not url.startswith("file:")]) == ([], [])


def choose(page, name):
    page.fill("#search", name)
    page.press("#search", "Enter")


def boxes(page):
    """Return the boxes inside the frame."""
    return page.locator(".box").evaluate_all(
        """boxes => boxes.slice(1).map((box) => ({
            ...box.getBoundingClientRect().toJSON(),
            title: box.title,
            label: box.firstChild?.textContent,
            isCut: box.scrollHeight > box.clientHeight
                || box.firstChild?.scrollWidth > box.firstChild?.clientWidth,
        }))"""
    )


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


def test_tiny_boxes_wait_for_a_click_and_the_ranking_leads(browse):
    page = browse([(v, -v) for v in range(1, 3000)])
    expect(page.locator("section").first).to_have_id("ranking")
    for _ in range(2):
        sizes = [min(box["width"], box["height"]) for box in boxes(page)]
        assert min(sizes) >= 19
        page.locator(".box.group").nth(1).click(position={"x": 9, "y": 9})
    choose(page, "-17")
    expect(page.locator(".box.chosen")).to_have_text("-17")


def test_a_chain_opens_and_leads_to_its_vertices(browse):
    page = browse(RIVER)
    page.locator(".box", has_text="a chain of").click()
    expect(page.locator("#trail button").last).to_contain_text("a chain of")
    page.get_by_role("button", name="r20", exact=True).and_(page.locator(".box")).click()
    expect(page.locator("#chosen h2")).to_have_text("r20")


def test_figures_have_the_digits_that_the_command_prints(browse, run):
    weights = [("a", 12345678901.25), ("b", 123456789.55), ("c", 2), ("d", 1e-7), ("e", 1e21)]
    page = browse(["ab", "cd", "ef"], weights=weights)
    flags = "--weights sizes.csv --default-weight 0 --format csv"
    printed = [line.split(",") for line in run(f"exclusive graph.csv {flags}").splitlines()[1:]]
    shown = [row.replace(",", "").split() for row in page.locator("tbody tr").all_inner_texts()]
    assert sorted(shown) == sorted(printed)
    expect(page.locator("header")).to_contain_text("total adds up the weights in sizes.csv")


def test_mode_in_is_about_dependents(browse):
    page = browse(
        [(f"app{n}", lib) for n in range(30) for lib in ("zip", "tls", "log")], "--mode in"
    )
    expect(page.locator("section").first).to_have_id("ranking")
    choose(page, "zip")
    expect(page.locator("#meaning")).to_have_text("30 other vertices lead to it.")
    expect(page.locator("#direct span")).to_have_text("The largest of 30 with an edge to it")
    expect(page.locator("#neighbours li")).to_have_count(5)
    text = page.locator("body").inner_text()
    assert ("dependents" in text, re.search("reach|would go", text)) == (True, None)


def test_long_names_tell_their_boxes_apart(browse):
    page = browse([("top", LONG.format(f"part{n}")) for n in range(30)])
    found = [box for box in boxes(page) if "toolkit" in box["title"]]
    assert not any(box["isCut"] for box in found)
    assert len({re.search(r"part\d+", box["label"])[0] for box in found}) == 30


@pytest.mark.parametrize("width", [1280, 390])
@pytest.mark.parametrize(("edges", "name"), [(FAN, "leaf321"), (RIVER, "r20"), (RIVER, "s36")])
def test_a_chosen_vertex_stands_among_its_neighbours(browse, edges, name, width):
    page = browse(edges, width=width)
    choose(page, name)
    expect(page.locator(".box.chosen span")).to_have_text(name)
    assert (
        len(boxes(page)) > 1,
        "chosen" in page.locator(".box").first.get_attribute("class"),
    ) == (True, False)


def test_the_number_of_a_step_stands_at_its_start(browse):
    page = browse(LONG_PATH)
    choose(page, LONG.format(3))
    # The number stands on the baseline of an item's first line, where this probe stands too.
    offset, height = page.locator("#path li").first.evaluate(
        """(item) => {
            const probe = document.createElement("i");
            probe.style.position = "relative";
            item.prepend(probe);
            const { top, height } = item.getBoundingClientRect();
            return [probe.getBoundingClientRect().top - top, height];
        }"""
    )
    assert (offset < 10, height > 40) == (True, True)


def test_another_vertex_is_shown_from_its_top(browse):
    page = browse(LONG_PATH)
    choose(page, LONG.format(59))
    page.locator("#path button").nth(50).click()
    expect(page.locator("#chosen h2")).to_have_text(LONG.format(50))
    expect(page.locator("#chosen h2")).to_be_in_viewport()
    assert page.locator("aside").evaluate("aside => aside.scrollTop") == 0


def test_a_narrow_screen(browse):
    page = browse(LONG_PATH, weights=[(LONG.format(n), 1234567.125) for n in range(60)], width=390)
    assert page.locator("td").first.bounding_box()["width"] > 150
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.locator("tbody button").last.click()
    expect(page.locator("#chosen h2")).to_be_in_viewport(ratio=1)


def test_the_keyboard_alone(browse):
    page = browse(FAN)
    page.keyboard.press("Tab")
    expect(page.locator("#search")).to_be_focused()
    page.keyboard.type("leaf1")
    expect(page.locator("#matched")).to_contain_text("10 of 111 matches")
    for key in ("ArrowDown", "ArrowDown", "ArrowUp", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#chosen h2")).to_have_text("leaf10")
    expect(page.locator("#search")).to_be_focused()
    for selector in (
        "tbody button >> nth=3",
        "th button >> nth=1",
        ".box.chosen",
        "#path button >> nth=0",
    ):
        page.locator(selector).focus()
        page.keyboard.press("Enter")
        expect(page.locator(selector)).to_be_focused()


def test_the_address_keeps_the_place(browse):
    def place():
        return [page.locator(part).inner_text() for part in ("#chosen", "#trail", "#treemap")]

    page = browse([*FAN, ("top", "a&b=c #d")])
    places = []
    for name in ("a&b=c #d", "leaf7"):
        choose(page, name)
        places.append(place())
    page.reload()
    assert place() == places[1]
    page.go_back()
    assert place() == places[0]
    address = page.url
    page.goto("about:blank")
    page.goto(address)
    assert place() == places[0]
    page.goto(address.partition("#")[0] + "#vertex=gone&box=gone&chain=&parts=900-990")
    expect(page.locator("#trail")).to_have_text("top")
    expect(page.locator("#matched")).to_have_text("This page has no vertex gone.")


def test_areas_are_in_proportion(browse):
    weights = [("a", 9000), ("b", 900), *((f"c{n}", 1) for n in range(20))]
    page = browse([("top", name) for name, _ in weights], weights=weights)
    scales = [
        box["width"] * box["height"] / json.loads(box["title"].split()[-1].replace(",", ""))
        for box in boxes(page)
    ]
    assert scales == pytest.approx([scales[0]] * 3, rel=0.02)
    page.click("#smallest")
    assert len(boxes(page)) == 20


@pytest.mark.parametrize(
    ("edges", "weights", "name", "why"),
    [
        ([], None, "", "no vertices"),
        (["ab"], [("a", 0)], "", "exclusive total is 0"),
        (["ab"], [("a", 5)], "b", "b has no box"),
        (["aa"], None, "", "a alone"),
    ],
)
def test_an_empty_picture_says_why(browse, edges, weights, name, why):
    page = browse(edges, weights=weights)
    choose(page, name)
    expect(page.locator("#remark")).to_contain_text(why)


def test_what_a_group_holds_does_not_depend_on_what_is_chosen(browse):
    edges = RIVER + [(f"r{n}", f"t{n}") for n in range(40)]
    weights = [(f"r{n}", 500) for n in range(41)] + [(f"t{n}", 1 + n % 3) for n in range(40)]
    page = browse(edges, weights=weights)
    choose(page, "r5")
    page.locator("#trail button").first.click()
    page.locator(".box.group").last.click(position={"x": 3, "y": 3})
    before = [box["title"] for box in boxes(page)]
    page.locator(".box[id]").last.click()
    assert [box["title"] for box in boxes(page)] == before
    expect(page.locator(".box.chosen")).to_have_count(1)


def is_below_the_panel(page, selector):
    panel, box = (page.locator(part).bounding_box() for part in ("aside", selector))
    return panel["y"] + panel["height"] - 1 <= box["y"] <= 801 - box["height"]


def test_on_a_narrow_screen_the_panel_covers_neither_the_picture_nor_the_focus(browse):
    page = browse([(f"p{n // 5}", f"p{n}") for n in range(1, 150)], width=390)
    page.locator("#treemap").evaluate("picture => picture.scrollIntoView({block: 'center'})")
    page.locator(".box[id]").nth(1).click(position={"x": 9, "y": 9})
    assert is_below_the_panel(page, "#treemap")
    page.locator("tbody button").last.focus()
    for _ in range(19):
        page.keyboard.press("Shift+Tab")
        assert is_below_the_panel(page, ":focus")


def test_on_a_narrow_screen_the_path_and_the_sorted_column_are_in_sight(browse):
    weights = [(f"r{n}", 1234567.125) for n in range(40)]
    page = browse(RIVER, weights=weights, width=390)
    choose(page, "r2")
    expect(page.locator("#path li").last).to_be_in_viewport(ratio=1)
    heading = page.locator("th[aria-sort]").bounding_box()
    assert 150 < heading["x"] <= 390 - heading["width"]
    expect(page.locator("#sideways")).to_be_visible()


def test_a_leaf_is_described_in_words_with_all_that_bring_it_in(browse):
    edges = [
        ("app", "web"),
        ("app", "db"),
        ("web", "log"),
        ("db", "log"),
        ("db", "x"),
        ("y", "log"),
    ]
    page = browse(edges, "--root app", weights=[("web", 9.25), ("db", 1.5), ("log", 0.5)])
    choose(page, "log")
    expect(page.locator("#loss")).to_have_text("Nothing else would go with it.")
    expect(page.locator("#brought > *")).to_have_text(["2 with an edge to it", "total"])
    expect(page.locator("#bringers li > *")).to_have_text(["web", "9.75", "db", "2.00"])


def test_sums_have_the_places_of_the_input(browse):
    page = browse(["ab", "bc"], weights=[("a", "0.1001"), ("b", "0.2"), ("c", "63.9347")])
    expect(page.locator("tbody tr").first).to_contain_text("64.2348")
    assert not re.search(r"\.\d{5}", page.locator("main").inner_text())


def test_a_vertex_too_small_among_its_neighbours_fills_the_picture(browse):
    page = browse([("top", "large"), ("top", "tiny")], weights=[("large", 10**6), ("tiny", 1)])
    page.click("#smallest")
    assert page.locator(".box.chosen").bounding_box()["width"] > 500
    page.go_back()
    choose(page, "tiny")
    assert page.locator(".box.chosen").bounding_box()["width"] > 500


def test_the_address_keeps_the_table(browse):
    page = browse(FAN[:110])
    rows = page.locator("tbody tr")
    page.locator("#search").press_sequentially("leaf10")
    page.keyboard.press("Enter")
    expect(rows).to_have_count(11)
    page.go_back()
    expect(rows).to_have_count(20)
    page.get_by_role("button", name="vertex", exact=True).click()
    page.click("#more")
    expect(rows.nth(20).locator("button")).to_be_focused()
    page.reload()
    expect(rows).to_have_count(111)
    expect(rows.first).to_contain_text("leaf0")


def test_a_search_ignores_accents_and_closes_when_it_is_left(browse):
    page = browse([("top", "Caf\xe9")])
    page.fill("#search", "cafe")
    expect(page.locator("#matches li")).to_have_text(["Caf\xe9"])
    page.keyboard.press("Tab")
    expect(page.locator("#matches li")).to_have_count(0)
    page.fill("#search", "caf")
    page.click("#matches li")
    expect(page.locator("#chosen h2")).to_have_text("Caf\xe9")


def test_long_step_numbers_have_room(browse):
    page = browse(pairwise(f"v{n}" for n in range(10_002)))
    choose(page, "v10001")
    width = page.locator("#path").evaluate(
        """(path) => {
            const context = new OffscreenCanvas(1, 1).getContext("2d");
            context.font = getComputedStyle(path).font;
            const room = parseFloat(getComputedStyle(path).paddingLeft);
            return room - context.measureText("10002. ").width;
        }"""
    )
    assert width >= 0
