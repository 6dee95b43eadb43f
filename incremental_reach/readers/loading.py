"""An edge file, with its weights, as a graph ready to count."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from ..errors import InputError, shown
from ..state.labels import LabelledGraph
from .driver import read_pairs
from .formats import format_of
from .labels import Labels
from .layout import OWN_OF_WEIGHTS, Layout
from .pairs import Pairs
from .source import Listener, Source, open_source
from .unread import Unread
from .weights import Numbers, Weights, drop_total, spellings_in_weights, totals_among

_SHARED = ("comment", "decimal", "sums", "missing", "exact_labels", "repeats", "ignore_case")


class ReadGraph(NamedTuple):
    edges: Any
    default_weight: Any
    weights: Weights | None
    measures: dict[str, Weights]
    default_measure: Any

    def round_quantities(self) -> None:
        values = self.edges.values
        values |= {key: (float(q), None) for key, (q, _) in values.items() if type(q) is not int}

    def to_index(self, cls: Any, **options: Any) -> Any:
        index = cls(self.edges, weights=self.weights, default_weight=self.default_weight, **options)
        index._add_measures(self.measures, self.default_measure, options["workers"])
        return index


def read_graph(
    edges: Any,
    layout: Layout,
    weights: Any,
    weights_layout: Layout,
    default_weight: Any,
    listener: Listener,
    titles: dict[str, str] | None = None,
) -> ReadGraph:
    """Read an edge file. `weights` is a file, a mapping or None.

    The sums of `layout` are columns of the weights file if there is one. `titles` is given the
    vertices' names for people.
    """
    has_weights = weights is not None or bool(layout.sums)
    has_weights_file = weights is not None and not isinstance(weights, Mapping)
    if has_weights_file:
        options = {name: getattr(layout, name) for name in _SHARED}
        options |= {name: getattr(weights_layout, name) for name in OWN_OF_WEIGHTS}
        layout, weights_layout = replace(layout, sums=()), Layout(role="weights", **options)
    if len(weights_layout.columns or ()) > 2:
        raise InputError("a weights file has two columns to choose: name further ones as sums")
    if isinstance(weights, str) and edges == weights == "-":
        raise InputError("the edges and the weights cannot both come from standard input")
    with open_source(edges, layout, listener) as source:
        graph, columns = _read_edges(source, has_weights, default_weight, titles)
    if has_weights_file:
        with open_source(weights, weights_layout, listener, graph) as source:
            columns = _read_weights(source, graph)
    elif weights is not None:
        columns[None] = weights
    for vertex in chain.from_iterable(columns.values()):
        graph.add_vertex(vertex)
    known = {}
    for name, column in columns.items():
        known[name] = {vertex: weight for vertex, weight in column.items() if weight is not None}
        if default_weight is None and len(known[name]) < len(graph):
            first, *others = (vertex for vertex in graph if vertex not in known[name])
            if layout.path and not any(vertex in column for vertex in [first, *others]):
                known[name] |= dict.fromkeys([first, *others], 0)  # prefixes that have no row
                continue
            more = f" and {len(others)} more" if others else ""
            evidence = f"there is no {name or 'weight'} for {shown(first)}{more}"
            raise source.ask(None, evidence, f"{source.flags(default_weight=0)} or another")
    return ReadGraph(graph, default_weight, known.pop(None, None), known, default_weight or 0)


def _read_edges(
    source: Source, has_weights: bool, default_weight: Any, titles: dict[str, str] | None
) -> tuple[LabelledGraph, dict[Any, Weights]]:
    if isinstance(source.layout.log, str):
        raise source.error(None, "only the command stream applies a log")
    graph = LabelledGraph()
    labels, unread = Labels(source, graph), Unread(source, has_weights)
    numbers = Numbers(source, source.layout.sums, default_weight)
    for rows in read_pairs(source, format_of(source)):
        numbers.see(rows)
        pairs = rows.with_single_targets()
        labels.see(pairs)
        unread.see(pairs)
        graph.add_columns(pairs.firsts, pairs.seconds)
        if titles is not None:
            titles.update(_titles(pairs))
    names = graph.labels.names
    footer = labels.footer(graph)
    spellings = labels.spellings([v for v in names if v != footer] if footer else names, graph)
    labels.check_pointers()
    unread.check(graph)
    if spellings or footer:
        graph = graph.respelled(spellings | {footer or "": ""})
    columns = numbers.read(spellings, graph)
    if footer:
        drop_total(source, footer, columns.values())
    return graph, columns


def _read_weights(source: Source, graph: LabelledGraph) -> dict[Any, Weights]:
    """Return the columns that are named to be summed, and under None the column of weights."""
    layout = source.layout
    numbers = Numbers(source, [None] * bool(layout.columns or not layout.sums) + layout.sums, None)
    for pairs in read_pairs(source, format_of(source)):
        numbers.see(pairs)
    names = numbers.labels()
    columns = numbers.read(spellings_in_weights(source, names, graph), graph)
    for label in totals_among(source, names, graph):
        drop_total(source, label, columns.values())
    return columns


def _titles(pairs: Pairs) -> Iterable[tuple[str, str]]:
    """Where a table has a row for each vertex, its column `name` has the names for people."""
    named = [column for name, column in pairs.unread.items() if str(name).casefold() == "name"]
    if not named or pairs.reading is None or pairs.reading.own is None:
        return pairs.titles
    rows = zip(pairs.own_ids(), named[0], strict=True)
    return ((vertex, str(name)) for vertex, name in rows if name)
