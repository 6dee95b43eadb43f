"""Checks of the arguments that several entry points share, and the types of those."""

import math
import numbers
import operator
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from ..core.batch.solve import Method as Method
from ..core.structures.buffers import Array as Array
from ..core.structures.graph import MAX_EDGES, MAX_VERTICES
from ..core.structures.meter import Meter as Meter
from ..core.structures.meter import Progress as Progress
from ..errors import InputError, InputTypeError, LimitError, shown

Mode = Literal["out", "in"]


class Options(NamedTuple):
    """The settings that stay with an index for life."""

    mode: Mode = "out"
    acyclic: bool = False


def checked_options(mode: Mode, acyclic: bool) -> Options:
    check_mode(mode)
    return Options(mode, checked_flag("acyclic", acyclic))


def check_mode(mode: object) -> None:
    check_choice("mode", mode, get_args(Mode))


def check_method(method: object) -> None:
    check_choice("method", method, get_args(Method))


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {shown(value)}")


def checked_flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputTypeError(f"{name} must be True or False, not {shown(value)}")
    return bool(value)


def checked_size(name: str, value: Any) -> int:
    if type(value) is not int and (
        isinstance(value, bool) or not isinstance(value, numbers.Integral)
    ):
        raise InputTypeError(f"{name} must be an integer, not {shown(value)}")
    size = operator.index(value)
    if size < 0:
        raise InputError(f"{name} must not be negative, but is {shown(size)}")
    return size


def checked_number(name: str, value: Any) -> Any:
    """Return a number to compare with, exactly as it is. It may be infinite."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise InputTypeError(f"{name} must be a number, not {shown(value)}")
    if value != value:
        raise InputError(f"{name} must not be NaN")
    return value.item() if isinstance(value, np.generic) else value


def checked_meter(progress: Progress | None) -> Meter:
    if progress is not None and not callable(progress):
        raise InputTypeError(f"progress must be callable, not {shown(progress)}")
    return Meter(progress)


def checked_weight(weight: Any, vertex: object) -> float:
    """Return a weight as a Python int or a finite float. A vertex of None means the default."""
    if type(weight) is int or (type(weight) is float and math.isfinite(weight)):
        return weight
    if isinstance(weight, numbers.Integral):
        return int(weight)
    name = "default_weight" if vertex is None else f"the weight of {shown(vertex)}"
    if not isinstance(weight, numbers.Number) or isinstance(weight, complex | np.complexfloating):
        raise InputTypeError(f"{name} must be a number, not {shown(weight)}")
    number = float(weight)  # type: ignore[arg-type]
    if not math.isfinite(number):
        raise InputError(f"{name} must be finite, not {shown(weight)}")
    return number


def checked_weights(weights: Any) -> list[tuple[Any, float]]:
    """Return the items of a mapping from vertices to numbers, or none for None."""
    if weights is None:
        return []
    if not hasattr(weights, "items"):
        raise InputTypeError(f"weights must map vertices to numbers, not be {shown(weights)}")
    return [(vertex, checked_weight(weight, vertex)) for vertex, weight in weights.items()]


def checked_values(values: Any) -> list[tuple[Any, Any]]:
    """Return the items of a mapping from vertices to an attribute's values, or none for None."""
    if values is None:
        return []
    if not hasattr(values, "items"):
        raise InputTypeError(f"values must map vertices to values, not be {shown(values)}")
    return list(values.items())


def check_graph_size(vertices: int, edges: int) -> None:
    if vertices > MAX_VERTICES:
        raise LimitError(f"{shown(vertices)} vertices are past the limit of {MAX_VERTICES:,}")
    if edges > MAX_EDGES:
        raise LimitError(f"{shown(edges)} edges are past the limit of {MAX_EDGES:,}")
