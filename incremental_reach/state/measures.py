"""The weights of an index. Each *measure* has lanes of its own, and the first has no name."""

import math
import sys
from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from ..core.structures.buffers import Array, array_of
from ..core.structures.graph import MAX_VERTICES
from ..core.structures.sums import Span, Sums
from ..errors import LimitError, shown
from ..support.checks import MOST_DIGITS, checked_amount
from .digits import (
    BINARY,
    DECIMAL,
    EXACT,
    INTEGERS,
    Kind,
    from_digits,
    numbers,
    places_in,
    places_of,
    to_digits,
    units_of,
)

_INT_LIMIT, _FLOAT_LIMIT, _DECIMAL_LIMIT = 2**63 - 1, int(sys.float_info.max), 10**MOST_DIGITS


class MeasureFormat(NamedTuple):
    """How a measure is kept. With no `lanes`, every weight is 1 and the counts serve.

    An undo leaves the lanes that its weights needed, so a measure may have some and not be in use.
    """

    name: str | None
    default: Any
    floating: bool
    lowest: int
    lanes: int
    base: int = BINARY
    places: int | None = None
    is_used: bool = True

    def span(self, first: int) -> Span:
        return Span(first, self.lanes, self.lowest, self.base) if self.lanes else Span(0, 1, 0)


class Measure:
    """Keeps the summed magnitudes of one measure's weights in range, so no total can overflow.

    Immutable. Magnitudes are rounded up. `excess` is their sum less the default's for each vertex,
    so a new vertex of default weight changes nothing here: it only has to fit in `room`.
    """

    def __init__(self, name: Any, default: Any, kind: Kind, excess: int, is_used: bool) -> None:
        self.name = name
        self.default = default
        self.kind = kind
        self.is_used = is_used
        self._excess = excess
        self._each = magnitude(default)
        limit = _FLOAT_LIMIT if kind.floating else _INT_LIMIT if kind.is_integer else _DECIMAL_LIMIT
        self._spare = limit - excess
        room = self._spare // self._each if self._each else MAX_VERTICES
        self.room = max(0, min(room, MAX_VERTICES))

    def with_weight(self, weight: Any, replaced: Any) -> "Measure":
        """Return the measure once a weight that suits its kind has taken the place of another."""
        excess = self._excess + magnitude(weight) - magnitude(replaced)
        kind = kind_with(self.kind, (weight,))
        is_used = self.is_used or weight != 1 or not kind.is_integer
        return Measure(self.name, self.default, kind, excess, is_used)

    def as_floats(self) -> "Measure":
        """Return a measure of decimals as one that rounds each total to a float."""
        kind = self.kind if self.kind.is_integer else Kind(True, self.kind.places)
        return Measure(self.name, self.default, kind, self._excess, self.is_used)

    def check(self, vertices: int, vertex: object, weight: Any) -> None:
        """Raise, blaming this vertex, if that many vertices are out of range."""
        if vertices * self._each > self._spare:
            limit = "int64" if self.kind.is_integer else f"{MOST_DIGITS} digits"
            named = "" if self.name is None else f" in the measure {shown(self.name)}"
            raise LimitError(
                f"the weight {shown(weight)} of {shown(vertex)}{named} takes the sum of the "
                f"weights' magnitudes past {'the largest float' if self.kind.floating else limit}"
            )


def magnitude(weight: Any) -> int:
    return math.ceil(weight) if weight >= 0 else -math.floor(weight)  # type: ignore[no-any-return]


def kind_with(kind: Kind, weights: Collection[Any]) -> Kind:
    """Return what a kind becomes with these weights. Floats stay floats, and decimals decimals."""
    if kind.floating and kind.places is None:
        return kind
    types = set(map(type, weights))
    if kind.places is None and Decimal not in types:
        return Kind(True, None) if float in types else kind
    places = max([places_in(as_decimal(weight)) for weight in weights], default=0)
    return (
        kind if kind.places is not None and places <= kind.places else Kind(kind.floating, places)
    )


def suited(weight: Any, kind: Kind) -> Any:
    """Return a checked weight as a measure of this kind takes it."""
    if kind.places is not None:
        return as_decimal(weight)
    if kind.floating and type(weight) is Decimal:
        if math.isinf(float(weight)):
            raise LimitError(f"{shown(weight)} is past the largest float, in a measure of floats")
        return float(weight)
    return weight


def added(one: Any, other: Any) -> Any:
    """Add two checked numbers, exactly if either is a `Decimal`."""
    try:
        if Decimal in (type(one), type(other)):
            return checked_amount("their sum", EXACT.add(as_decimal(one), as_decimal(other)))
        return checked_amount("their sum", one + other)
    except OverflowError:
        raise LimitError(f"the sum of {shown(one)} and {shown(other)} is too large") from None


def as_decimal(weight: Any) -> Any:
    """Take a float as the decimal that it prints as."""
    return Decimal(repr(weight)) if type(weight) is float else weight


