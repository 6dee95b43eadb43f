"""A file that is deleted, replaced or misnumbered while in use, and the files beside it."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from internals import state_of

from incremental_reach import ReachabilityIndex, StoreError
from incremental_reach.store import codec, database

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs shared locks")

NEW = [("new", "graph")]
OPENERS = {
    "load": ReachabilityIndex.load,
    "plain": ReachabilityIndex.open,
    "shared": lambda path: ReachabilityIndex.open(path, shared=True),
}
share = OPENERS["shared"]


def python(code):
    command = [sys.executable, "-W", "ignore:incremental-reach", "-c"]
    code = f"import os, sys; from incremental_reach import ReachabilityIndex as R\n{code}"
    return subprocess.run([*command, code], capture_output=True, text=True, check=True)


def replace():
    ReachabilityIndex(NEW).save("next")
    os.replace("next", "index")


def crash(shared=True):
    python(f"i = R.open('index', shared={shared}); i.add_edge('old', 'graph'); os._exit(0)")
    assert Path("index-wal").stat().st_size > 0


@pytest.mark.parametrize("has_forked", [False, True])
@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_sharer_that_has_lost_its_file_is_refused(is_deleted, has_forked):
    with share("index") as old:
        old.add_edge("old", "graph")
        if has_forked:  # which closes the connection, and so could free the inode
            state_of(old).journal._link.close()
        os.unlink("index") if is_deleted else replace()
        if not is_deleted:
            assert ReachabilityIndex.load("index").edges() == NEW
        with share("index") as new:
            new.add_edges([*NEW, ("graph", "more")])
            with pytest.raises(StoreError, match="deleted or replaced"):
                old.add_edge("lost", "update")
            assert old.edges() == [("old", "graph")]
            old.close()
            new.add_edge("more", "still")
    assert ReachabilityIndex.load("index").counts() == {"new": 4, "graph": 3, "more": 2, "still": 1}
    assert os.listdir() == ["index"]


@pytest.mark.parametrize("opener", OPENERS)
@pytest.mark.parametrize("ending", ["shared", "plain", "shared crash", "plain crash"])
def test_the_next_opener_gets_the_new_graph_alone(ending, opener):
    if "crash" in ending:
        crash("shared" in ending)
        replace()
    else:
        with OPENERS[ending]("index") as old:
            old.add_edge("old", "graph")
            replace()
    with OPENERS[opener]("index") as index:
        assert index.edges() == NEW
    assert ReachabilityIndex.load("index").edges() == NEW


def test_a_file_that_is_moved_away_takes_its_updates_along_when_it_is_closed():
    with share("index") as index:
        index.add_edges(NEW)
        os.rename("index", "moved")
    assert ReachabilityIndex.load("moved").edges() == NEW


@pytest.mark.parametrize("opener", OPENERS)
def test_a_copy_of_a_crashed_folder_keeps_its_log(opener):
    crash()
    shutil.copytree(".", "copy")
    with OPENERS[opener]("copy/index") as index:
        assert index.edges() == [("old", "graph")]


@pytest.mark.parametrize("size", [1, 2000])
@pytest.mark.parametrize("commits", [0, 2])
@pytest.mark.parametrize("offset", [-1, 1])
def test_the_write_refuses_a_number_that_does_not_follow(offset, commits, size):
    with ReachabilityIndex.open("index") as index:
        index.add_edges((v, v + 1) for v in range(2000))
        for vertex in range(commits):
            index.add_vertex(("more", vertex))
        expected = index.counts()
        state_of(index).sequence += offset
        with pytest.raises(StoreError, match="does not follow"):
            index.add_edges((-1, v) for v in range(size))
        assert index.counts() == expected
    assert ReachabilityIndex.load("index").counts() == expected


@pytest.mark.parametrize(
    "rows",
    [
        {2: ("add_edge", "mine", 0)},
        {1: ("add_edge", "mine", 0), 3: ("add_edge", "x", "y"), 4: ("remove_edge", "x", "y")},
        {2: ("add_edge", "x", "y"), 3: ("remove_edge", "x", "y"), 4: ("add_edge", "mine", 0)},
        {1: ("remove_edge", "x", "y"), 3: ("add_edge", "x", "y"), 4: ("add_edge", "mine", 0)},
    ],
)
@pytest.mark.parametrize("opener", ["plain", "shared"])
def test_a_journal_that_repeats_a_number_of_the_snapshot_opens_whole(rows, opener):
    path = Path("index").resolve()
    database.replace(path, codec.encode_snapshot(state_of(ReachabilityIndex(NEW)).snapshot(), 2))
    with closing(sqlite3.connect(path)) as connection, connection:
        for number, (name, *labels) in rows.items():
            entry = codec.encode_commit([(name, labels, [])], None)
            row = number, entry, database._checksum(number, entry)
            connection.execute("INSERT INTO journal VALUES (?, ?, ?)", row)
    assert set(ReachabilityIndex.load(path).edges()) == {*NEW, ("mine", 0)}
    with OPENERS[opener](path) as index:
        index.add_edge(0, 1)
        index.add_edge(1, 2)
    assert ReachabilityIndex.load(path).count("mine") == 4
    assert [number for number, _ in database.read(path).journal] == [max(rows) + 2]


def test_the_misnumbered_file_that_was_reported(shared):
    shutil.copyfile(shared / "faults/misnumbered.reach", "index")
    assert ReachabilityIndex.load("index").edge_count == 600


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("imports", ["", "import logging, multiprocessing"])
def test_a_program_may_end_with_its_index_open(imports, shared):
    opening = f"index = R.open('index', shared={shared}); index.add_edge(1, 2)"
    done = python(f"{imports}\n{opening}\ndef handle(): index")
    assert (done.stderr, os.listdir()) == ("", ["index"])
    assert ReachabilityIndex.load("index").count(1) == 2


def test_an_index_that_outlives_the_modules_ends_quietly_with_its_log_merged():
    done = python("sys.index = R.open('index', shared=True); sys.index.add_edge(1, 2)")
    assert (done.stderr, os.path.exists("index-wal")) == ("", False)
    assert ReachabilityIndex.load("index").count(1) == 2


def test_a_program_may_end_while_a_daemon_thread_writes():
    code = """
