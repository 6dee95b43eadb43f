"""Write a graph in each format, choosing at random among the ways that its specification allows.

Each writer takes a random generator, the vertices and the edges, and returns the content.
"""

import bz2
import gzip
import io
import json
import lzma
from xml.sax.saxutils import quoteattr

import networkx as nx
import openpyxl
import pyarrow
from pyarrow import parquet


def pieces(rng, items, most=3):
    cuts = sorted(rng.choices(range(len(items) + 1), k=rng.randrange(most)))
    return [items[start:stop] for start, stop in zip([0, *cuts], [*cuts, None], strict=True)]


def dot(rng, vertices, edges):
    def gap():
        return rng.choice([" ", "\n", "\n\n\t", " /* } x -> y\n */ ", " // {\n", "\n# 1 }\n"])

    def name(vertex):
        quoted = '"{}"'.format(vertex.replace('"', '\\"'))
        ways = [quoted, f'"" + {quoted}', f'"\\\n{quoted[1:]}', f"<{vertex}>"]
        return rng.choice(ways + [vertex] * vertex.isalnum()) + rng.choice(["", "", ":p", ":p:nw"])

    def statement(ends):
        ends = [f"{{{name(v)}}}" if rng.random() < 0.2 else name(v) for v in ends]
        attributes = rng.choice(["", "", ' [color="a]b", w=1.5; x=<<b>y</b>>][]'])
        return f"{gap()}->{gap()}".join(ends) + attributes + rng.choice([";", ""]) + gap()

    def body(statements, depth):
        text = rng.choice(["", "\ngraph [rankdir=LR]\n", "rank = same;", "NODE [shape=box] "])
        for piece in pieces(rng, statements):
            if depth and rng.random() < 0.5:
                heading = rng.choice(["", "subgraph ", f"subgraph s{rng.randrange(9)} "])
                text += heading + body(piece, depth - 1)
            else:
                text += "".join(map(statement, piece))
        return f"{{{gap()}{text}}}"

    statements = [(vertex,) for vertex in vertices] + edges
    rng.shuffle(statements)
    headings = ["digraph", 'strict digraph "a {"', f"DiGraph{gap()}g"]
    return "".join(
        f"{gap()}{rng.choice(headings)}{gap()}{body(piece, 2)}" for piece in pieces(rng, statements)
    )


def graphml(rng, vertices, edges):
    def graph(nodes, links):
        parts = [f"<edge source={quoteattr(s)} target={quoteattr(t)}/>" for s, t in links[:3]]
        rest = links[3:]
        for at, vertex in enumerate(nodes):
            if rng.random() < 0.3:
                parts.append(f"<node id={quoteattr(vertex)}>{graph(nodes[at + 1 :], rest)}</node>")
                rest = []
                break
            data = '<data key="d"><y:x xmlns:y="y"><node id="no"/></y:x></data>'
            parts.append(f"<node id={quoteattr(vertex)}>{rng.choice(['', data])}</node>")
        parts += [f"<edge source={quoteattr(s)} target={quoteattr(t)}></edge>" for s, t in rest]
        rng.shuffle(parts)
        return '<graph edgedefault="directed">' + "\n<!-- <node/> -->".join(parts) + "</graph>"

    half = len(edges) // 2
    graphs = graph(vertices[:3], edges[:half]) + graph(vertices[3:], edges[half:])
    space = rng.choice(["", ' xmlns="http://graphml.graphdrawing.org/xmlns"'])
    return f'<?xml version="1.0"?>\n<graphml{space}><key id="d"/>{graphs}</graphml>'


def gexf(rng, vertices, edges):
    def nodes(numbers):
        if not numbers:
            return ""
        inner, beside = (numbers[1:], []) if rng.random() < 0.3 else ([], numbers[1:])
        children = f"<nodes>{nodes(inner)}</nodes>" * bool(inner)
        label = quoteattr(vertices[numbers[0]])
        return f'<node id="{numbers[0]}" label={label}>{children}</node>\n{nodes(beside)}'

    space = rng.choice(["www.gexf.net/1.1draft", "www.gexf.net/1.2draft", "gexf.net/1.3"])
    default, own = rng.choice([(' defaultedgetype="directed"', ""), ("", ' type="directed"')])
    numbered = [map(vertices.index, edge) for edge in edges]
    links = "".join(f'<edge source="{s}" target="{t}"{own}/>' for s, t in numbered)
    body = f"<nodes>{nodes(list(range(len(vertices))))}</nodes><edges>{links}</edges>"
    return f'<gexf xmlns="http://{space}"><graph{default}>{body}</graph></gexf>'


def gml(rng, vertices, edges):
    graph = nx.DiGraph(edges)
    graph.add_nodes_from(vertices)
    lines = nx.generate_gml(graph)
    return "# graph [\n" + "".join(rng.choice(["\n", "\n\n", "\n# x\n"]) + line for line in lines)


def untidy(rng, lines, comment):
    ends = ["\n", "\r\n", " \n", "\n\n", "\n  \n", f"\n{comment} remark\n"]
    return "".join(rng.choice(["", "  ", "\t"]) + line + rng.choice(ends) for line in lines)


