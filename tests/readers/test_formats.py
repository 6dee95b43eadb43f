"""The formats of other tools, written by those tools' libraries where there are any."""

import bz2
import gzip
import io
import json
import lzma
import random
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
    "lzma": lzma.compress(CSV, lzma.FORMAT_ALONE),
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
    assert (read(GOOD[name]).counts(), caplog.text) == (COUNTS, "")
    content = GOOD[name].encode() if isinstance(GOOD[name], str) else GOOD[name]
    assert ReachabilityIndex.from_file(io.BytesIO(content)).counts() == COUNTS


def test_names_that_igraph_keeps_in_an_attribute():
    igraph.Graph.TupleList(DIAMOND, directed=True).write_graphml("edges")
    assert read(None).counts() == DIAMOND_COUNTS
    assert sorted(read(None, exact_labels=True)) == ["n0", "n1", "n2", "n3"]


def test_targets_that_bazel_prints_as_one_node():
    dot = 'digraph mygraph {\n  "//:a" -> "//:b\\n@x//:c"\n  "//:b\\n@x//:c" -> "//:d"\n}\n'
    assert read(dot).counts() == {"//:a": 4, "//:b": 2, "@x//:c": 2, "//:d": 1}
    with pytest.raises(InputError, match="nograph:factored"):
        read(dot.replace("@x//:c", "...and 9 more items"))


@pytest.mark.parametrize(("symmetry", "counts"), [("general", [1, 2, 1]), ("symmetric", [2, 2, 1])])
def test_matrix_market(symmetry, counts):
    content = f"%%MatrixMarket matrix coordinate real {symmetry}\n% x\n3 3 2\n2 1 0.5\n3 1 0\n"
    assert read(content).counts() == dict(zip("123", counts, strict=True))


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
    assert read(f"%%MatrixMarket matrix {content}").counts() == counts


def test_the_sheet_that_holds_a_graph_is_read_and_two_are_a_question():
    def book(**frames):
        with pd.ExcelWriter(file := io.BytesIO()) as writer:
            for name, frame in frames.items():
                frame.to_excel(writer, sheet_name=name, index=False)
        return file.getvalue()

    notes = pd.DataFrame({"Owner": ["Updated"], "Finance": ["May"]})
    assert read(book(notes=notes, links=FRAME)).counts() == COUNTS
    with pytest.raises(InputError, match="sheet='links', or sheet='other'"):
        read(book(notes=notes, links=FRAME, other=FRAME))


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
    assert read(content, sheet=sheet).counts() == DIAMOND_COUNTS
    with pytest.raises(InputError, match=r"no sheet 'Nodes'.*'Edges'"):
        read(content, sheet="Nodes")


@pytest.mark.parametrize(("cell", "cause"), [("=A2", "B3 is a formula"), ("#REF!", "B3 is the er")])
def test_a_cell_with_no_value_is_refused_by_its_address(cell, cause):
    with pytest.raises(InputError, match=cause):
        read(workbook(["source", "target"], ["a", "b"], ["b", cell]), sheet=2)
    assert len(read(workbook(["source", "target"], [1, 2], [2, "#N/A"]), sheet=2)) == 2


@pytest.mark.parametrize("index", [pd.RangeIndex(1, 4, name="id"), pd.Index([1, 2, 3], name="id")])
def test_a_pandas_index_is_the_first_column(index):
    frame = pd.DataFrame({"up": [None, 1, 1], "size": [7, 8, 9]}, index=index)
    assert read(written(frame.to_parquet)).edges() == [("2", "1"), ("3", "1")]


def test_an_unread_column_is_not_converted():
    never = pyarrow.array([2**62], pyarrow.timestamp("us"))  # no Python date can hold it
    table = pyarrow.table({"when": never, "source": ["a"], "target": ["b"]})
    assert read(written(parquet.write_table, table)).edges() == [("a", "b")]


@pytest.mark.parametrize("partitions", [None, ["source"]])
def test_a_folder_of_parts_is_one_table(partitions):
    table = pyarrow.Table.from_pandas(FRAME, preserve_index=False)
    for part in (table[:2], table[2:]):
        parquet.write_to_dataset(part, "edges", partition_cols=partitions)
    Path("edges/_SUCCESS").touch()
    assert read(None).counts() == COUNTS
    FRAME.rename(columns=str.upper).to_parquet("edges/z.parquet")
    with pytest.raises(InputError, match="other columns"):
        read(None)


