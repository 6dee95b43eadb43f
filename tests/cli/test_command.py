import csv
import gzip
import io
import itertools
import json
import os
import random
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from graphs import random_dag
from running import COMMAND, COUNTS, EDGES, PIPES, answers, posix_only, write_events

from incremental_reach import COMPILED, ReachabilityIndex, __version__
from incremental_reach.cli import main


def test_count(run):
    assert run("count edges.csv") == COUNTS
    assert run("count edges.csv --mode in --top 2") == "vertex,count\nd,4\nb,2\n"
    weighted = "count edges.csv --weights weights.csv --top 1"
    assert run(weighted) == "vertex,count,total\nc,2,3.0\n"
    assert answers(run(f"{weighted} --by count --format jsonl")) == [
        {"vertex": "a", "count": 4, "total": -1.5}
    ]
    assert run(f"{weighted} --format table") == "vertex  count  total\nc           2    3.0\n"


def test_layout_flags_reach_both_files(run):
    Path("odd").write_bytes("junk\nq:r:s\n1:é:a\n".encode("cp850"))
    Path("sizes").write_text("1,500!a\n2!é\n", encoding="utf-16-le")
    assert (
        run(
            "count odd --skip 1 --header --separator : --columns 3,2 --encoding cp850 "
            "--weights sizes "
            "--no-weights-header --weights-separator ! --weights-columns 2,1 --decimal , "
            "--weights-encoding utf-16-le"
        )
        == "vertex,count,total\na,2,3.500\né,1,2.000\n"
    )


def test_output_file_is_whole_or_untouched(run):
    assert run("count edges.csv -o out.csv") == ""
    Path("bad.csv").write_text(EDGES + "e\n")
    out, err = run("count bad.csv -o out.csv", status=1)
    assert (out, Path("out.csv").read_text()) == ("", COUNTS)
    assert err.startswith("incremental-reach: error: bad.csv, line 6: ")
    assert "overwritten" in run("count edges.csv -o ./edges.csv", status=1)[1]
    run("count edges.csv -o out.jsonl --top 1")
    assert answers(Path("out.jsonl").read_text()) == [{"vertex": "a", "count": 4}]


def test_labels_stay_text(run):
    labels = ["=1+1", "+x", "-x", "@x", "\tx", " =x", "a;=b", "a\rb", "\x1b[2J", "\u202ex", "日本"]
    write_events(*([label, None] for label in labels))

    def first_column(flags):
        return [row[0] for row in csv.reader(io.StringIO(run(f"count events {flags}"), ""))][1:]

    assert first_column("") == ["'" + label for label in labels[:6]] + labels[6:]
    assert first_column("--raw") == labels
    assert '"a;=b"' in run("count events")
    assert [row["vertex"] for row in answers(run("count events --format jsonl"))] == labels
    table = run("count events --format table").split("\n")
    assert all(line.isprintable() for line in table)
    assert table[-4:-1] == [r"\x1b[2J      1", r"\u202ex      1", "日本         1"]


def test_info(run):
    Path("more.csv").write_text(EDGES + "d,b\ne,e\n")
    assert json.loads(run("info more.csv --json")) == {
        "vertices": 5,
        "edges": 6,
        "strong_components": 4,
        "weak_components": 2,
        "feedback_edge_number": 2,
        "closure_size": 12,
    }
    assert "closure size          9\n" in run("info edges.csv")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("count nowhere.csv", "nowhere.csv: No such file"),
        ("count .", "directory"),
        ("count edges.csv -o no/folder", "no/folder: No such file"),
        ("count - --weights -", "both"),
        ("count edges.csv --encoding klingon", "klingon"),
        ("stream edges.csv --state weights.csv", "not an incremental-reach file"),
    ],
)
def test_a_mistake_gets_one_line(run, line, cause):
    out, err = run(line, status=1)
    assert (out, err.count("\n"), cause in err) == ("", 1, True)


def test_help_and_version(capsys):
    for line in ["--help", "count --help", "stream --help", "info --help", "--version"]:
        with pytest.raises(SystemExit, match="0"):
            main(line.split())
    out = capsys.readouterr().out
    assert out.count("examples:") == 4
    assert f"{__version__} ({'compiled' if COMPILED else 'interpreted'} core)" in out


