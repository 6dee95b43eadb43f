"""Weights as exact fixed-point numbers, cut into the core's lanes.

A weight is cut into signed digits, one to a lane, and a lane's 64 bits hold the sum of a digit from
every vertex. So totals are exact, whatever the order of updates, and a float is rounded once, when
read. The digit at *place* p is worth base**p, and only the places in use get a lane. The base is
2**32 for floats and 10**9 for decimals, and integers do with either.
"""

from collections.abc import Iterable
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from typing import Any

import numpy as np

from ..core.structures.buffers import Array, array_of, int32s, int64s
from ..core.structures.sums import Span, Sums

BINARY, DECIMAL = 1 << 32, 10**9
EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)


class Kind:
    """How a measure's numbers are read: as floats, as `Decimal`s with some places, or as integers.

    One that has `places` and is `floating` too sums decimals, and rounds each sum to a float.
    """

    def __init__(self, floating: bool, places: int | None) -> None:
        self.floating = floating
        self.places = places
        self.is_integer = not floating and places is None
        self._step = 10 ** (places or 0)


INTEGERS = Kind(False, None)


def places_in(weight: Any) -> int:
    return max(-weight.as_tuple().exponent, 0) if type(weight) is Decimal else 0  # type: ignore[operator]


def places_of(weights: Iterable[Any], base: int) -> tuple[int, int]:
    """Return the lowest and the highest place that these weights use, place 0 always included."""
    largest = 0
    denominators = set()
    for weight in weights:
        numerator, denominator = weight.as_integer_ratio()
        largest = max(largest, abs(numerator) // denominator)
        denominators.add(denominator)
    lowest = highest = 0
    for denominator in denominators:
        while base**-lowest % denominator:
            lowest -= 1
    while largest >= base:
        largest, highest = largest // base, highest + 1
    return lowest, highest


def units_of(weight: Any, span: Span) -> Any:
    """Return a weight in units of the lowest digit, which must be fine enough."""
    numerator, denominator = weight.as_integer_ratio()
    return numerator * span.scale // denominator


def to_digits(units: Any, span: Span) -> list[int]:
    """Cut a weight in those units into digits, lowest first."""
    rest = abs(units)
    digits = []
    for _ in range(span.lanes):
        rest, digit = divmod(rest, span.base)
        digits.append(-digit if units < 0 else digit)
    return digits


def floats_to_digits(weights: Array) -> tuple[Array, int]:
    """Do as `to_digits` does to finite floats. Return the lanes and their lowest place."""
    whole = np.trunc(weights, dtype=np.float64)
    fraction = weights - whole
    lanes = []
    while fraction.any():
        fraction *= 2.0**32
        lanes.append(np.trunc(fraction))
        fraction -= lanes[len(lanes) - 1]
    lowest = -len(lanes)
    lanes.reverse()
    while len(lanes) == -lowest or whole.any():
        higher = np.trunc(whole * 2.0**-32)
        lanes.append(whole - higher * 2.0**32)
        whole = higher
    return np.array(lanes, np.int64), lowest


def from_digits(digits: list[Any], base: Any) -> Any:
    """Add up digits, as integers or as arrays, in units of the lowest one's place."""
    units = digits[len(digits) - 1]
    for lane in range(len(digits) - 2, -1, -1):
        units = units * base + digits[lane]
    return units


def units_at(table: memoryview, span: Span, vertex: int) -> Any:
    """Add up one column of a table of lanes, as `from_digits` does."""
    units = table[span.first + span.lanes - 1, vertex]
    for lane in range(span.first + span.lanes - 2, span.first - 1, -1):
        units = units * span.base + table[lane, vertex]
    return units


def total_units(sums: Sums, span: Span, component: int) -> Any:
    units = units_at(sums.stored, span, component)
    if sums.held[component]:
        units += units_at(sums.pending, span, sums.held[component])
    return units


def total_of(sums: Sums, span: Span, component: int, kind: Kind) -> Any:
    if span.lanes == 1 and kind.is_integer:
        return sums.reach(span.first, component)
    return number(total_units(sums, span, component), span, kind)


def number(units: Any, span: Span, kind: Kind) -> Any:
    """Scale a sum in units of the lowest place. Dividing Python integers rounds correctly."""
    if kind.floating:
        return units / span.scale
    if kind.places is None:
        return units // span.scale if span.lowest else units
    return EXACT.scaleb(units * kind._step // span.scale, -kind.places)


def numbers(table: Array, span: Span, kind: Kind) -> Array:
    """Do as `from_digits` and `number` do to each column of a table. Decimals come as objects."""
    if kind.is_integer:
        return np.array(from_digits(list(table[-span.lowest :]), span.base), np.int64)
    if kind.places is not None:
        sums = from_digits(list(table.astype(object)), span.base).tolist()
        values = [number(units, span, kind) for units in sums]
        return np.fromiter(values, float if kind.floating else object, len(values))
    mantissas = int64s(table.shape[1] + 1)
    exponents = int32s(table.shape[1] + 1)
    _take_leading_bits(table.data, mantissas, exponents)
    with np.errstate(under="ignore"):
        floats: Array = np.ldexp(array_of(mantissas), array_of(exponents) + 32 * span.lowest)
    return floats[: table.shape[1]].copy()


def largest_first(values: Array) -> Array:
    """Return the order of some totals, ties as they are. Negating would round a `Decimal`."""
    return len(values) - 1 - np.argsort(values[::-1], kind="stable")[::-1]


def _take_leading_bits(table: memoryview, mantissas: memoryview, exponents: memoryview) -> None:
    """Keep at least 55 bits of each magnitude, the last of them set if any lower one is.

    Converting that to a float rounds as the whole number would.
    """
    digits = int64s(len(table))
    for column in range(len(mantissas) - 1):
        sign = 1
        mantissa = _carry(table, column, sign, digits)
        if mantissa < 0:
            sign = -1
            mantissa = _carry(table, column, sign, digits)
        for lane in range(len(table) - 1, -1, -1):
            left = 32
            while left and mantissa >> 54 == 0:
                taken = 8 if mantissa >> 30 else left
                left -= taken
                mantissa = mantissa << taken | digits[lane] >> left
                digits[lane] -= digits[lane] >> left << left
            mantissa |= digits[lane] != 0
            exponents[column] += left
        mantissas[column] = sign * mantissa


def _carry(table: memoryview, column: int, sign: int, digits: memoryview) -> int:
    """Write a column times the sign as unsigned 32-bit digits, and return the signed rest."""
    carry = 0
    for lane in range(len(table)):
        carry += sign * table[lane, column]
        digits[lane] = carry - (carry >> 32) * 65536 * 65536
        carry >>= 32
    return carry
