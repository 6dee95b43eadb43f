"""The graph formats that are plain lines: GML, Matrix Market, Pajek and OBO."""

import io
import re
from collections.abc import Iterator
from itertools import takewhile

from ...errors import shown
from ..raw.source import Source
from ..raw.text import whole_text
from .drawing import Drawing
from .selection import Pairs

# A header can declare any number of vertices or entries in a few bytes.
_MOST_DECLARED = 50_000_000
_PAJEK_WORD = re.compile(r'"([^"]*)"|(\S+)')
_PAJEK_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_OBO_LINE = re.compile(
    r"(?m)^[ \t]*(?:\[(\w+)\]|(id|name|is_a|relationship|is_obsolete)[ \t]*:((?:[^!{\\\n]|\\.)*))"
)


def gml_pairs(source: Source) -> Iterator[Pairs]:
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
    return drawing.pairs()


def matrix_market_pairs(source: Source) -> Iterator[Pairs]:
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
    drawing = _numbered(source, rows)
    matrix = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(data)) if has_room else (0, 0))
    kept = matrix.data != 0
    source.leave_out("entries that are zero", None, int(len(kept) - kept.sum()))
    tails, heads = (map(str, (end[kept] + 1).tolist()) for end in (matrix.row, matrix.col))
    if source.layout.where:
        for tail, head, value in zip(tails, heads, matrix.data[kept], strict=True):
            drawing.edge(tail, head, {"value": value, "weight": value})
    else:
        drawing.tails, drawing.heads = list(tails), list(heads)
    return drawing.pairs()


def pajek_pairs(source: Source) -> Iterator[Pairs]:
    drawings: list[Drawing] = []
    section, relation, row, first_mode = "", "", 0, 0
    for line, text in enumerate(whole_text(source).split("\n"), 1 + source.layout.skip):
        words = [a or b for a, b in _PAJEK_WORD.findall(text)] if '"' in text else text.split()
        if not words or (mark := words[0][:1]) in ("%", "#"):
            continue
        if mark == "*":
            # A project's partitions and vectors each have a line *Vertices of their own.
            is_extra = section in ("*partition", "*vector", "*permutation", "*cluster")
            section, relation, row = words[0].lower(), words[-1], 0
            if section == "*vertices" and is_extra:
                section = "*values"
            elif section == "*vertices":
                sizes = [int(word[:20]) for word in takewhile(str.isdecimal, words[1:3])]
                vertices, first_mode, *_ = [*sizes, 0, 0]
                drawings.append(_numbered(source, vertices))
            continue
        if section in ("*values", "*cluster"):
            continue
        labels = drawings[-1].labels if drawings else {}
        if section in ("*edges", "*edgeslist") and drawings:
            raise drawings[-1].undirected(line, "list them under *Arcs")
        # The rows of a two-mode matrix are the first vertices, and its columns the others.
        if section == "*matrix" and len(words) in (len(labels), len(labels) - first_mode):
            if not all(map(_PAJEK_NUMBER.fullmatch, words)):
                raise source.error(line, f"{shown(text)} is no row of numbers")
            row, cells = row + 1, enumerate(words, 1 + len(labels) - len(words))
            words = [str(row), *(str(at) for at, cell in cells if float(cell))]
        elif section not in ("*vertices", "*arcslist") and (section != "*arcs" or not words[1:]):
            raise source.error(line, f"{shown(text)} does not fit under {shown(section)}")
        ends = words[:2] if section == "*arcs" else words[:1] if section == "*vertices" else words
        for at, word in enumerate(ends):
            if word not in labels:  # it may be padded, or have a sign that says how to draw
                ends[at] = word.lstrip("+-").lstrip("0")
            if ends[at] not in labels:
                raise source.error(line, f"{shown(word)} is not the number of a declared vertex")
        if section == "*vertices" and words[1:]:
            labels[ends[0]] = words[1].replace("&#34;", '"')
        attributes = {"relation": relation}
        if source.layout.where and section == "*arcs":
            attributes |= zip(["weight", *words[3::2]], words[2::2], strict=False)
        for head in ends[1:]:
            drawings[-1].edge(ends[0], head, attributes)
    for drawing in drawings:
        yield from drawing.pairs()


def obo_pairs(source: Source) -> Iterator[Pairs]:
    """An edge runs from a term to each term that it `is_a`, or has another relation to."""
    stanzas: list[tuple[str, dict[str, list[str]]]] = [("", {})]
    for kind, tag, value in _OBO_LINE.findall(whole_text(source)):
        if kind:
            stanzas.append((kind, {}))
        else:
            stanzas[-1][1].setdefault(tag, []).append(value.strip())
    source.leave_out("instance(s)", None, sum(kind == "Instance" for kind, _ in stanzas))
    terms = [tags for kind, tags in stanzas if kind == "Term"]
    for number, tags in enumerate(terms, 1):
        if len(tags.get("id", ())) != 1:
            raise source.error(None, f"term {number} has the ids {shown(tags.get('id', []))}")
    obsolete = {tags["id"][0] for tags in terms if "true" in tags.get("is_obsolete", ())}
    source.leave_out("obsolete term(s)", None, len(obsolete))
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
                unless = "" if relation == "is_a" else "relation"
                drawing.edge(term, other, {"relation": relation}, unless)
    return drawing.pairs()


def _numbered(source: Source, vertices: int) -> Drawing:
    kind = f"a file that declares {vertices:,} vertices"
    source.check_limit(kind, vertices, _MOST_DECLARED, "vertices")
    drawing = Drawing(source)
    drawing.labels = dict.fromkeys(map(str, range(1, vertices + 1)))
    return drawing
