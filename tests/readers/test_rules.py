"""Files that invite a wrong guess are read right, or get a note or an error with the cause."""

import json
import re
from pathlib import Path

import pytest
from reading import read, short

from incremental_reach import InputError
from incremental_reach.cli import main
from incremental_reach.readers.sniff.headers import Sniffer

CHAIN = {"a": 3, "b": 2, "c": 1}
NUMBERED = {"1": 3, "2": 2, "3": 1}
GRAPHML = (
    '<graphml><graph edgedefault="{}"><node id="a"/><node id="b"/><node id="c"/>'
    '<edge source="a" target="b" {}/><edge source="b" target="c"/></graph></graphml>'
)
SPDX = {
    "spdxVersion": "SPDX-2.3",
    "packages": [{"SPDXID": v} for v in "abc"],
    "relationships": [
        {"spdxElementId": s, "relationshipType": "DEPENDS_ON", "relatedSpdxElement": t}
        for s, t in ("ab", "bc")
    ],
}
CYCLONEDX = {
    "bomFormat": "CycloneDX",
    "metadata": {"component": {"bom-ref": "5f1e", "name": "shop"}},
    "components": [{"bom-ref": "x", "group": "@kit", "name": "core", "version": "7"}],
    "dependencies": [{"ref": "5f1e", "dependsOn": ["x"]}],
}


def test_the_manual_gives_the_rules_in_their_order():
    manual = (Path(__file__).parents[2] / "docs" / "input-formats.md").read_text(encoding="utf-8")
    rules = [rule.__name__.replace("_", " ").capitalize() for rule in Sniffer.RULES]
    assert re.findall(r"(?m)^\d+\. \*\*(.*?)\.\*\*", manual) == rules


@pytest.mark.parametrize(
    ("content", "counts"),
    [
        (GRAPHML.format("directed", 'type="calls"'), CHAIN),
        (GRAPHML.format("Directed", 'directed="True"'), CHAIN),
        (GRAPHML.format("directed", 'type="calls"').replace("graphml", "gexf"), CHAIN),
        ("digraph { a -> b -> c };\n", CHAIN),
        ("*Vertices 3\n*Arcs\n001 02\n+2 3\n", NUMBERED),
        ("*Vertices 3\n*Arcslist\n1 -2\n2 3\n", NUMBERED),
        (
            "*Partition p\n*Vertices 3\n1\n1\n2\n*Network n\n*Vertices 3\n*Arcs\n1 2\n2 3\n",
            NUMBERED,
        ),
        ("*Vertices 3 1\n*Matrix\n1 1\n", {"1": 3, "2": 1, "3": 1}),
        (json.dumps({"sbom": SPDX}), CHAIN),
        ('digraph { "a\\nv1" -> b }', {"a\\nv1": 2, "b": 1}),
        ('source target note\na b "x, y"\nb c "y, z"\n', CHAIN),
        (
            "  +---+---+\n  | from | to |\n  +---+---+\n  | a | b |\n  | b | c |\n  +---+---+\n",
            CHAIN,
        ),
        ("# taxa\n1\t|\t2\t|\tspecies\t|\n2\t|\t3\t|\tgenus\t|\n", NUMBERED),
        ("Tag,Sire,Dam\nx,,\ny,,\nz,x,y\n", {"x": 1, "y": 1, "z": 3}),
        ("kind,code,parent\nk,c,\nk,b,c\nk,a,b\n", CHAIN),
        ("from,to,method\na,b,DELETE\nb,c,GET\n", CHAIN),
    ],
    ids=short,
)
def test_it_is_read(content, counts):
    assert read(content)[0].counts() == counts


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("a is b\nb has c\nc is d\n", "--columns 1,3 best"),
        ("who,pa,ma\nx,,\ny,,\nw,,\nz,x,y\nv,z,w\n", "--columns who,pa,ma "),
        (json.dumps(CYCLONEDX | {"dependencies": None}), "no edges"),
        ("digraph { a; b }", "no edges"),
        ("digraph { a -> b [dir=back] }", "dir="),
        ('{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 0, "target": 1}]}', "position"),
    ],
    ids=short,
)
def test_a_guess_has_a_note(content, note):
    assert note in read(content, header=content.startswith("who") or None)[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (",a,b\na,0,1\nb,0,0\n", "adjacency matrix"),
        ("SPDXVersion: SPDX-2.3\nDataLicense: CC0-1.0\n", "SPDX JSON"),
        ('{"meta": {"v": 1}, "tree": {"a": ["b"], "b": []}, "made": 3}', "tree"),
        ("digraph {" + "{" * 2000 + "a" + "}" * 2001, "nested too deeply"),
        ("op,from,to\nadd_edge,a,b\nzap,a,c\nremove_edge,a,b\n", "line 4.*remove_edge"),
    ],
    ids=short,
)
def test_a_refusal_names_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize("marker", ["#N/A", "NaN", "None", r"\N"])
def test_every_missing_marker_takes_the_default_weight(marker):
    index = read("from,to\na,b\n", f"id,weight\na,2\nb,{marker}\n", default_weight=5)[0]
    assert index.total("a") == 7


