"""A file with several readings gets a question, and one of its choices gives the right one."""

import json
import shlex
from pathlib import Path

import pytest
from reading import read, short

from incremental_reach import InputError
from incremental_reach.cli import main

CHAIN = {"a": 3, "b": 2, "c": 1}
NUMBERED = {"1": 3, "2": 2, "3": 1}
GRAPHML = (
    '<graphml><graph edgedefault="directed"><edge source="a" target="b" type="calls"/>'
    '<edge source="b" target="c" type="calls"/><edge source="c" target="a"/></graph></graphml>'
)
LONG = "".join(f"v{n},v{n // 2},\n" for n in range(1, 5000))
QUESTIONS = [
    ("course,before\na,b\nb,c\n", "--header", CHAIN),
    ("x,y\na,b\nb,c\n", "--no-header", CHAIN | {"x": 2, "y": 1}),
    ("a,b\nfrom,to\nb,c\n", "--no-header", CHAIN | {"from": 2, "to": 1}),
    ("3 2\n1 2\n2 3\n", "--skip 1", NUMBERED),
    ("3\n1 2\n2 3\n", "--skip 1", NUMBERED),
    ("1 x\n2 y\n3 z\n#\n1 2\n2 3\n", "--skip 4", NUMBERED),
    ("from,to\na,b\n#c,a\nb,c\n", "--comment '#'", CHAIN),
    ("from,to\n# a,b\n", "--comment ''", {"# a": 2, "b": 1}),
    ("a b c\nb c\n", "--adjacency", CHAIN),
    ("from,to\nZürich,Genève\n".encode("cp1252"), "--encoding cp1252", {"Zürich": 2, "Genève": 1}),
    ("parent_id,id\n,3\n3,2\n2,1\n", "--columns id,parent_id", NUMBERED),
    (
        "id,task_id,depends_on_id\n1,1,2\n2,2,3\n3,1,3\n",
        "--columns task_id,depends_on_id",
        NUMBERED,
    ),
    ("id,first,second\nc,,\nb,c,\na,c,b\n", "--columns id,first,second", CHAIN),
    ("id,parent,source,target\nc,,x,y\nb,c,y,z\na,b,x,z\n", "--columns id,parent", CHAIN),
    ("from_db,from_key,to_db,to_key\nx,a,y,b\nx,b,z,c\n", "--columns from_key,to_key", CHAIN),
    ("firm,id,parent\nx,3,\nx,2,3\nx,1,2\ny,1,3\n", "--columns id,parent", NUMBERED),
    ("user id,film\na,x\nb,x\n", "--columns 'user id,film'", {"a": 2, "b": 2, "x": 1}),
    ("id,parent\nc,XX\nb,c\na,b\n", "--missing XX", CHAIN),
    ("id,parent\nb,c\na,b\n", "--exact-labels", CHAIN),
    ("from,to\na,b\nb,c\nc,none\n", "--missing none", CHAIN),
    ("from,to\n1,2\n2,3\n3,-1\n", "--missing=-1", NUMBERED),
    ("1,2\n2,3\n3,0\n", "--missing 0", NUMBERED),
    ("id,parent\n3,\n2,3\n1,2\nTotal rows,3\n", "--missing 'Total rows'", NUMBERED),
    ("id,parent\n3,\n2,3\n1,2\nMade by the shop,\n", "--missing 'Made by the shop'", NUMBERED),
    ("id,parent\nc,\nb,c\na,b\nSaved today,\n", "--missing 'Saved today'", CHAIN),
    ("from_id,to_id,link_type\n1,2,7\n2,3,7\n3,1,8\n", "--where link_type=7", NUMBERED),
    ("Level1,Level2\na,b\nb,c\n", "--path Level1,Level2", {"a": 1, "a/b": 2, "b": 1, "b/c": 2}),
    ("from,to\na,b\nB,c\n", "--ignore-case", CHAIN),
    ("from,to\na,1\n1.0,c\n", "--exact-labels", {"a": 2, "1": 1, "1.0": 2, "c": 1}),
    ("from,to\na,b\n,c\n", "--exact-labels", {"a": 2, "b": 1, "c": 1}),
    ("task,needs\na,b;c\nb,c\n", "--list-separator ';'", CHAIN),
    ("from,to\na,b c\nb,c\n", "--list-separator ' '", CHAIN),
    ("from;to\na;{b,c}\nb;{c}\n", "--list-separator ,", CHAIN),
    ("from,to,relation\na,b,is\nb,c,is\nc,a,has\n", "--where relation=is", CHAIN),
    ("a is b\nb is c\nc has a\n", "--where 2=is", CHAIN),
    (GRAPHML, "--where type=calls", CHAIN),
    ("digraph { a -> b -> c; c -> a [dir=none] }", "--where 'dir!=none'", CHAIN),
    (
        "[Term]\nid: a\nis_a: b\n[Term]\nid: b\nrelationship: part_of c\n",
        "--where relation=is_a --where relation=part_of",
        CHAIN,
    ),
    ("from,to,op\na,b,add\nb,c,delete\n", "--no-log", CHAIN),
    ("name,owner\na,x\na/b,x\n", "--path name --path-separator /", {"a": 1, "a/b": 2}),
    ("Level1,Level2\na,b\na,c\n", "--path Level1,Level2", {"a": 1, "a/b": 2, "a/c": 2}),
    (".\n./my docs\n./my docs/a b c\n", "--path 1", {".": 1, "./my docs": 2, "./my docs/a b c": 3}),
    (
        '{"name": "a", "parts": [{"name": "b", "parts": [{"name": "c"}]}, {"name": "c"}]}',
        "--columns name,parts",
        CHAIN,
    ),
]


@pytest.mark.parametrize(("content", "choice", "counts"), QUESTIONS, ids=short)
def test_a_question_offers_the_choice_that_is_meant(capsys, content, choice, counts):
    Path("file").write_bytes(content.encode() if isinstance(content, str) else content)
    assert main(["count", "file"]) == 1
    out, err = capsys.readouterr()
    assert (out, choice in err) == ("", True)
    assert main(["count", "file", "--format", "jsonl", *shlex.split(choice)]) == 0
    rows = map(json.loads, capsys.readouterr().out.splitlines())
    assert {row["vertex"]: row["count"] for row in rows} == counts


def test_python_is_offered_keywords():
    with pytest.raises(InputError, match=r"Pass columns=\('id', 'parent_id'\), or columns="):
        read("parent_id,id\n,1\n1,2\n")
    with pytest.raises(InputError, match=r"weights_columns=\(1, 2\), or weights_columns=\(1, 3\)"):
        read("from,to\na,b\n", "a,1,5\nb,2,5\n")


@pytest.mark.parametrize(
    ("last_row", "evidence"),
    [
        ("x,v1,v2", "'also' holds vertices"),
        ("V1,x,", "could be one vertex"),
        ("x,v1;v2,", "several"),
    ],
)
def test_a_row_far_past_the_sample_is_asked_about_too(last_row, evidence):
    assert read(f"from,to,also\n{LONG}").count("v8") == 5
    with pytest.raises(InputError, match=evidence):
        read(f"from,to,also\n{LONG}{last_row}\n")


def test_the_command_tells_what_it_has_read(capsys):
    Path("file").write_text("id,name,parent_id\n1,Shop,\n2,Books,1\n")
    assert main(["count", "file", "--names"]) == 0
    out, err = capsys.readouterr()
    assert out == "vertex,name,count\n1,Shop,1\n2,Books,2\n"
    assert "edges run from the column 'id' to 'parent_id'" in err
