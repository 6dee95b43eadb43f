"""Delimited text and JSON Lines, as people and programs save them."""

import csv
import functools
import gzip
import io
import json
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
        "source,target,source_name,target_name\n" + each_row("{s},{t},the {s},the {t}"),
        "srcKey,srcApp,dstKey,dstApp\n" + each_row("{s},crm,{t},crm"),
        "TOKEY,FROMKEY\n" + each_row("{t},{s}"),
        '"from\r\nnode","to\r\n\r\nnode",note\n' + ROWS.replace("\n", ",\n"),
        "Export, March\n\n" + CLEAN,
        "My edge list\n" + ROWS.replace(",", " "),
        "V1,V2\n" + ROWS,
        "0,1\n" + ROWS,
        CLEAN + "\ufeff" + CLEAN,
        each_row("{s},{t},0.{i}"),
        each_row("{s} {t} 0,{i}"),
        each_row("{i},{s},{t}"),
        "child,parent\n" + each_row("{t},{s}"),
        ROWS.replace(",", " ") + "d\n",
        CLEAN.replace("b,", "b\xa0,").replace(",d", ",\u200bd"),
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
def test_ordinary_savings(content):
    index = read(content)
    assert (sorted(index.edges()), index.counts()) == (DIAMOND, DIAMOND_COUNTS)


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        ("x,y\n1,2\n2,3\n", {}, [("1", "2"), ("2", "3")]),
        ("v1,v2\nv2,v3\n", {}, [("v1", "v2"), ("v2", "v3")]),
        ("n8,n9\nn1,n2\nn2,n3\n", {}, [("n8", "n9"), ("n1", "n2"), ("n2", "n3")]),
        ("Version,2\nsource,target\n1,2\n", {}, [("1", "2")]),
        ("source,target\n", {}, []),
        ("", {}, []),
        ("title\nk,X,y\n1,a,b\n", {"columns": ("Y", "x")}, [("b", "a")]),
        ("1 a b\n2 b c extra\n", {"columns": (3, 2)}, [("b", "a"), ("c", "b")]),
        ("a:b\nb:c\n", {"separator": ":"}, [("a", "b"), ("b", "c")]),
        ("a,1;b,2\nb,2;c,3\n", {}, [("a,1", "b,2"), ("b,2", "c,3")]),
        ("#a #b\n#b c\n", {"comment": ""}, [("#a", "#b"), ("#b", "c")]),
        ("source,target\n007,7\n7,1e3\n", {}, [("007", "7"), ("7", "1e3")]),
        ('source,target\n"a\n# b","5"" nail"\n', {}, [("a\n# b", '5" nail')]),
        ('"from" "to"\n"1" "a b" "c \\"d\\""\n', {}, [("a b", 'c "d"')]),
        ("from,to\nx,e\u0301\n\xe9,y\n", {}, [("x", "\xe9"), ("\xe9", "y")]),
        ('["x", "e\u0301"]\n["X", "\xe9"]\n', {}, [("x", "e\u0301"), ("X", "\xe9")]),
        ('{"p": "a", "q": "b"}\n', {"columns": ("q", "p")}, [("b", "a")]),
        ("source target\na b\n", {"adjacency": True}, [("a", "b")]),
        ("source,target\na\u2028b,c\x0cd\n", {}, [("a\u2028b", "c\x0cd")]),
        ("[7, 1.50]\n", {}, [("7", "1.50")]),
        (CITIES.encode("mac-roman"), {"encoding": "mac-roman"}, [("Zürich", "São Paulo")]),
        ("m: p q\np: q\nq:\n", {"adjacency": True}, [("m", "p"), ("m", "q"), ("p", "q")]),
        ('["m", ["p", "q"]]\n', {"adjacency": True}, [("m", "p"), ("m", "q")]),
    ],
    ids=short,
)
def test_odd_files_with_one_reading(content, options, edges):
    assert read(content, **options).edges() == edges


