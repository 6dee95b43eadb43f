import csv
import functools
import gzip
import io
import json
import re
import tracemalloc
from pathlib import Path

import pandas as pd
import pytest
from graphs import DIAMOND, DIAMOND_COUNTS
from hypothesis import given
from hypothesis import strategies as st
from reading import read, short

from incremental_reach import InputError, ReachabilityIndex

ROWS = "a,b\na,c\nb,d\nc,d\n"
CLEAN = "source,target\n" + ROWS
CITIES = "source;target\r\nZürich;São Paulo\r\n"

zipped = functools.partial(gzip.compress, mtime=0)


def each_row(template):
    return "".join(template.format(s=s, t=t, i=i) + "\n" for i, (s, t) in enumerate(DIAMOND, 1))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        ROWS,
        CLEAN.rstrip(),
        CLEAN + "\x1a",
        *(CLEAN.replace(",", separator) for separator in [";", "\t", "|", " ", "   ", " , "]),
        *(ROWS.replace(",", separator) for separator in [";", "\t", "|", " ", "\t\t", " -> "]),
        *(CLEAN.replace("\n", end) for end in ["\r\n", "\r", "\n\n", "\r\r\n", ",\n", ",,\n,,\n"]),
        *(
            CLEAN.encode(name)
            for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"]
        ),
        zipped(CLEAN.encode("utf-16")),
        zipped(CLEAN[:18].encode()) + zipped(CLEAN[18:].encode()),
        "a b\na\tc\n  b \t d  \nc d # a remark\n",
        "sep=;\n" + CLEAN.replace(",", ";"),
        "# made by hand, today\n\n" + CLEAN + "  # the end\n",
        "% konect\n%4 4\n" * 300 + ROWS.replace(",", " ").replace("a b", "% x\na b"),
        "Edges from source to target\n\n" + CLEAN,
        "Edges,\n,\n" + CLEAN,
        "FROM,To\n" + ROWS,
        "FromNodeId,ToNodeId\n" + ROWS,
        "Source ID,Target ID\n" + ROWS,
        "package,depends_on\n" + ROWS,
        "Id,Target,Source,Type\n" + each_row("{i},{t},{s},Directed"),
        "source,target,source_name,target_name\n" + each_row("{s},{t},x{i},y{i}"),
        "# target,source\n" + each_row("{t},{s}"),
        "#\tsource\ttarget\n" + each_row("{i}\t{s}\t{t}"),
        '"source" "target"\n' + each_row('"{i}" "{s}" "{t}"'),
        '"","source","target"\n' + each_row('"{i}","{s}","{t}"'),
        ",0,1\n" + each_row("{i},{s},{t}"),
        "| source | target |\n|---|---|\n" + each_row("| {s} | {t} |"),
        each_row(',"{s}" , "{t}" '),
        each_row("{s} {t} {{'weight': {i}, 'kind': \"x\"}}"),
        each_row('{{"source": "{s}", "target": "{t}", "weight": {i}}}'),
        each_row('{{"To": "{t}", "From": "{s}"}}'),
        each_row('["{s}", "{t}"]'),
    ],
    ids=short,
)
def test_ordinary_savings_are_read_without_a_word(content):
    index, notices = read(content)
    assert (sorted(index.edges()), index.counts(), notices) == (DIAMOND, DIAMOND_COUNTS, "")


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("Export, March\n\n" + CLEAN, "line 1: skipped 1 line"),
        ("My edge list\n" + ROWS.replace(",", " "), "line 1: skipped 1 line"),
        ("V1,V2\n" + ROWS, "line 1.*as a header.*--no-header"),
        ("0,1\n" + ROWS, "line 1.*as a header.*--no-header"),
        (CLEAN + "\ufeff" + CLEAN, "line 6: left out 1 row.* repeat of the header"),
        (each_row("{s},{t},0.{i}"), "columns 1 and 2 of 3.*--columns"),
        (each_row("{s} {t} 0,{i}"), "columns 1 and 2 of 3.*--columns"),
        (each_row("{i},{s},{t}"), "columns 2 and 3 of 3.*--columns"),
        ("child,parent\n" + each_row("{t},{s}"), "from parent to child"),
        (ROWS.replace(",", " ") + "#a d\n", "line 5.*as a comment.*--comment"),
        (ROWS.replace(",", " ") + "d\n", "line 5.*'d' as a vertex with no target"),
    ],
    ids=short,
)
def test_doubtful_guesses_are_reported(content, notice):
    index, notices = read(content)
    assert (sorted(index.edges()), index.counts()) == (DIAMOND, DIAMOND_COUNTS)
    assert re.search(notice, notices)


