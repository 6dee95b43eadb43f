"""The command `report`: one page about a graph, which needs no network. Its parts are in `page`."""

import heapq
import json
import sys
from argparse import Namespace
from decimal import Decimal, localcontext
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from ..errors import InputError
from ..index import ReachabilityIndex
from ..state.digits import EXACT, largest_first
from ..views.tables import field_of, html_text, printable
from .commands import check_ranking, ranked_field
from .console import Console
from .destination import checked_format, opened
from .exclusive import chosen_roots, exclusive_table
from .loading import Titles, read_index
from .output import Columns, text_of
from .report_words import WORDS_OF_MODE, file_name, what_is_held, what_is_summed
from .routes import Routes

_FIRST_ROWS = 20
_MOST_VERTICES = 100_000
_TELLING_SHARE = 0.01  # of the whole, for a box to say anything
_MOST_NEIGHBOURS = 5
_NEGATIVE = "The boxes are sized by count, since some weights are negative."
_SCRIPTS = ("data.js", "layout.js", "parts.js", "labels.js", "treemap.js", "table.js", "report.js")


def report(arguments: Namespace, console: Console) -> None:
    check_ranking(arguments)
    checked_format(arguments, "html", ["html"])
    if arguments.output is None and sys.stdout.isatty():
        raise InputError("a report is a web page, and not for a terminal: name a file with -o")
    titles: Titles = {}
    index, measures = read_index(arguments, console, titles)
    with localcontext(EXACT):
        data = _contents(arguments, index, measures, titles)
    page = Template(_part("report.html")).substitute(
        WORDS_OF_MODE[index.mode],
        title=html_text(file_name(arguments.edges)),
        style=_part("report.css"),
        script="\n".join(map(_part, _SCRIPTS)),
        data=json.dumps(data, separators=(",", ":")).replace("<", r"\u003c"),
    )
    with opened(arguments.output) as out:
        out.write(page)


def _contents(
    arguments: Namespace,
    index: ReachabilityIndex[Any],
    measures: list[Any],
    titles: Titles,
) -> dict[str, Any]:
    """Return what the page's script reads."""
    routes = Routes(index)
    roots = chosen_roots(arguments, index)
    vertices, columns = exclusive_table(index, roots, measures, arguments.by)
    ranked = ranked_field(arguments.by, measures)
    sized, weights = _box_weights(index, vertices, ranked, measures)
    sizes = dict(zip(vertices, columns[f"exclusive_{sized}"], strict=True))
    dominators, came_from = index.immediate_dominators(roots), routes.came_from(roots)
    leads_with_ranking = _says_little(sizes, dominators) or (
        index.mode == "in" and _is_mostly_shared(columns)
    )
    order = ranked if leads_with_ranking else f"exclusive_{ranked}"
    rows = _rows_with_paths(vertices, columns[order], came_from)
    kept = [vertices[row] for row in rows]
    position = {None: -1} | {vertex: at for at, vertex in enumerate(kept)}
    ranks = {vertices[row]: columns[ranked][row] for row in rows}
    labels = [printable(str(vertex)) for vertex in kept]
    names = [printable(titles.get(vertex) or str(vertex)) for vertex in kept]
    return {
        "labels": labels,
        "names": None if names == labels else names,
        "columns": _shown_columns(columns, rows),
        "floats": [
            _heading(field) for field, cells in columns.items() if float in map(type, cells)
        ],
        "neighbours": _largest(routes.onward, _MOST_NEIGHBOURS, position, ranks),
        "bringers": _largest(_reversed(routes.onward, vertices), len(kept), position, ranks),
        "ranked": _heading(ranked),
        "weights": [_exact(weights[row]) for row in rows],
        "dominators": [position[dominators[vertex]] for vertex in kept],
        "came_from": [position[came_from[vertex]] for vertex in kept],
        "whole": _exact(sum(sizes[vertex] for vertex in vertices if dominators[vertex] is None)),
        "unit": _heading(f"exclusive_{sized}"),
        "order": _heading(order),
        "leads_with_ranking": leads_with_ranking,
        "rows": _FIRST_ROWS if arguments.top is None else min(arguments.top, len(kept)),
        "spread": np.bincount(np.frexp(columns["count"])[1] - 1).tolist(),
        "facts": _facts(index, roots, sizes),
        "held": what_is_held(index, len(kept), len(vertices), bool(arguments.root)),
        "summed": [printable(what_is_summed(arguments, measure)) for measure in measures],
        "mode": index.mode,
        "notes": [] if sized == ranked else [_NEGATIVE],
    }


