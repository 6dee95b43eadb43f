"""The defaults give a right answer or an error, and lose nothing."""

import asyncio
import inspect
import io
import sqlite3
from contextlib import closing, suppress
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas
import polars
import pytest
from graphs import DIAMOND

from incremental_reach import InputError, ReachabilityIndex, ReachError, StoreError, count_reachable


def test_no_weight_is_invented():
    with pytest.raises(InputError, match="none for 'b' and 2 more: pass default_weight"):
        ReachabilityIndex(DIAMOND, weights={"a": 5})
    index = ReachabilityIndex([("a", "b")], weights={"a": 5, "b": 2})
    read = ReachabilityIndex.from_file(io.BytesIO(b"source,target\na,b"), weights={"a": 5, "b": 2})
    for one in (index, read):
        one.add_edge("b", "new")
        assert one.total("a") == 7
    assert ReachabilityIndex(DIAMOND).total("a") == 4


@pytest.mark.parametrize(("label", "key"), [(1, "1"), ("1", 1), ("1", 1.0), ("a", b"a")])
def test_weights_that_are_keyed_by_another_type_are_refused(label, key):
    with pytest.raises(InputError, match="the type of the labels"):
        ReachabilityIndex([(label, "x")], weights={key: 5}, default_weight=0)


def test_a_series_is_read_by_its_index():
    series = pandas.Series({2: 100, 0: 1, 1: 10})
    for weights in (series, series.to_frame()):
        assert count_reachable([[0, 1], [1, 2]], weights=weights).ravel().tolist() == [
            111,
            110,
            100,
        ]
    with pytest.raises(InputError, match="read by their index"):
        count_reachable([[0, 1]], weights=series[[2, 0]])
    with pytest.raises(InputError, match="has 'a' twice"):
        ReachabilityIndex(weights=pandas.Series([1, 2], ["a", "a"]))
    for library in (pandas, polars):
        with pytest.raises(InputError, match="weights is a whole table"):
            ReachabilityIndex(weights=library.DataFrame({"vertex": ["a"], "weight": [1]}))


@pytest.mark.parametrize("library", [pandas, polars])
@pytest.mark.parametrize(
    "names", ["target source", "To From", "dst_id src_id", "toCOMID fromCOMID"]
)
def test_a_frame_whose_names_run_the_other_way_is_refused(library, names):
    frame = library.DataFrame(dict(zip(names.split(), [[1], [0]], strict=True)))
    for call in (ReachabilityIndex, count_reachable, ReachabilityIndex().add_edges):
        with pytest.raises(InputError, match="first column to its second"):
            call(frame)
    assert ReachabilityIndex(frame[names.split()[::-1]]).count(0) == 2


def test_ids_that_a_frame_has_as_text_and_as_numbers_are_refused():
    with pytest.raises(InputError, match="both 1 and '1'"):
        ReachabilityIndex(pandas.DataFrame({"a": ["ROOT", "1"], "b": [1, 2]}))
    assert ReachabilityIndex(pandas.DataFrame({"a": ["x", "y"], "b": [1, 1]})).count("x") == 2


def test_save_replaces_only_an_index_or_an_empty_file():
    index = ReachabilityIndex(DIAMOND)
    Path("edges.csv").write_text("a,b\n")
    with closing(sqlite3.connect("shop.db")) as database:
        database.executescript("PRAGMA journal_mode = WAL; CREATE TABLE orders (id)")
        before = {path: path.stat().st_size for path in Path().iterdir()}
        for name in ("edges.csv", "shop.db"):
            with pytest.raises(
                StoreError, match="not an incremental-reach file, and would be lost"
            ):
                index.save(name)
        assert {path: path.stat().st_size for path in Path().iterdir()} == before
    Path("file").touch()
    index.save("file")
    Path("file").write_bytes(Path("file").read_bytes()[:200])
    index.save("file")
    assert ReachabilityIndex.load("file").counts() == index.counts()


def test_another_task_cannot_read_a_transaction():
    index = ReachabilityIndex(DIAMOND)
    view = index.view("in")

    async def write():
        with index.transaction():
            index.add_edge("d", "e")
            await asyncio.sleep(0)
            assert index.count("a") == 5

    async def read():
        for call in (lambda: index.count("a"), index.counts, lambda: len(index), view.counts):
            with pytest.raises(RuntimeError, match="another task"):
                call()

    async def both():
        await asyncio.gather(write(), read())

    asyncio.run(both())


def test_a_measure_and_an_attribute_are_not_mistaken():
    index = ReachabilityIndex(DIAMOND)
    index.add_measure("fee", {"d": 3})
    index.add_attribute("due", {"b": 2**60 + 1})
    for call in (index.top, index.between, index.count_between, index.watch):
        with pytest.raises(InputError, match="ranks counts"):
            call(1, by="count", measure="fee")
    assert index.top(1, measure="fee") == [("a", 3)]
    with pytest.raises(InputError, match="'due' is an attribute"):
        index.total("a", "due")
    with pytest.raises(InputError, match="'fee' is a measure"):
        index.maximum("a", "fee")
    assert index.row("b") == {"vertex": "b", "count": 2, "fee": 3, "due": 2**60 + 1}
    assert index.to_frame().to_dict("records") == [index.row(vertex) for vertex in index]
    assert index.to_frame("polars").to_dicts() == [index.row(vertex) for vertex in index]
    assert index.to_networkx().nodes["b"] == {"fee": 0, "due": 2**60 + 1}


ODD = [Decimal("sNaN"), Decimal("1e999999"), Fraction(10**400), 10**5000, float("inf"), 1j]
ODD += [np.timedelta64(1, "D"), np.arange(2), np.longdouble(2), pandas.NA, "\0", [], {}, object()]
USUAL = {"v": "a", "s": "a", "t": "b", "u": "a", "name": "due", "path": "file", "edges": []}
USUAL |= {"vertices": ["a"], "roots": ["a"], "value": 1.5}


@pytest.mark.parametrize("odd", ODD, ids=lambda odd: type(odd).__name__)
def test_an_odd_argument_gives_no_error_of_another_library(odd):
    escaped = []
    for name, method in inspect.getmembers(ReachabilityIndex, callable):
        if name.startswith(("_", "from_", "treemap")) and name != "__init__":
            continue
        parameters = inspect.signature(method).parameters.values()
        given = {p.name: USUAL.get(p.name, 1) for p in parameters if p.default is p.empty}
        given.pop("self", None)
        for parameter in {p.name for p in parameters} - {"self"}:
            index = ReachabilityIndex(DIAMOND, default_weight=0.5)
            index.add_attribute("due", {"b": 2.5})
            try:
                with suppress(ReachError):
                    result = getattr(index, name)(**given | {parameter: odd})
                    getattr(result, "drain", getattr(result, "close", bool))()
                    index.maximum("b", "due"), index.drain_changes()
            except Exception as error:
                escaped.append((name, parameter, type(error).__name__))
    assert escaped == []