@pytest.mark.parametrize(
    ("words", "flags", "counts", "said"),
    [
        ("add remove", "", [2, 1], ""),
        ("add remove", "--no-log", [2, 2], ""),
        ("remove", "", [], "unknown"),
        ("zap remove", "", [2, 2], "inserted the edge"),
        ("zap remove", "--log op", [], "zap"),
        ("zap remove_edge", "", [2], "remove_edge"),
    ],
)
def test_a_removal_is_never_inserted_unless_the_column_is_data(capsys, words, flags, counts, said):
    Path("log").write_text("op,from,to\n" + "".join(f"{word},a,b\n" for word in words.split()))
    status = main(["stream", "log", *flags.split()])
    out, err = capsys.readouterr()
    assert [json.loads(line)["count"] for line in out.splitlines()] == counts
    assert (status, said in err) == (len(counts) < len(words.split()), True)


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (json.dumps(CYCLONEDX), {"5f1e": "shop", "core@7": "@kit/core@7"}),
        (
            "[Term]\nid: X:1\nname: leaf\nis_a: X:2\n\n[Term]\nid: X:2\n",
            {"X:1": "leaf", "X:2": "X:2"},
        ),
        ("from,to\na,b\n", {"a": "a", "b": "b"}),
    ],
    ids=short,
)
def test_names_stand_beside_the_labels(capsys, content, names):
    Path("graph").write_text(content)
    assert main(["count", "graph", "--names", "--format", "jsonl"]) == 0
    rows = map(json.loads, capsys.readouterr().out.splitlines())
    assert {row["vertex"]: row["name"] for row in rows} == names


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
        '<graphml><graph edgedefault="directed">'
        + chain_of('<edge source="v@" target="v@+"/><node id="v@"><graph>')
        + chain_of("</graph></node>")
        + "</graph></graphml>",
    ],
    ids=short,
)
def test_parts_that_pile_up_from_edge_to_edge(content):
    index, _ = read(content)
    assert [target for _, target in index.edges()] == [f"v{n + 1}" for n in range(3000)]
    assert index.count("v0") == 3001


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ('from,to,"a long\nheading"', {}),
        ('"from\r\nnode","to\r\n\r\nnode",note', {}),
        ('"the\nvertex",target', {"adjacency": True, "header": True}),
    ],
)
def test_a_heading_may_have_line_breaks(header, options):
    assert read(f"{header}\na,b,\nb,c,\n", **options)[0].counts() == CHAIN


def test_a_refused_log_has_no_note_of_an_insertion(capsys):
    Path("log").write_text("op,from,to\nGET,a,b\nremove,a,c\nremove_edge,a,b\n")
    assert main(["count", "log"]) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert "line 4: 'remove_edge'" in message


def test_a_note_on_a_stream_quotes_the_first_label_of_its_kind(capsys):
    Path("rows").write_text("from,to\n" + "".join(f"{n},{n + 1}.0\n" for n in range(1, 500)))
    assert main(["stream", "rows"]) == 0
    assert "read '2.0' and its like" in capsys.readouterr().err
