"""Hierarchies that are written as paths, as levels or as nested records."""

import json

import pytest
from reading import read, short

from incremental_reach import InputError

FOOD = {"Food": 6, "Food/Fruit": 3, "Food/Fruit/Apple": 1, "Food/Fruit/Pear": 1, "Food/Greens": 2}
FOOD |= {"Food/Greens/Leek": 1}
LEAVES = {"Food/Fruit/Apple": 1, "Food/Fruit/Pear": 2, "Food/Greens/Leek": 4}
ROWS = "".join(f"{path},{kilos}\n" for path, kilos in LEAVES.items())
LEEK = {"name": "Greens", "sorts": [{"name": "Leek", "kilos": 4}]}
FRUIT = {"name": "Fruit", "children": [{"name": "Apple", "kilos": 1}, {"name": "Pear", "kilos": 2}]}
NESTED = {"name": "Food", "children": [FRUIT, LEEK]}


@pytest.mark.parametrize(
    ("content", "path"),
    [
        ("item,kilos\n" + ROWS, "item"),
        ("item,kilos\n" + ROWS.replace("Food", "/Food").replace(",", "/,"), "item"),
        ("item,kilos\nFood / Fruit,\n" + ROWS, 1),
        ("top,middle,low,kilos\nFood,,,0\n" + ROWS.replace("/", ","), ["top", "middle", "low"]),
        (json.dumps(NESTED), "name"),
    ],
    ids=short,
)
def test_each_prefix_is_a_vertex(content, path):
    index = read(content, path=path, sum="kilos", mode="in")
    assert (index.counts(), index.total("Food", "kilos")) == (FOOD, 7)


def test_dotted_codes_are_no_numbers():
    index = read("code,title\n1,a\n1.0,b\n1.10,c\n1.1,d\n", path="code", path_separator=".")
    assert index.counts() == {"1": 1, "1.0": 2, "1.10": 2, "1.1": 2}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b,c\nx,y,z\n,,w\n", "line 3.*leaves out a level"),
        ("a,b,c\nx,y,z\nX,y,w\n", "ignore_case"),
    ],
)
def test_levels_that_are_unclear(content, message):
    with pytest.raises(InputError, match=message):
        read(content, path=["a", "b", "c"])


def test_a_path_of_too_many_levels_is_refused():
    with pytest.raises(OverflowError, match="1,000 levels"):
        read("path\n" + "a/" * 2000, path="path")


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.parametrize(
    "wrap", [lambda tree: tree, lambda tree: [tree], lambda tree: {"data": [tree]}]
)
def test_an_edge_runs_from_a_nested_record_to_each_child(wrap, indent):
    index = read(json.dumps(wrap(NESTED), indent=indent), sum="kilos")
    assert index.counts() == {path.split("/")[-1]: count for path, count in FOOD.items()}
    assert index.total("Food", "kilos") == 7


def test_nested_records_that_name_their_parents_too_are_all_read():
    leaf = {"id": 3, "parent_id": 2, "children": []}
    tree = [
        {"id": 1, "parent_id": None, "children": [{"id": 2, "parent_id": 1, "children": [leaf]}]}
    ]
    assert read(json.dumps(tree)).counts() == {"1": 3, "2": 2, "3": 1}


def test_details_inside_the_rows_of_a_table_are_no_children():
    rows = [{"id": 1, "parent": None, "tags": [{"id": 9}]}, {"id": 2, "parent": 1, "tags": []}]
    assert read(json.dumps(rows)).counts() == {"1": 1, "2": 2}
