"""The figures of the counts, kept in an index. Each takes cells, and gives them back as text."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from ..errors import InputError
from ..index import ReachabilityIndex
from ..state.digits import EXACT
from ..support.checks import checked_amount


class Sum:
    """A measure of decimals. A float goes in with all its digits, so that no sum overflows."""

    def __init__(self, index: ReachabilityIndex[Any], name: str, scale: int | None) -> None:
        """`scale` is the least number of places to show, or None for floats."""
        self._index = index
        self._name = f"sum {name}"
        self._scale = scale
        self._is_added = False
        self._unwritten: dict[Any, Any] = {}

    def parse(self, cell: str | None) -> Any:
        """Raise ValueError, with the reason, if it cannot be summed."""
        if cell is None:
            return 0
        if self._scale == 0 and len(cell) < 10 and cell.isdecimal():
            return int(cell)
        number = Decimal(cell if self._scale is not None else float(cell))
        if not number.is_finite():
            raise ValueError("cannot be summed")
        try:
            return checked_amount("", number)
        except InputError:
            raise ValueError("has too many digits to be summed") from None

    def set(self, labels: Iterable[Any], weights: Iterable[Any]) -> None:
        self._unwritten.update(zip(labels, weights, strict=False))

    def write(self) -> None:
        """Put what was set into the index. The first time, it takes all its weights at once."""
        unwritten, self._unwritten = self._unwritten, {}
        if self._is_added:
            for label, weight in unwritten.items():
                self._index.set_weight(label, weight, self._name)
        else:
            self._index.add_measure(self._name, unwritten, EXACT.scaleb(0, -(self._scale or 0)))
            self._is_added = True

    def of(self, vertex: str, exclude_self: bool) -> str:
        total = self._index.total(vertex, self._name)
        if exclude_self:
            total = EXACT.subtract(total, self._index.weight(vertex, self._name))
        if self._scale is not None:
            return f"{total:f}"
        return repr(float(total)) if math.isfinite(total) else "-" * (total < 0) + "Infinity"


class _Ranked(Decimal):
    """A number that ranks a value, and the value's own text."""

    __slots__ = ("text",)
    text: str


class Extreme:
    """A minimum or a maximum."""

    def __init__(self, index: ReachabilityIndex[Any], name: str, is_greatest: bool) -> None:
        self._index = index
        self._name = name
        self._read = index.maximum if is_greatest else index.minimum
        self._unwritten: dict[Any, _Ranked | None] = {}

    def parse(self, cell: str | None) -> _Ranked | None:
        if cell is None:
            return None
        rank, _, text = cell.partition(" ")
        value = _Ranked(rank)
        if value.is_nan():
            raise ValueError("cannot be compared")
        value.text = text or rank
        return value

    def set(self, labels: Iterable[Any], values: Iterable[_Ranked | None]) -> None:
        self._unwritten.update(zip(labels, values, strict=False))

    def write(self) -> None:
        unwritten, self._unwritten = self._unwritten, {}
        if self._name in self._index.attributes:
            for label, value in unwritten.items():
                self._index.set_attribute(label, self._name, value)
        else:
            self._index.add_attribute(self._name, unwritten)

    def of(self, vertex: str, exclude_self: bool) -> str | None:
        value = self._read(vertex, self._name)
        return None if value is None else str(value.text)
