"""Weights as exact fixed-point numbers, cut into the core's lanes.

Every float is a whole multiple of 2**-1074, so its *exact* form, the value times 2**1088, is an
integer. That is cut into signed 32-bit digits, one to a lane, and a lane's 64 bits hold the sum of
a digit from every vertex. So totals are exact, whatever the order of updates, and are rounded
once, when read. The digit at place p is worth 2**(32 * p). Only the places in use get a lane.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..core.structures.buffers import Array, array_of, int32s, int64s
from ..core.structures.sums import Span, Sums

FRACTION_PLACES = 34
WHOLE_PLACES = 32
DIGIT_MASK = (1 << 32) - 1


def exact(weight: float) -> int:
    numerator, denominator = weight.as_integer_ratio()
    return numerator << (32 * FRACTION_PLACES + 1 - denominator.bit_length())


def places(exacts: Iterable[int]) -> tuple[int, int]:
    """Return the lowest and the highest place that these weights use, place 0 always included."""
    bits = exact(1)
    for value in exacts:
        bits |= abs(value)
    low = (bits & -bits).bit_length() - 1
    return low // 32 - FRACTION_PLACES, (bits.bit_length() - 1) // 32 - FRACTION_PLACES


def to_digits(value: int, lowest: int, lanes: int) -> list[int]:
    """Cut an exact weight into digits, from the place `lowest` up."""
    rest = abs(value) >> 32 * (FRACTION_PLACES + lowest)
    digits = []
    for _ in range(lanes):
        digits.append(-(rest & DIGIT_MASK) if value < 0 else rest & DIGIT_MASK)
        rest >>= 32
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


def from_digits(digits: list[Any]) -> Any:
    """Add up digits, as integers or as arrays, in units of the lowest one's place."""
    units = digits[len(digits) - 1]
    for lane in range(len(digits) - 2, -1, -1):
        units = (units << 32) + digits[lane]
    return units


def units_at(table: memoryview, span: Span, vertex: int) -> Any:
    """Add up one column of a table of lanes, as `from_digits` does."""
    if span.lanes == 1:
        return table[span.first, vertex]
    return from_digits([table[span.first + lane, vertex] for lane in range(span.lanes)])


def total_of(sums: Sums, span: Span, component: int, floating: bool) -> float:
    if span.lanes == 1 and not floating:
        return sums.reach(span.first, component)
    units = units_at(sums.stored, span, component)
    if sums.held[component]:
        units += units_at(sums.pending, span, sums.held[component])
    return number(units, span.lowest, floating)


def exact_of(units: int, lowest: int) -> int:
    return units << 32 * (FRACTION_PLACES + lowest)


def number(units: int, lowest: int, floating: bool) -> float:
    """Scale a sum in units of the lowest place. Dividing Python integers rounds correctly."""
    return units / (1 << -32 * lowest) if floating else units >> -32 * lowest


def numbers(table: Array, lowest: int, floating: bool) -> Array:
    """Do as `from_digits` and `number` do to each column of a table, giving int64 or float64."""
    if not floating:
        return np.array(from_digits(list(table[-lowest:])), np.int64)
    mantissas = int64s(table.shape[1] + 1)
    exponents = int32s(table.shape[1] + 1)
    _take_leading_bits(table.data, mantissas, exponents)
    with np.errstate(under="ignore"):
        floats: Array = np.ldexp(array_of(mantissas), array_of(exponents) + 32 * lowest)
    return floats[: table.shape[1]].copy()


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
