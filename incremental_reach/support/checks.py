"""Checks of the arguments that several entry points share, and the types of those."""

import math
import numbers
import operator
from collections.abc import Hashable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from ..core.batch.solve import Method as Method
from ..core.structures.buffers import Array as Array
from ..core.structures.graph import MAX_EDGES, MAX_VERTICES
from ..core.structures.meter import Meter as Meter
from ..core.structures.meter import Progress as Progress
from ..errors import InputError, InputTypeError, LimitError, shown

Mode = Literal["out", "in"]
Number = float | Decimal

MOST_DIGITS = 1080
"""Of a decimal, on either side of its point. That is enough for any float."""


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
        isinstance(value, bool | np.timedelta64) or not isinstance(value, numbers.Integral)
    ):
        raise InputTypeError(f"{name} must be an integer, not {shown(value)}")
    size = operator.index(value)
    if size < 0:
        raise InputError(f"{name} must not be negative, but is {shown(size)}")
    return size


def checked_number(name: str, value: Any) -> Any:
    """Return a number to compare with, exactly as it is. It may be infinite."""
    if not _is_number(value) or isinstance(value, bool):
        raise InputTypeError(f"{name} must be a number, not {shown(value)}")
    if value.is_nan() if isinstance(value, Decimal) else value != value:
        raise InputError(f"{name} must not be NaN")
    if isinstance(value, Decimal):  # whose comparisons and sums depend on the context
        return Fraction(_checked_decimal(name, value)) if value.is_finite() else float(value)
    if isinstance(value, np.generic):
        return int(value) if value.dtype.kind in "iu" else float(value)
    return value


def checked_meter(progress: Progress | None) -> Meter:
    if progress is not None and not callable(progress):
        raise InputTypeError(f"progress must be callable, not {shown(progress)}")
    return Meter(progress)


def checked_weight(weight: Any, vertex: object) -> Any:
    """Do as `checked_amount` does. A vertex of None means the default."""
    if type(weight) is int or (type(weight) is float and math.isfinite(weight)):
        return weight
    try:
        return checked_amount("", weight)
    except InputError as error:  # the name is made only now, since that takes longer than the check
        name = "default_weight" if vertex is None else f"the weight of {shown(vertex)}"
        raise type(error)(f"{name}{error}") from None


def checked_quantity(quantity: Any) -> Any:
    return quantity if type(quantity) is int else checked_amount("a quantity", quantity)


def checked_kind(kind: Any) -> Any:
    if kind is None or type(kind) is str:
        return kind
    from .label_forms import storable

    return storable(kind, "kind")


def checked_amount(name: str, amount: Any) -> Any:
    """Return a number as a Python int, a finite float or a finite `Decimal`."""
    if isinstance(amount, Decimal):
        return _checked_decimal(name, Decimal(amount))
    if not _is_number(amount):
        raise InputTypeError(f"{name} must be a number, not {shown(amount)}")
    if isinstance(amount, numbers.Integral):
        return int(amount)
    with suppress(OverflowError):  # a fraction past the largest float
        if math.isfinite(amount):
            return float(amount)
    raise InputError(f"{name} must be finite, not {shown(amount)}")


def checked_weights(weights: Any) -> list[tuple[Any, Any]]:
    """Return the items of a mapping from vertices to numbers, or none for None."""
    items = checked_items("weights", "numbers", weights)
    return [(vertex, checked_weight(weight, vertex)) for vertex, weight in items]


def checked_items(name: str, what: str, mapping: Any) -> list[tuple[Any, Any]]:
    """Return the items of a mapping from vertices, or of a Series by its index. None has none."""
    if mapping is None:
        return []
    if hasattr(mapping, "columns"):
        raise InputTypeError(
            f"{name} is a whole table: pass one column of it, with the vertices as its index, "
            "such as frame.set_index('vertex')['cost'] or dict(zip(vertices, column))"
        )
    if not hasattr(mapping, "items"):
        raise InputTypeError(f"{name} must map vertices to {what}, not be {shown(mapping)}")
    items = list(mapping.items())
    if type(mapping) is not dict:
        seen = set()
        for vertex, _ in items:
            if not isinstance(vertex, Hashable):
                raise InputTypeError(f"{shown(vertex)} in {name} cannot be a vertex")
            if vertex in seen:
                raise InputError(f"{name} has {shown(vertex)} twice: add those up, or keep one")
            seen.add(vertex)
    return items


def _is_number(value: Any) -> bool:
    """NumPy counts a duration among the integers."""
    return isinstance(value, numbers.Real | Decimal) and not isinstance(value, np.timedelta64)


def _checked_decimal(name: str, value: Decimal) -> Decimal:
    if not value.is_finite():
        raise InputError(f"{name} must be finite, not {shown(value)}")
    if value.adjusted() >= MOST_DIGITS or int(value.as_tuple().exponent) < -MOST_DIGITS:
        raise LimitError(f"{name} has over {MOST_DIGITS} digits on one side of its point")
    return value


def check_graph_size(vertices: int, edges: int) -> None:
    if vertices > MAX_VERTICES:
        raise LimitError(f"{shown(vertices)} vertices are past the limit of {MAX_VERTICES:,}")
    if edges > MAX_EDGES:
        raise LimitError(f"{shown(edges)} edges are past the limit of {MAX_EDGES:,}")
