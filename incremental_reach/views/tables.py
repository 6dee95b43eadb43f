"""Each vertex's count, totals and attributes, as a data frame or as HTML."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from ..state import queries, values
from ..state.attributes import reading
from ..state.digits import places_in
from ..state.state import State
from ..support.extras import optional

BACKENDS = ("pandas", "polars", "pyarrow")

_OUR_FIELDS = ("vertex", "count", "total", "exclusive_count", "exclusive_total")
_ROWS_IN_A_NOTEBOOK = 10
_DIGITS_IN_ARROW = 38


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
    table |= {field_of(name): values.as_array(state, name) for name in _measures(state)}
    order = state.engine.graph.vertices().tolist()
    for attribute in state.attributes:
        own = dict(zip(attribute.own, attribute.values(), strict=True))
        table[_free_field(attribute.name, table)] = list(map(own.get, order))
    return table


def row(state: State, label: Any) -> dict[str, Any]:
    label = state.labels.names[state.labels.id_of(label)]
    cells = {"vertex": label, "count": values.count(state, label)}
    cells |= {field_of(name): values.total(state, label, name) for name in _measures(state)}
    for name in reading.names(state):
        cells[_free_field(name, cells)] = reading.own_value(state, label, name)
    return cells


def frame(table: dict[str, Any], backend: str) -> Any:
    library = optional(backend, "to_frame", None)
    if backend == "pandas":
        # Left to itself, pandas makes floats of integers that have a gap among them.
        kept = {
            field: cells if _is_plain(cells) else library.Series(cells, dtype=object)
            for field, cells in table.items()
        }
        return library.DataFrame(kept)
    typed = {field: arrow_column(cells) for field, cells in table.items()}
    return library.DataFrame(typed) if backend == "polars" else library.table(typed)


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


def _free_field(name: str, taken: dict[str, Any]) -> str:
    while name in taken:
        name = f"value of {name}"
    return name


def _is_plain(cells: Any) -> bool:
    return not isinstance(cells, list) or set(map(type, cells)) in ({str}, {int}, {float}, {bool})


def arrow_column(cells: Any) -> Any:
    """An Arrow column has one type. Where none holds all the values as they are, give text."""
    if not isinstance(cells, list) and cells.dtype != object:
        return cells
    present = [cell for cell in cells if cell is not None]
    types = set(map(type, present))
    if types == {int, float} and all(type(c) is float or abs(c) <= 2**53 for c in present):
        return [None if cell is None else float(cell) for cell in cells]
    if types == {int}:
        fits = max(map(abs, present)) < 2**63
    elif types == {Decimal} and all(cell.is_finite() for cell in present):
        whole = max(1, *(cell.adjusted() + 1 for cell in present))
        fits = whole + max(map(places_in, present)) <= _DIGITS_IN_ARROW
    else:
        fits = len(types) == 1 and types <= {str, bytes, float, bool, date, datetime}
    return list(cells) if fits else [None if cell is None else str(cell) for cell in cells]


def _measures(state: State) -> list[str | None]:
    return [*[None] * values.has_weights(state), *values.measure_names(state)]
