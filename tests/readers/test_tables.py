"""Tables as data frames and databases export them."""

import gzip
import random
import tracemalloc
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import Model
from reading import read, short

from incremental_reach import InputError

# Two trees. Each row is a vertex and its parent.
PARENTS = {"7": None, "8": "7", "9": "7", "10": "8", "100000": None, "12": "100000"}
FOREST = [(child, parent) for child, parent in PARENTS.items() if parent]


def table(header, missing="", row="{},{}", spell=str):
    rows = [row.format(v, spell(p) if p else missing) for v, p in PARENTS.items()]
    return "".join(line + "\n" for line in [header] * bool(header) + rows)


def assert_is_the_forest(index):
    assert (sorted(index.edges()), sorted(index)) == (sorted(FOREST), sorted(PARENTS))


@pytest.mark.parametrize(
    "content",
    [
        table("source,target", spell=float),
        table("source,target", "NA").replace(",100000", ",1e+05"),
        *[table("source,target", word) for word in ["NULL", "NaN", "None"]],
        *[table("id,parent_id", mark) for mark in ["", "0", "-1", "NULL", "-", "n/a"]],
        table("id,parent_id", "0.0", spell=float),
        table("id,parent_id") + "Total,\n",
        table("", "null"),
        table("", r"\N", "{}\t{}"),
        table("target,source", "NA", "{1},{0}"),
        table("Name,Manager ID,ID", row="x,{1},{0}"),
        table("parent,title,id", row="{1},x,{0}"),
        table("who,called,above", row="{0},n{0},{1}"),
        table("Keys,,Topics\nRef,Parent Ref,Name", row="{},{},x"),
        table("id,name,parent_id,parent_name", row="{0},n{0},{1},n{1}").replace(",n\n", ",\n"),
        table("id,parent,from,to", row="{},{},2020-01-01,2021-01-01"),
        table("HYRIV_ID;NEXT_DOWN;MAIN_RIV", row="{};{};100000"),
        table("", "null", '{{"id": {0}, "parent_id": {1}}}', float),
        table("", "", '{{"id": {}, "toid": {}}}').replace(', "toid": }', "}"),
        table("id|parent", row="{}|{}") + "(6 rows)\n",
        table("Id ParentId Title\n-- -------- -----", "NULL", "{} {} x") + "\n(6 rows affected)\n",
        table(" id     | parent\n--------+--------", row=" {:>6} | {:>6}") + "(6 rows)\n\n",
        table("id      toid\n------  ------", row="{:6}  {:6}"),
        "mysql> select * from t;\n"
        + table("+---+---+\n| id | toid |\n+---+---+", "NULL", "| {} | {} |")
        + "+---+---+\n6 rows in set (0.00 sec)\n\nmysql> \n",
        table("┌──┬──┐\n│ id │ toid │\n├──┼──┤", row="│ {} │ {} │") + "└──┴──┘\n",
        "".join(f"{v}\t|\t{p or v}\t|\tno rank\t|\n" for v, p in PARENTS.items()),
    ],
    ids=short,
)
def test_savings_of_a_parent_pointer_table(content):
    assert_is_the_forest(read(content))


@pytest.mark.parametrize(
    "template",
    [
        "BinId,ParentBinId\n{v},{p}",
        "binkey,label,parentbinkey\n{v},bin {v},{p}",
        "Term ID,Preferred Label,Depth,Parents\n{v},the {v},{small},{p}",
        "reach,length,since,into\n{v},{small}.5,2020-01-0{small},{p}",
        "ManagerKey,Title,StaffKey\n{p},clerk,{v}",
    ],
)
@pytest.mark.parametrize("spell", [str, "T:{:07}".format], ids=["numbers", "codes"])
@pytest.mark.parametrize("size", [12, 20_000])
def test_the_reading_depends_on_neither_the_length_nor_the_order(template, spell, size):
    rng = random.Random(size)
    parents = {spell(v): spell(rng.randrange(max(0, v - 50), v)) if v else "" for v in range(size)}
    header, row = template.split("\n")
    rows = [row.format(v=v, p=p, small=rng.randint(1, 9)) for v, p in parents.items()]
    index = read("\n".join([header, *rng.sample(rows, size)]))
    assert sorted(index.edges()) == sorted((v, p) for v, p in parents.items() if p)


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ("1.0,2.0\n2.0,3.0\n", {}),
        ("1.1,1.10\n1.10,NA\nNA,2\n", {}),
        ("0,1\n1,2\n2,0\n", {}),
        ("1,0\n2,0\n3,1\n4,0\n5,1\n", {}),
        ("1,2.0\n2,NA\n3,\\N\n4,[5]\n", {"exact_labels": True}),
        ("[1],[2]\n[2],[3]\n", {}),
    ],
)
def test_labels_otherwise_stay_text(rows, options):
    index = read("source,target\n" + rows, **options)
    assert index.edges() == [tuple(row.split(",")) for row in rows.split()]


