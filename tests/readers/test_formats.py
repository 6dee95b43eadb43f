"""The formats of other tools, written by those tools' libraries where there are any."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import random
import re
import sys
import tarfile
import warnings
import zipfile
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow
import pytest
import scipy.io
from graphs import DIAMOND, DIAMOND_COUNTS
from pyarrow import parquet
from reading import read, short
from scipy import sparse

from incremental_reach import InputError, ReachabilityIndex
from incremental_reach.readers.driver import READERS

COUNTS = {**DIAMOND_COUNTS, "é lone": 1}
CSV = "source,target\na,b\na,c\nb,d\nc,d\né lone,\n".encode()
FRAME = pd.read_csv(io.BytesIO(CSV))


def written(write, *arguments, **options):
    file = io.BytesIO()
    write(*arguments, file, **options)
    return file.getvalue()


def by_networkx(write, kind=nx.DiGraph):
    graph = kind(DIAMOND)
    graph.add_node("é lone")
    return written(write, graph)


def zipped(**files):
    def write(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                archive.writestr(name, data)

    return written(write)


def tarred(file):
    with tarfile.open(fileobj=file, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("edges.csv"))


GRAPH_WRITERS = [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek]
DOT = 'digraph "g" {\n  node [shape=box];\n  a -> {b c} -> d [color=red]\n  "é lone"\n}\n'
ADJACENCY = {"a": ["b", "c"], "b": ["d"], "c": ["d"], "é lone": []}
GOOD = {
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "zip": zipped(**{"data/edges.csv": CSV, "__MACOSX/data/._edges.csv": b"x"}),
    "gzipped Parquet": gzip.compress(written(FRAME.to_parquet)),
    "Parquet with lists": written(
        pd.DataFrame({"package": list(ADJACENCY), "requires": list(ADJACENCY.values())}).to_parquet
    ),
    "xlsx": written(FRAME.to_excel, startrow=2, startcol=1, index=False),
    **{write.__name__: by_networkx(write) for write in GRAPH_WRITERS},
    "GML with a preamble": b'# made up\nCreator "a tool"\nVersion 1\n' + by_networkx(nx.write_gml),
    "GML with repeats": by_networkx(nx.write_gml).replace(
        b"  edge [", b"  edge [ source 0 target 1 ] edge [", 1
    ),
    "GraphML saved as UTF-16": by_networkx(nx.write_graphml).decode().encode("utf-16"),
    "DOT": DOT,
    "DOT in UTF-16": ("/* a\n comment */\n// another\nstrict " + DOT).encode("utf-16"),
    "DOT with made-up ids": "digraph { node0 [label=a] node1 [label=b] node2 [label=c]"
    ' node3 [label=d] node4 [label="é lone"] node0 -> node1 -> node3; node0 -> node2 -> node3 }',
    "Pajek lists": '*Vertices 5\n1 a\n2 b\n3 c\n4 d\n5 "é lone"\n'
    "*Arcslist\n1 2 3\n2 4\n3 4\n*Edges\n",
    "JSON": json.dumps(ADJACENCY),
    "indented JSON": json.dumps(ADJACENCY, indent=2),
    "OBO": "format-version: 1.4\n\n"
    + "".join(
        f"[Term]\nid: {term}\n" + "".join(f"is_a: {parent} ! why\n" for parent in parents) + "\n"
        for term, parents in {**ADJACENCY, "d": []}.items()
    )
    + "[Typedef]\nid: part_of\n",
}


@pytest.mark.parametrize("name", GOOD)
def test_each_format_gives_the_same_graph(name, caplog):
    index, notices = read(GOOD[name])
    assert (index.counts(), notices, caplog.text) == (COUNTS, "", "")
    content = GOOD[name].encode() if isinstance(GOOD[name], str) else GOOD[name]
    assert ReachabilityIndex.from_file(io.BytesIO(content)).counts() == COUNTS


def test_names_that_igraph_keeps_in_an_attribute():
    igraph.Graph.TupleList(DIAMOND, directed=True).write_graphml("edges")
    assert read(None)[0].counts() == DIAMOND_COUNTS
    assert sorted(read(None, exact_labels=True)[0]) == ["n0", "n1", "n2", "n3"]


def test_targets_that_bazel_prints_as_one_node():
    dot = 'digraph mygraph {\n  "//:a" -> "//:b\\n@x//:c"\n  "//:b\\n@x//:c" -> "//:d"\n}\n'
    assert read(dot)[0].counts() == {"//:a": 4, "//:b": 2, "@x//:c": 2, "//:d": 1}
    with pytest.raises(InputError, match="nograph:factored"):
        read(dot.replace("@x//:c", "...and 9 more items"))


@pytest.mark.parametrize(("symmetry", "counts"), [("general", [1, 2, 1]), ("symmetric", [2, 2, 1])])
def test_matrix_market(symmetry, counts):
    content = f"%%MatrixMarket matrix coordinate real {symmetry}\n% x\n3 3 2\n2 1 0.5\n3 1 0\n"
    assert read(content)[0].counts() == dict(zip("123", counts, strict=True))


@pytest.mark.parametrize(
    ("content", "counts"),
    [
        ("coordinate real general\n2 2 1\n1 2 1 ", {"1": 2, "2": 1}),
        ("array real general\n2 2\n0\n0\n1\n0 ", {"1": 2, "2": 1}),
        ("array real general\n0 0\n", {}),
        ("array real skew-symmetric\n1 1\n" + "0\n" * 200_000, {"1": 1}),
    ],
    ids=["no last line end", "none in an array", "empty array", "values with no room"],
)
def test_matrices_that_scipy_crashes_on(content, counts):
    assert read(f"%%MatrixMarket matrix {content}")[0].counts() == counts


def test_a_workbook_with_several_sheets_says_which_was_read():
    with pd.ExcelWriter("book.xlsx") as book:
        FRAME.to_excel(book, sheet_name="links", index=False)
        FRAME.to_excel(book, sheet_name="other")
    with open("book.xlsx", "rb") as book:
        assert "first of 2 sheets, 'links'" in read(book.read())[1]


def workbook(*rows, merged=()):
    book = openpyxl.Workbook()
    book.active.append(["other", "sheet"])
    sheet = book.create_sheet("Edges")
    for row in rows:
        sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    return written(book.save)


@pytest.mark.parametrize("sheet", ["Edges", "edges", 2])
def test_a_merged_cell_has_its_value_in_every_row(sheet):
    rows = [["source", "target", "x"], ["a", "b", "=1"], [None, "c", "#REF!"], ["b", "d"], ["c"]]
    content = workbook(*rows, merged=["A2:A3", "B4:B5"])
    assert read(content, sheet=sheet)[0].counts() == DIAMOND_COUNTS
    with pytest.raises(InputError, match=r"no sheet 'Nodes'.*'Edges'"):
        read(content, sheet="Nodes")


@pytest.mark.parametrize(("cell", "cause"), [("=A2", "B3 is a formula"), ("#REF!", "B3 is the er")])
def test_a_cell_with_no_value_is_refused_by_its_address(cell, cause):
    with pytest.raises(InputError, match=cause):
        read(workbook(["source", "target"], ["a", "b"], ["b", cell]), sheet=2)
    assert len(read(workbook(["source", "target"], [1, 2], [2, "#N/A"]), sheet=2)[0]) == 2


@pytest.mark.parametrize("index", [pd.RangeIndex(1, 4, name="id"), pd.Index([1, 2, 3], name="id")])
def test_a_pandas_index_is_the_first_column(index):
    frame = pd.DataFrame({"up": [None, 1, 1], "size": [7, 8, 9]}, index=index)
    assert read(written(frame.to_parquet))[0].edges() == [("2", "1"), ("3", "1")]


def test_an_unread_column_is_not_converted():
    never = pyarrow.array([2**62], pyarrow.timestamp("us"))  # no Python date can hold it
    table = pyarrow.table({"when": never, "source": ["a"], "target": ["b"]})
    assert read(written(parquet.write_table, table))[0].edges() == [("a", "b")]


@pytest.mark.parametrize("partitions", [None, ["source"]])
def test_a_folder_of_parts_is_one_table(partitions):
    table = pyarrow.Table.from_pandas(FRAME, preserve_index=False)
    for part in (table[:2], table[2:]):
        parquet.write_to_dataset(part, "edges", partition_cols=partitions)
    Path("edges/_SUCCESS").touch()
    assert read(None)[0].counts() == COUNTS
    FRAME.rename(columns=str.upper).to_parquet("edges/z.parquet")
    with pytest.raises(InputError, match="other columns"):
        read(None)


LEFT_OUT = {
    "1 edge.*style is 'invis'": "digraph { a -> b; edge [style=invis]; b -> a }",
    "2 node.*legend.*\n.*1 edge.*legend": "digraph { subgraph clusterLegend { x -> y } a -> b }",
    "1 edge.*'part_of'": "[Term]\nid: a\nis_a: b\nrelationship: part_of c\n",
    "1 obsolete.*\n.*1 edge": "[Term]\nid: a\nis_a: b\n[Term]\nid: c\nis_obsolete: true\nis_a: a\n",
    "1 <hyperedge>": '<graphml><graph edgedefault="directed"><edge source="a" target="b"/>'
    "<hyperedge/></graph></graphml>",
    "2 graphs as one": "digraph { a } digraph { a -> b }",
    "3 graphs as one": '{"a": []}\n{"a": ["b"]}\n{"b": []}\n',
    "read 2 graphs": '<graphml><graph edgedefault="directed"><node id="a"><graph/></node></graph>'
    '<graph edgedefault="directed"><edge source="a" target="b"/></graph></graphml>',
    "read 2 graphs as one": "*Vertices 1\n1 a\n*Vertices 2\n1 a\n2 b\n*Arcs\n1 2\n",
    "line 3: left out 2 row.*source is empty": "source,target\na,b\n,b\n,a\n",
    "line 2: left out 1 row.*source is empty": '["a", "b"]\n[null, "b"]\n',
    "record 2: left out 1 row.*source is empty": '[{"from": "a", "to": "b"}, {"to": "b"}]',
    "line 3: left out 1 row.*source is empty": written(
        pd.DataFrame({"source": ["a", None], "target": ["b", "b"]}).to_parquet
    ),
}


@pytest.mark.parametrize("note", LEFT_OUT, ids=short)
def test_what_is_left_out_is_counted(note):
    index, notices = read(LEFT_OUT[note])
    assert index.counts() == {"a": 2, "b": 1}
    assert re.search(note, notices)


@pytest.mark.parametrize(
    "write", [*GRAPH_WRITERS, None], ids=lambda write: getattr(write, "__name__", "JSON")
)
@pytest.mark.parametrize("where", ["weight=2", "weight!=3"])
def test_where_chooses_edges_by_an_attribute(write, where):
    graph = nx.DiGraph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 3})])
    content = (
        written(write, graph) if write else json.dumps(nx.node_link_data(graph, edges="links"))
    )
    assert read(content, where=[where])[0].counts() == {"a": 2, "b": 1, "c": 1}


def test_nodes_that_share_a_name_and_have_no_id_stay_apart():
    document = {"nodes": [{"name": "x"}, {"name": "x"}], "links": [{"source": 0, "target": 1}]}
    assert read(json.dumps(document))[0].edges() == [("0", "1")]


def test_jdeps_names_lose_their_archive_and_others_do_not():
    body = '\n "web" -> "db (shop.jar)"; "db" -> "sql (java.sql)" }'
    assert read('digraph "shop.jar" {\n // Path: x' + body)[0].count("web") == 3
    assert read("digraph shop {" + body)[0].count("web") == 2


def test_a_long_chain_and_long_comments_in_dot():
    chain = " -> ".join(f'"%{v}"' for v in range(5000))
    assert read("// remark, remark\n" * 9000 + f"digraph {{ {chain} }}")[0].count("%0") == 5000


def test_an_sbom_names_what_has_a_name_and_version_of_its_own():
    parts = [("r1", "app", "1"), ("r2", "log", "2"), ("r3", "log", "2"), ("r4", "db", None)]
    cyclonedx = {
        "bomFormat": "CycloneDX",
        "components": [dict(zip(["bom-ref", "name", "version"], p, strict=True)) for p in parts],
        "dependencies": [{"ref": "r1", "dependsOn": ["r2", "r3"]}],
    }
    keys = ["spdxElementId", "relationshipType", "relatedSpdxElement"]
    links = [("r1", "DEPENDS_ON", "r2"), ("r3", "DEPENDENCY_OF", "r1"), ("r1", "CONTAINS", "r4")]
    spdx = {
        "spdxVersion": "SPDX-2.3",
        "packages": [dict(zip(["SPDXID", "name", "versionInfo"], p, strict=True)) for p in parts],
        "relationships": [dict(zip(keys, link, strict=True)) for link in links],
    }
    for document in map(json.dumps, (cyclonedx, spdx)):
        assert read(document)[0].counts() == {"app@1": 3, "r2": 1, "r3": 1, "r4": 1}
        assert read(document, exact_labels=True)[0].count("r1") == 3
    assert "CONTAINS" in read(document)[1]
    assert read(document, where=["relation=CONTAINS"])[0].edges() == [("app@1", "r4")]


def test_reading_leaves_the_warning_filters_alone(monkeypatch):
    """Saving and restoring them is not safe across threads."""
    monkeypatch.setattr(warnings, "catch_warnings", None)
    for name in ("xlsx", nx.write_graphml.__name__, "write_gexf", "write_pajek"):
        assert ReachabilityIndex.from_file(io.BytesIO(GOOD[name])).counts() == COUNTS


def test_weights_from_parquet():
    weights = written(pd.DataFrame({"vertex": ["a", "b"], "weight": [0.125, 2]}).to_parquet)
    assert read("source,target\na,b\n", weights)[0].total("a") == 2.125


REFUSED = {
    **{f"undirected.*to_directed|{w.__name__}": by_networkx(w, nx.Graph) for w in GRAPH_WRITERS},
    "undirected.*digraph": "graph { a -- b }",
    "line 3: cannot read this as DOT.*'b'": "digraph { a }\n\nb -> c }",
    "limit of 20,000,000 edges": "digraph {{ {{{0}}} -> {{{0}}} }}".format(
        " ".join(map(str, range(10_000)))
    ),
    "^[^']*not utf-8 at the byte 0xe9.*--encoding$": b'digraph { "\xc3\xa9" -> "\xe9" }',
    "two nodes have the id": '<gexf><graph><node id="1" label="a"/><node id="1" label="b"/>',
    "line 3: '9' is not the number": "*Vertices 2\n*Arcs\n1 9\n",
    "npm sbom": '{\n "name": "x",\n "lockfileVersion": 3\n}',
    "cargo cyclonedx": 'version = 3\n\n[[package]]\nname = "x"\nversion = "1"\n',
    "dependency tree.*pipdeptree": "app==1\n└── web [required: Any]\n",
    "dependency tree.*mvn": "[INFO] a:b:jar:1\n[INFO] +- c:d:jar:2:compile\n",
    "record 2: a struct": '[{"source": "a", "target": "b"}, {"source": "a", "target": {"x": 1}}]',
    "line 2: a struct": written(pd.DataFrame({"source": ["a"], "target": [[{"x": 1}]]}).to_parquet),
    "undirected.*true": json.dumps(nx.node_link_data(nx.Graph(DIAMOND), edges="links")),
    "bzip2 data is damaged": bz2.compress(CSV) + b"BZh9 but no more of it",
    "cannot read this as DOT": "digraph { a -> ; ",
    "cannot read this as GraphML": by_networkx(nx.write_graphml)[:-40],
    "cannot read this as Parquet": written(FRAME.to_parquet)[:-9],
    "square": written(lambda file: scipy.io.mmwrite(file, sparse.coo_array(np.ones((2, 3))))),
    "declares 900,000,000 vertices": "*Vertices 900000000\n*Arcs\n1 2\n",
    "declares 80,000,000 vertices": "%%MatrixMarket matrix coordinate pattern general\n"
    "80000000 80000000 0\n",
    "cut short: it declares": "%%MatrixMarket matrix coordinate pattern general\n9 9 9000000000\n",
    "'nodes' does not hold a list of targets": '{"nodes": [{"id": 1}], "adjacency": []}',
    "a list for each column": '{"source": ["a", "b"], "target": ["b", "c"]}',
    "DIMACS": "c a road\np sp 2 1\na 1 2 7\n",
    "LEDA": "LEDA.GRAPH\nvoid\nvoid\n-1\n",
    "UCINET": "DL n=3\nformat = edgelist1\ndata:\n1 2\n",
    "Mermaid": "graph TD\n  a --> b\n",
    "Newick": "(a,(b,c)d)e;\n",
    "XML": '<?xml version="1.0"?>\n<gxl/>',
    "zip archive of 2 files": zipped(a=CSV, b=CSV),
    "other than xlsx": zipped(mimetype=b"application/vnd.oasis.opendocument.spreadsheet"),
    "xz data is damaged": lzma.compress(CSV)[:-9],
    "bzip2 data is damaged or cut": bz2.compress(CSV)[:20] + bytes(40),
    "3 times over": gzip.compress(gzip.compress(bz2.compress(lzma.compress(CSV)))),
    "tar archive": gzip.compress(written(tarred)),
    "pickle": pickle.dumps(DIAMOND),
    "NumPy array": written(lambda file: np.save(file, np.eye(2))),
    "binary": bytes(random.Random(0).choices(range(1, 256), k=500)),
}


@pytest.mark.parametrize("cause", REFUSED, ids=short)
def test_a_file_is_refused_as_what_it_is(cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSED[cause])


def test_dimacs_is_still_a_table_for_one_who_says_how():
    assert read(REFUSED["DIMACS"], skip=2, columns=(2, 3))[0].edges() == [("1", "2")]


def test_a_missing_library_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(InputError, match=r"GML.*pip install 'incremental-reach\[formats\]'"):
        read(GOOD["write_gml"])


def test_a_file_past_its_librarys_limit_is_refused_before_it_is_all_read(monkeypatch):
    class Endless(io.RawIOBase):
        chunks = 0

        def read(self, size):
            self.chunks += 1
            return (b"digraph {\n" if self.chunks == 1 else b"") + b"a -> b\n" * (size // 8)

    monkeypatch.setitem(READERS, "DOT", READERS["DOT"]._replace(megabytes=1))
    stream = Endless()
    with pytest.raises(OverflowError, match=r"DOT, past the limit of 1 MB"):
        ReachabilityIndex.from_file(stream)
    assert stream.chunks < 20
