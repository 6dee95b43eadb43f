"""Which values an attribute takes, and the keys that order them."""

from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

import numpy as np

from ...errors import InputError, InputTypeError, shown

Key = tuple[Any, str, Any]
"""What a value is ranked by, what tells it from an equal one such as 1.0 from 1, and the value."""

_NUMBERS = (int, float, Decimal)
_VALUES = (*_NUMBERS, str, date)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def key_of(value: Any, vertex: Any) -> Key | None:
    """Check a value, and return its key. None is no value."""
    if type(value) is int or type(value) is str:
        return value, "", value
    if value is None:
        return None
    if isinstance(value, np.generic) and value.dtype.kind in "biufU":
        return key_of(float(value) if value.dtype.kind == "f" else value.item(), vertex)
    if not isinstance(value, _VALUES):
        raise InputTypeError(
            f"the value of {shown(vertex)} must be a number, text, a date or a datetime, "
            f"not {shown(value)}"
        )
    is_nan = value.is_nan() if isinstance(value, Decimal) else value != value
    if is_nan:
        raise InputError(f"the value of {shown(vertex)} is {shown(value)}: give None for no value")
    if type(value) is float and value != 0:
        return value, "float", value
    # Python ranks two times of one zone by the clock on the wall, which may have been set back.
    rank = value - _EPOCH if isinstance(value, datetime) and _is_aware(value) else value
    return rank, repr(value), value


def kind_of(key: Key) -> str:
    """Name what a value is. Only values of one kind can be compared."""
    value = key[2]
    if isinstance(value, _NUMBERS):
        return "numbers"
    if isinstance(value, str):
        return "text"
    if isinstance(value, datetime):
        return "aware datetimes" if _is_aware(value) else "naive datetimes"
    return "dates"


def _is_aware(moment: datetime) -> bool:
    return moment.utcoffset() is not None
