import json
import signal
import subprocess
from pathlib import Path

import pytest
from running import COMMAND, EDGES, PIPES, answers, posix_only, write_events

from incremental_reach import ReachabilityIndex


def test_stream_rows(run):
    lines = answers(run("stream edges.csv --changes"))
    assert [line["count"] for line in lines] == [2, 3, 2, 2]
    assert lines[2] == {
        "op": "add_edge",
        "source": "b",
        "target": "d",
        "count": 2,
        "changes": {"a": 4, "b": 2, "d": 1},
    }
    Path("lists").write_text("q\np q\nm p q\n")
    assert [line["count"] for line in answers(run("stream lists --adjacency"))] == [1, 2, 3]


def test_stream_events_resume_from_their_state(run):
    run("stream edges.csv --state state")
    write_events(
        {"op": "remove_edge", "source": "b", "target": "d"},
        {"op": "add_edges", "edges": [["d", 7], ["a", "b"]]},
        {"op": "add_vertex", "vertex": "e", "weight": 2},
        {"op": "set_weight", "vertex": 7, "weight": 0.5},
        {"op": "remove_vertex", "vertex": "c"},
        {"source": "e", "target": "d"},
    )
    lines = answers(run("stream events --state state --changes"))
    assert [line.pop("changes") for line in lines[:1]] == [{"b": 1}]
    assert [(line.get("count"), line.get("total")) for line in lines] == [
        (1, None),
        (None, None),
        (1, 2),
        (1, 0.5),
        (None, None),
        (3, 3.5),
    ]
    assert ReachabilityIndex.load("state").counts() == {"a": 2, "b": 1, "d": 2, "7": 1, "e": 3}
    assert "line 1: unknown edge 'b' -> 'd'" in run("stream events --state state", status=1)[1]
    assert len(answers(run("stream events --state state --ignore-missing"))) == 6
    assert "mode='out'" in run("stream events --state state --mode in", status=1)[1]


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        ({"op": "explode"}, "op must be one of"),
        ({"op": ["add_edge"]}, "op must be one of"),
        ({"action": "remove", "source": "a", "target": "b"}, "'op'"),
        ({"op": "set_weight", "vertex": "a"}, "the weight"),
        ({"op": "set_weight", "vertex": "a", "weight": float("nan")}, "finite"),
        ({"op": "set_weight", "vertex": "z", "weight": 1}, "unknown vertex 'z'"),
        ({"op": "remove_edge", "source": "a"}, "no target"),
        ({"op": "add_edges", "edges": "ab"}, "list"),
        (["b", "a"], "cycle"),
        ({"type": "remove_edge", "source": "a", "target": "b"}, "is a removal"),
        ({"do": "remove_edge", "source": "a", "target": "b"}, "is a removal"),
        ({"Kind": "delete", "source": "a", "target": "b"}, "is a removal"),
        (
            {"op": "transaction", "updates": [{"type": "remove", "source": "a", "target": "b"}]},
            "is a removal",
        ),
        (
            {"op": "add_edges", "edges": [{"op": "remove_edge", "source": "a", "target": "b"}]},
            "no op",
        ),
        ({"op": "transaction", "updates": {}}, "list"),
        ({"op": "set_weight", "vertex": "a", "weight": 1, "measure": "fee"}, "unknown measure"),
    ],
)
def test_a_bad_event_stops_the_stream_after_the_good_ones(run, event, cause):
    write_events(["a", "b"], event, ["x", "y"])
    out, err = run("stream events --acyclic", status=1)
    assert len(answers(out)) == 1
    assert "events, line 2: " in err
    assert cause in err


@posix_only
@pytest.mark.parametrize("first", [b"1 2\n", b"1,2\r", b"source,target\n1,2\n", b'["1", "2"]\n'])
def test_a_slow_pipe_is_answered_at_once_and_ctrl_c_is_quiet(first):
    import select

    def restore_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen([*COMMAND, "stream"], preexec_fn=restore_ctrl_c, **PIPES) as child:
        child.stdin.write(first)
        child.stdin.flush()
        assert select.select([child.stdout], [], [], 60)[0], "no answer"
        assert json.loads(child.stdout.readline())["count"] == 2
        child.send_signal(signal.SIGINT)
        assert child.wait() == 130
        assert child.stderr.read() == b"incremental-reach: interrupted\n"


def test_a_run_of_plain_rows_is_answered_as_single_rows_are(run):
    Path("odd.csv").write_text(EDGES + 'é,"x""y"\nd,a\nz,z\n', encoding="utf-8")
    line = "stream odd.csv --default-weight 0.5"
    assert run(line) == run(f"{line} --state state")
    out, err = run(f"{line} --acyclic", status=1)
    assert (len(answers(out)), "odd.csv, line 7: an acyclic" in err) == (5, True)


