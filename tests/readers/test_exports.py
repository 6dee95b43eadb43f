"""Tables as data frames and databases export them."""

import gzip
import json
import random
import re
import shlex
import tracemalloc
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import Model
from reading import read, short

from incremental_reach import InputError
from incremental_reach.cli import main

# Two trees. Each row is a vertex and its parent.
PARENTS = {"7": None, "8": "7", "9": "7", "10": "8", "100000": None, "12": "100000"}
FOREST = [(child, parent) for child, parent in PARENTS.items() if parent]


def table(header, missing="", row="{},{}", spell=str):
    rows = [row.format(v, spell(p) if p else missing) for v, p in PARENTS.items()]
    return "".join(line + "\n" for line in [header] * bool(header) + rows)


def assert_is_the_forest(index):
    assert (sorted(index.edges()), sorted(index)) == (sorted(FOREST), sorted(PARENTS))


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        (table("source,target", spell=float), r"'7\.0'.*whole numbers.*--exact-labels"),
        (table("source,target", "NA").replace(",100000", ",1e+05"), r"(?s)1e\+05.*'NA' as missing"),
        *[
            (table("source,target", word), f"'{word}' as missing")
            for word in ["NULL", "NaN", "None"]
        ],
        (table("", "null"), "'null' as missing"),
        (table("", r"\N", "{}\t{}"), "^$"),
        (table("target,source", "NA", "{1},{0}"), "'NA' as missing"),
        (table("id,parent_id"), "from id to parent_id, so --mode out.*and --mode in"),
        (table("Name,Manager ID,ID", row="x,{1},{0}"), "from ID to Manager ID"),
        (table("parent,title,id", row="{1},x,{0}"), "from id to parent"),
        (table("HYRIV_ID;NEXT_DOWN;DIST", row="{};{};2.5"), "from HYRIV_ID to NEXT_DOWN"),
        (table("", "null", '{{"parent_id": {1}, "id": {0}}}', float), "from id to parent_id"),
        (table("", "", '{{"id": {}, "toid": {}}}').replace(', "toid": }', "}"), "from id to toid"),
        (table("id|parent", row="{}|{}") + "(6 rows)\n", "from id to parent"),
        (table(" id     | parent\n--------+--------", row=" {:>6} | {:>6}") + "(6 rows)\n\n", "id"),
        (table("id      toid\n------  ------", row="{:6}  {:6}"), "from id to toid"),
        (
            "mysql> select * from t;\n"
            + table("+---+---+\n| id | toid |\n+---+---+", "NULL", "| {} | {} |")
            + "+---+---+\n6 rows in set (0.00 sec)\n\nmysql> \n",
            "'NULL' as missing",
        ),
        (table("┌──┬──┐\n│ id │ toid │\n├──┼──┤", row="│ {} │ {} │") + "└──┴──┘\n", "from id"),
        ("".join(f"{v}\t|\t{p or v}\t|\tno rank\t|\n" for v, p in PARENTS.items()), "^$"),
    ],
    ids=short,
)
def test_savings_of_a_parent_pointer_table(content, notice):
    index, notices = read(content)
    assert_is_the_forest(index)
    assert re.search(notice, notices)


@pytest.mark.parametrize(
    ("header", "row"),
    [("parent_id,id", "{1},{0}"), (",parent_id,id", "0,{1},{0}"), ("child,parent", "{},{}")],
)
def test_a_pair_in_the_first_two_columns_keeps_its_direction(header, row):
    index, notices = read(table(header, row=row))
    assert sorted(edge[::-1] for edge in index.edges()) == sorted(FOREST)
    assert re.fullmatch(r"edges, line 1: edges run from parent.*--mode in those that.*", notices)


