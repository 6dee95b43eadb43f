"""The users' vertex labels, and the ids that stand for them in the core."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any

import numpy as np

from ..core.structures.buffers import Array, IntList
from ..core.structures.graph import MAX_EDGES, MAX_VERTICES, Graph
from ..core.structures.meter import Meter
from ..errors import InputError, InputTypeError, UnknownVertexError, shown
from ..support.checks import check_graph_size
from .edge_values import key_of_edge
from .ids import Ids
from .measures import added

_NONE = object()


class Labels:
    """`names[id]` is a vertex's label. Only the live vertices can be found."""

    def __init__(self, names: list[Any]) -> None:
        self.names = names
        self._recent = _NONE
        self._recent_id = -1
        self._ids = Ids(names, len(names))
        for vertex in range(len(names)):
            if self.find(names[vertex]) >= 0:
                raise InputError("the stored index has a vertex twice")
            self._ids.enter(vertex)

    def find(self, label: Any) -> int:
        """Return a label's id, or -1."""
        if label is self._recent:
            return self._recent_id
        if type(label) is str or type(label) is int:
            return self._ids.find(label)
        try:
            return self._ids.find(label)
        except TypeError as error:
            raise InputTypeError(f"{shown(label)} cannot be a vertex: {error}") from None

    def prefetch(self, label: Any) -> None:
        """Let other work hide the wait for memory that `find` would have."""
        if type(label) is str:
            self._ids.prefetch(label)

    def id_of(self, label: Any) -> int:
        vertex = self.find(label)
        if vertex < 0:
            raise UnknownVertexError(label)
        return vertex

    def expect(self, label: Any, vertex: int) -> None:
        """Let `find` know this very object without a look-up, as its count is often read next."""
        self._recent = label
        self._recent_id = vertex

    def remove(self, vertex: int) -> None:
        self._recent = _NONE
        self._ids.remove(vertex)

    def check_new(self, label: Any) -> None:
        if type(label) is not str and type(label) is not int and is_missing(label):
            raise InputError(f"{shown(label)} cannot be a vertex: it stands for a missing value")

    def ids_of(self, labels: Iterable[Any]) -> IntList:
        vertices = IntList()
        for label in labels:
            vertices.push(self.id_of(label))
        return vertices

    def name(self, vertex: int, label: Any) -> None:
        while len(self.names) < vertex:  # ids that a failed update took
            self.names.append(None)
        if vertex == len(self.names):
            self.names.append(label)
        else:
            self.names[vertex] = label
        try:
            self._ids.enter(vertex)
        except Exception:  # its hash has failed, and would fail an undo too
            self.names[vertex] = None
            raise

    def of(self, vertices: Array) -> list[Any]:
        names = self.names
        ids = np.ascontiguousarray(vertices, np.int32).data
        return [names[ids[i]] for i in range(len(ids))]

    def set_of(self, vertices: IntList) -> set[Any]:
        return {self.names[vertices.items[i]] for i in range(vertices.size)}

    def undo(self, history: IntList, size: int) -> None:
        """Take back the additions and removals in the graph's history past this size."""
        self._recent = _NONE
        for i in range(history.size - 2, size - 1, -2):
            vertex = max(history.items[i], ~history.items[i])
            if history.items[i + 1] < 0 and vertex < len(self.names):
                if history.items[i] < 0:
                    self._ids.enter(vertex)
                else:
                    self._ids.remove(vertex)

    def forget_retired(self, graph: Graph) -> None:
        for i in range(graph.retired.size):
            vertex = graph.retired.items[i]
            if graph.birth[vertex] <= 0 and vertex < len(self.names):
                self.names[vertex] = None