@pytest.mark.parametrize(
    "content",
    [
        "digraph { a -> b; edge [style=invis]; b -> a }",
        "digraph { subgraph clusterLegend { x -> y } a -> b }",
        "digraph { b -> a [dir=back] }",
        "digraph { edge [dir=back]; b -> a; a -> b [dir=forward] }",
        "digraph { a } digraph { a -> b };",
        "[Term]\nid: a\nis_a: b\n[Term]\nid: c\nis_obsolete: true\nis_a: a\n",
        '{"a": []}\n{"a": ["b"]}\n{"b": []}\n',
        '{"edges": [{"source": "a", "target": "b"}], "made": 3}',
        '{"needs": {"a": [{"source": "a", "target": "b"}], "b": []}}',
        "*Vertices 1\n1 a\n*Vertices 2\n1 a\n2 b\n*Arcs\n1 2\n",
        '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1}]}',
    ],
    ids=short,
)
def test_one_edge_in_many_forms(content):
    assert read(content).counts() == {"a": 2, "b": 1}


def test_an_edge_that_is_drawn_both_ways_runs_both_ways():
    assert read("digraph { a -> b [dir=both]; a -> c }").counts() == {"a": 3, "b": 3, "c": 1}


@pytest.mark.parametrize("write", GRAPH_WRITERS, ids=lambda write: write.__name__)
def test_an_attribute_gives_the_quantities(write):
    graph = nx.DiGraph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 3})])
    assert read(written(write, graph), quantity="weight").explode("a") == {"a": 1, "b": 2, "c": 6}
    with pytest.raises(InputError, match="no edge has the attribute 'qty'"):
        read(None, quantity="qty")


@pytest.mark.parametrize(
    "write", [*GRAPH_WRITERS, None], ids=lambda write: getattr(write, "__name__", "JSON")
)
@pytest.mark.parametrize("where", ["weight=2", "weight!=3"])
def test_where_chooses_edges_by_an_attribute(write, where):
    graph = nx.DiGraph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 3})])
    content = (
        written(write, graph) if write else json.dumps(nx.node_link_data(graph, edges="links"))
    )
    assert read(content, where=[where]).counts() == {"a": 2, "b": 1, "c": 1}


def test_nodes_that_share_a_name_and_have_no_id_stay_apart():
    document = {"nodes": [{"name": "x"}, {"name": "x"}], "links": [{"source": 0, "target": 1}]}
    assert read(json.dumps(document)).edges() == [("0", "1")]


def test_jdeps_names_lose_their_archive_and_others_do_not():
    body = '\n "web" -> "db (shop.jar)"; "db" -> "sql (java.sql)" }'
    assert read('digraph "shop.jar" {\n // Path: x' + body).count("web") == 3
    assert read("digraph shop {" + body).count("web") == 2


def test_a_long_chain_and_long_comments_in_dot():
    chain = " -> ".join(f'"%{v}"' for v in range(5000))
    assert read("// remark, remark\n" * 9000 + f"digraph {{ {chain} }}").count("%0") == 5000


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
    needs = {"relation": ["DEPENDS_ON", "DEPENDENCY_OF"]}
    for parsed, where in (cyclonedx, ()), (spdx, needs):
        document = json.dumps(parsed)
        assert read(document, where=where).counts() == {"app@1": 3, "r2": 1, "r3": 1, "r4": 1}
        assert read(document, where=where, exact_labels=True).count("r1") == 3
    with pytest.raises(InputError, match=r"related by \['CONTAINS'\]"):
        read(document)
    assert read(document, where=["relation=CONTAINS"]).edges() == [("app@1", "r4")]


def test_reading_leaves_the_warning_filters_alone(monkeypatch):
    """Saving and restoring them is not safe across threads."""
    monkeypatch.setattr(warnings, "catch_warnings", None)
    for name in ("xlsx", nx.write_graphml.__name__, "write_gexf", "write_pajek"):
        assert ReachabilityIndex.from_file(io.BytesIO(GOOD[name])).counts() == COUNTS


def test_weights_from_parquet():
    weights = written(pd.DataFrame({"vertex": ["a", "b"], "weight": [0.125, 2]}).to_parquet)
    assert read("source,target\na,b\n", weights).total("a") == 2.125


