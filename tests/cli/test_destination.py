"""What the command writes, where, and with which digits."""

import gzip
import json
from decimal import Decimal
from pathlib import Path

import pytest
from pyarrow import parquet

from incremental_reach import ReachabilityIndex


@pytest.fixture
def money():
    Path("kit.csv").write_text("source,target\nkit,bolt\nkit,nut\n")
    Path("w.csv").write_text("vertex,amount\nkit,-0.30000000\nbolt,0.10\nnut,0.20\n")
    return "count kit.csv --weights w.csv --vertex kit"


def test_numbers_are_summed_as_they_are_written(run, money):
    assert run(money) == "vertex,count,total\nkit,3,0.00000000\n"
    assert run(f"{money} --format jsonl") == '{"vertex": "kit", "count": 3, "total": 0.00000000}\n'
    assert run(f"{money} --exclude-self --format table").split()[-1] == "0.30000000"
    index = ReachabilityIndex.from_file("kit.csv", weights="w.csv")
    index.set_weight("kit", 0.3)
    index.save("file")
    assert repr(ReachabilityIndex.load("file").total("kit")) == "0.6"
    assert index.between(0.6, 0.6, "total") == [("kit", 0.6)]


def test_the_name_says_the_format(run, money):
    for _ in range(2):
        for name in ("o.tsv", "o.json", "o.parquet", "o.CSV.gz"):
            run(f"{money} -o {name}")
    assert Path("o.tsv").read_text().startswith("vertex\tcount\t")
    assert json.loads(Path("o.json").read_text()) == [{"vertex": "kit", "count": 3, "total": 0}]
    assert parquet.read_table("o.parquet")["total"][0].as_py() == Decimal(0)
    assert gzip.decompress(Path("o.CSV.gz").read_bytes()).startswith(b"vertex,count")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("count edges.csv -o o.xlsx", "cannot write .xlsx"),
        ("count edges.csv -o o.html", "cannot write .html"),
        ("report edges.csv -o o.csv", "cannot write .csv"),
        ("count edges.csv -o o.tsv --format csv", "named as tsv, but the format is csv"),
        ("count edges.csv -o ./edges.csv", "is an input"),
        ("count edges.csv -o live", "no earlier result"),
        ("exclusive edges.csv -o live-wal", "is a part of live"),
        ("report edges.csv -o picture", "no earlier result"),
    ],
)
def test_output_that_would_mislead_or_destroy_is_refused(run, line, cause):
    Path("picture").write_bytes(b"\x89PNG")
    ReachabilityIndex([("a", "b")]).save("live")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert cause in run(line, 1)[1]
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_report_holds_no_folder_and_nothing_outside_its_roots(run):
    Path("takeover").mkdir()
    Path("takeover/org.csv").write_text("id,parent_id,pay\nann,,1\nbob,ann,2\nsecret,ann,\n")
    page = run("report takeover/org.csv --root bob --mode in --sum pay")
    assert ("bob" in page, "takeover" in page, "secret" in page) == (True, False, False)


def test_a_stream_gives_an_index_of_integers_integers(run):
    ReachabilityIndex([(1, 2), (2, 3)]).save("state")
    Path("more.csv").write_text("source,target\n3,4\n4,x\n")
    assert (
        "line 3: 'x' is text, but the labels in state are int"
        in run("stream more.csv --state state", 1)[1]
    )
    assert ReachabilityIndex.load("state").counts() == {1: 4, 2: 3, 3: 2, 4: 1}
