"""A summed column, kept exactly whatever the size of its values."""

from decimal import Decimal
from fractions import Fraction

from ..errors import InputError, shown
from ..index import ReachabilityIndex
from .plan import Sum

_DIGIT_BITS = 32  # so that a billion of them stay within a measure's limit
_FLOAT_UNIT = 1 << 1088  # every float is a whole number of these parts


class ExactSum:
    """A value is a whole number of units, and each of its digits in use has a measure."""

    def __init__(self, index: ReachabilityIndex[str], total: Sum) -> None:
        self._index = index
        self._total = total
        self._unit: int = _FLOAT_UNIT if total.scale is None else 10**total.scale
        self._measures: dict[int, str] = {}  # by the digit's lowest bit

    def set(self, vertex: str, text: str | None) -> None:
        units = 0 if text is None else self._units(vertex, text)
        digits = _digits(units)
        for shift in digits.keys() - self._measures.keys():
            self._measures[shift] = f"{shift} {self._total.field}"
            self._index.add_measure(self._measures[shift])
        for shift, measure in self._measures.items():
            self._index.set_weight(vertex, digits.get(shift, 0), measure)

    def of(self, vertex: str, exclude_self: bool) -> Decimal | float:
        index = self._index
        units = 0
        for shift, measure in self._measures.items():
            own = index.weight(vertex, measure) if exclude_self else 0
            units += int(index.total(vertex, measure) - own) << shift
        if self._total.scale is not None:
            return Decimal(f"{units}e-{self._total.scale}")
        try:
            return units / self._unit
        except OverflowError:
            return float("inf" if units > 0 else "-inf")

    def _units(self, vertex: str, text: str) -> int:
        if self._total.scale == 0 and text.lstrip("-").isdecimal():
            return int(text)
        try:
            return int(Fraction(float(text) if self._total.scale is None else text) * self._unit)
        except (ValueError, OverflowError):
            raise InputError(
                f"the {self._total.field} of {shown(vertex)} is {text}, which cannot be summed: "
                "give it a number or NULL, and follow again"
            ) from None


def _digits(units: int) -> dict[int, int]:
    """Return the digits that are not zero, with the number's sign."""
    digits = {}
    rest = abs(units)
    while rest:
        shift = (rest.bit_length() - 1) // _DIGIT_BITS * _DIGIT_BITS
        digit = rest >> shift
        digits[shift] = digit if units > 0 else -digit
        rest -= digit << shift
    return digits
