"""What users stored with a released version opens whole. The fixtures are never regenerated."""

import os
import pickle
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import date
from pathlib import Path
from uuid import UUID

import pytest
from oracle import Model, assert_agrees

from incremental_reach import ReachabilityIndex

FIXTURES = Path(__file__).parents[1] / "fixtures"


def format_1():
    edges = [("a", 7), (7, b"\xff"), (b"\xff", 7), (("t", (2**70,)), "a"), ("é", "a"), ("é", "é")]
    weights = {"a": 0.1, 7: -3, "lone": 1e9, "é": 2.5}
    order = ["a", 7, b"\xff", ("t", (2**70,)), "lone", "é"]
    return Model(edges, vertices=order, weights=weights, default_weight=2, mode="in")


def format_1_killed():
    model = format_1()
    model.add_edge("logged", "a")
    model.set_weight("logged", 0.25)
    return model


def format_2():
    edges = [("a", 7), (7, UUID(int=5)), (UUID(int=5), 7), ("b", "a")]
    model = Model(edges, weights={"a": 0.1}, default_weight=2, mode="in")
    model.add_measure("fee", {7: 2**40, "a": -3}, 1)
    model.add_measure("rain", {"b": 0.5})
    return model


def format_3():
    model = Model([("a", 7), (7, "c"), ("b", "a"), ("c", 7)], default_weight=2, mode="in")
    model.set_weight("a", 0.1)  # which that release made of a Decimal
    model.add_measure("fee", {7: 2**40, "b": -3}, 1)
    model.add_attribute("due", {"a": date(2024, 2, 29), "b": date(2023, 1, 1)})
    return model


MODELS = {
    "format-3": format_3,
    "format-1": format_1,
    "format-1-killed": format_1_killed,
    "format-2": format_2,
}


def copy_of(name):
    for path in FIXTURES.glob(f"{name}.reach*"):
        shutil.copy(path, "index" + path.suffix.removeprefix(".reach"))
    return MODELS[name]()


def stored_format():
    with closing(sqlite3.connect("index")) as connection:
        return connection.execute("PRAGMA user_version").fetchone()[0]


@pytest.mark.parametrize("name", MODELS)
def test_a_file_opens_and_takes_updates(name):
    model = copy_of(name)
    assert_agrees(ReachabilityIndex.load("index"), model)
    with ReachabilityIndex.open("index", mode="in", default_weight=2) as index:
        assert_agrees(index, model)
        assert index.position == (("log", int(name[7])) if name[7] > "1" else None)
        assert stored_format() == int(name[7])
        assert index.add_edge("new", "a") == model.add_edge("new", "a")
    assert_agrees(ReachabilityIndex.load("index"), model)
    assert stored_format() == 4


def test_the_pickles_open():
    assert_agrees(pickle.loads((FIXTURES / "format-1.pickle").read_bytes()), format_1())
    index = pickle.loads((FIXTURES / "format-2.pickle").read_bytes())
    assert_agrees(index, format_2())
    assert (index.position, index.note) == (("log", 2), "kept")
    assert index.drain_changes(removed=True) == {"gone": 0, **index.counts()}
    index = pickle.loads((FIXTURES / "format-3.pickle").read_bytes())
    assert_agrees(index, format_3())
    assert (index.minimum("c", "due"), index.note) == (date(2023, 1, 1), "kept")


def test_an_index_that_was_partly_weighed_keeps_its_default_of_one():
    index = ReachabilityIndex.load(FIXTURES / "format-2-partly-weighed.reach")
    index.add_edge("c", "new")
    assert index.total("a") == 8


KILLED_AT_A_STATEMENT = """
import itertools, os, signal, sqlite3, sys
from incremental_reach import ReachabilityIndex

def connect(*arguments, real=sqlite3.connect, statements=itertools.count(), **options):
    def trace(_):
        if next(statements) == int(sys.argv[1]):
            os.kill(os.getpid(), signal.SIGKILL)
    connection = real(*arguments, **options)
    if "mode=rw" in arguments[0]:
        connection.set_trace_callback(trace)
    return connection

sqlite3.connect = connect
with ReachabilityIndex.open("index") as index:
    index.add_edge("new", "a")
"""


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_migration_that_is_killed_at_any_statement_loses_nothing():
    formats = []
    for statement in range(100):
        for path in Path().iterdir():
            path.unlink()
        model = copy_of("format-1-killed")
        command = [sys.executable, "-W", "ignore", "-c", KILLED_AT_A_STATEMENT, str(statement)]
        status = subprocess.run(command).returncode
        index = ReachabilityIndex.load("index")
        formats.append(stored_format())
        if formats[-1] == 4:
            model.add_edge("new", "a")
        assert_agrees(index, model)
        if status == 0:
            break
    assert (status, formats.count(1) > 10, formats.count(4) > 1) == (0, True, True)
