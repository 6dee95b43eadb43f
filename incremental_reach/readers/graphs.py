"""An edge file, with its weights, as a graph ready to count."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from ..errors import InputError, shown
from ..state.labels import LabelledGraph
from .driver import read_pairs
from .layout import Layout
from .lint import Lint
from .names import EDGES, WEIGHTS
from .parse.cells import plain_pairs
from .parse.pairs import Pairs
from .raw.source import Listener, Source, open_source
from .sniff.formats import format_of
from .sniff.operations import Logs
from .spelling.arrays import ArrayGuess, with_arrays_unpacked
from .spelling.ends import WATCHED, Ends
from .spelling.numbers import NumberGuess, joined_labels
from .weights import Cells, WeightColumn, is_total, read_weights

Weights = dict[str, float]


class ReadGraph(NamedTuple):
    edges: Any
    default_weight: float
    weights: Weights | None
    measures: dict[str, Weights]
    default_measure: float

    def to_index(self, cls: Any, **options: Any) -> Any:
        index = cls(self.edges, weights=self.weights, default_weight=self.default_weight, **options)
        index._add_measures(self.measures, self.default_measure, options["workers"])
        return index


def read_graph(
    edges: Any,
    layout: Layout,
    weights: Any,
    weights_layout: Layout,
    default_weight: float | None,
    listener: Listener,
    titles: dict[str, str] | None = None,
) -> ReadGraph:
    """Read an edge file. `weights` is a file, a mapping or None.

    `layout` gives the comment marks and the decimal mark of both files, and its sums are columns
    of the weights file if there is one. `titles` is given the vertices' names for people.
    """
    has_weights_file = weights is not None and not isinstance(weights, Mapping)
    if has_weights_file:
        shared = {"comment": layout.comment, "decimal": layout.decimal, "sums": layout.sums}
        layout, weights_layout = replace(layout, sums=()), replace(weights_layout, **shared)
    if len(weights_layout.columns or ()) > 2:
        raise InputError("a weights file has two columns to choose: name further ones with --sum")
    if isinstance(weights, str) and edges == weights == "-":
        raise InputError("the edges and the weights cannot both come from standard input")
    with open_source(edges, layout, EDGES, listener) as source:
        graph, sums = _read_edges(source, titles)
    columns: dict[Any, Any] = {} if weights is None else {None: weights}
    origin = "weights"
    if has_weights_file:
        with open_source(weights, weights_layout, WEIGHTS, listener) as other:
            origin, columns = other.name, read_weights(other, graph)
    for vertex in chain.from_iterable(columns.values()):
        graph.add_vertex(vertex)
    known = {}
    for name, column in (sums | columns).items():
        known[name] = {vertex: weight for vertex, weight in column.items() if weight is not None}
        lacking = _lacking(graph, known[name]) if default_weight is None else ""
        if lacking and name in columns:
            message = f"no {name or 'weight'} for {lacking}; --default-weight supplies one"
            raise InputError(f"{origin}: {message}")
        if lacking:
            message = f"took 0 for the {name} of {lacking}; --default-weight supplies another"
            source.notice(f"sum {name}", None, message)
    return ReadGraph(graph, default_weight, known.pop(None, None), known, default_weight or 0)


def _read_edges(source: Source, titles: dict[str, str] | None) -> tuple[LabelledGraph, Any]:
    graph, ends = LabelledGraph(), Ends()
    logs, arrays, lint = Logs(source, False), ArrayGuess(source), Lint(source, ends, True)
    sums = {name: WeightColumn(source, name) for name in source.layout.sums}
    parts = []
    for rows in read_pairs(source, format_of(source)):
        logs.see(rows.lines, rows.other_cells())
        pairs = plain_pairs(source, rows)
        known = len(graph.labels.names)
        graph.add_columns(pairs.firsts, pairs.seconds)
        parts.append(joined_labels(graph.labels.names[known:]))  # while they are in the cache
        ends.see(pairs, graph)
        arrays.see(rows, pairs)
        lint.see_rows(pairs)
        if titles is not None:
            titles.update(_titles(pairs))
        for name, column in sums.items():
            column.add(pairs, pairs.extras[name])
    joined = "".join(parts)
    del parts
    logs.refuse_any()

    # The rules about labels see the whole file, so that no count depends on where a row stands.
    if lists := arrays.arrays_among(graph.labels.names):
        graph = with_arrays_unpacked(graph, lists)
        joined = joined_labels(graph.labels.names)
        ends.targets |= WATCHED.intersection(chain.from_iterable(lists.values()))
    if total := _total_row(graph, [column.weights({}) for column in sums.values()]):
        source.notice("total", None, f"skipped {shown(total)}, the sum of the other rows")
        graph = graph.respelled({total: ""})
        joined = joined_labels(graph.labels.names)
    if spellings := NumberGuess(source, ends).spellings(graph, joined, ()):
        graph = graph.respelled(spellings)
    spellings[total] = ""

    lint.see_spellings(spellings)
    lint.see_labels(graph, joined, graph)
    lint.report(graph, has_ended=True)
    if not graph.graph.edge_count:
        source.notice("empty", None, "there are no edges in it")
    for column in sums.values():
        column.report_quantities()
    return graph, {name: column.weights(spellings) for name, column in sums.items()}


def _titles(pairs: Pairs) -> Iterable[tuple[str, str]]:
    """Where a table has a row for each vertex, its column `name` has the names for people."""
    named = [column for name, column in pairs.unread.items() if name.casefold() == "name"]
    if not named or pairs.table is None or pairs.table.columns.own is None:
        return pairs.titles
    rows = zip(pairs.own_ids(), named[0], strict=True)
    return ((vertex, str(name)) for vertex, name in rows if name)


def _total_row(graph: LabelledGraph, columns: list[Cells]) -> str:
    """Return the label of a row that has no edge and totals the summed columns, or ""."""
    if not columns:
        return ""
    for name in columns[0]:
        if any(is_total(name, column) for column in columns):
            has_edge = any(graph.labels.find(name) in ends for ends in graph.graph.edges())
            return "" if has_edge else name
    return ""


def _lacking(graph: LabelledGraph, weights: Weights) -> str:
    """Name the vertices that have no weight, if there are any."""
    if len(weights) == len(graph.labels.names):
        return ""
    first, *others = (vertex for vertex in graph.labels.names if vertex not in weights)
    return shown(first) + (f" and {len(others)} more" if others else "")
