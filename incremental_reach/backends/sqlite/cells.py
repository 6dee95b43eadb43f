"""Between SQLite's values, of which one column may hold any type, and the cells of `following`."""

from datetime import UTC, datetime, time
from decimal import Decimal
from typing import Any

from ...errors import shown
from ...following.backend import BadRowError, Figure

_NAMES = {int: "an integer", float: "a float", str: "text", bytes: "a blob"}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class MixedKindsError(BadRowError):
    """The value of the other kind may be gone by now, which only a load can tell."""


class Ids:
    """The ids of the vertices, or of one source's items. All have the type of the first."""

    def __init__(self) -> None:
        self._first: Any = None

    def cell(self, value: Any, source: str) -> str | None:
        if value is None:
            return None
        if type(value) is not type(self._first):
            self._admit(value, source)
        return cell_of_id(value)

    def value(self, cell: str) -> Any:
        if type(self._first) is bytes:
            return bytes.fromhex(cell[2:])
        return int(cell) if type(self._first) is int else cell

    def _admit(self, value: Any, source: str) -> None:
        if type(value) is float:
            raise MixedKindsError(
                f"in {source}, the key {value} is a float: make it an integer, text or a blob"
            )
        if self._first is not None:
            raise MixedKindsError(
                f"in {source}, the key {shown(value)} is {_NAMES[type(value)]}, but "
                f"{shown(self._first)} is {_NAMES[type(self._first)]}: give them one type"
            )
        self._first = value


class Values:
    """One value of a source: a number or, unless it is summed, a date or a time in ISO form."""

    def __init__(self, figures: list[Figure], source: str) -> None:
        self._name, self._source = figures[0].name, source
        self._is_summed = any(figure.kind == "sum" for figure in figures)
        self._first: Any = None

    def cell(self, value: Any, key: Any) -> str | None:
        if value is None:
            return None
        if type(value) is int:
            cell = str(value)
        elif type(value) is float:
            cell = _plain(value)
        elif type(value) is str and not self._is_summed and (rank := _rank_of_time(value)):
            cell = f"{rank} {value}"
        else:
            wanted = "a number" if self._is_summed else "a number, a date or a time in ISO form,"
            raise BadRowError(f"{self._named(value, key)}: give it {wanted} or NULL")
        if self._first is None:
            self._first = value
        elif (type(value) is str) != (type(self._first) is str):
            raise MixedKindsError(
                f"{self._named(value, key)}, which cannot be compared with {shown(self._first)}: "
                "give them one type"
            )
        return cell

    def _named(self, value: Any, key: Any) -> str:
        return f"in {self._source}, the {self._name} of {shown(key)} is {shown(value)}"


def cell_of_id(value: Any) -> str:
    return f"\\x{value.hex()}" if type(value) is bytes else str(value)


def value_of_figure(cell: str | None) -> Any:
    if cell is None:
        return None
    if cell.lstrip("-").isdecimal():
        if not -(2**63) <= int(cell) < 2**63:
            raise BadRowError(f"the sum {cell} is too large for SQLite: cast its values to REAL")
        return int(cell)
    whole, _, places = cell.partition(".")
    if whole.lstrip("-").isdecimal() and not places.strip("0") and abs(int(whole)) < 2**63:
        return int(whole)  # which a float could round
    try:
        return float(cell)
    except ValueError:
        return cell


def _plain(number: float) -> str:
    """The shortest decimal that reads as this float, with a point and no exponent."""
    text = repr(number)
    if "e" in text or "inf" in text:
        text = f"{Decimal(text):f}"
        if text[-1].isdecimal() and "." not in text:
            return f"{text}.0"
    return text


def _rank_of_time(text: str) -> str | None:
    try:
        if text[2:3] == ":":
            moment = datetime.combine(_EPOCH, time.fromisoformat(text))
        elif text[4:5] == "-":
            moment = datetime.fromisoformat(text.replace("Z", "+00:00"))
        else:
            return None
    except ValueError:
        return None
    since = moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH
    return str(since // since.resolution)