@pytest.mark.parametrize(
    "content",
    [CLEAN + "e,\n", '{"source": "e", "target": null}\n', '{"source": "e"}\n'],
)
def test_an_empty_end_declares_a_lone_vertex(content):
    assert read(content).count("e") == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "e\n", r"edges, line 6: \['e'\] has 1 cell"),
        (CLEAN + "Smith, J.,e\n", "line 6: .* 3 cell.*the table has 2"),
        ("source,target\nSmith, J.,e\n", "line 2: .* 3 cell.*the table has 2"),
        (CLEAN + '"e,f\ng,h\n', "line 6: a quote is never closed"),
        (CLEAN + '"e"x,f\n', "line 6: text follows a closing quote"),
        (CLEAN + f'"{"e" * 200_000}",f\n', "line 6: a cell has over 131,072"),
        (CLEAN + "e" * 1_000_001, "line 6: longer than the limit of 1,000,000"),
        ((CLEAN + "é,e\n").encode() + "ü,e\n".encode("cp1252"), "line 7.*0xfc.*encoding="),
        (CLEAN.encode("utf-16")[:-1], "line 5.*utf-16"),
        (CLEAN + "e\0,f\n", "line 6.*NUL"),
        (zipped(CLEAN.encode())[:-9], "gzip data is damaged or cut short"),
        (b"PK\x03\x04" + bytes(30), "spreadsheet"),
        ('[\n["a", "b"],\n]\n', "line [23]: not JSON"),
        ('["a", "b"]\n["a" "b"]\n', "line 2: not JSON"),
        ('["a", true]\n', "line 1: the label must be text or a number"),
        ('{"source": "a", "targt": "b"}\n', "'targt'"),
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
        ({"columns": (1, 3)}, "the column 3 is not there"),
        ({"columns": (0, 1)}, "from 1"),
        ({"separator": "::"}, "one character"),
        ({"encoding": "klingon"}, "'klingon'"),
        ({"encoding": "hex"}, "'hex'"),
        ({"header": "yes"}, "'yes'"),
        ({"repeats": "twice"}, "'twice'"),
        ({"path": "source", "columns": (1, 2)}, "takes no columns"),
        ({"path": 1, "path_separator": ""}, "path_separator"),
        ({"quantity": 0}, "quantity must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        read(CLEAN, **options)


text_labels = st.text(
    st.characters(exclude_categories=["Cs"], exclude_characters="\0\ufeff")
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
def test_any_labels_come_back_as_written_if_they_are_exact(edges, separator, encoding, end):
    out = io.StringIO(newline="")
    if separator == "json":
        out.writelines(json.dumps({"source": s, "target": t}) + end for s, t in edges)
    else:
        writer = csv.writer(out, delimiter=separator, lineterminator=end, quoting=csv.QUOTE_ALL)
        writer.writerows([("source", "target"), *edges])
    data = out.getvalue().encode(encoding)
    assert read(data, exact_labels=True, header=True).edges() == edges


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize(
    "odd",
    ["# no edge here", "", "lone,", "source,target", '"q","r"', '"s","\n' + "x\n" * 60_000 + '"'],
    ids=short,
)
def test_an_odd_line_deep_in_a_long_plain_file(odd, separator):
    plain = [f"{i},{i + 1}" for i in range(20_000)]
    text = "\r\n".join(["source,target", *plain[:15_000], odd, *plain[15_000:], ""])
    index = read(text.replace(",", separator))
    extra = {"lone": 1, '"q"': 2, '"s"': 2}.get(odd.split(",")[0], 0)
    assert (index.count("0"), len(index)) == (20_001, 20_001 + extra)
    bad_line = text.count("\n") + 1
    with pytest.raises(InputError, match=f"line {bad_line}: .* 3 cell"):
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
    read_back = read(frame.to_csv(sep=separator, index=index and separator != " "))
    assert read_back.counts() == {"New York": 2, "a,b": 1}


def test_memory_follows_the_graph_not_the_text():
    Path("edges").write_text("source,target,note\n" + f"a,b,{'x' * 100}\n" * 100_000)
    ReachabilityIndex.from_file(io.BytesIO(CLEAN.encode()))  # imports the reader
    tracemalloc.start()
    try:
        assert ReachabilityIndex.from_file("edges").edge_count == 1
        assert tracemalloc.get_traced_memory()[1] < 3_000_000
    finally:
        tracemalloc.stop()
