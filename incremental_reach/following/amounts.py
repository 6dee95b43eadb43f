"""The figures of the counts, kept in an index. Each takes cells, and gives them back as text."""

import math
from collections.abc import Iterable
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from typing import Any

from ..index import ReachabilityIndex

Digits = dict[int, int]
"""The digits of a number that are not zero, each with the number's sign, by their place."""

# A billion digits of either base stay within a measure's limit.
_FLOAT_BASE, _DECIMAL_BASE = 1 << 32, 10**9
_MOST_DIGITS = 128
_EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)


class ExactSum:
    """A sum that is exact whatever the size of its values. Each digit in use has a measure."""

    def __init__(self, index: ReachabilityIndex[Any], name: str, scale: int | None) -> None:
        self._index = index
        self._name = name
        self._is_float = scale is None
        self._unit_places = scale or 0  # a digit of place 0 counts in units of this many decimals
        self._shown_places = scale or 0
        self._measures: dict[int, str] = {}
        self._places: set[int] = set()  # those too that have no measure yet
        self._unwritten: dict[Any, Digits] = {}

    def parse(self, cell: str | None) -> Digits:
        """Raise ValueError, with the reason, if it cannot be summed."""
        if cell is None:
            return {}
        digits = _float_digits(float(cell)) if self._is_float else self._decimal_digits(cell)
        if not self._places.issuperset(digits):
            if len(self._places.union(digits)) > _MOST_DIGITS:
                raise ValueError("has too many digits to be summed")
            self._places.update(digits)
        return digits

    def set(self, labels: Iterable[Any], digits: Iterable[Digits]) -> None:
        self._unwritten.update(zip(labels, digits, strict=False))

    def write(self) -> None:
        """Put what was set into the index. A new measure takes all its weights at once."""
        unwritten, self._unwritten = self._unwritten, {}
        for place, measure in self._measures.items():
            for label, digits in unwritten.items():
                self._index.set_weight(label, digits.get(place, 0), measure)
        for place in set().union(*unwritten.values()) - self._measures.keys():
            weights = {label: found[place] for label, found in unwritten.items() if place in found}
            self._measures[place] = f"{place} {self._name}"
            self._index.add_measure(self._measures[place], weights)

    def of(self, vertex: str, exclude_self: bool) -> str:
        base = _FLOAT_BASE if self._is_float else _DECIMAL_BASE
        lowest = min(0, min(self._measures, default=0))
        units = 0
        for place, measure in self._measures.items():
            own = self._index.weight(vertex, measure) if exclude_self else 0
            units += int(self._index.total(vertex, measure) - own) * base ** (place - lowest)
        if self._is_float:
            try:
                return repr(units / base**-lowest)
            except OverflowError:
                return "Infinity" if units > 0 else "-Infinity"
        total = _EXACT.scaleb(units, 9 * lowest - self._unit_places)
        return f"{total:.{self._shown_places}f}"

    def _decimal_digits(self, cell: str) -> Digits:
        whole, _, fraction = cell.partition(".")
        if not whole[-1].isdecimal():
            raise ValueError("cannot be summed")
        self._shown_places = max(self._shown_places, len(fraction))
        lowest = min(0, (self._unit_places - len(fraction)) // 9)
        text = whole + fraction.ljust(self._unit_places - 9 * lowest, "0")
        # Python refuses to read a very long integer, but not a Decimal.
        return _digits(int(text) if len(text) < 600 else int(Decimal(text)), _DECIMAL_BASE, lowest)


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


def _float_digits(number: float) -> Digits:
    if not math.isfinite(number):
        raise ValueError("cannot be summed")
    numerator, denominator = number.as_integer_ratio()
    lowest = -((denominator.bit_length() + 30) // 32)
    return _digits(numerator * (_FLOAT_BASE**-lowest // denominator), _FLOAT_BASE, lowest)


def _digits(units: int, base: int, place: int) -> Digits:
    if 0 < units < base:
        return {place: units}
    digits = {}
    rest = abs(units)
    while rest:
        rest, digit = divmod(rest, base)
        if digit:
            digits[place] = digit if units > 0 else -digit
        place += 1
    return digits
