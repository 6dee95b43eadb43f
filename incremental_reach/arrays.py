"""Counts for a graph given as an array, with no index kept."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError, InputTypeError
from .interop.cluster import checked_workers
from .interop.frames import frame_as_array, in_order_of_index
from .interop.graphs import check_edge_array, is_sparse_matrix, matrix_edges
from .state.tables import estimate_once, sum_once
from .support.checks import (
    Array,
    Method,
    Mode,
    Progress,
    check_graph_size,
    check_method,
    check_mode,
    checked_meter,
    checked_number,
    checked_size,
)

_LEAST_ERROR = 0.001  # a million ranks, whose sum still fits in fixed point


def count_reachable(
    graph: Any,
    *,
    n: int | None = None,
    weights: ArrayLike | None = None,
    mode: Mode = "out",
    method: Method = "auto",
    workers: Any = None,
    progress: Progress | None = None,
) -> Array:
    """Return how many vertices each vertex reaches, itself included.

    Parameters
    ----------
    graph
        An (m, 2) integer array or frame of edges among the vertices 0 to n - 1, or a square
        SciPy sparse matrix whose nonzero entries are edges from row to column.
    n
        The number of vertices. By default the matrix's order, else the number of weights, else
        one more than the largest id.
    weights
        One number for each vertex, or an (n, k) table with k for each. With them the result
        holds totals instead of counts, in the same shape. Those of pandas go by their index.
    mode, method, workers, progress
        As for `ReachabilityIndex`.

    Returns
    -------
    An array of int64, or of float64 or of `Decimal` objects if the weights are such.

    Raises
    ------
    InputError
        For a bad argument, such as an id that is out of range.

    Examples
    --------
    >>> count_reachable([[0, 1], [0, 2], [1, 3], [2, 3]]).tolist()
    [4, 2, 2, 1]
    """
    check_method(method)
    meter, crew = checked_meter(progress), checked_workers(workers)
    sums = sum_once(*_checked_graph(graph, n, weights, mode), method, meter, crew)
    meter.finish()
    return sums


def estimate_reachable(
    graph: Any,
    *,
    error: float = 0.05,
    seed: int = 0,
    n: int | None = None,
    weights: ArrayLike | None = None,
    mode: Mode = "out",
    workers: Any = None,
    progress: Progress | None = None,
) -> Array:
    """Estimate what `count_reachable` returns, as floats with no bias, in near-linear time.

    Parameters
    ----------
    error
        The relative standard error, from 0.001 to 1. Halving it takes four times as long.
    seed
        The same seed gives the same estimates, with any `workers`.
    graph, n, weights, mode, workers, progress
        As for `count_reachable`. No weight may be negative.

    Raises
    ------
    InputError
        For a bad argument, such as an id that is out of range.

    Examples
    --------
    >>> bool(900 < estimate_reachable([(v, v + 1) for v in range(999)], error=0.02)[0] < 1100)
    True
    """
    if not _LEAST_ERROR <= (error := checked_number("error", error)) <= 1:
        raise InputError(f"error must be from {_LEAST_ERROR} to 1, such as 0.05, not {error}")
    ranks, seed = math.ceil(error**-2) + 2, checked_size("seed", seed)
    meter, crew = checked_meter(progress), checked_workers(workers)
    sums = estimate_once(*_checked_graph(graph, n, weights, mode), ranks, seed, meter, crew)
    meter.finish()
    return sums


def _checked_graph(
    graph: Any, n: int | None, weights: ArrayLike | None, mode: Mode
) -> tuple[Array, Array, int, Array | None]:
    """Return the tails and heads in the counted direction, the vertices' number and weights."""
    check_mode(mode)
    n = None if n is None else checked_size("n", n)
    if is_sparse_matrix(graph):
        order, graph = matrix_edges(graph)
        if n is not None and n < order:
            raise InputError(f"n is {n}, but the matrix has {order} rows")
        n = order if n is None else n
    edges = _as_array("graph", graph)
    check_edge_array(edges, "iu")
    table = None if weights is None else _weight_array(weights, n)
    n = _vertex_count(edges, n, table)
    tails, heads = np.ascontiguousarray(edges.reshape(-1, 2).T, np.int32)
    return (heads, tails, n, table) if mode == "in" else (tails, heads, n, table)


def _as_array(name: str, value: Any) -> Array:
    value = frame_as_array(name, value)
    try:
        return np.asarray(value)
    except ValueError as error:
        raise InputError(f"{name} is not a regular array: {error}") from None


def _vertex_count(edges: Array, n: int | None, weights: Array | None) -> int:
    lowest, highest = (int(edges.min()), int(edges.max())) if edges.size else (0, -1)
    if n is None:
        n = max(highest + 1, 0) if weights is None else len(weights)
    check_graph_size(n, len(edges))
    if lowest < 0 or highest >= n:
        culprit = lowest if lowest < 0 else highest
        row = int(np.argmax((edges == culprit).any(axis=1)))
        why = "" if weights is None else f", as weights has shape {weights.shape}"
        raise InputError(f"edge {row} has the id {culprit}, but ids must be in range({n}){why}")
    return n


def _weight_array(weights: ArrayLike, n: int | None) -> Array:
    array = _as_array("weights", in_order_of_index(weights))
    if array.ndim not in (1, 2) or n not in (None, len(array)) or array.shape[1:] == (0,):
        rows = "n" if n is None else n
        raise InputError(f"weights must have shape ({rows},) or ({rows}, k), not {array.shape}")
    check_graph_size(len(array), 0)
    if isinstance(weights, list | tuple) and weights:
        return np.array(weights, object)  # NumPy would turn large integers into floats
    if array.dtype.kind not in "biufO":
        raise InputTypeError(f"weights must be numbers, not {array.dtype}")
    return array
