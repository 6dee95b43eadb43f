"""The command `report`: one page about a graph, which needs no network."""

from argparse import Namespace
from pathlib import PurePath
from typing import Any

import numpy as np

from ..index import ReachabilityIndex
from ..support.extras import optional
from ..views.tables import field_of, html_table, html_text
from . import output
from .commands import check_listing, facts_of, ranked_field
from .console import Console
from .exclusive import chosen_roots, exclusive_table
from .loading import read_index

_LARGEST = 20
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'unsafe-inline' 'unsafe-eval' data: blob:">
<title>{name}</title>
<style>
  body {{ font: 15px/1.5 system-ui, sans-serif; color: #1d2733; max-width: 70rem; margin: 2rem auto;
    padding: 0 1rem; }}
  h1 {{ overflow-wrap: anywhere; }}
  dl {{ display: flex; flex-wrap: wrap; gap: 0.5rem 2.5rem; }}
  dt, p, caption {{ color: #566270; text-align: left; }}
  dd {{ font-size: 1.4rem; margin: 0; }}
  table {{ border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }}
  th, td {{ border-bottom: 1px solid #dde2e8; padding: 0.25rem 0.75rem; text-align: right; }}
  th:first-child, td:first-child {{ text-align: left; overflow-wrap: anywhere; }}
</style>
<h1>{name}</h1>
<dl>{facts}</dl>
<h2>What is heavy</h2>
<p>A box's area is what the roots would lose without that vertex, and the boxes inside it are what
would go with it. Click a box to look into it, and the bar above it to go back.</p>
{treemap}
<h2>The spread of counts</h2>
<p>A vertex's count is the number of vertices that {counted}, itself included.</p>
{spread}
<h2>The largest vertices</h2>
{largest}
</html>
"""


def report(arguments: Namespace, console: Console) -> None:
    check_listing(arguments)
    graphs = optional("plotly.graph_objects", "a report", "plots")
    index, measures = read_index(arguments, console)
    roots = chosen_roots(arguments, index, console)
    vertices, columns = exclusive_table(index, roots, measures, arguments.by)
    shown = slice(_LARGEST if arguments.top is None else arguments.top)
    rows = zip(vertices[shown], *(column[shown] for column in columns.values()), strict=True)
    name = "standard input" if arguments.edges == "-" else PurePath(arguments.edges).name
    page = _PAGE.format(
        name=html_text(name),
        facts="".join(f"<div><dt>{k}</dt><dd>{v:,}</dd></div>" for k, v in facts_of(index).items()),
        treemap=_html(_treemap(index, roots, measures, arguments.by), "treemap", 620, True),
        counted="it reaches" if index.mode == "out" else "reach it",
        spread=_html(_spread(graphs, index), "spread", 320, False),
        largest=html_table(
            "An exclusive figure is what the roots would lose without the vertex.",
            ["vertex", *(field.replace("exclusive_", "exclusive ", 1) for field in columns)],
            rows,
        ),
    )
    with output.opened(arguments.output) as out:
        out.write(page)


def _treemap(index: ReachabilityIndex[Any], roots: list[Any], measures: list[Any], by: Any) -> Any:
    """Size the boxes by the field that orders the table."""
    field = ranked_field(by, measures)
    if field == "count" and index.has_weights:
        index = ReachabilityIndex(index.edges(), vertices=index, mode=index.mode)
    return index.treemap(roots, {field_of(measure): measure for measure in measures}.get(field))


def _spread(graphs: Any, index: ReachabilityIndex[Any]) -> Any:
    """Count the vertices in ranges of counts that double."""
    sizes = np.bincount(np.frexp(index.counts_array())[1] - 1).tolist()
    ranges = [f"{2**k:,} to {2 ** (k + 1) - 1:,}" if k else "1" for k in range(len(sizes))]
    bars = graphs.Bar(
        x=ranges, y=sizes, texttemplate="%{y:,}", textposition="outside", cliponaxis=False
    )
    axes = {"xaxis": {"title": "count", "type": "category"}, "yaxis": {"title": "vertices"}}
    return graphs.Figure(bars, {**axes, "template": "plotly_white", "margin": {"t": 20, "r": 5}})


def _html(figure: Any, name: str, height: int, with_library: bool) -> str:
    options = {"div_id": name, "default_height": f"{height}px", "config": {"displayModeBar": False}}
    return str(figure.to_html(full_html=False, include_plotlyjs=with_library, **options))