def _box_weights(
    index: ReachabilityIndex[Any],
    vertices: list[Any],
    ranked: str,
    measures: list[Any],
) -> tuple[str, list[float]]:
    """Return the field that sizes the boxes, and each vertex's own share of it."""
    for measure in measures:
        if field_of(measure) == ranked:
            weights = [index.weight(vertex, measure) for vertex in vertices]
            if min(weights, default=0) >= 0:
                return ranked, weights
    return "count", [1] * len(vertices)


def _says_little(sizes: dict[Any, float], dominators: dict[Any, Any]) -> bool:
    """Tell whether most of the picture would be tiny boxes. A single root is only its frame."""
    tops = [vertex for vertex, dominator in dominators.items() if dominator is None]
    frame = tops[0] if len(tops) == 1 else None
    outer = [float(sizes[vertex]) for vertex, above in dominators.items() if above == frame]
    least = _TELLING_SHARE * sum(outer)
    return 2 * sum(size for size in outer if size < least) > sum(outer)


def _is_mostly_shared(columns: Columns) -> bool:
    """Then a count of dependents is what people look for, and not its small exclusive part."""
    return bool(2 * sum(columns["exclusive_count"]) < sum(columns["count"]))


def _largest(
    neighbours: dict[Any, list[Any]], most: int, position: dict[Any, int], ranks: dict[Any, Any]
) -> list[list[int]]:
    """For each vertex of the page, how many neighbours it has, and then the largest of those."""
    lists = []
    for vertex in ranks:
        shown = [other for other in neighbours[vertex] if other in ranks]
        largest = heapq.nlargest(most, shown, key=ranks.__getitem__)
        lists.append([len(neighbours[vertex]), *map(position.__getitem__, largest)])
    return lists


def _reversed(onward: dict[Any, list[Any]], counted: list[Any]) -> dict[Any, list[Any]]:
    """What the roots do not count stays off the page, even as a number."""
    back: dict[Any, list[Any]] = {vertex: [] for vertex in counted}
    for vertex in counted:
        for other in onward[vertex]:
            back[other].append(vertex)
    return back


def _rows_with_paths(
    vertices: list[Any], values: list[Any], came_from: dict[Any, Any]
) -> list[int]:
    """Choose the largest vertices, each with its path from a root. Its dominators lie on that."""
    row_of = {vertex: row for row, vertex in enumerate(vertices)}
    rows: list[int] = []
    for row in largest_first(np.array(values)).tolist():
        if len(rows) >= _MOST_VERTICES:
            break
        vertex = vertices[row]
        while vertex in row_of:
            rows.append(row_of.pop(vertex))
            vertex = came_from[vertex]
    return sorted(rows)


def _shown_columns(columns: Columns, rows: list[int]) -> Columns:
    return {
        _heading(field): [_exact(cells[row]) for row in rows] for field, cells in columns.items()
    }


def _heading(field: str) -> str:
    return printable(field.replace("exclusive_", "exclusive ", 1))


def _exact(number: Any) -> Any:
    """A browser would round a very large integer, or a decimal."""
    is_large = isinstance(number, int) and abs(number) > 2**53
    return text_of(number) if is_large or isinstance(number, Decimal) else number


def _facts(index: ReachabilityIndex[Any], roots: list[Any], held: dict[Any, Any]) -> dict[str, int]:
    return {
        "vertices": len(held),
        "edges": sum(source in held and target in held for source, target in index.edges()),
        "roots": len(set(roots)),
        "edges in the longest chain": max(map(index.depths().__getitem__, roots), default=0),
    }


def _part(name: str) -> str:
    return (files("incremental_reach.cli") / "page" / name).read_text(encoding="utf-8")
