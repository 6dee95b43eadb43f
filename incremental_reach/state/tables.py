"""Sums over a graph of plain ids, with weights in an array and no index kept."""

from typing import Any

import numpy as np

from ..core.batch.condense import NumberedDag
from ..core.batch.estimates import estimate
from ..core.batch.solve import solve
from ..core.batch.workers import Workers
from ..core.structures.buffers import Array, array_of
from ..core.structures.meter import Meter
from ..errors import InputError, LimitError
from ..support.checks import Method, checked_weight
from .digits import Kind, floats_to_digits, numbers
from .measures import MeasureFormat, measure_of, tabulate


def sum_once(
    tails: Array,
    heads: Array,
    vertices: int,
    weights: Array | None,
    method: Method,
    meter: Meter,
    workers: Workers,
) -> Array:
    """Return the counts, or totals in the shape of `weights`: one or a row for each vertex."""
    ones = np.ones((1, vertices), np.int64)
    if weights is None:
        counts: Array = solve(tails, heads, ones, method, meter, workers).reach[0]
        return counts
    columns = [_lanes(column) for column in np.atleast_2d(weights.T)]
    table = np.concatenate([ones, *(digits for _, digits in columns)])
    reach = solve(tails, heads, table, method, meter, workers).reach
    # Integers go with floats as floats, and with decimals as they are.
    has_decimals = any(form.places is not None for form, _ in columns)
    floating = not has_decimals and any(form.floating for form, _ in columns)
    totals = []
    first = 1
    for form, _ in columns:
        kind = Kind(floating or form.floating, form.places)
        column = numbers(reach[first : first + form.lanes], form.span(first), kind)
        totals.append(column.astype(object) if has_decimals else column)
        first += form.lanes
    return np.stack(totals, axis=1) if weights.ndim == 2 else totals[0]


def estimate_once(
    tails: Array,
    heads: Array,
    vertices: int,
    weights: Array | None,
    ranks: int,
    seed: int,
    meter: Meter,
    workers: Workers,
) -> Array:
    """Estimate what `sum_once` returns, from this many ranks for each vertex."""
    table: Any = np.ones(vertices) if weights is None else weights
    columns = [_floats(column) for column in np.atleast_2d(table.T)]
    meter.phase(0.2)
    dag = NumberedDag(vertices, tails, heads, meter)
    component = array_of(dag.component)
    totals = []
    for done, column in enumerate(columns):
        meter.phase(1 / (len(columns) - done))
        own = np.bincount(component, column, dag.size)
        totals.append(estimate(dag, own, ranks, seed, meter, workers).take(component))
    return np.stack(totals, axis=1) if table.ndim == 2 else totals[0]


def _floats(weights: Array) -> Array:
    if weights.dtype.kind == "O" or not np.isfinite(weights).all():
        weights = np.array([checked_weight(w, v) for v, w in enumerate(weights.tolist())], float)
    if (weights < 0).any():
        vertex = int(np.argmax(weights < 0))
        raise InputError(
            f"an estimate takes no negative weight, but {vertex} has {weights[vertex]}"
        )
    floats = weights.astype(float)
    with np.errstate(over="ignore"):
        if np.isinf(floats.sum()):
            raise LimitError("the sum of the weights is past the largest float")
    return floats


def _lanes(weights: Array) -> tuple[MeasureFormat, Array]:
    kind = weights.dtype.kind
    if kind in "biu" and np.abs(weights, dtype=np.float64).sum() < 2.0**61:
        # Far from overflow, and never to be updated: one lane holds whole weights.
        return MeasureFormat(None, 0, False, 0, 1), weights.astype(np.int64)[None]
    if kind == "f" and weights.itemsize <= 8 and np.isfinite(weights).all():
        digits, lowest = floats_to_digits(weights)
        form = MeasureFormat(None, 0.0, True, lowest, len(digits))
        if len(weights):
            heaviest = int(np.argmax(np.abs(weights)))
            measure_of(form, digits).check(len(weights), heaviest, float(weights[heaviest]))
        return form, digits
    checked = {v: checked_weight(weight, v) for v, weight in enumerate(weights.tolist())}
    return tabulate(None, 0.0 if kind == "f" else 0, checked, range(len(weights)))