def test_gzip_on_standard_input_and_utf8_on_standard_output():
    done = subprocess.run(
        [*COMMAND, "count", "-"],
        input=gzip.compress("source,target\n日,é\n".encode()),
        capture_output=True,
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
    )
    assert (done.stdout.decode(), done.stderr) == ("vertex,count\n日,2\né,1\n", b"")


@posix_only
@pytest.mark.parametrize("command", ["count", "stream", "info"])
def test_a_closed_pipe_is_quiet(command):
    with subprocess.Popen([*COMMAND, command, "-"], **PIPES) as child:
        child.stdout.close()
        child.stdin.write(EDGES.encode())
        child.stdin.close()
        assert (child.stderr.read(), child.wait()) == (b"", 141)


@posix_only
@pytest.mark.parametrize("disabled", [False, True])
def test_a_terminal_gets_a_table_and_progress(disabled, monkeypatch):
    import fcntl
    import struct
    import termios

    Path("edges.csv").write_text(EDGES)
    if disabled:
        monkeypatch.setenv("TQDM_DISABLE", "1")
    screen, terminal = os.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    subprocess.run([*COMMAND, "count", "edges.csv"], stdout=terminal, stderr=terminal, check=True)
    os.write(terminal, b"END")
    shown = b""
    while not shown.endswith(b"END"):
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert (b"counting" in shown) != disabled
    assert b"vertex  count\r\na           4\r\n" in shown


def test_sums_of_the_edge_table_and_of_a_weights_file(run):
    Path("river").write_text("id,toid,area,=rain\n1,3,2,0.5\n2,3,4,1\n3,0,1,2\n")
    line = "count river --mode in --missing 0 --sum area --sum =rain"
    assert run(line) == "vertex,count,area,'=rain\n1,1,2,0.5\n3,3,7,3.5\n2,1,4,1.0\n"
    assert run(f"{line} --exclude-self --top 1 --by =rain").endswith("\n3,2,6,1.5\n")
    Path("fees").write_text("vertex,fee,count\na,1,2\nb,1,0\nc,1,0\nd,5,1\n")
    line = "count edges.csv --weights fees --sum fee --sum count --top 1"
    assert run(line) == "vertex,count,fee,sum of count\na,4,8,3\n"
    assert "'size' is not there" in run("count edges.csv --weights fees --sum size", status=1)[1]


def test_exclude_self_subtracts_before_it_rounds(run):
    Path("heavy").write_text("vertex,weight\na,1e20\nb,0.1\nc,0\nd,0.2\n")
    lines = run("count edges.csv --weights heavy --exclude-self").splitlines()
    assert lines[1:3] == ["a,3,0.3", "b,1,0.2"]


def test_exclusive(run, capsys):
    assert (
        run("exclusive edges.csv") == "vertex,count,exclusive_count\na,4,4\nb,2,1\nc,2,1\nd,1,1\n"
    )
    assert answers(run("exclusive edges.csv --root b --weights weights.csv --format jsonl")) == [
        {"vertex": "b", "count": 2, "exclusive_count": 2, "total": 2.5, "exclusive_total": 2.5},
        {"vertex": "d", "count": 1, "exclusive_count": 1, "total": 2.0, "exclusive_total": 2.0},
    ]
    assert run("exclusive edges.csv --root b --root c --top 1").endswith("\nb,2,1\n")
    assert run("exclusive edges.csv --mode in --top 1").endswith("\nd,4,4\n")
    assert "unknown vertex 'z'" in run("exclusive edges.csv --root z", status=1)[1]
    Path("loop.csv").write_text(EDGES + "x,y\ny,x\n")
    assert main(["exclusive", "loop.csv"]) == 0
    assert "x,2,2" in capsys.readouterr().out


def test_path(run):
    assert run("path edges.csv a d") in ("a\nb\nd\n", "a\nc\nd\n")
    assert "no path leads from 'd' to 'a', but one" in run("path edges.csv d a", status=1)[1]


