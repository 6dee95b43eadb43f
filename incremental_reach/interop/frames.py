"""The tables of pandas, Polars, Arrow and DuckDB, read by columns and with no value changed."""

import sys
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, shown
from ..support.checks import Array
from ..support.column_names import end_named
from ..support.extras import is_instance, optional

_EXACT_AS_FLOAT = 2**53


class Column(NamedTuple):
    name: Any
    cells: Any
    """A Series of pandas or Polars, or an Arrow array."""


def frame_columns(value: Any) -> list[Column] | None:
    """Return the columns of a table, or None for anything else."""
    if is_instance(value, "narwhals", "DataFrame", "LazyFrame"):
        frame = value.collect() if hasattr(value, "collect") else value
        columns = frame_columns(frame.to_native())
        return frame_columns(frame.to_arrow()) if columns is None else columns
    if is_instance(value, "pandas", "DataFrame"):
        return [Column(*item) for item in value.items()]
    if is_instance(value, "polars", "DataFrame", "LazyFrame"):
        return [Column(cells.name, cells) for cells in value.lazy().collect().get_columns()]
    if is_instance(value, "duckdb", "DuckDBPyRelation"):
        value = optional("pyarrow", "a DuckDB result", "formats").table(value)
    if is_instance(value, "pyarrow", "RecordBatchReader"):
        value = value.read_all()
    if is_instance(value, "pyarrow", "Table", "RecordBatch"):
        return list(map(Column, value.schema.names, value.columns))
    return None


def is_column(value: Any) -> bool:
    """Tell whether this is a column that would lose something by being iterated."""
    is_arrow = is_instance(value, "pyarrow", "Array", "ChunkedArray")
    return is_arrow or is_instance(value, "polars", "Series")


def column_values(cells: Any) -> list[Any]:
    """Return a column's cells as Python values."""
    if is_instance(cells, "polars", "Series"):
        return _polars_values(cells)
    if is_instance(cells, "pyarrow", "Array", "ChunkedArray"):
        return _arrow_values(cells)
    return list(cells.to_list())


def frame_as_array(name: str, value: Any) -> Any:
    """Turn a table or a column, which may be nullable, into an array. Anything else passes."""
    columns = [Column(name, value)] if is_column(value) else frame_columns(value)
    if not columns:
        return value
    if name == "graph":
        refuse_reversed(columns)
    refuse_missing_cells(columns, f"{name}, row", f"pass {name}.dropna() or fill them in")
    arrays = [_column_array(column.cells) for column in columns]
    common = _common_type(arrays)
    table = np.stack([array.astype(common, copy=False) for array in arrays], 1)
    return table[:, 0] if is_column(value) else table


def in_order_of_index(weights: Any) -> Any:
    """Return a Series or a frame of pandas with the row of vertex 0 first. Anything else passes."""
    if not is_instance(weights, "pandas", "Series", "DataFrame"):
        return weights
    labels = weights.index.tolist()
    if set(labels) != set(range(len(labels))):
        raise InputError(
            f"weights are read by their index, which must be each of 0 to {len(labels) - 1} once, "
            f"and is {shown(labels)}: pass weights.to_numpy() to take them in their order"
        )
    return weights.iloc[np.argsort(labels)]


def refuse_reversed(columns: list[Column]) -> None:
    names = [column.name for column in columns]
    if [end_named(str(name)) for name in names] == ["target", "source"]:
        raise InputError(
            f"edges run from a frame's first column to its second, but those are {shown(names)}: "
            f"pass frame[{shown(names[::-1])}], or rename them"
        )


def refuse_missing_cells(columns: list[Column], noun: str, remedy: str) -> None:
    masks = [cells.isna() if hasattr(cells, "isna") else cells.is_null() for _, cells in columns]
    missing = np.argwhere(np.stack([np.asarray(mask) for mask in masks], axis=1))
    if len(missing):
        row, column = missing[0].tolist()
        raise InputError(
            f"{noun} {row} has a missing value in {shown(columns[column].name)}: {remedy}"
        )


def _polars_values(cells: Any) -> list[Any]:
    """Polars cuts nanoseconds off, since Python's own times have none."""
    polars = sys.modules["polars"]
    kind = cells.dtype
    counts_nanoseconds = kind == polars.Time or getattr(kind, "time_unit", None) == "ns"
    if not counts_nanoseconds or not (cells.to_physical() % 1000 != 0).any():
        return list(cells.to_list())
    if kind == polars.Time:
        raise _nanoseconds_of_a_day()
    pandas = optional("pandas", "a time with nanoseconds", None)
    times = pandas.Index(cells.to_numpy())
    if zone := getattr(kind, "time_zone", None):
        times = times.tz_localize("UTC").tz_convert(zone)
    return list(times)


def _arrow_values(cells: Any) -> list[Any]:
    """Arrow keeps the nanoseconds of a moment or a duration, in pandas' types."""
    if getattr(cells.type, "unit", None) == "ns":
        has_nanoseconds = (np.asarray(cells.drop_null().cast("int64")) % 1000).any()
        if has_nanoseconds and sys.modules["pyarrow"].types.is_time(cells.type):
            raise _nanoseconds_of_a_day()
        if has_nanoseconds:
            optional("pandas", "a time with nanoseconds", None)
    return list(cells.to_pylist())


def _nanoseconds_of_a_day() -> InputError:
    return InputError("Python has no time of day with nanoseconds: cast the column to integers")


def _column_array(cells: Any) -> Array:
    if is_instance(cells, "polars", "Series") and _is_wider_than_numpy(cells.dtype):
        array = np.array(cells.to_list(), object)
    else:
        array = np.asarray(cells, getattr(getattr(cells, "dtype", None), "numpy_dtype", None))
    if array.dtype.kind == "O" and all(map(_is_whole, array)):  # such as DuckDB's sums
        return np.array(list(map(int, array)), object)
    return array


def _is_wider_than_numpy(kind: Any) -> bool:
    return str(kind).startswith(("Int128", "UInt128", "Decimal"))


def _is_whole(value: Any) -> bool:
    return type(value) is int or (isinstance(value, Decimal) and value.as_tuple().exponent == 0)


def _common_type(arrays: list[Array]) -> Any:
    """NumPy's own choice is a float for int64 beside uint64, or beside floats."""
    kinds = {array.dtype.kind for array in arrays}
    if not kinds <= set("biuf"):
        return arrays[0].dtype if len({array.dtype for array in arrays}) == 1 else object
    common = np.result_type(*arrays)
    integers = [array for array in arrays if array.dtype.kind in "iu" and len(array)]
    if common.kind != "f":
        return common
    largest = max((max(int(array.max()), -int(array.min())) for array in integers), default=0)
    if "f" in kinds:
        return common if largest <= _EXACT_AS_FLOAT else object
    return np.int64 if largest < 2**63 else object