def pajek(rng, vertices, edges):
    lines = ["*Network x"] * rng.randrange(2) + [f"*Vertices {len(vertices)}"]
    lines += [
        '{} "{}" 0.5 0.5'.format(at, v.replace('"', "&#34;")) for at, v in enumerate(vertices, 1)
    ]
    relation = rng.choice(["", ' :1 "likes"'])
    for piece in pieces(rng, [(vertices.index(s) + 1, vertices.index(t) + 1) for s, t in edges]):
        heading = rng.choice(["*Arcs", "*arcs", "*Arcslist", "*Matrix"])
        numbers = range(1, len(vertices) + 1)
        if heading == "*Matrix":
            rows = [" ".join(str(int((s, t) in piece)) for t in numbers) for s in numbers]
        else:
            rows = [f"{s} {t}" + " 2.5" * (heading != "*Arcslist") for s, t in piece]
        lines += [heading + relation, *rows]
    extras = ["*Edges", "*Partition p", f"*Vertices {len(vertices)}", *["1"] * len(vertices)]
    return untidy(rng, lines + extras * rng.randrange(2), "%")


def obo(rng, vertices, edges):
    lines = rng.choice([[], ["format-version: 1.2"], ["Some text, on top", "ontology: x"]])
    for vertex in vertices:
        tags = [f"is_a: {t}{rng.choice(['', ' ! a', ' {b=c}'])}" for s, t in edges if s == vertex]
        tags += [f"id:{rng.choice(['', ' ', '  '])}{vertex}", 'def: "[Term]" []']
        lines += ["[Term]", *rng.sample(tags, len(tags))]
        lines += ["[Typedef]", "id: part_of", "is_a: overlaps"] * (rng.random() < 0.2)
    return untidy(rng, lines, "!")


def matrix_market(rng, vertices, edges):
    field, value = rng.choice([("pattern", ""), ("real", " 0.5"), ("integer", " -2")])
    banner = f"{rng.choice(['%', '%%'])}MatrixMarket matrix coordinate {field} general\n% x\n"
    entries = "".join(f"{s} {t}{value}" + rng.choice(["\n", "\n\n"]) for s, t in edges)
    return f"{banner}{len(vertices)} {len(vertices)} {len(edges)}\n{entries}"


def rows_of(vertices, edges):
    return [*edges, *((vertex, None) for vertex in vertices)]


def json_document(rng, vertices, edges):
    links = [{"source": s, "target": t} for s, t in edges]
    nodes = [{"id": vertex} for vertex in vertices]
    boxed = [[{"data": item} for item in items] for items in (nodes, links)]
    by_position = [{end: vertices.index(v) for end, v in link.items()} for link in links]
    needs = {v: [t for s, t in edges if s == v] for v in vertices}
    keys = ["spdxElementId", "relatedSpdxElement", "relationshipType"]
    documents = [
        [{"source": s, "target": t} for s, t in rows_of(vertices, edges)],
        [list(row) for row in rows_of(vertices, edges)],
        needs,
        {"directed": True, "nodes": nodes, rng.choice(["links", "edges"]): links},
        {"nodes": [{"name": vertex} for vertex in vertices], "links": by_position},
        {"data": [], "elements": {"nodes": boxed[0], "edges": boxed[1]}},
        {"elements": boxed[0] + boxed[1]},
        boxed[0] + boxed[1],
        {"bomFormat": "x", "dependencies": [{"ref": v, "dependsOn": n} for v, n in needs.items()]},
        {
            "spdxVersion": "SPDX-2.3",
            "packages": [{"SPDXID": vertex} for vertex in vertices],
            "relationships": [dict(zip(keys, [*e, "DEPENDS_ON"], strict=True)) for e in edges],
        },
    ]
    return json.dumps(rng.choice(documents), indent=rng.choice([None, 0, 2]))


def streams(compress):
    def write(rng, vertices, edges):
        text = "".join(json.dumps(row) + "\n" for row in rows_of(vertices, edges)).encode()
        return b"".join(compress(part) + bytes(4 * rng.randrange(2)) for part in pieces(rng, text))

    return write


def parquet_file(rng, vertices, edges):
    sources, targets = zip(*rows_of(vertices, edges), strict=True)
    table = pyarrow.table({"x": [b"\xff"] * len(sources), "target": targets, "source": sources})
    file = io.BytesIO()
    parquet.write_table(table, file, row_group_size=rng.randint(1, 40))
    return file.getvalue()


def xlsx(rng, vertices, edges):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["source", "target"])
    for vertex in vertices:
        book.active.append([None] * rng.randrange(2) or ["", ""])
        targets = [t for s, t in edges if s == vertex] or [None]
        for target in targets:
            book.active.append([vertex, target])
        if rng.random() < 0.5:
            last = book.active.max_row
            book.active.merge_cells(f"A{last - len(targets) + 1}:A{last}")
    book.save(file)
    return file.getvalue()


WRITERS = {write.__name__: write for write in (dot, graphml, gexf, gml, pajek, obo, matrix_market)}
WRITERS |= {"json": json_document, "parquet": parquet_file, "xlsx": xlsx}
WRITERS |= {module.__name__: streams(module.compress) for module in (gzip, bz2, lzma)}
