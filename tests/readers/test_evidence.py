"""Columns are chosen by what they hold, the advice on them is right, and odd input gets a note."""

import json
import random
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest
from reading import read, short

from incremental_reach import InputError
from incremental_reach.cli import main

IDS = {
    "numbers": lambda rng, n: list(map(str, range(1, n + 1))),
    "sparse numbers": lambda rng, n: list(map(str, rng.sample(range(10**5, 10**7), n))),
    "codes": lambda rng, n: [f"T:{v:07}" for v in rng.sample(range(10**6), n)],
}
# Each has a header, and the cells of a row for a vertex `v` with the parent `p`.
POINTER_TABLES = {
    "BinId,ParentBinId": "{v},{p}",
    "binkey,label,parentbinkey": "{v},bin {v},{p}",
    "row,taxonID,rank,acceptedUsageID,parentUsageID": "{i},{v},{kind},{synonym},{p}",
    "Term ID,Preferred Label,Depth,Parents": "{v},the {v},{small},{p}",
    "reach,length,since,flows_to": "{v},{small}.5,2020-01-0{small},{p}",
    "ManagerKey,Title,StaffKey": "{p},{kind},{v}",
}


def forest(rng, ids):
    parents = {v: rng.choice(ids[max(0, i - 50) : i]) if i else "" for i, v in enumerate(ids)}
    return parents, sorted((v, p) for v, p in parents.items() if p)


def rows_of(rng, template, parents):
    return [
        template.format(
            v=v,
            p=p,
            i=i,
            kind=rng.choice(["genus", "species"]),
            small=rng.randint(1, 9),
            synonym=rng.choice([v, v, p]),
        )
        for i, (v, p) in enumerate(parents.items(), 1)
    ]


def advised(notes):
    """Return the columns of each flag that some notes suggest."""
    flags = re.findall(r"--columns ('[^']*'|[^\s,]+(?:,[^\s,]+)+)", notes)
    names = [shlex.split(flag)[0].split(",") for flag in flags]
    return [[int(name) if name.isdecimal() else name for name in flag] for flag in names]


@pytest.mark.parametrize("header", POINTER_TABLES)
@pytest.mark.parametrize("ids", IDS)
@pytest.mark.parametrize(("size", "is_shuffled"), [(12, False), (600, True), (20_000, True)])
def test_a_table_of_pointers_with_new_names(header, ids, size, is_shuffled):
    rng = random.Random(size)
    parents, edges = forest(rng, IDS[ids](rng, size))
    if is_shuffled:
        parents = dict(rng.sample(list(parents.items()), size))
    index, notes = read("\n".join([header, *rows_of(rng, POINTER_TABLES[header], parents), ""]))
    assert (sorted(index.edges()), len(index)) == (edges, size)
    for columns in advised(notes)[:1]:
        assert sorted(read(None, columns=columns)[0].edges()) == edges


@pytest.mark.parametrize("kind", ["csv", "jsonl", "json", "parquet", "xlsx"])
def test_every_kind_of_table_is_judged_alike(kind):
    frame = pd.DataFrame({"code": list("abcd"), "size": [7, 1, 1, 2], "above": [None, *"aab"]})
    name = f"table.{kind}"
    if kind.startswith("json"):
        frame.to_json(name, orient="records", lines=kind == "jsonl")
    else:
        getattr(frame, f"to_{kind.replace('xlsx', 'excel')}")(name, index=False)
    index, notes = read(Path(name).read_bytes())
    assert index.edges() == [("b", "a"), ("c", "a"), ("d", "b")]
    assert advised(notes) == [["code", "above"]]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("first_line", [1, 9000])
def test_a_bill_of_materials(seed, first_line):
    rng = random.Random(seed)
    edges = sorted({(str(rng.randrange(1, v)), str(v)) for v in range(2, 60) for _ in range(2)})
    rng.shuffle(edges)
    rows = [f"{i},{a},{rng.randint(1, 8)},{c}" for i, (a, c) in enumerate(edges, first_line)]
    index, notes = read("\n".join(["BomNo,KitNo,Count,PartNo", *rows]))
    assert advised(notes)[0] == ["KitNo", "PartNo"]
    assert not any("Count" in columns for columns in advised(notes))
    # Line numbers from 1 may by chance be the ids of a tree, and then only the note chooses.
    assert index.edges() == edges or (first_line == 1 and ["BomNo", "KitNo"] in advised(notes))


@pytest.mark.parametrize("header", ["RowID,KitID,N,PartID", "rowid,kitid,n,partid"])
@pytest.mark.parametrize("quantity", ["2", "n/a", "about 2"])
def test_a_dirty_quantity_or_a_plain_header_changes_nothing(header, quantity):
    rows = f"71,1,{quantity},2\n72,1,3,3\n73,2,1,4\n74,3,2,4\n75,4,4,5\n"
    assert read(f"{header}\n{rows}")[0].count("1") == 5


