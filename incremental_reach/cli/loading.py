"""From the flags to an index: of an edge file, or from an index file."""

from argparse import Namespace
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, UnknownVertexError, shown
from ..index import ReachabilityIndex
from ..readers.layout import Layout
from ..readers.loading import ReadGraph, read_graph
from ..support.extras import optional
from .console import Console

Titles = dict[str, str]


def read_index(
    arguments: Namespace, console: Console, titles: Titles | None = None
) -> tuple[ReachabilityIndex[Any], list[Any]]:
    """Return the index, and the measures to show: None for the unnamed weight, and the sums.

    `titles` is given what the file calls its vertices for people.
    """
    layout = layout_of(arguments)
    with workers_of(arguments) as workers:
        if _is_stored(arguments):
            index = _in_mode_asked(arguments, _load(arguments, layout), layout.sums, workers)
            return index, [None] * index.has_weights + layout.sums
        graph, measures = _read_file(arguments, layout, console, titles)
        options = {"mode": arguments.mode or "out", "acyclic": bool(arguments.acyclic)}
        index = graph.to_index(
            ReachabilityIndex, progress=console.counting, workers=workers, **options
        )
    console.end_bar()
    return index, measures


def read_arrays(
    arguments: Namespace, console: Console, titles: Titles | None
) -> tuple[list[Any], Any, Any, dict[Any, Any]]:
    """Count nothing. Return the vertices, edges by position, mode, and each measure's weights."""
    layout = layout_of(arguments)
    if _is_stored(arguments):
        index = _load(arguments, layout)
        position = {vertex: at for at, vertex in enumerate(index)}
        edges = [(position[source], position[target]) for source, target in index.edges()]
        names = [None] * index.has_weights + layout.sums
        weights = {name: [index.weight(vertex, name) for vertex in position] for name in names}
        return list(position), edges, arguments.mode or index.mode, weights
    graph, names = _read_file(arguments, layout, console, titles)
    vertices = graph.edges.labels.names
    weights = {name: _column(graph, name) for name in names}
    return vertices, np.stack(graph.edges.graph.edges(), axis=1), arguments.mode or "out", weights


@contextmanager
def workers_of(arguments: Namespace) -> Iterator[Any]:
    if arguments.scheduler is None:
        yield arguments.workers
    else:
        distributed = optional("distributed", "--scheduler", "cluster")
        try:
            client = distributed.Client(arguments.scheduler, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler at {arguments.scheduler}: {error}") from error
        with client:
            yield client


def layout_of(arguments: Namespace, prefix: str = "") -> Layout:
    given = {field.name: getattr(arguments, prefix + field.name, None) for field in fields(Layout)}
    return Layout(**{name: value for name, value in given.items() if value is not None})


def vertex_named(index: Collection[Any], text: str) -> Any:
    """Find a vertex as it is printed. An index file may have labels that are not text."""
    if text in index:
        return text
    for vertex in index:
        if str(vertex) == text:
            return vertex
    raise UnknownVertexError(text)


def _is_stored(arguments: Namespace) -> bool:
    from ..store import is_index_file

    return arguments.edges != "-" and is_index_file(Path(arguments.edges))


def _read_file(
    arguments: Namespace, layout: Layout, console: Console, titles: Titles | None
) -> tuple[ReadGraph, list[Any]]:
    weights = arguments.weights, layout_of(arguments, "weights_"), arguments.default_weight
    graph = read_graph(arguments.edges, layout, *weights, console, titles)
    has_default = arguments.default_weight is not None and not layout.sums
    return graph, [None] * (graph.weights is not None or has_default) + layout.sums


def _column(graph: ReadGraph, measure: str | None) -> list[float]:
    given = graph.measures[measure] if measure else graph.weights or {}
    default = graph.default_measure if measure else graph.default_weight
    return [given.get(vertex, default) for vertex in graph.edges.labels.names]


def _load(arguments: Namespace, layout: Layout) -> ReachabilityIndex[Any]:
    has_weights = arguments.weights is not None or arguments.default_weight is not None
    if has_weights or layout != Layout(sums=layout.sums):
        raise InputError(f"{arguments.edges} is an index file, which takes no weights or layout")
    index = ReachabilityIndex.load(arguments.edges)
    for name in layout.sums:
        if name not in index.measures:
            raise InputError(f"no measure {shown(name)}: the index file has {index.measures}")
    return index


def _in_mode_asked(
    arguments: Namespace, index: ReachabilityIndex[Any], sums: list[str], workers: Any
) -> ReachabilityIndex[Any]:
    if arguments.mode in (None, index.mode) and not arguments.acyclic:
        return index

    def weights(measure: str | None) -> dict[Any, float]:
        return {vertex: index.weight(vertex, measure) for vertex in index}

    own = weights(None) if index.has_weights else None
    graph = ReadGraph(index.edges(), None, own, {name: weights(name) for name in sums}, 0)
    options = {"mode": arguments.mode or index.mode, "acyclic": bool(arguments.acyclic)}
    recounted: ReachabilityIndex[Any] = graph.to_index(
        ReachabilityIndex, vertices=index, workers=workers, **options
    )
    return recounted