import itertools, threading, time
index = R.open('index', shared=True, sync=False)
def write():
    for step in itertools.count():
        index.add_edge(step + 1, step)
threading.Thread(target=write, daemon=True).start()
while len(index) < 50:
    time.sleep(0.01)
"""
    assert python(code).stderr == ""
    assert ReachabilityIndex.load("index").count(49) == 50


def test_side_files_have_the_owner_and_the_mode_of_the_index():
    ReachabilityIndex().save("index")
    os.chmod("index", 0o660)
    if os.geteuid() == 0:
        os.chown("index", 2001, 2002)
    status = os.stat("index")
    ReachabilityIndex(NEW).save("index")
    with share("index"):
        found = {(s.st_uid, s.st_gid, s.st_mode) for s in map(os.stat, os.listdir())}
        assert (found, len(os.listdir())) == ({(status.st_uid, status.st_gid, status.st_mode)}, 5)


def test_the_turn_file_has_no_hole_to_fail_in_later():
    ReachabilityIndex().save("index")
    with open("index-turn", "wb") as sparse:
        sparse.truncate(24)
    with share("index"):
        assert os.stat("index-turn").st_blocks > 0


def test_a_disk_too_full_for_the_turn_file_is_a_store_error():
    code = """
import resource, incremental_reach.store
from incremental_reach import StoreError
R().save('index')
resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))
try:
    R.open('index', shared=True)
except StoreError as error:
    print(error)
"""
    assert "cannot open" in python(code).stdout