@pytest.mark.parametrize(
    ("content", "options", "edges", "notice"),
    [
        ("x,y\na,b\n", {}, [("x", "y"), ("a", "b")], "line 1.*as an edge.*--header"),
        ("x,y\na,b\n", {"header": True}, [("a", "b")], "^$"),
        ("x,y\n1,2\n2,3\n", {}, [("1", "2"), ("2", "3")], "as a header.*--no-header"),
        ("v1,v2\nv2,v3\n", {}, [("v1", "v2"), ("v2", "v3")], "as an edge.*--header"),
        ("a,b\nfrom,to\nb,c\n", {}, [("a", "b"), ("from", "to"), ("b", "c")], "as an edge"),
        ("Version,2\nsource,target\n1,2\n", {}, [("1", "2")], "skipped 1 line"),
        ("source,target\n", {"header": False}, [("source", "target")], "^$"),
        ("source,target\n", {}, [], "no edges"),
        ("", {}, [], "no edges"),
        ("title\nk,X,y\n1,a,b\n", {"columns": ("Y", "x")}, [("b", "a")], "^$"),
        ("1 a b\n2 b c extra\n", {"columns": (3, 2)}, [("b", "a"), ("c", "b")], "^$"),
        ("a:b\nb:c\n", {"separator": ":"}, [("a", "b"), ("b", "c")], "^$"),
        ("x,y\n1,2\n", {"skip": 1}, [("1", "2")], "^$"),
        ("a,1;b,2\nb,2;c,3\n", {}, [("a,1", "b,2"), ("b,2", "c,3")], "comma fits too"),
        ("source,target\n#a,C#\n", {}, [("#a", "C#")], "as a row.*--comment"),
        ("source,target\n#a,C#\n", {"comment": "#"}, [], "no edges"),
        ("#a #b\n#b c\n", {"comment": ""}, [("#a", "#b"), ("#b", "c")], "^$"),
        ("source,target\n007,7\nNA,1e3\n", {}, [("007", "7"), ("NA", "1e3")], "^$"),
        ('source,target\n"a\n# b","5"" nail"\n', {}, [("a\n# b", '5" nail')], "^$"),
        ('"from" "to"\n"1" "a b" "c \\"d\\""\n', {}, [("a b", 'c "d"')], "^$"),
        ('{"p": "a", "q": "b"}\n', {"columns": ("q", "p")}, [("b", "a")], "^$"),
        ("source target\na b\n", {"adjacency": True}, [("a", "b")], "^$"),
        ("source,target\na\u2028b,c\x0cd\n", {}, [("a\u2028b", "c\x0cd")], "^$"),
        ("[7, 1.50]\n", {}, [("7", "1.50")], "^$"),
        (CITIES.encode("cp1252"), {}, [("Zürich", "São Paulo")], "Windows-1252.*--encoding"),
        (CITIES.encode("mac-roman"), {"encoding": "mac-roman"}, [("Zürich", "São Paulo")], "^$"),
        ("m p q\np q\nq\n", {"adjacency": True}, [("m", "p"), ("m", "q"), ("p", "q")], "^$"),
        ('["m", ["p", "q"]]\n', {"adjacency": True}, [("m", "p"), ("m", "q")], "^$"),
    ],
    ids=short,
)
def test_guesses_and_their_overrides(content, options, edges, notice):
    index, notices = read(content, **options)
    assert index.edges() == edges
    assert re.search(notice, notices)


