"""Weights, quantities and the values of attributes as JSON."""

import math
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from ..errors import UnstorableLabelError, shown
from ..support.label_forms import LARGEST_DECIMAL


def encode_value(value: Any) -> Any:
    """Return a value's JSON form, or raise if it would not come back equal and of the same type."""
    kind = type(value)
    if value is None or kind is str or kind is bool:
        return value
    if kind is int:
        return value if abs(value) <= LARGEST_DECIMAL else {"int": hex(value)}
    if kind is float:
        return value if math.isfinite(value) else {"float": repr(value)}
    if kind is Decimal:
        return {"decimal": str(value)}
    if kind is date:
        return {"date": value.isoformat()}
    if kind is datetime:
        zone = value.tzinfo.key if isinstance(value.tzinfo, ZoneInfo) else None
        return {"datetime": value.isoformat(), "fold": value.fold, "zone": zone}
    raise UnstorableLabelError(
        f"the value {shown(value)} cannot be stored, because of the type {kind.__name__}: a stored "
        "value is an int, a bool, a float, a Decimal, a str, a date or a datetime, and no subclass"
    )


def decode_value(form: Any) -> Any:
    if type(form) is not dict:
        return form
    if "int" in form:
        return int(form["int"], 16)
    if "float" in form:
        return float(form["float"])
    if "decimal" in form:
        return Decimal(form["decimal"])
    if "date" in form:
        return date.fromisoformat(form["date"])
    return _in_zone(
        datetime.fromisoformat(form["datetime"]).replace(fold=form["fold"]), form["zone"]
    )


def _in_zone(moment: datetime, zone: str | None) -> datetime:
    """Keep the plain offset if this machine lacks the zone, or has other rules for it."""
    if zone is not None:
        with suppress(LookupError, ValueError, OSError):
            zoned = moment.replace(tzinfo=ZoneInfo(zone))
            if zoned.utcoffset() == moment.utcoffset():
                return zoned
    return moment