@pytest.mark.parametrize(
    "header",
    [
        "srcKey,srcApp,dstKey,dstApp",
        "FROMKEY,FROMAPP,TOKEY,TOAPP",
        "source_id,source_name,target_id,target_name",
    ],
)
def test_words_choose_the_ends_whatever_is_attached(header):
    rows = "t1,crm,t3,lake\nt2,crm,t3,lake\nt3,lake,t4,bi\n"
    index, notes = read(f"{header}\n{rows}")
    assert index.counts() == {"t1": 3, "t2": 3, "t3": 2, "t4": 1}
    names = header.split(",")
    assert advised(notes) == [names[::2], names[1::2]]


@pytest.mark.parametrize(
    "content",
    [
        "staff,team,from_date,to_date\n1,x,2001-01-01,2002-01-01\n2,x,2002-01-01,2003-01-01\n",
        "staff,team,from_year,to_year\n1,x,2001,2002\n2,x,2002,2003\n",
        "staff,team,floor,desk\n1,x,1,2\n2,x,2,1\n",
    ],
)
def test_attributes_that_share_values_are_not_taken_for_ends(content):
    index, notes = read(content)
    assert (index.edges(), advised(notes)) == ([("1", "x"), ("2", "x")], [])


@pytest.mark.parametrize("header", ["", "emp,boss,from_state,to_state,source_port,target_port"])
@pytest.mark.parametrize("boss", [lambda v: 0, lambda v: v // 2, lambda v: 900 + v % 3])
def test_few_values_that_pair_up_anyhow_are_attributes(header, boss):
    rng = random.Random(0)
    edges = [(str(v), str(boss(v))) for v in range(1, 40)]
    rows = [
        ",".join([*edge, *rng.choices(["CA", "NY", "TX"], k=2), *rng.choices(["22", "80"], k=2)])
        for edge in edges
    ]
    assert read("\n".join([header, *rows]))[0].edges() == edges


@pytest.mark.parametrize(
    "rows",
    [
        ["1 10 0", "2 11 1", "3 12 1"],
        ["parent1 child1", "parent2 child2", "parent3 child3"],
        ["ann doc1 bob", "ann doc2 cy", "bob doc1 ann"],
    ],
)
def test_a_plain_list_keeps_its_reading(rows):
    assert read("\n".join(rows))[0].edges() == [tuple(row.split()[:2]) for row in rows]


@pytest.mark.parametrize("labels", ["x y a b c d", "n8 n9 n1 n2 n3 n4"])
def test_a_first_row_like_the_others_is_an_edge_though_its_ends_do_not_recur(labels):
    x, y, a, b, c, d = labels.split()
    edges = [(x, y), (a, c), (b, d), (c, d)]
    assert read("".join(f"{s},{t}\n" for s, t in [*edges, (d, "")]))[0].edges() == edges


@pytest.mark.parametrize("banner", ["Keys,,Topics,\n", "My topics,,,\n,,Level,\n", "Topics\n"])
def test_a_header_below_a_banner(banner):
    rows = "Ref,Parent Ref,Name,Top\nA,,Art,Art\nB,A,Ink,Art\nC,A,Oil,Art\n"
    index, notes = read(banner + rows)
    assert (index.counts(), "above the table" in notes) == ({"A": 1, "B": 2, "C": 2}, True)


def test_pointers_that_hold_the_values_of_another_column():
    index, notes = read("id,name,parent\n1,art,\n2,ink,art\n3,oil,art\n")
    assert (index.edges(), advised(notes)) == (
        [("ink", "art"), ("oil", "art")],
        [["name", "parent"]],
    )


def test_start_and_end_may_be_attributes():
    rows = "task,start,end,parent_task\nplan,1,20,\ndraw,3,9,plan\n"
    assert read(rows)[0].edges() == [("draw", "plan")]


@pytest.mark.parametrize("gap", [10, 60_000])
@pytest.mark.parametrize("order", [1, -1])
def test_a_count_does_not_depend_on_how_far_apart_two_rows_are(gap, order):
    rows = ['"[""x""]",z', *(f"p{i},q{i}" for i in range(gap)), 'a,"[""x""]"']
    assert read("\n".join(["source,target", *rows[::order]]))[0].count("a") == 3


@pytest.mark.parametrize(
    ("content", "options", "note"),
    [
        ("id,parent_id\n1,\n2,1\n3,77\n4,78\n", {}, "'77' and 1 more with no row"),
        ("id,parent_id\n1,\n2,1.0\n3,77.0\n", {}, "'77' with no row"),
        ("a,b\nx,\ny,x\nz,w\n", {"columns": ("a", "b")}, "'w' with no row"),
        ("from,to\nAnn,bob\nbob,ann\n", {}, "'Ann' and 'ann' are two vertices"),
        ("from,to\na,b\n", {"weights": "a,2\nb,1\na,2\n"}, "weights, line 3: 'a'.*counts once"),
        ("from,to,n\na,b,4\nb,c,2\n", {"sum": "n"}, "n looks like a quantity.*multiplied"),
        ("id,parent,qty\na,,1\nb,a,2.5\n", {"sum": "qty"}, "qty looks like a quantity"),
        ("a  b\n-  -\nx  y\n(1 row)\n\ny  z\n", {}, "line 6: left out 1 line.*row count"),
        ("id,parent,m2\n,,area\n1,,2\n2,1,3\n,,5\n", {"sum": "m2"}, "left out 2 row.*no id"),
        ("from,to\na,b\n", {"weights": "a,2\n,2\nb,1\n"}, "line 2: left out 1 row.*no id"),
        ("file,owner\na,x\na/b,x\na/c,x\n", {"header": True}, "'file' holds a hierarchy"),
        ("tier1,tier2,tier3\na,b,c\na,d,e\n", {"header": True}, "a column for each level"),
        ("".join(f"{v} n{v}\n" for v in range(20_000)) + "#\n1 2\n", {}, "TGF.*--skip 20001"),
    ],
    ids=short,
)
def test_what_is_odd_gets_a_note(content, options, note):
    assert re.search(note, read(content, **options)[1])


def test_a_stream_of_a_file_notes_them_too(capsys):
    Path("rows").write_text("id,parent_id\nann,\nbob,Ann\n")
    assert main(["stream", "rows"]) == 0
    assert re.search(r"(?s)'Ann' with no row.*letter case", capsys.readouterr().err)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("id,parent_id,area\n1,,2\n2,1.0,3\n3,NULL,4\n", {"sum": "area"}),
        ("from,to,km2\na,b,4.5\nb,c,2\n", {"sum": "km2", "default_weight": 0}),
        ("from,to,from_type\na,b,table\nb,c,view\n", {}),
        ("from,to,type\na,b,app\na,c,app\nb,c,lib\n", {}),
        ("from,to,kind\na,c,lib\nb,c,lib\na,b,app\n", {}),
    ],
    ids=short,
)
def test_what_is_ordinary_gets_none(content, options):
    assert not re.search("no row|quantity|edges of every", read(content, **options)[1])