REFUSED = {
    **{f"undirected.*to_directed|{w.__name__}": by_networkx(w, nx.Graph) for w in GRAPH_WRITERS},
    "undirected.*digraph": "graph { a -- b }",
    "line 3: cannot read this as DOT.*'b'": "digraph { a }\n\nb -> c }",
    "limit of 20,000,000 edges": "digraph {{ {{{0}}} -> {{{0}}} }}".format(
        " ".join(map(str, range(10_000)))
    ),
    "not utf-8 at the byte 0xe9.*encoding=": b'digraph { "\xc3\xa9" -> "\xe9" }',
    "two nodes have the id": '<gexf><graph><node id="1" label="a"/><node id="1" label="b"/>',
    "line 3: '9' is not the number": "*Vertices 2\n*Arcs\n1 9\n",
    "npm sbom": '{\n "name": "x",\n "lockfileVersion": 3\n}',
    "cargo cyclonedx": 'version = 3\n\n[[package]]\nname = "x"\nversion = "1"\n',
    "dependency tree.*DOT": "app==1\n└── web [required: Any]\n",
    "dependency tree.*SBOM": "[INFO] a:b:jar:1\n[INFO] +- c:d:jar:2:compile\n",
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
    "a list for each column": '{"source": ["a", "b"],\n "target": ["b", "c"]}',
    r"keys \['tree'\]": '{"meta": {"v": 1},\n "tree": {"a": ["b"], "b": []}}',
    "two values under the key 'id'": '[{"id": 1, "id": 2}]',
    "hyperedge": '<graphml><graph edgedefault="directed"><hyperedge/></graph></graphml>',
    "nested too deeply": "digraph {" + "{" * 2000 + "a" + "}" * 2001,
    "adjacency matrix": ",a,b\na,0,1\nb,0,0\n",
    "SQL dump": "BEGIN TRANSACTION;\nCREATE TABLE t(a,b);\nINSERT INTO t VALUES(1,2);\n",
    "LFS.*lfs pull": "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n",
    "DIMACS": "c a road\np sp 2 1\na 1 2 7\n",
    "Mermaid": "graph TD\n  a --> b\n",
    "XML": '<?xml version="1.0"?>\n<gxl/>',
    "zip archive of 2 files": zipped(a=CSV, b=CSV),
    "other than xlsx": zipped(mimetype=b"application/vnd.oasis.opendocument.spreadsheet"),
    "xz data is damaged": lzma.compress(CSV)[:-9],
    "bzip2 data is damaged or cut": bz2.compress(CSV)[:20] + bytes(40),
    "3 times over": gzip.compress(gzip.compress(bz2.compress(lzma.compress(CSV)))),
    "tar or 7z": gzip.compress(written(tarred)),
    "not utf-8 at the byte 0xd8": bytes(random.Random(0).choices(range(1, 256), k=500)),
}


@pytest.mark.parametrize("cause", REFUSED, ids=short)
def test_a_file_is_refused_as_what_it_is(cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSED[cause])


def test_dimacs_is_still_a_table_for_one_who_says_how():
    assert read(REFUSED["DIMACS"], skip=2, columns=(2, 3)).edges() == [("1", "2")]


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


def chain_of(link, separator=""):
    return separator.join(link.replace("@+", str(n + 1)).replace("@", str(n)) for n in range(3000))


@pytest.mark.parametrize(
    "content",
    [
        "digraph {" + chain_of("subgraph cluster_all { v@ -> v@+ }") + "}",
        "digraph {" + chain_of("edge [key@=1] v@ -> v@+;") + "}",
        "[\n" + chain_of('{"source": "v@", "target": "v@+", "field@_type": 1}', ",") + "]",
        chain_of('{"source": "v@", "target": "v@+", "key@": 1}\n'),
        "{\n" + chain_of('"v0": ["v@+"]', ",") + "}",
    ],
    ids=short,
)
def test_parts_that_pile_up_from_edge_to_edge(content):
    assert read(content).count("v0") == 3001


def test_a_table_anywhere_on_a_sheet_with_its_amounts_as_text():
    rows = [[], [None, "id", "parent", "cost"], [None, 1, None, "1.200,5"], [None, 2, 1, "1.000"]]
    assert read(workbook(*rows), sum="cost").total("2", "cost") == 2200.5
