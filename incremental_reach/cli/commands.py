"""The commands `count`, `list`, `path` and `info`, and what the others share with them."""

import json
from argparse import Namespace
from collections.abc import Iterable
from decimal import localcontext
from typing import Any

import numpy as np

from ..arrays import estimate_reachable
from ..errors import InputError, shown
from ..index import ReachabilityIndex
from ..state.digits import EXACT, largest_first
from ..support.extras import optional
from ..views.tables import field_of, printable
from . import output
from .console import Console
from .destination import checked_format, opened
from .loading import Titles, read_arrays, read_index, vertex_named, workers_of
from .output import Columns

Table = tuple[list[Any], dict[str, Any], str]
"""The vertices, an array for each field, and the field to rank by."""


def count(arguments: Namespace, console: Console) -> None:
    style = checked_output(arguments)
    console.offers_an_estimate = arguments.estimate is None
    titles: Titles | None = {} if arguments.names else None
    tabulate = _counted if arguments.estimate is None else _estimated
    vertices, columns, by = tabulate(arguments, console, titles)
    order = np.arange(len(vertices))
    if arguments.vertex:
        position = {vertex: at for at, vertex in enumerate(vertices)}
        chosen = dict.fromkeys(vertex_named(position, text) for text in arguments.vertex)
        order = np.array([position[vertex] for vertex in chosen])
    if arguments.top is not None:
        order = order[largest_first(columns[by][order])[: min(arguments.top, len(order))]]
    if arguments.vertex or arguments.top is not None:
        vertices = [vertices[i] for i in order.tolist()]
    numbers = {field: column[order].tolist() for field, column in columns.items()}
    output.write(arguments, style, vertices, name_column(vertices, titles, numbers) | numbers)


def list_counted(arguments: Namespace, console: Console) -> None:
    index, _ = read_index(arguments, console)
    start = vertex_named(index, arguments.start)
    others = set().union(*index.levels(start, arguments.within)[1:])
    _print_lines([start, *(vertex for vertex in index if vertex in others)])


def path(arguments: Namespace, console: Console) -> None:
    index, _ = read_index(arguments, console)
    start, end = vertex_named(index, arguments.start), vertex_named(index, arguments.end)
    vertices = index.path(start, end)
    if vertices is None:
        other_way = ", but one leads the other way" * index.reaches(end, start)
        raise InputError(f"no path leads from {shown(start)} to {shown(end)}{other_way}")
    _print_lines(vertices)


def info(arguments: Namespace, console: Console) -> None:
    facts = _facts_of(read_index(arguments, console)[0])
    if arguments.json:
        print(json.dumps({name.replace(" ", "_"): value for name, value in facts.items()}))
    else:
        for name, value in facts.items():
            print(f"{name:<22}{value}")


def _facts_of(index: ReachabilityIndex[Any]) -> dict[str, int]:
    return {
        "vertices": len(index),
        "edges": index.edge_count,
        "strong components": index.strong_component_count,
        "weak components": index.weak_component_count,
        "feedback edge number": index.feedback_edge_number,
        "closure size": index.closure_size,
    }


def name_column(vertices: list[Any], titles: Titles | None, others: Columns) -> Columns:
    """Return the column of `--names`, or none if that was not asked for."""
    if titles is None:
        return {}
    field = "name" if "name" not in others else "name of vertex"
    return {field: [titles.get(vertex) or str(vertex) for vertex in vertices]}


def ranked_field(by: str | None, measures: list[Any]) -> str:
    """Rank by the first total, if there is one and nothing else is asked for."""
    if by in (None, "total"):
        return field_of(measures[0]) if measures else "count"
    return "count" if by == "count" else field_of(by)


def checked_output(arguments: Namespace) -> str | None:
    """Refuse what would fail or do harm, before the reading. Return the style, if it is known."""
    check_ranking(arguments)
    style = checked_format(arguments, arguments.format, output.STYLES)
    if style == "parquet":
        optional("pyarrow", "Parquet", "formats")
    return style


def check_ranking(arguments: Namespace) -> None:
    fields = ["count", "total", *(arguments.sums or ())]
    if arguments.quantity is not None and arguments.run is count:
        fields += map(_rollup_field, arguments.sums or [None])
    if arguments.by not in (None, *fields):
        arguments.refuse(f"argument --by: {arguments.by!r} is not one of {', '.join(fields)}")


def _counted(arguments: Namespace, console: Console, titles: Titles | None) -> Table:
    if arguments.quantity is not None and arguments.within is not None:
        arguments.refuse("argument --quantity: not allowed with --within")
    index, measures = read_index(arguments, console, titles)
    within, without_self = arguments.within, arguments.exclude_self
    counts = index.counts_array() if within is None else _array(index.counts_within(within))
    columns = {"count": counts - without_self}
    columns |= {field_of(m): _totals(index, m, within, without_self) for m in measures}
    if arguments.quantity is not None:
        columns |= {_rollup_field(m): _rollups(index, m, without_self) for m in measures or [None]}
    if arguments.depth:
        columns["depth" if "depth" not in columns else "depth of vertex"] = _array(index.depths())
    is_by_rollup = arguments.by in columns and arguments.by.startswith("rollup")
    return (
        list(index),
        columns,
        arguments.by if is_by_rollup else ranked_field(arguments.by, measures),
    )


def _rollup_field(measure: str | None) -> str:
    return "rollup" if measure is None else f"rollup_{measure}"


def _rollups(index: ReachabilityIndex[Any], measure: str | None, without_self: bool) -> Any:
    rollups = index.rollups(measure)
    if without_self:
        with localcontext(EXACT):
            rollups = {v: rollup - index.weight(v, measure) for v, rollup in rollups.items()}
    return np.array(list(rollups.values()), object)


def _totals(
    index: ReachabilityIndex[Any], measure: str | None, within: int | None, without_self: bool
) -> Any:
    if without_self:
        return index.totals_without_self(measure, within)
    if within is None:
        return index.totals_array(measure)
    return np.array(list(index.totals_within(within, measure).values()))


def _array(by_vertex: dict[Any, int]) -> Any:
    return np.fromiter(by_vertex.values(), np.int64)


def _estimated(arguments: Namespace, console: Console, titles: Titles | None) -> Table:
    if arguments.acyclic or arguments.depth or arguments.quantity or arguments.within is not None:
        others = "--acyclic, --depth, --quantity or --within"
        arguments.refuse(f"argument --estimate: not allowed with {others}")
    vertices, edges, mode, weights = read_arrays(arguments, console, titles)
    table = np.array([np.ones(len(vertices)), *weights.values()], float).T
    with workers_of(arguments) as workers:
        options = {"error": arguments.estimate, "mode": mode, "workers": workers}
        sums = estimate_reachable(edges, weights=table, progress=console.counting, **options)
    console.notice(f"these are estimates, with a standard error of {100 * arguments.estimate:g}%")
    sums -= table * arguments.exclude_self
    fields = [f"estimated_{field}" for field in ("count", *map(field_of, weights))]
    rounded = (np.array([float(f"{x:.5g}") for x in column]) for column in sums.T.tolist())
    by = f"estimated_{ranked_field(arguments.by, list(weights))}"
    return vertices, dict(zip(fields, rounded, strict=True)), by


def _print_lines(vertices: Iterable[Any]) -> None:
    with opened(None) as out:
        out.writelines(f"{printable(str(vertex))}\n" for vertex in vertices)