def test_kinds_that_differ_at_both_ends_are_those_of_edges():
    assert "--where type=" in read("from,to,type\na,b,run\na,c,test\nb,c,run\n")[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n", "LFS.*lfs pull"),
        ("BEGIN TRANSACTION;\nCREATE TABLE t(a,b);\nINSERT INTO t VALUES(1,2);\n", "SQL dump.*CSV"),
        ("--\n-- dump\n--\n\nSET lock_timeout = 0;\nCOPY t (a, b) FROM stdin;\n1\t2\n", "SQL dump"),
        ("-- dump\n-- -----\n/*!40101 SET x=1 */;\nDROP TABLE t;\nCREATE TABLE t (\n", "SQL dump"),
        ("insert into t (a, b) values (1, 2);\n", "SQL dump"),
        ("1 the shop\n2 web\n3\n#\n1 2 needs\n2 3", "TGF.*--skip"),
        (".\n./my docs\n./my docs/a\n./b\n", "paths.*id and parent"),
        ("Pets & Toys\nPets & Toys > Birds\nPets & Toys > Birds > Cages, Stands\n", "paths"),
        ("code,title,trail\nA,Art,art\nB,Ink,art.ink\nC,Oil,art.oil\n", "paths"),
        ("part,kit,n\nbolt,cart,4\nbolt,door,2\ncart,van,1\n", "two weights.*multiplied"),
    ],
    ids=short,
)
def test_a_refusal_names_what_the_file_is(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, sum="n" if "two weights" in cause else ())


def test_a_list_with_an_empty_comment_is_no_tgf():
    assert read("1 2\n2 3\n3 1\n#\n1 3\n")[0].edge_count == 4


@pytest.mark.parametrize(
    "content",
    [
        "Id   Title      ParentId\n---- ---------- --------\n"
        "   1 All things     NULL\n   2 Hand tools        1\n   3 Saws              2\n",
        "Changed database context to 'shop'.\nId ParentId Title\n-- -------- -----\n"
        "1 NULL All\n2 1 Tools\n3 2 Saws\n",
        "Id,ParentId\n--,--------\n1,NULL\n2,1\n3,2\n",
    ],
    ids=short,
)
def test_what_sqlcmd_prints(content):
    assert read(content + "\n(3 rows affected)\n")[0].counts() == {"1": 1, "2": 2, "3": 3}


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.parametrize("depth", [0, 1, 2])
def test_edge_records_that_are_grouped_by_their_source(indent, depth):
    document = {v: [{"source": v, "target": t} for t in to] for v, to in [("a", "bc"), ("b", "c")]}
    if depth == 0:
        document["d"] = []
    else:
        document = {"nodes": {v: {"type": "lib"} for v in "abcd"}, "needs": document}
    content = json.dumps({"graph": document} if depth == 2 else document, indent=indent)
    assert read(content)[0].counts() == {"a": 3, "b": 2, "c": 1, "d": 1}
