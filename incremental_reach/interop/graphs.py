"""Graphs from arrays, data frames and NetworkX."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Set, Sized
from decimal import Decimal
from typing import Any, Protocol

import numpy as np

from ..errors import InputError, InputTypeError, LimitError, shown
from ..state.labels import LabelledGraph, as_pair, at_edge, is_missing, python_items, spelling
from ..support.checks import Array, Meter, check_graph_size, checked_kind, checked_quantity
from ..support.extras import is_instance
from .frames import (
    Column,
    column_values,
    frame_columns,
    is_column,
    refuse_missing_cells,
    refuse_reversed,
)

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


def gather(
    edges: Any, vertices: Any, meter: Meter, quantities: Any = None, kinds: Any = None
) -> LabelledGraph:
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
        quantities = _take_column(columns, "quantity", quantities)
        kinds = _take_column(columns, "kind", kinds)
        edges = _frame_pairs(columns)
    has_values = quantities is not None or kinds is not None
    if has_values:
        edges = [as_pair(edge, position) for position, edge in enumerate(edges)]
    gathered.add_vertices(_items(vertices), meter)
    gathered.add_vertices(declared, meter)
    gathered.add_edges(edges, expected, meter)
    if has_values:
        _gather_values(gathered, edges, quantities, kinds)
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


def networkx_values(graph: Any, attribute: str | None) -> list[Any] | None:
    """Return an attribute of each edge, unless none has it."""
    if attribute is None:
        return None
    values = [value for *_, value in graph.edges(data=attribute)]
    return values if any(value is not None for value in values) else None


def networkx_graph(nodes: Iterable[tuple[Any, dict[str, float]]], edges: Iterable[Any]) -> Any:
    import networkx

    graph = networkx.DiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(edges)
    return graph


def _gather_values(gathered: LabelledGraph, edges: list[Any], quantities: Any, kinds: Any) -> None:
    columns = []
    for name, given in (("quantities", quantities), ("kinds", kinds)):
        if isinstance(given, Mapping | Set):
            raise InputTypeError(f"{name} must have one value for each edge, in their order")
        columns.append([None] * len(edges) if given is None else listed(name, given))
        if len(columns[-1]) != len(edges):
            raise InputError(f"there are {len(edges)} edges, but {len(columns[-1])} {name}")
    for position, (pair, quantity, kind) in enumerate(zip(edges, *columns, strict=True)):
        try:
            quantity = None if quantity is None else checked_quantity(quantity)
            kind = None if is_missing(kind) else checked_kind(kind)
            gathered.add_values(pair[0], pair[1], quantity, kind)
        except InputError as error:
            raise at_edge(error, position, pair) from None


def _take_column(columns: list[Column], name: str, given: Any) -> Any:
    """Take a column of this name out of a frame that has the edges' ends besides."""
    names = [column.name for column in columns]
    if given is not None or len(columns) < 3 or name not in names:
        return given
    column = columns.pop(names.index(name))
    if name == "quantity":
        refuse_missing_cells([column], "edge", "fill in 1 where that is meant")
    return column.cells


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
            "pass frame[[source, target]]. Only `quantity` and `kind` may be beside them"
        )
    refuse_reversed(columns)
    source = shown(columns[0].name)
    remedy = f"for rows that declare a root, pass edges.dropna() and vertices=edges[{source}]"
    refuse_missing_cells(columns, "edge", remedy)
    sources, targets = (column_values(column.cells) for column in columns)
    _refuse_two_spellings([*sources, *targets])
    return zip(sources, targets, strict=True)


def _refuse_two_spellings(labels: list[Any]) -> None:
    """A reader of tables gives a column of ids as text if just one of them is no number."""
    types = set(map(type, labels))
    if str in types and not types.isdisjoint([int, float, Decimal]):
        texts = {label for label in labels if type(label) is str}
        for label in labels:
            if type(label) in (int, float, Decimal) and spelling(label) in texts:
                raise InputError(
                    f"the frame has both {shown(label)} and {shown(spelling(label))}, which would "
                    "be two vertices: give its columns one type, such as text"
                )