class LabelledGraph:
    """Checked vertices and distinct edges, gathered before any index is touched."""

    def __init__(self) -> None:
        self.labels = Labels([])
        self.graph = Graph(0, np.empty(0, np.int32), np.empty(0, np.int32))
        self.values: dict[int, tuple[Any, Any]] = {}
        """By an edge's key, its quantity and its kind. Either is None if it was not given."""

    def __contains__(self, label: object) -> bool:
        return self.labels.find(label) >= 0

    def __iter__(self) -> Iterator[Any]:
        return iter(self.labels.names)

    def __len__(self) -> int:
        return len(self.labels.names)

    def add_vertex(self, label: Any) -> int:
        vertex = self.labels.find(label)
        if vertex < 0:
            self.labels.check_new(label)
            if self.graph.vertex_count >= MAX_VERTICES:
                check_graph_size(self.graph.vertex_count + 1, 0)
            vertex = self.graph.add_vertex()
            self.graph.forget_history()
            self.labels.name(vertex, label)
        return vertex

    def add_edge(self, source: Any, target: Any) -> None:
        known = self.graph.vertex_count
        tail = self.add_vertex(source)
        self._link(tail, self.add_vertex(target), known)

    def add_values(self, source: Any, target: Any, quantity: Any, kind: Any) -> None:
        """Take those of an edge that is here. If it comes again its quantities add up."""
        key = key_of_edge(self.labels.find(source), self.labels.find(target))
        if key in self.values:
            earlier, earlier_kind = self.values[key]
            if kind != earlier_kind:
                raise InputError(
                    f"it is of the kind {shown(kind)}, and earlier of the kind "
                    f"{shown(earlier_kind)}, but an edge has one kind: keep one of them"
                )
            if earlier is not None or quantity is not None:
                quantity = added(*[1 if one is None else one for one in (earlier, quantity)])
        self.values[key] = quantity, kind

    def add_columns(self, sources: list[str], targets: list[str]) -> None:
        """Add many edges between text labels. An empty one is no vertex, and makes no edge."""
        tail, previous = -1, ""
        for row in range(min(len(sources), len(targets))):
            known = self.graph.vertex_count
            source, target = sources[row], targets[row]
            if source != previous:  # files tend to repeat a source
                tail, previous = self.add_vertex(source) if source else -1, source
            head = self.add_vertex(target) if target else -1
            if tail >= 0 and head >= 0:
                self._link(tail, head, known)

    def respelled(self, spellings: dict[str, str]) -> "LabelledGraph":
        """Return the graph with some text labels replaced, as `add_columns` would take them."""
        names = [spellings.get(name, name) for name in self.labels.names]
        graph = LabelledGraph()
        graph.add_columns(names, [""] * len(names))
        tails, heads = self.graph.edges()
        graph.add_columns([names[v] for v in tails.tolist()], [names[v] for v in heads.tolist()])
        return graph

    def add_vertices(self, labels: Iterable[Any], meter: Meter) -> None:
        for label in labels:
            if self.add_vertex(label) & 0xFFFF == 0xFFFF:
                meter.tick()

    def add_edges(self, pairs: Iterable[Any], expected: int, meter: Meter) -> None:
        for position, pair in enumerate(pairs):
            pair = as_pair(pair, position)
            try:
                self.add_edge(pair[0], pair[1])
            except InputError as error:
                raise at_edge(error, position, pair) from None
            if position & 0xFFFF == 0xFFFF:
                meter.tick(position if expected else 0, expected)

    def _link(self, tail: int, head: int, known: int) -> None:
        """Add an edge unless it is there. It cannot be if an end is past the `known` vertices."""
        if max(tail, head) >= known or self.graph.find_edge(tail, head) < 0:
            if self.graph.edge_count >= MAX_EDGES:
                check_graph_size(0, self.graph.edge_count + 1)
            self.graph.add_edge(tail, head)
            self.graph.forget_history()


def python_items(items: Any) -> Any:
    """Give an array's items as Python values. Anything else passes."""
    if not isinstance(items, np.ndarray):
        return items
    values = items.tolist()
    if items.dtype.kind in "mM" and int in map(type, values):
        # Python's own types are too coarse, and `tolist` has fallen back on bare integers.
        pandas = sys.modules.get("pandas")
        is_as_in_frames = np.datetime_data(items.dtype)[0] == "ns"
        return pandas.Index(items).tolist() if pandas and is_as_in_frames else list(items)
    return values


def is_missing(label: Any) -> bool:
    try:
        return label is None or bool(label != label)
    except (TypeError, ArithmeticError):  # pandas.NA and a signalling NaN refuse to say
        return True
    except ValueError:  # an array
        return False


def spelling(label: Any) -> Any:
    """Return what two labels share if one is the other in another type."""
    if isinstance(label, bytes):
        return label.decode(errors="replace")
    if isinstance(label, float) and label.is_integer():
        label = int(label)
    try:
        return str(label)
    except ValueError:  # an integer that is too long to print
        return label


def at_edge(error: InputError, position: int, pair: tuple[Any, Any]) -> InputError:
    return type(error)(f"edge {position}, {shown(pair)}: {error}")


def as_pair(edge: Any, position: int) -> tuple[Any, Any]:
    if type(edge) is tuple and len(edge) == 2:
        return edge
    if type(edge) is not list:
        # Text has items and a set has two, but neither is meant as a source and a target.
        if isinstance(edge, str | bytes | Set | Mapping) or not isinstance(edge, Iterable):
            raise InputTypeError(f"edge {position} is {shown(edge)}, not a (source, target) pair")
        if isinstance(edge, np.ndarray):
            edge = python_items(np.atleast_1d(edge))
    try:
        source, target = edge
    except ValueError:
        raise InputError(f"edge {position} is {shown(edge)}, not a pair of two vertices") from None
    return source, target