def measure_of(form: MeasureFormat, digits: Array) -> Measure:
    """Work out the range that these lanes use, which have a column for each vertex."""
    excess = 0
    if form.lanes:
        whole = from_digits(np.abs(digits[-form.lowest :]).sum(axis=1).tolist(), form.base)
        fractions = int(np.count_nonzero(digits[: -form.lowest].any(axis=0)))
        excess = whole + fractions - digits.shape[1] * magnitude(form.default)
    is_used = form.is_used and (form.lanes > 0 or form.floating)
    return Measure(form.name, form.default, Kind(form.floating, form.places), excess, is_used)


def tabulate(
    name: str | None, default: Any, weights: dict[int, Any], labels: Sequence[Any]
) -> tuple[MeasureFormat, Array]:
    """Return the lanes of a measure over these vertices. `weights` go by position among them."""
    vertices = len(labels)
    kind = kind_with(INTEGERS, [default, *weights.values()])
    default, *values = (suited(weight, kind) for weight in [default, *weights.values()])
    magnitudes = list(map(magnitude, values))
    Measure(name, default, kind, 0, True).check(1, "the default", default)
    excess = sum(magnitudes) - len(values) * magnitude(default)
    if vertices:
        heaviest = list(weights)[magnitudes.index(max(magnitudes))] if weights else vertices - 1
        measure = Measure(name, default, kind, excess, True)
        measure.check(vertices, labels[heaviest], weights.get(heaviest, default))
    base = BINARY if kind.places is None else DECIMAL
    lowest, highest = places_of([default, *values], base)
    is_count = name is None and not weights and kind.is_integer and default == 1
    lanes = 0 if is_count else highest - lowest + 1
    form = MeasureFormat(name, default, kind.floating, lowest, lanes, base, kind.places)
    span = Span(1, lanes, lowest, base)
    table = np.empty((lanes, vertices), np.int64)
    for lane, digit in enumerate(to_digits(units_of(default, span), span)):
        table[lane].fill(digit)
    if weights:
        digits = np.array([to_digits(units_of(value, span), span) for value in values], np.int64)
        for lane in range(lanes):
            table[lane].put(list(weights), digits[:, lane])
    return form, table


def lay_out(forms: Sequence[MeasureFormat]) -> tuple[list[int], tuple[Span, ...]]:
    """Return a new vertex's digit in each lane, and the lanes of each measure."""
    default = [1]
    spans = []
    for form in forms:
        spans.append(span := form.span(len(default)))
        if form.lanes:
            default += to_digits(units_of(form.default, span), span)
    return default, tuple(spans)


def formats_of(measures: Sequence[Measure], spans: Sequence[Span]) -> list[MeasureFormat]:
    return [
        MeasureFormat(
            *(measure.name, measure.default, measure.kind.floating),
            *(span.lowest, span.first and span.lanes, span.base),
            *(measure.kind.places, measure.is_used),
        )
        for measure, span in zip(measures, spans, strict=False)
    ]


def reformatted(sums: Sums, forms: Sequence[MeasureFormat]) -> Sums:
    """Return a copy with the lanes of these measures. Those that are new hold zeros."""
    origins = [0]
    for position, form in enumerate(forms):
        old = sums.spans[position] if position < len(sums.spans) else Span(0, 0, 0)
        for place in range(form.lowest, form.lowest + form.lanes):
            is_kept = 0 <= place - old.lowest < old.lanes
            origins.append(old.first + place - old.lowest if is_kept else -1)
    return sums.rearranged(origins, *lay_out(forms))


def widened(sums: Sums, measures: Sequence[Measure], position: int, weight: Any) -> Sums:
    """Return sums in which one measure has a lane for each digit of a weight: these, if it has."""
    span = sums.spans[position]
    lowest, highest = places_of((weight,), span.base)
    lowest = min(lowest, span.lowest)
    lanes = max(highest + 1, span.lowest + span.lanes) - lowest
    if lanes == span.lanes and (span.first or weight == 1):
        return sums
    forms = formats_of(measures, sums.spans)
    forms[position] = forms[position]._replace(lowest=lowest, lanes=lanes)
    return reformatted(sums, forms)


def in_base(sums: Sums, measures: Sequence[Measure], position: int, base: int) -> Sums:
    """Return a copy whose weights of one measure, all integers, have another base. Recount it."""
    span = sums.spans[position]
    old = array_of(sums.weight)[span.first : span.first + span.lanes]
    weights = numbers(old, span, INTEGERS)
    forms = formats_of(measures, sums.spans)
    _, highest = places_of((int(np.abs(weights).max()), forms[position].default), base)
    forms[position] = forms[position]._replace(lowest=0, lanes=highest + 1, base=base)
    copy = reformatted(sums, forms)
    rest, first = np.abs(weights), copy.spans[position].first
    for lane in range(first, first + highest + 1):
        rest, digits = np.divmod(rest, base)
        array_of(copy.weight)[lane] = np.sign(weights) * digits
    return copy
