"""The graph formats that are plain lines: GML, Matrix Market and OBO."""

import inspect
import io
import re
from typing import Any

from ...errors import shown
from ..source import Source
from ..text import whole_text
from .drawing import Drawing

# A header can declare any number of vertices or entries in a few bytes.
_MOST_DECLARED = 50_000_000
_OBO_LINE = re.compile(
    r"(?m)^[ \t]*(?:\[(\w+)\]|(id|name|is_a|relationship|is_obsolete)[ \t]*:((?:[^!{\\\n]|\\.)*))"
)


def read_gml(source: Source) -> Drawing:
    import networkx

    drawing = Drawing(source)
    # NetworkX refuses a repeated edge unless the graph says that it may have some.
    text = re.sub(r"(?m)^([^#\n]*?\bgraph\s*\[)", r"\1 multigraph 1 ", whole_text(source), count=1)
    graph = networkx.parse_gml(text, label=None)
    if not graph.is_directed():
        raise drawing.undirected(None, "add the line `directed 1`")
    drawing.labels = {str(v): d.get("label", d.get("name")) for v, d in graph.nodes(data=True)}
    for tail, head, attributes in graph.edges(data=True):
        drawing.edge(str(tail), str(head), attributes)
    return drawing


def read_matrix_market(source: Source) -> Drawing:
    """An edge runs from row to column. The library fills in a symmetric matrix's other half."""
    import scipy

    # SciPy crashes on a last line that has no end, and on an array with no room for a value.
    data = b"%%MatrixMarket" + whole_text(source).partition("%MatrixMarket")[2].encode() + b"\n"
    rows, columns, entries, form, _, symmetry = scipy.io.mminfo(io.BytesIO(data))
    has_room = form != "array" or rows > (1 if symmetry == "skew-symmetric" else 0)
    if rows != columns:
        raise source.error(None, f"an adjacency matrix must be square, not {rows} by {columns}")
    if entries > len(data):
        raise source.error(None, f"the matrix is cut short: it declares {entries:,} entries")
    drawing = numbered_drawing(source, rows)
    matrix = scipy.sparse.coo_array(_matrix_in(data) if has_room else (0, 0))
    kept = matrix.data != 0
    source.leave_out("entries that are zero", int(len(kept) - kept.sum()))
    tails, heads = (map(str, (end[kept] + 1).tolist()) for end in (matrix.row, matrix.col))
    if source.layout.further_columns():
        for tail, head, value in zip(tails, heads, matrix.data[kept], strict=True):
            drawing.edge(tail, head, {"value": value, "weight": value})
    else:
        drawing.tails, drawing.heads = list(tails), list(heads)
    return drawing


def _matrix_in(data: bytes) -> Any:
    """Newer versions of SciPy warn unless they are told which class to return."""
    from scipy.io import mmread

    if "spmatrix" in inspect.signature(mmread).parameters:
        return mmread(io.BytesIO(data), spmatrix=False)
    return mmread(io.BytesIO(data))


def read_obo(source: Source) -> Drawing:
    """An edge runs from a term to each term that it `is_a`, or has another relation to."""
    stanzas: list[tuple[str, dict[str, list[str]]]] = [("", {})]
    for kind, tag, value in _OBO_LINE.findall(whole_text(source)):
        if kind:
            stanzas.append((kind, {}))
        else:
            stanzas[-1][1].setdefault(tag, []).append(value.strip())
    source.leave_out("instance(s)", sum(kind == "Instance" for kind, _ in stanzas))
    terms = [tags for kind, tags in stanzas if kind == "Term"]
    for number, tags in enumerate(terms, 1):
        if len(tags.get("id", ())) != 1:
            raise source.error(None, f"term {number} has the ids {shown(tags.get('id', []))}")
    obsolete = {tags["id"][0] for tags in terms if "true" in tags.get("is_obsolete", ())}
    source.leave_out("obsolete term(s)", len(obsolete))
    drawing = Drawing(source)
    for tags in terms:
        if (term := tags["id"][0]) not in obsolete:
            drawing.labels[term], drawing.titles[term] = None, tags.get("name", [None])[0]
        links = [["is_a", parent] for parent in tags.get("is_a", ())]
        links += [[*text.split(None, 1), "", ""][:2] for text in tags.get("relationship", ())]
        for relation, other in links:
            if term in obsolete or other in obsolete:
                source.leave_out("edge(s) of obsolete terms")
            else:
                drawing.edge(term, other, {"relation": relation})
    return drawing


def numbered_drawing(source: Source, vertices: int) -> Drawing:
    kind = f"a file that declares {vertices:,} vertices"
    source.check_limit(kind, vertices, _MOST_DECLARED, "vertices")
    drawing = Drawing(source)
    drawing.labels = dict.fromkeys(map(str, range(1, vertices + 1)))
    return drawing