def test_a_transaction_is_all_or_nothing(run):
    swap = [{"op": "remove_edge", "source": "a", "target": "b"}, {"source": "a", "target": "e"}]
    doomed = [["x", "y"], {"op": "remove_edges", "edges": [["no", "edge"]]}]
    write_events(*({"op": "transaction", "updates": updates} for updates in (swap, doomed)))
    run("stream edges.csv --state state")
    out, err = run("stream events --state state --changes", status=1)
    [answer] = answers(out)
    assert [update["count"] for update in answer["updates"]] == [4, 4]
    assert (answer["changes"], "line 2: unknown edge" in err) == ({"a": 4, "e": 1}, True)
    assert "x" not in ReachabilityIndex.load("state")


@pytest.mark.parametrize("header", ["op,source,target", "op,left,right", "Op,from,to"])
def test_a_column_of_operations_is_honoured(run, header):
    rows = "add_edge,a,b\n,b,c\nremove_edge,a,b\nAdd,a,c\n-,b,c\nremove_vertex,c,\n"
    Path("log").write_text(f"{header}\n{rows}")
    assert [line["count"] for line in answers(run("stream log"))] == [2, 2, 1, 2, 1, None]


@pytest.mark.parametrize(
    ("content", "choice"),
    [
        ("op,source,target\nadd_edge,a,b\nzap,a,b\n", "--no-log"),
        ("source,target,action\na,b,add\na,b,remove\n", "--log action"),
        ("\na,b,add_edge\nb,c,remove_edge\n", "--no-log"),
    ],
)
def test_an_update_that_is_not_understood_stops_the_stream(run, content, choice):
    Path("log").write_text(content)
    err = run("stream log", status=1)[1]
    assert ("log, line 3: " in err, choice in err) == (True, True)


def test_no_log_inserts_every_row(run):
    Path("log").write_text("source,target,op\na,1,mul\na,2,del\n")
    assert [line["count"] for line in answers(run("stream log --no-log"))] == [2, 3]


def test_paths_are_streamed_with_their_prefixes(run):
    Path("log").write_text("path\na/b\na/c/d\n")
    line = "stream log --path path --state state --resume"
    assert [answer["count"] for answer in answers(run(line))] == [1, 2, 2, 3]
    assert run(line) == ""


def test_resuming_skips_what_was_applied_and_keeps_the_header(run):
    rows = ["dependency,package\n", "log,web\n", "web,app\n", "tls,web\n"]
    line = "stream log --state state --resume"
    for sent, answered in [(3, 2), (3, 0), (4, 1), (4, 0)]:
        Path("log").write_text("".join(rows[:sent]))
        assert len(answers(run(line))) == answered
    assert ReachabilityIndex.load("state").count("app") == 4
    for other in (rows[:3], [*rows[:3], "ssl,web\n", "x,y\n"]):
        Path("log").write_text("".join(other))
        assert "not the one that state has applied up to line 4" in run(line, status=1)[1]
    with ReachabilityIndex.open("state") as index, index.transaction("offset 9"):
        assert len(index) == 4
    assert "'offset 9', which is no stream's" in run(line, status=1)[1]


@pytest.mark.parametrize(
    ("first", "last", "evidence"),
    [("1,NA", "beta,7.0", "'beta' is text"), ("Ann,", "ann,7", "could be one vertex")],
)
def test_a_row_that_contradicts_the_earlier_ones_stops_the_stream(run, first, last, evidence):
    rows = "".join(f"{v + 1},{v}{'.0' * (first == '1,NA')}\n" for v in range(1, 20_000))
    Path("log").write_text(f"source,target\n{first}\n{rows}{last}\n")
    out, err = run("stream log", status=1)
    assert (answers(out)[2]["count"], evidence in err) == (3, True)


def test_a_first_row_of_a_pipe_that_never_comes_again_is_a_question_at_the_end():
    rows = b"course,before\na,b\nb,c\n"
    child = subprocess.run([*COMMAND, "stream"], input=rows, capture_output=True)
    assert (child.returncode, b"--header" in child.stderr) == (1, True)


def test_a_watch_adds_the_crossings(run):
    run("stream edges.csv --state state")
    write_events(["d", "e"], ["x", "y"], {"op": "remove_vertex", "vertex": "b"})
    lines = answers(run("stream events --state state --watch 3 --cache-limit 0"))
    assert [line["crossings"] for line in lines] == [{"b": True, "c": True}, {}, {"b": False}]