def test_the_whole_file_is_judged():
    rows = "".join(f"{v},{v + 1}.0\n" for v in range(1, 30_000))
    assert read(f"source,target\n{rows}30000,NA\n")[0].count("1") == 30_000
    index, notices = read(f"source,target\n{rows}30000,root\n")
    assert (index.count("1"), "because of the label 'root'" in notices) == (2, True)


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ("1,1.0\n1.0,1.10\n", {}),
        ("1.0,2.0\n2.0,3.0\n", {}),
        ("007,7\nNA,7\n", {}),
        ("0,1\n1,2\n2,0\n", {}),
        ("1,0\n2,0\n3,1\n4,0\n5,1\n", {}),
        ("1,2.0\n2,NA\n3,\\N\n4,[5]\n", {"exact_labels": True}),
        ("[1],[2]\n[2],[3]\n", {}),
    ],
)
def test_labels_otherwise_stay_text_without_a_word(rows, options):
    index, notices = read("source,target\n" + rows, **options)
    assert (index.edges(), notices) == ([tuple(row.split(",")) for row in rows.split()], "")


@pytest.mark.parametrize(
    ("content", "flag", "options"),
    [
        (table("source,target", "0"), None, None),
        (table("id,parent_id", "0"), "--missing 0", {"missing": 0}),
        (table("source,target", "-1"), "--missing=-1", {"missing": ["-1"]}),
        (table("source,target", "-1.0", spell=float), "--missing=-1", {"missing": "-1"}),
        (table("source,target", "NA") + "NA,7\n", "--missing NA", {"missing": ["NA", "x"]}),
        ("6 4\n" + "".join(f"{s} {t}\n" for s, t in FOREST), "--skip 1", {"skip": 1}),
        ("6\n" + "".join(f"{s} {t}\n" for s, t in FOREST), "--skip 1", {"skip": 1}),
    ],
    ids=short,
)
def test_a_doubt_names_the_flag_that_settles_it(content, flag, options):
    index, notices = read(content)
    if flag is None:  # with small ids and no telling names, 0 is a vertex like any other
        assert (index.count("7"), notices) == (2, "")
    else:
        assert flag in notices
        assert_is_the_forest(read(content, **options)[0])


def test_a_marker_among_words_stays_a_vertex():
    index, notices = read("source,target\nlog,NULL\napp,log\n")
    assert (index.count("app"), "--missing NULL" in notices) == (3, True)
    index, _ = read("source,target\nlog,NULL\nNULL,app\nNULL,NULL\n", missing="NULL")
    assert index.counts() == {"log": 1, "app": 1}


SEVERAL = {"a": 1, "b": 1, "c": 3, "d": 4}


@pytest.mark.parametrize(
    ("content", "flag", "options"),
    [
        ("source,target\na,\nb,\nc,a;b\nd,c\n", "--list-separator ';'", {"list_separator": ";"}),
        (
            "source,target\na,\nb,\nc,a b\nd,c\n",
            "--list-separator ' '",
            {"list_separator": "space"},
        ),
        ("source;target\na;{}\nb;{}\nc;{a,b}\nd;{c}\n", "separator ','", {"list_separator": ","}),
        (
            "source;target\na;\nb;\nc;['a', 'b']\nd;['c']\n",
            "separator ','",
            {"list_separator": ","},
        ),
        ('source,target\na,[]\nb,[]\nc,"[""a"",""b""]"\nd,c\n', "lists of targets", {}),
        (
            "source,target,also\na,,\nb,,\nc,a,b\nd,,c\n",
            "source,target,also",
            {"columns": (1, 2, 3)},
        ),
        ('{"source": "c", "target": ["a", "b"]}\n{"source": "d", "target": ["c"]}\n', "", {}),
    ],
    ids=short,
)
def test_several_targets_in_a_row(content, flag, options):
    assert flag in read(content)[1]
    assert read(content, **options)[0].counts() == SEVERAL


def test_small_numbers_beside_small_ids_are_not_taken_for_vertices():
    assert read("source,target,lanes\n1,2,3\n2,3,1\n3,4,2\n4,5,1\n")[1] == ""
    assert "--columns id,parent,parent2" in read("id,parent,parent2\n1,,\n2,,\n3,1,2\n")[1]


