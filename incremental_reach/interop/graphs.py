"""Graphs from arrays, data frames and NetworkX."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sized
from typing import Any, Protocol

import numpy as np

from ..errors import InputError, InputTypeError, LimitError, shown
from ..state.labels import LabelledGraph, python_items
from ..support.checks import Array, Meter, check_graph_size
from ..support.extras import is_instance
from .frames import Column, column_values, frame_columns, is_column, refuse_missing_cells

_ROWS_AT_A_TIME = 1 << 14


class Frame(Protocol):
    """A pandas data frame, as far as a type checker needs to know."""

    @property
    def iloc(self) -> Any: ...


class ArrowTable(Protocol):
    """A table of Polars, Arrow or DuckDB."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


class SparseMatrix(Protocol):
    def tocsr(self) -> Any: ...


def gather(edges: Any, vertices: Any, meter: Meter) -> LabelledGraph:
    """Collect `vertices`, then `edges` in any of the forms that the index takes."""
    if isinstance(edges, LabelledGraph):
        gathered, edges = edges, ()
    else:
        gathered = LabelledGraph()
    check_graph_size(_length("vertices", vertices), 0)
    declared: Iterable[Any] = ()
    if is_sparse_matrix(edges):
        order, edges = matrix_edges(edges)
        declared = range(order)
    elif is_instance(edges, "networkx", "Graph"):
        raise InputTypeError("edges is a NetworkX graph: use ReachabilityIndex.from_networkx")
    columns = frame_columns(edges)
    expected = _length("edges", edges if columns is None else columns[0].cells if columns else ())
    check_graph_size(0, expected)
    if isinstance(edges, np.ndarray):
        edges = _array_pairs(np.asarray(edges))
    elif columns is not None:
        edges = _frame_pairs(columns)
    gathered.add_vertices(_items(vertices), meter)
    gathered.add_vertices(declared, meter)
    gathered.add_edges(edges, expected, meter)
    return gathered


def gather_adjacency(mapping: Any, vertices: Any) -> LabelledGraph:
    """Collect `{vertex: targets}`: the `vertices`, then the keys, then the targets."""
    if not isinstance(mapping, Mapping):
        raise InputTypeError(f"expected a mapping from vertices to targets, not {shown(mapping)}")
    gathered = gather((), vertices, Meter())
    gathered.add_vertices(mapping, Meter())
    for source, targets in mapping.items():
        if type(targets) not in (list, set, tuple, frozenset):  # spares making the message
            targets = listed(f"mapping[{shown(source)}]", targets)
        for target in targets:
            gathered.add_edge(source, target)
    return gathered


def listed(name: str, vertices: Any) -> list[Any]:
    """Check that an argument is a collection of vertices, and not one by itself."""
    check_graph_size(_length(name, vertices), 0)
    return list(_items(vertices))


def is_sparse_matrix(graph: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(graph))


def matrix_edges(matrix: Any) -> tuple[int, Array]:
    """Return a square sparse matrix's order, and its nonzero entries as (row, column) edges."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    check_graph_size(matrix.shape[0], matrix.nnz)
    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    return matrix.shape[0], np.stack(entries.nonzero(), axis=1)


def check_edge_array(edges: Array, kinds: str) -> None:
    """Check for shape (m, 2) and one of these dtype kinds. An empty list has neither."""
    if edges.shape in ((0,), (0, 2)):
        return
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise InputError(f"an edge array must have shape (m, 2), not {edges.shape}")
    if edges.dtype.kind not in kinds:
        raise InputTypeError(f"an edge array must hold integers, not {edges.dtype}")
    check_graph_size(0, len(edges))


def networkx_weights(graph: Any, attribute: str | None) -> dict[Any, Any] | None:
    """Check a NetworkX graph, and return the weights of the nodes that have the attribute."""
    if not is_instance(graph, "networkx", "Graph"):
        raise InputTypeError(f"expected a NetworkX DiGraph, not {shown(graph)}")
    if not graph.is_directed():
        raise InputError(
            "the graph is undirected: pass graph.to_directed() to follow each edge both ways, "
            "or build a networkx.DiGraph"
        )
    if attribute is None:
        return None
    weights = {node: data[attribute] for node, data in graph.nodes(data=True) if attribute in data}
    if len(graph) and not weights:
        raise InputError(f"no node has the attribute {shown(attribute)}; weights are on nodes")
    return weights


def networkx_graph(nodes: Iterable[tuple[Any, dict[str, float]]], edges: Iterable[Any]) -> Any:
    import networkx

    graph = networkx.DiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(edges)
    return graph


def _items(items: Any) -> Any:
    return column_values(items) if is_column(items) else python_items(items)


def _length(name: str, items: Any) -> int:
    """Check that an argument is a collection, and return its length, or 0 if it has none."""
    iterable = isinstance(items, Iterable) or hasattr(items, "__getitem__")
    if not iterable or isinstance(items, str | bytes) or getattr(items, "ndim", 1) == 0:
        raise InputTypeError(f"{name} must be a collection or an iterator, not {shown(items)}")
    try:
        return len(items) if isinstance(items, Sized) else 0
    except OverflowError:
        raise LimitError(f"{name}, {shown(items)}, is past the limit on a graph's size") from None


def _array_pairs(edges: Array) -> Iterator[tuple[Any, Any]]:
    check_edge_array(edges, "iuOSTU")
    for start in range(0, len(edges), _ROWS_AT_A_TIME):
        yield from zip(*edges[start : start + _ROWS_AT_A_TIME].T.tolist(), strict=True)


def _frame_pairs(columns: list[Column]) -> Iterator[tuple[Any, Any]]:
    if len(columns) != 2:
        raise InputError(
            f"an edge frame must have two columns, not {shown([name for name, _ in columns])}: "
            "pass frame[[source, target]]"
        )
    source = shown(columns[0].name)
    remedy = f"for rows that declare a root, pass edges.dropna() and vertices=edges[{source}]"
    refuse_missing_cells(columns, "edge", remedy)
    return zip(column_values(columns[0].cells), column_values(columns[1].cells), strict=True)