SEVERAL = {"a": 1, "b": 1, "c": 3, "d": 4}


@pytest.mark.parametrize(
    "content",
    [
        "source;target\na;[]\nb;[]\nc;['a', 'b']\nd;['c']\n",
        'source,target\nc,"[""a"",""b""]"\nd,"[""c""]"\n',
        '{"source": "c", "target": ["a", "b"]}\n{"source": "d", "target": ["c"]}\n',
        "id,father,mother\na,,\nb,,\nc,a,b\nd,,c\n",
        "Tag,Sire,Dam\na,0,0\nb,0,0\nc,a,b\nd,0,c\n",
    ],
    ids=short,
)
def test_several_targets_in_a_row(content):
    assert read(content).counts() == SEVERAL


@pytest.mark.parametrize(
    "content",
    [
        "assembly,component,quantity\n1,2,8\n2,3,8\n3,4,9\n",
        "source,target,lanes\n1,2,3\n2,3,1\n3,4,2\n",
        "Id,Source,Target,Type\n1,1,2,Directed\n2,2,3,Directed\n3,3,4,Directed\n",
        "from,to,from_type,method\n1,2,table,DELETE\n2,3,view,GET\n3,4,view,GET\n",
        "RowID,KitID,Qty,PartID\n71,1,2,2\n72,2,3,3\n73,3,1,4\n74,1,1,4\n",
    ],
    ids=short,
)
def test_columns_that_only_describe_an_edge_are_passed_over(content):
    assert read(content).counts() == {"1": 4, "2": 3, "3": 2, "4": 1}


@pytest.mark.parametrize("where", [{"on": 1, "kind": ["is", "has"]}, ["on=1", "4=is"]])
def test_where_keeps_some_rows(where):
    rows = "a,b,1,is\nb,c,0,is\nb,d,1.0,is\nx,y,1,near\nx,z,0,has\n"
    assert read("source,target,on,kind\n" + rows, where=where).edges() == [("a", "b"), ("b", "d")]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("source,target\na,b\n", {"where": {"kind": "x"}}, "'kind' is not there.*'source'"),
        ("source,target\na,b\n", {"where": ["kind"]}, "where must give"),
        ("from,to,on\na,b,TRUE\n", {"where": ["on=true"]}, r"matches nothing.*\['TRUE'\]"),
        ("from,to,on\na,b,Yes\nb,c,No\n", {"where": ["on!=no"]}, "matches nothing"),
        ("from,to,x,y\na,b,1,2\nb,c,2,1\n", {"where": ["x=1", "y=1"]}, "no row meets every"),
        ("source,target\na,b\n", {"missing": [1.5]}, "missing must be text"),
        ("source,target\na,b\n", {"list_separator": ""}, "empty"),
        ("id,parent\n400123456701,\n400123456702,4.00123E+11\n", {}, "lost digits"),
        ("from,to\n12345678901234567,\n5,1.2345678901234568e+16\n", {}, "lost digits"),
        (" a | b\n---+---\n x | y+\n   | z\n(1 row)\n", {}, "line 5.*several lines"),
        ("from  to\n----  --\nx     y\n(1 row)\ny     z\n", {}, "line 5.*below the row count"),
    ],
    ids=short,
)
def test_refusals(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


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
    assert read(None, mode="in").counts() == expected


@pytest.mark.parametrize("blank", ["\n", " \r\n"])
def test_blank_lines_take_no_memory(blank):
    blanks = blank * (4_000_000 // len(blank))
    content = gzip.compress(f"{blanks}a,b\n{blanks}b,c\n".encode())
    read("a,b\nb,c\n")  # imports the reader
    tracemalloc.start()
    try:
        assert read(content).counts() == {"a": 3, "b": 2, "c": 1}
        assert tracemalloc.get_traced_memory()[1] < 12_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "header", ["employeeID,reportsTo", "id,parentId", "HydroID,NextDownID", "LINKNO,DSLINKNO"]
)
def test_the_usual_names_of_a_pointer(header):
    assert_is_the_forest(read(table(header.replace(",", ",x,"), row="{},x,{}")))