@pytest.mark.parametrize(
    "where",
    [{"on": 1, "kind": ["is", "has"]}, ["on=1", "kind=is", "kind=has"], {3: "1"}],
)
def test_where_keeps_some_rows(where):
    rows = "a,b,1,is\nb,c,0,is\nb,d,1.0,has\n" + "x,y,1,near\n" * (3 not in where)
    index, _ = read("source,target,on,kind\n" + rows, where=where)
    assert index.edges() == [("a", "b"), ("b", "d")]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("source,target\na,b\n", {"where": {"kind": "x"}}, "'kind' of --where is not there"),
        ("source,target\na,b\n", {"where": ["kind"]}, "where must give"),
        ("source,target\na,b\n", {"missing": [1.5]}, "missing must be text"),
        ("source,target\na,b\n", {"list_separator": ""}, "empty"),
        ("source,target\na,b\n", {"sum": "area"}, "'area' of --sum"),
        ("source,target,area\na,b,1\na,c,2\n", {"sum": "area"}, "line 3: 'a' has two weights"),
        ("source,target,op\na,b,add\na,b,delete\n", {}, "line 3: 'delete'.*stream"),
        (" a | b\n---+---\n x | y+\n   | z\n(1 row)\n", {}, "line 5.*several lines"),
    ],
    ids=short,
)
def test_refusals(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize(("one", "other"), [("\u00e9", "e\u0301"), ("a b", "a\u00a0b")])
def test_labels_that_look_alike_get_a_note(one, other):
    index, notices = read(f"source,target\n{other},x\ny,{one}\n")
    assert (len(index), "differ only in Unicode" in notices) == (4, True)
    assert read(f"source,target\n{other},x\n")[1] == ""


def test_an_id_that_a_float_cannot_hold_gets_a_note():
    assert "lost digits" in read("source,target\n12345678901234567,\n5,1.2345678901234568e+16\n")[1]


def test_sums_belong_to_a_rows_own_id():
    content = "parent_id,id,area,rain\n,1,2,0.5\n1.0,2,3,1\n1.0,3,4,\n"
    index, notices = read(content, sum=["area", "rain"])
    assert (index.totals("area"), index.total("1", "rain")) == ({"1": 9, "2": 3, "3": 4}, 1.5)
    assert "took 0 for the rain of '3'" in notices
    index, _ = read("source,target\n1,2\n", "fee,tx,size\n5,1.0,6\n7,2.0,8\n", sum=["fee", "size"])
    assert (index.total("1", "fee"), index.total("1", "size"), len(index)) == (12, 14, 2)


@pytest.mark.parametrize("area", [5, 6])
def test_a_row_that_totals_a_summed_column_is_skipped(area):
    index, notices = read(f"id,parent_id,area\n1,,2\n2,1.0,3\nTotal,,{area}\n", sum="area")
    assert ("skipped 'Total'" in notices, "Total" not in index) == (area == 5, area == 5)
    assert index.has_edge("2", "1") == (area == 5)


SAVERS = {
    "csv": lambda frame, index: frame.to_csv("edges", index=index),
    "jsonl": lambda frame, _: frame.to_json("edges", orient="records", lines=True),
    "parquet": lambda frame, index: frame.to_parquet("edges", index=index),
    "xlsx": lambda frame, index: (
        frame.to_excel("edges.xlsx", index=index) or Path("edges.xlsx").replace("edges")
    ),
}


@pytest.mark.parametrize("kind", SAVERS)
@settings(max_examples=25)
@given(
    seed=st.integers(0, 10**6),
    names=st.sampled_from([("id", "parent_id"), ("source", "target"), ("id", "toid")]),
    dtype=st.sampled_from(["float64", "Int64", "object"]),
    titled=st.booleans(),
    index=st.booleans(),
)
def test_random_forests_come_back_through_pandas(kind, seed, names, dtype, titled, index):
    rng = random.Random(seed)
    ids = rng.sample(range(rng.choice([40, 10**6, 10**12])), rng.randint(1, 30))
    rows = [
        (v, rng.choice(ids[:i]) if i and rng.random() < 0.8 else None) for i, v in enumerate(ids)
    ]
    rng.shuffle(rows)
    frame = pd.DataFrame({names[0]: [v for v, _ in rows]})
    if titled:
        frame["title"] = [f"thing, number {i}" for i in range(len(rows))]
    frame[names[1]] = pd.Series([parent for _, parent in rows], dtype=dtype)
    SAVERS[kind](frame, index)
    edges = [(str(v), str(parent)) for v, parent in rows if parent is not None]
    expected = Model(edges, vertices=map(str, ids), mode="in").counts()
    assert read(None, mode="in")[0].counts() == expected


@pytest.mark.parametrize("blank", ["\n", " \r\n"])
def test_blank_lines_take_no_memory(blank):
    blanks = blank * (4_000_000 // len(blank))
    content = gzip.compress(f"{blanks}a,b\n{blanks}b,c\n".encode())
    read("a,b\nb,c\n")  # imports the reader
    tracemalloc.start()
    try:
        assert read(content)[0].counts() == {"a": 3, "b": 2, "c": 1}
        assert tracemalloc.get_traced_memory()[1] < 12_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("folder", ["exports", "documents", "misread", "tables"])
def test_the_shared_files(shared, folder, capsys, monkeypatch):
    monkeypatch.chdir(shared / folder)

    def count(name, flags):
        status = main(["count", name, "--format", "jsonl", *flags])
        out, err = capsys.readouterr()
        rows = list(map(json.loads, out.splitlines()))
        names.update(row.get("name") for row in rows)
        counts = {row["vertex"]: row["count"] for row in rows} if status == 0 else None
        return counts, err.replace(name, "")

    for name, case in json.loads((shared / folder / "expected.json").read_text()).items():
        names = set()
        counts, err = count(name, case["flags"] + ["--names"] * ("shown" in case))
        assert case.get("note_names", "") in err, name
        assert all(any(shown in found for found in names) for shown in case.get("shown", ()))
        if "remedy" in case:
            counts, err = count(name, case["flags"] + case["remedy"])
        if counts is None:
            assert (case.get("refused_as") or case["or_refused_as"]).lower() in err.lower()
        elif "sizes" in case:
            assert sorted(counts.values()) == case["sizes"], name
        else:
            assert counts == case["counts"], shlex.join([name, *case["flags"]])


@pytest.mark.parametrize(
    "header", ["employeeID,reportsTo", "id,parentId", "HydroID,NextDownID", "LINKNO,DSLINKNO"]
)
def test_the_usual_names_of_a_pointer(header):
    assert_is_the_forest(read(table(header.replace(",", ",x,"), row="{},x,{}"))[0])


@pytest.mark.parametrize("header", ["id,father,mother", "animal,sire,dam"])
def test_a_pedigree_has_two_parents(header):
    assert read(f"{header}\na,,\nb,,\nc,a,b\nd,,c\n")[0].counts() == SEVERAL


@pytest.mark.parametrize(
    ("header", "row"), [("who,called,boss", "{0},n{0},{1}"), ("called,who,boss", "n{0},{0},{1}")]
)
def test_a_column_of_unknown_name_that_points_at_the_ids(header, row):
    content = table(header, row=row)
    assert "--columns who,boss " in read(content, header=True)[1]
    assert_is_the_forest(read(content, columns=("who", "boss"))[0])


def test_a_column_of_kinds_gets_a_note_and_where_can_leave_one_out():
    content = "source,target,relation\na,b,is\nb,a,has\n"
    assert re.search("'has', 'is'.*--where relation=", read(content)[1])
    index, notices = read(content, where=["relation!=has"])
    assert (index.edges(), notices) == ([("a", "b")], "")
    lines = '{"from": "a", "to": "b"}\n{"from": "b", "to": "a", "relation": "has"}\n'
    assert read(lines, where=["relation!=has"])[0].edges() == [("a", "b")]


@pytest.mark.parametrize("options", [{}, {"columns": ("from", "to")}])
@pytest.mark.parametrize("name", ["method", "op"])
def test_a_column_with_any_other_word_is_no_log(name, options):
    content = f"from,to,{name}\n" + "a,b,DELETE\n" * 20_000 + "a,c,GET\n"
    assert read(content, **options)[0].count("a") == 3
