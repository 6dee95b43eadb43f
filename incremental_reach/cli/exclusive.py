"""The command `exclusive`: what the roots would lose without each vertex."""

from argparse import Namespace
from typing import Any

import numpy as np

from ..index import ReachabilityIndex
from ..state.digits import largest_first
from ..views.tables import field_of
from . import output
from .commands import checked_output, name_column, ranked_field
from .console import Console
from .loading import Titles, read_index, vertex_named
from .output import Columns

_DEEPEST_INDENT = 30


def exclusive(arguments: Namespace, console: Console) -> None:
    style = checked_output(arguments)
    titles: Titles | None = {} if arguments.names else None
    index, measures = read_index(arguments, console, titles)
    roots = chosen_roots(arguments, index)
    vertices, columns = exclusive_table(index, roots, measures, arguments.by)
    rows = list(range(len(vertices)))[: arguments.top]
    labels = vertices[: arguments.top]
    depths: Columns = {}
    if arguments.tree:
        rows, levels = _as_tree(vertices, len(rows), index.immediate_dominators(roots))
        labels = [vertices[row] for row in rows]
        style = style or "table"
        if style == "table":
            labels = list(map(_indented, labels, levels))
        else:
            depths = {"depth" if "depth" not in columns else "depth in tree": levels}
    columns = {field: [column[row] for row in rows] for field, column in columns.items()}
    names = name_column([vertices[row] for row in rows], titles, columns)
    output.write(arguments, style, labels, names | depths | columns)


def chosen_roots(arguments: Namespace, index: ReachabilityIndex[Any]) -> list[Any]:
    return [vertex_named(index, root) for root in arguments.root or ()] or index._default_roots()


def exclusive_table(
    index: ReachabilityIndex[Any], roots: list[Any], measures: list[Any], by: str | None
) -> tuple[list[Any], Columns]:
    """Return all that the roots reach, largest first, with their numbers."""
    counts = index.exclusive_counts(roots)
    vertices = [vertex for vertex in index if vertex in counts]
    columns: Columns = {
        "count": list(map(index.count, vertices)),
        "exclusive_count": [counts[vertex] for vertex in vertices],
    }
    for measure in measures:
        totals = index.exclusive_totals(roots, measure)
        columns[field_of(measure)] = [index.total(vertex, measure) for vertex in vertices]
        columns[f"exclusive_{field_of(measure)}"] = [totals[vertex] for vertex in vertices]
    ranked = columns.get(f"exclusive_{ranked_field(by, measures)}")
    order = largest_first(np.array(ranked or columns["exclusive_count"])).tolist()
    columns = {field: [column[i] for i in order] for field, column in columns.items()}
    return [vertices[i] for i in order], columns


def _as_tree(
    vertices: list[Any], wanted: int, dominators: dict[Any, Any]
) -> tuple[list[int], list[int]]:
    """Return the rows of the first vertices and their dominators, depth first, and their depths."""
    row_of = {vertex: row for row, vertex in enumerate(vertices)}
    children: dict[Any, list[int]] = {}
    for vertex in vertices[:wanted]:
        while vertex in row_of:
            children.setdefault(dominators[vertex], []).append(row_of.pop(vertex))
            vertex = dominators[vertex]
    rows, depths = [], []
    stack = [(row, 0) for row in sorted(children.get(None, ()), reverse=True)]
    while stack:
        row, depth = stack.pop()
        rows.append(row)
        depths.append(depth)
        stack += [(r, depth + 1) for r in sorted(children.get(vertices[row], ()), reverse=True)]
    return rows, depths


def _indented(vertex: Any, depth: int) -> str:
    mark = f"({depth}) " if depth > _DEEPEST_INDENT else ""
    return f"{'  ' * min(depth, _DEEPEST_INDENT)}{mark}{vertex}"
