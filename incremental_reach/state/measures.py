"""The weights of an index. Each *measure* has lanes of its own, and the first has no name."""

import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..core.structures.buffers import Array
from ..core.structures.graph import MAX_VERTICES
from ..core.structures.sums import Span, Sums
from ..errors import LimitError, shown
from .digits import exact, exact_of, from_digits, places, to_digits

_INT_LIMIT = exact(2**63 - 1)
_FLOAT_LIMIT = exact(sys.float_info.max)


class MeasureFormat(NamedTuple):
    """How a measure is kept. With no `lanes`, every weight is 1 and the counts serve."""

    name: str | None
    default: float
    floating: bool
    lowest: int
    lanes: int


class Measure:
    """Keeps the summed magnitudes of one measure's weights in range, so no total can overflow.

    Immutable. `excess` is that sum less the default's magnitude for each vertex, so a new vertex
    of default weight changes nothing here: it only has to fit in `room`.
    """

    def __init__(self, name: str | None, default: float, floating: bool, excess: int) -> None:
        self.name = name
        self.default = default
        self.floating = floating
        self._excess = excess
        self._each = abs(exact(default))
        self._spare = (_FLOAT_LIMIT if floating else _INT_LIMIT) - excess
        room = self._spare // self._each if self._each else MAX_VERTICES
        self.room = max(0, min(room, MAX_VERTICES))

    def with_weight(self, weight: float, replaced: int) -> "Measure":
        """Return the measure once `weight` has taken the place of the exact weight `replaced`."""
        excess = self._excess + abs(exact(weight)) - abs(replaced)
        return Measure(self.name, self.default, self.floating or isinstance(weight, float), excess)

    def check(self, vertices: int, vertex: object, weight: float) -> None:
        """Raise, blaming this vertex, if that many vertices are out of range."""
        if vertices * self._each > self._spare:
            limit = "the largest float" if self.floating else "int64"
            named = "" if self.name is None else f" in the measure {shown(self.name)}"
            raise LimitError(
                f"the weight {shown(weight)} of {shown(vertex)}{named} takes the sum of the "
                f"weights' magnitudes past {limit}"
            )


def measure_of(form: MeasureFormat, digits: Array) -> Measure:
    """Work out the range that these lanes use, which have a column for each vertex."""
    excess = 0
    if form.lanes:
        magnitude = exact_of(from_digits(np.abs(digits).sum(axis=1).tolist()), form.lowest)
        excess = magnitude - digits.shape[1] * abs(exact(form.default))
    return Measure(form.name, form.default, form.floating, excess)


def tabulate(
    name: str | None, default: float, weights: dict[int, float], labels: Sequence[Any]
) -> tuple[MeasureFormat, Array]:
    """Return the lanes of a measure over these vertices. `weights` go by position among them."""
    vertices = len(labels)
    floating = isinstance(default, float) or float in set(map(type, weights.values()))
    base = exact(default)
    exacts = [exact(weight) for weight in weights.values()]
    Measure(name, default, floating, 0).check(1, "the default", default)
    measure = Measure(name, default, floating, sum(map(abs, exacts)) - len(exacts) * abs(base))
    if vertices:
        heaviest = max(weights.items(), key=_magnitude, default=(vertices - 1, default))
        measure.check(vertices, labels[heaviest[0]], heaviest[1])
    lowest, highest = places([base, *exacts])
    is_count = name is None and not weights and not floating and default == 1
    lanes = 0 if is_count else highest - lowest + 1
    table = np.empty((lanes, vertices), np.int64)
    for lane, digit in enumerate(to_digits(base, lowest, lanes)):
        table[lane].fill(digit)
    if weights:
        digits = np.array([to_digits(value, lowest, lanes) for value in exacts], np.int64)
        for lane in range(lanes):
            table[lane].put(list(weights), digits[:, lane])
    return MeasureFormat(name, default, floating, lowest, lanes), table


def lay_out(forms: Sequence[MeasureFormat]) -> tuple[list[int], tuple[Span, ...]]:
    """Return a new vertex's digit in each lane, and the lanes of each measure."""
    default = [1]
    spans = []
    for form in forms:
        spans.append(Span(len(default), form.lanes, form.lowest) if form.lanes else Span(0, 1, 0))
        default += to_digits(exact(form.default), form.lowest, form.lanes)
    return default, tuple(spans)


def formats_of(measures: Sequence[Measure], spans: Sequence[Span]) -> list[MeasureFormat]:
    return [
        MeasureFormat(
            measure.name, measure.default, measure.floating, span.lowest, span.first and span.lanes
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


def widened(sums: Sums, measures: Sequence[Measure], position: int, weight: float) -> Sums:
    """Return sums in which one measure has a lane for each digit of a weight: these, if it has."""
    span = sums.spans[position]
    lowest, highest = places([exact(weight)])
    lowest = min(lowest, span.lowest)
    lanes = max(highest + 1, span.lowest + span.lanes) - lowest
    if lanes == span.lanes and (span.first or weight == 1):
        return sums
    forms = formats_of(measures, sums.spans)
    forms[position] = forms[position]._replace(lowest=lowest, lanes=lanes)
    return reformatted(sums, forms)


def _magnitude(item: tuple[int, float]) -> float:
    return abs(item[1])