def test_an_index_file_is_read_while_a_writer_has_it(run):
    with ReachabilityIndex.open("state", mode="in") as index:
        index.add_edges([(1, 2), (2, "\0=x")])
        index.add_measure("fee", {1: 5}, 1)
        assert run("count state --sum fee") == "vertex,count,fee\n1,1,5\n2,2,6\n\0=x,3,7\n"
        assert run("count state --mode out --sum fee --top 1") == "vertex,count,fee\n1,3,7\n"
        assert run("path state 1 2") == "1\n2\n"
        assert run("exclusive state --root 2").endswith("\n2,2,2\n1,1,1\n")
        assert json.loads(run("info state --json"))["closure_size"] == 6
        assert "index file" in run("count state --weights weights.csv", status=1)[1]
        assert "no measure 'size'" in run("count state --sum size", status=1)[1]
        assert index.add_edge(0, 1)


def test_output_formats(run):
    assert run("count edges.csv --format tsv") == COUNTS.replace(",", "\t")
    run("count edges.csv --format parquet -o out.parquet")
    assert pd.read_parquet("out.parquet").to_csv(index=False, lineterminator="\n") == COUNTS


@pytest.mark.parametrize("line", ["count edges.csv --by size", "stream edges.csv --resume"])
def test_wrong_flags_exit_with_2(run, line):
    with pytest.raises(SystemExit, match="2"):
        run(line)


def test_chosen_vertices_and_what_a_count_counts(run):
    assert run("count edges.csv --vertex d --vertex a --workers 1") == "vertex,count\nd,1\na,4\n"
    assert run("count edges.csv --vertex d --vertex b --top 1") == "vertex,count\nb,2\n"
    assert "unknown vertex 'z'" in run("count edges.csv --vertex z", status=1)[1]
    assert (run("list edges.csv b"), run("list edges.csv b --mode in")) == ("b\nd\n", "b\na\n")


def test_the_tree_of_dominators(run):
    Path("tree").write_text("source,target\na,b\na,c\nc,d\nd,e\n")
    assert [line[:8] for line in run("exclusive tree --tree").splitlines()[1:]] == [
        *("a       ", "  c     ", "    d   ", "      e ", "  b     ")
    ]
    Path("sizes").write_text("vertex,weight\na,-9\nb,0\nc,-9\nd,0\ne,5\n")
    lines = run("exclusive tree --tree --weights sizes --top 1 --format csv").splitlines()
    assert [line[:3] for line in lines[1:]] == ["a,0", "c,1", "d,2"]


def test_an_estimate_says_that_it_is_one(run, capsys):
    ReachabilityIndex.from_file("edges.csv", default_weight=10).save("stored")
    for source in ("edges.csv --default-weight 10", "stored"):
        assert main(f"count {source} --estimate 0.01 --mode in --top 1 --exclude-self".split()) == 0
        out, err = capsys.readouterr()
        header, (vertex, *numbers) = (line.split(",") for line in out.splitlines())
        assert (header, vertex) == (["vertex", "estimated_count", "estimated_total"], "d")
        assert list(map(float, numbers)) == pytest.approx([3, 30], rel=0.05)
        assert "estimates, with a standard error of 1%" in err


@pytest.mark.parametrize(("seconds", "is_named"), [(100, True), (0.001, False)])
def test_a_count_that_will_take_minutes_names_the_estimate(
    run, capsys, monkeypatch, seconds, is_named
):
    clock = itertools.count(0, seconds)
    monkeypatch.setattr("incremental_reach.cli.console.monotonic", lambda: next(clock))
    Path("dense").write_text(
        "".join(f"{s},{t}\n" for s, t in random_dag(random.Random(0), 3000, 6))
    )
    assert main(["count", "dense", "--top", "1"]) == 0
    assert capsys.readouterr().err.count("--estimate") == is_named


def test_what_a_cycle_needs_is_not_exclusive_to_another_root(run):
    Path("needs").write_text("from,to\napp,log\nx,y\ny,x\ny,log\n")
    assert run("exclusive needs").split() == [
        "vertex,count,exclusive_count",
        *("x,3,2", "app,2,1", "log,1,1", "y,3,1"),
    ]
