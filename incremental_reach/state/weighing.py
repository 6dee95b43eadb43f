"""Changing one vertex's weight, as a part of an update."""

from typing import Any

import numpy as np

from .digits import BINARY, DECIMAL, INTEGERS, Kind, number, numbers, to_digits, units_at, units_of
from .measures import Measure, in_base, suited, widened
from .notes import WEIGHT
from .state import State


def weigh(state: State, vertex: int, position: int, weight: Any) -> None:
    """Give a vertex a checked weight in one measure."""
    engine, before = state.engine, state.measures[position]
    old = exact_weight(state, vertex, position)
    weight = suited(weight, before.kind)
    measure = before.with_weight(weight, old)
    measure.check(engine.graph.vertex_count, state.labels.names[vertex], weight)
    if measure.kind is not before.kind and before.kind.is_integer:
        _leave_integers(state, position, measure.kind)
    _replace_measure(state, position, measure)
    sums = widened(engine.sums(), state.measures, position, weight)
    engine.replace_sums(sums)
    state.savepoints.inverses.append((_put_weight, vertex, position, old))
    _put_weight(state, vertex, position, weight)


def forget_weights(state: State, vertex: int) -> None:
    """Free the range that a vertex which is about to go has taken."""
    sums = state.engine.sums()
    differing = 0
    for lane in range(1, sums.lanes):
        differing += sums.weight[lane, vertex] != sums.default[lane]
    if differing:
        for position in range(len(state.measures)):
            measure, old = state.measures[position], exact_weight(state, vertex, position)
            _replace_measure(state, position, measure.with_weight(measure.default, old))


def exact_weight(state: State, vertex: int, position: int) -> Any:
    """Return a weight with no rounding: an int, or else a float or a `Decimal`."""
    span, kind = state.span(position), state.measures[position].kind
    units = units_at(state.engine.sums().weight, span, vertex)
    if kind.places is not None:
        return number(units, span, Kind(False, kind.places) if kind.floating else kind)
    return number(units, span, kind if units % span.scale else INTEGERS)


def report_rounded_totals(state: State, position: int) -> None:
    """Report the integer totals that change by becoming floats."""
    if state.feed is not None:
        vertices = state.counted().graph.vertices()
        span = state.span(position)
        table = state.engine.reach_table(vertices, span.first, span.lanes)
        magnitudes = np.abs(numbers(table, span, INTEGERS)).astype(np.uint64)
        rounded = vertices.compress(magnitudes.astype(float).astype(np.uint64) != magnitudes)
        state.feed.note(rounded.tolist())


def _leave_integers(state: State, position: int, kind: Kind) -> None:
    if kind.floating:
        report_rounded_totals(state, position)
    base = BINARY if kind.places is None else DECIMAL
    if state.span(position).base != base:
        engine = state.counted()
        engine.write_out_gains()
        engine.recount_in(in_base(engine.sums(), state.measures, position, base))


def _put_weight(state: State, vertex: int, position: int, weight: Any) -> None:
    if state.engine.graph.birth[vertex] > 0:  # an undo may have taken the vertex away again
        span = state.span(position)
        state.note(vertex, WEIGHT)
        state.engine.set_weight(vertex, span.first, to_digits(units_of(weight, span), span))


def _replace_measure(state: State, position: int, measure: Measure) -> None:
    state.measures = (*state.measures[:position], measure, *state.measures[position + 1 :])
