"""Each vertex's count and totals, as a data frame or as HTML."""

from collections.abc import Iterable, Sequence
from typing import Any

from ..state import queries, values
from ..state.state import State
from ..support.extras import optional

BACKENDS = ("pandas", "polars", "pyarrow")

_OUR_FIELDS = ("vertex", "count", "total", "exclusive_count", "exclusive_total")
_ROWS_IN_A_NOTEBOOK = 10


def field_of(measure: str | None) -> str:
    """Name the column of a measure's totals."""
    if measure is None:
        return "total"
    return f"sum of {measure}" if measure in _OUR_FIELDS else measure


def printable(text: str) -> str:
    """Spell out control and invisible characters, so that text cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def columns(state: State) -> dict[str, Any]:
    table = {"vertex": queries.vertices(state), "count": values.as_array(state, values.COUNTS)}
    return table | {field_of(name): values.as_array(state, name) for name in _measures(state)}


def frame(table: dict[str, Any], backend: str) -> Any:
    library = optional(backend, "to_frame", None)
    if backend == "pandas":
        return library.DataFrame(table)
    # An Arrow column has one type.
    labels = table["vertex"]
    kinds = set(map(type, labels))
    is_typed = kinds in ({str}, {bytes}) or (kinds == {int} and max(map(abs, labels)) < 2**63)
    table = {**table, "vertex": labels if is_typed else list(map(str, labels))}
    return library.DataFrame(table) if backend == "polars" else library.table(table)


def notebook_table(state: State) -> str:
    """Show the largest counts. This starts no ranking, which every later update would pay for."""
    counts = values.as_array(state, values.COUNTS)
    largest = (-counts).argsort(kind="stable")[:_ROWS_IN_A_NOTEBOOK]
    labels = state.labels.of(state.engine.graph.vertices().take(largest))
    measures = _measures(state)
    rows = [
        [label, count, *(values.total(state, label, name) for name in measures)]
        for label, count in zip(labels, counts.take(largest).tolist(), strict=True)
    ]
    vertices, edges = queries.size(state)
    caption = f"{vertices:,} vertices, {edges:,} edges, mode {state.options.mode}"
    caption += f": the {len(rows)} largest counts" * (vertices > len(rows))
    return html_table(caption, ["vertex", "count", *map(field_of, measures)], rows)


def html_table(caption: str, names: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """The first cell of a row is a label, and the others are numbers."""
    head = "".join(f"<th>{html_text(name)}</th>" for name in names)
    body = "".join(
        f"<tr><td>{html_text(label)}</td>{''.join(f'<td>{n:,}</td>' for n in numbers)}</tr>"
        for label, *numbers in rows
    )
    return (
        f"<table><caption>{html_text(caption)}</caption><thead><tr>{head}</tr></thead>"
        f"<tbody>{body}</tbody></table>"
    )


def html_text(label: object) -> str:
    """Keep text as text in HTML, in Plotly's markup, and from a notebook's formulas."""
    from html import escape  # half a megabyte, which most programs never need

    return escape(printable(str(label)), quote=False).replace("$", "&#36;")


def _measures(state: State) -> list[str | None]:
    return [*[None] * values.has_weights(state), *values.measure_names(state)]
