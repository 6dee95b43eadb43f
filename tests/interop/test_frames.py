import duckdb
import narwhals
import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest
from graphs import DIAMOND, DIAMOND_COUNTS

from incremental_reach import InputError, ReachabilityIndex, count_reachable


def test_pandas():
    frame = pd.DataFrame(DIAMOND, columns=["from", "to"])
    assert ReachabilityIndex(frame).counts() == DIAMOND_COUNTS
    assert ReachabilityIndex(frame.to_numpy()).counts() == DIAMOND_COUNTS
    weights = pd.Series({"a": 5, "d": 10})
    assert (
        ReachabilityIndex(frame.astype("category"), weights=weights, default_weight=1).total("a")
        == 17
    )
    numbers = pd.DataFrame({"s": [0, 1], "t": [1, 2]})
    assert repr(list(ReachabilityIndex(numbers))) == "[0, 1, 2]"
    assert count_reachable(numbers).tolist() == [3, 2, 1]
    with pytest.raises(InputError, match="two columns"):
        ReachabilityIndex(frame.assign(weight=1))


@pytest.mark.parametrize("dtype", [object, "string", "Int64", "float64"])
def test_a_missing_value_in_a_frame_is_refused(dtype):
    frame = pd.DataFrame({"s": [1, 2], "t": [2, None]}, dtype=dtype)
    for way_in in (ReachabilityIndex, count_reachable):
        with pytest.raises(InputError, match=r"1 has a missing.*dropna"):
            way_in(frame)


TABLES = {
    "polars": polars.DataFrame,
    "lazy polars": polars.LazyFrame,
    "a subclass": type("Mine", (polars.DataFrame,), {}),
    "narwhals": lambda columns: narwhals.from_native(polars.LazyFrame(columns)),
    "arrow reader": lambda columns: pyarrow.table(columns).to_reader(),
    "arrow": pyarrow.table,
    "arrow batch": pyarrow.RecordBatch.from_pydict,
    "duckdb": lambda columns: duckdb.connect().from_arrow(pyarrow.table(columns)),
}


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_a_table_of_two_rows_is_read_by_rows(table):
    columns = {"s": [0, 0], "t": [1, 2]}
    index = ReachabilityIndex(table(columns), vertices=pyarrow.array([0, 3]))
    assert repr(index.counts()) == "{0: 3, 3: 1, 1: 1, 2: 1}"
    index.remove_edges(table(columns))
    assert index.add_edges(table(columns)) == 2
    weights = table({"one": [1, 2, 3], "other": [0, 0, 1]})
    assert count_reachable(table(columns), weights=weights).tolist() == [[6, 1], [2, 0], [3, 1]]
    for way_in in (ReachabilityIndex, count_reachable):
        with pytest.raises(InputError, match=r"1 has a missing value in 't'"):
            way_in(table({"s": [0, 0], "t": [1, None]}))


def test_a_frame_of_nullable_integers():
    frame = pd.DataFrame({"s": [0, 1], "t": [1, 2]}, dtype="Int64")
    assert count_reachable(frame).tolist() == [3, 2, 1]
    assert repr(ReachabilityIndex(frame).counts()) == "{0: 3, 1: 2, 2: 1}"


@pytest.mark.parametrize("unit", ["s", "ns"])
def test_an_array_of_times_names_the_vertices_that_a_frame_does(unit):
    times = np.array(["2020-01-01", "2020-01-02", "2020-01-03"], f"datetime64[{unit}]")
    index = ReachabilityIndex(pd.DataFrame({"s": times[:1], "t": times[1:2]}), vertices=times)
    assert index.counts() == dict(zip(pd.Index(times), [2, 1, 1], strict=True))


def test_two_columns_may_have_one_name():
    query = "select a.id, b.id from range(2) a(id) join range(3) b(id) on b.id = a.id + 1"
    assert sorted(ReachabilityIndex(duckdb.connect().sql(query)).edges()) == [(0, 1), (1, 2)]


@pytest.mark.parametrize("library", ["polars", "arrow"])
@pytest.mark.parametrize("kind", ["moment", "zoned", "duration"])
def test_times_a_nanosecond_apart_are_different_vertices(kind, library):
    types, label = {
        "moment": ((polars.Datetime("ns"), pyarrow.timestamp("ns")), pd.Timestamp),
        "zoned": (
            (polars.Datetime("ns", "Asia/Tokyo"), pyarrow.timestamp("ns", "Asia/Tokyo")),
            lambda n: pd.Timestamp(n, tz="UTC"),
        ),
        "duration": ((polars.Duration("ns"), pyarrow.duration("ns")), pd.Timedelta),
    }[kind]
    columns = {"s": [0, 1000], "t": [1, 0]}
    if library == "polars":
        frame = polars.DataFrame(columns).cast(types[0])
    else:
        frame = pyarrow.table({name: pyarrow.array(c, types[1]) for name, c in columns.items()})
    assert ReachabilityIndex(frame).counts() == {label(0): 2, label(1): 1, label(1000): 3}
    assert list(ReachabilityIndex(vertices=frame["t"])) == [label(1), label(0)]


def test_a_time_of_day_with_nanoseconds_is_refused():
    for cells in (polars.Series([1]).cast(polars.Time), pyarrow.array([1], pyarrow.time64("ns"))):
        with pytest.raises(InputError, match="nanoseconds"):
            ReachabilityIndex(vertices=cells)


@pytest.mark.parametrize("table", [polars.DataFrame, pyarrow.table, pd.DataFrame])
@pytest.mark.parametrize("other", [np.uint64, np.float64])
def test_large_integers_are_not_rounded_beside_another_type(other, table):
    weights = table({"a": np.array([2**53 + 1, -(2**53)]), "b": np.array([1, 2], other)})
    assert count_reachable([[0, 1]], weights=weights).tolist()[0] == [1, 3]


def test_ids_and_weights_of_unusual_integer_types():
    edges = polars.DataFrame({"s": np.array([0], np.int64), "t": np.array([1], np.uint64)})
    wide = duckdb.connect().sql(f"select * from (values ({2**53 + 1}::hugeint), (-{2**53}))")
    assert count_reachable(edges, weights=wide).tolist() == [[1], [-(2**53)]]