@pytest.mark.parametrize(
    "content",
    [CLEAN + "e,\n", CLEAN + ",e\n", '{"source": "e", "target": null}\n', '{"source": "e"}\n'],
)
def test_an_empty_end_declares_a_lone_vertex(content):
    assert read(content)[0].count("e") == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "e\n", "edges, line 6: expected a source and a target"),
        (CLEAN + "Smith, J.,e\n", "line 6: 3 cells where the table has 2"),
        ("source,target\nSmith, J.,e\n", "line 2: 3 cells where the table has 2"),
        ("m p q\np q\nq r\n", "line 2: 2 cells.*--adjacency"),
        (CLEAN + '"e,f\ng,h\n', "line 6: a quote is never closed"),
        (CLEAN + '"e"x,f\n', "line 6: text follows a closing quote"),
        (CLEAN + f'"{"e" * 200_000}",f\n', "line 6: a quoted cell is longer than 131,072"),
        (CLEAN + "e" * 1_000_001, "line 6: longer than the limit of 1,000,000"),
        ("source,target,source\na,b,c\n", "line 1.*--columns"),
        ("target\nNew York\n", "line 1.*only the column 'target'"),
        ("a:b\nb:c\n", "line 1.*--separator"),
        ((CLEAN + "é,e\n").encode() + "ü,e\n".encode("cp1252"), "line 7.*0xfc.*--encoding"),
        ((CLEAN + "é,e\n").encode("cp1252") + "ü,e\n".encode(), "line 7.*--encoding"),
        (CLEAN.encode() + b"\x81,e\n", "line 6.*0x81.*--encoding"),
        (CLEAN.encode("utf-16")[:-1], "line 5.*utf-16"),
        (CLEAN + "e\0,f\n", "line 6.*NUL"),
        (zipped(CLEAN.encode())[:-9], "gzip data is damaged or cut short"),
        (b"PK\x03\x04" + bytes(30), "spreadsheet"),
        ('[\n["a", "b"],\n]\n', "line [23]: not JSON"),
        ('["a", "b"]\n["a" "b"]\n', "line 2: not JSON"),
        ('["a", true]\n', "line 1: the target must be text or a number"),
        ('{"source": "a", "targt": "b"}\n', "line 1.*'targt'"),
        ('{"op": "remove_edge", "source": "a", "target": "b"}\n', "line 1.*stream"),
    ],
    ids=short,
)
def test_a_bad_file_gives_the_line_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": ("source", "dest")}, "'dest'"),
        ({"columns": (1, 3)}, "only 2 column"),
        ({"columns": (0, 1)}, "from 1"),
        ({"separator": "::"}, "one character"),
        ({"encoding": "klingon"}, "'klingon'"),
        ({"encoding": "hex"}, "'hex'"),
        ({"header": "yes"}, "'yes'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        read(CLEAN, **options)


@pytest.mark.parametrize(
    "weights",
    [
        "vertex,weight\na,1234.5\nb,-2\n",
        "a,1234.5\nb,-2\na,1234.50\n",
        "Weight;Vertex\n1234,5;a\n-2;b\n",
        "Sizes in KiB\n\nname;size\na;1.234,5\nb;\u22122,000\n",
        'vertex,weight\na,"1,234.5"\nb,-2.000\n',
        'vertex,weight\na,"1234,5"\nb,-2\n',
        "a 1234,5\nb -2,0\n",
        "a\t1\u00a0234,5\nb\t-2E+00\n",
        "id,node,weight\n1,a,1.2345e3\n2,b,-2\n",
        "package,installed_kib\na,1234.5\nb,-2\n",
        '{"vertex": "a", "weight": 1234.5}\n{"vertex": "b", "weight": -2}\n',
    ],
)
def test_savings_of_a_weights_file(weights):
    assert read("source,target\na,b\n", weights)[0].totals() == {"a": 1232.5, "b": -2}


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ("a,1\n", "weights: no weight for 'b'; --default-weight"),
        ("a,1\nb,\nc,NA\n", "no weight for 'b' and 1 more"),
        ("a,1\nb,2\na,3\n", "weights, line 3: 'a' has two weights, 1 and 3"),
        ("a,1\nb,heavy\n", "line 2.*'heavy' is not a finite number"),
        ("a,nan\nb,1\n", "no weight for 'a'"),
        ("a,1\nb,1e999\n", "line 2.*'1e999'"),
        ("a,1\nb,1_000\n", "line 2.*'1_000'"),
        ("a;1,5\nb;2.5\n", "line 2.*decimal mark ','"),
        ('a,"1,234"\nb,2\n', "line 1.*--decimal"),
        ("vertex,weight\na,1,5\nb,2\n", "line 2: 3 cells"),
        ("a,1,5\nb,2,5\n", "--weights-columns"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(InputError, match=message):
        read("source,target\na,b\n", weights)


def test_names_in_a_weights_file_that_no_edge_has():
    index, notices = read("source,target\n\u00e9,b\n", "e\u0301,1\nb,2\nlone,4\nTotal,7\n")
    assert index.totals() == {"\u00e9": 3, "b": 2, "lone": 4}
    assert "skipped 'Total'" in notices
    index, notices = read("source,target\na,b\n", "A,1\nsum,2\n", default_weight=0)
    assert (index.total("sum"), "none of its names" in notices) == (2, True)


def test_weights_options():
    edges = "source,target\na,b\n"
    index, _ = read(edges, f"a,{2**60 + 1}\nlone,\n", default_weight=2)
    assert index.totals() == {"a": 2**60 + 3, "b": 2, "lone": 2}
    assert read(edges, 'a,"1,234"\nb,2\n', decimal=".")[0].total("a") == 1236
    assert read(edges, 'a,"1,234"\nb,2\n', decimal=",")[0].total("a") == 3.234
    index, notices = read(edges, "a;1.234\nb;2\n")
    assert (index.total("a"), "--decimal ," in notices) == (3.234, True)
    assert read(edges, "1,a,9\n2,b,9\n", weights_columns=(2, 1))[0].total("a") == 3
    assert ReachabilityIndex.from_file("edges", weights={"a": 1, "b": 5}).total("a") == 6


text_labels = st.text(
    st.characters(exclude_categories=["Cs"], exclude_characters="\0")
    | st.sampled_from("#%\"', ;\t\r\n\\"),
    min_size=1,
    max_size=6,
).filter(lambda label: label != r"\N")


@given(
    st.lists(st.tuples(text_labels, text_labels), min_size=1, max_size=6, unique=True),
    st.sampled_from([",", ";", "\t", "|", "json"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_any_labels_come_back_as_written_or_with_a_note(edges, separator, encoding, end):
    out = io.StringIO(newline="")
    if separator == "json":
        out.writelines(json.dumps({"source": s, "target": t}) + end for s, t in edges)
    else:
        writer = csv.writer(out, delimiter=separator, lineterminator=end, quoting=csv.QUOTE_ALL)
        writer.writerows([("source", "target"), *edges])
    data = out.getvalue().encode(encoding)
    assert read(data, exact_labels=True, header=True)[0].edges() == edges
    index, notices = read(data)
    is_reported = "--exact-labels" in notices or "a repeat of the header" in notices
    assert is_reported or index.edges() == edges


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize(
    "odd",
    ["# no,edge", "", "lone,", "source,target", '"q","r"', '"s","\n' + "1,2\n" * 30_000 + '"'],
    ids=short,
)
def test_an_odd_line_deep_in_a_long_plain_file(odd, separator):
    plain = [f"{i},{i + 1}" for i in range(20_000)]
    text = "\r\n".join(["source,target", *plain[:15_000], odd, *plain[15_000:], ""])
    index, _ = read(text.replace(",", separator))
    extra = {"lone": 1, '"q"': 2, '"s"': 2}.get(odd.split(",")[0], 0)
    assert (index.count("0"), len(index)) == (20_001, 20_001 + extra)
    bad_line = text.count("\n") + 1
    with pytest.raises(InputError, match=f"line {bad_line}: 3 cells"):
        read((text + "x,y,z\r\nw\r\n").replace(",", separator))


class Trickle(io.RawIOBase):
    def __init__(self, data):
        self.data = io.BytesIO(data)

    def read(self, _):
        return self.data.read(1)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("pack", [bytes, zipped])
def test_a_stream_that_gives_one_byte_at_a_time(encoding, pack):
    stream = Trickle(pack((CITIES + '"a\r\nb";€\r\n').encode(encoding)))
    assert ReachabilityIndex.from_file(stream).edges() == [("Zürich", "São Paulo"), ("a\r\nb", "€")]


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_files_that_pandas_writes(separator, index):
    frame = pd.DataFrame({"source": ["New York", "a,b"], "target": ["a,b", None]})
    read_back, _ = read(frame.to_csv(sep=separator, index=index and separator != " "))
    assert read_back.counts() == {"New York": 2, "a,b": 1}


def test_memory_follows_the_graph_not_the_text():
    Path("edges").write_text("source,target,note\n" + f"a,b,{'x' * 100}\n" * 100_000)
    ReachabilityIndex.from_file(io.BytesIO(CLEAN.encode()))  # imports the reader
    tracemalloc.start()
    try:
        assert ReachabilityIndex.from_file("edges").edge_count == 1
        assert tracemalloc.get_traced_memory()[1] < 1_500_000
    finally:
        tracemalloc.stop()


def test_the_shared_awkward_files(shared):
    expected = json.loads((shared / "inputs/expected.json").read_text(encoding="utf-8"))
    found = {name: read((shared / "inputs" / name).read_bytes())[0].counts() for name in expected}
    assert found == expected
