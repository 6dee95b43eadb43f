import json
import os
import sqlite3
import subprocess
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from itertools import pairwise
from pathlib import Path, PurePosixPath, PureWindowsPath

import numpy as np
import pytest
from graphs import DIAMOND, DIAMOND_COUNTS
from hypothesis import given
from hypothesis import strategies as st
from internals import engine_of, state_of
from oracle import Model, assert_agrees

from incremental_reach import ReachabilityIndex, StoreError
from incremental_reach.store import database
from incremental_reach.store.connection import uri_of

PATH = Path("index")

labels = st.recursive(
    st.text(st.characters(), max_size=4) | st.integers() | st.binary(max_size=4) | st.uuids(),
    lambda inner: st.lists(inner, max_size=3).map(tuple),
    max_leaves=5,
)


@contextmanager
def sql():
    with closing(sqlite3.connect(PATH, isolation_level=None)) as connection:
        yield connection


def journal_rows():
    with sql() as connection:
        return connection.execute("SELECT count(*) FROM journal").fetchone()[0]


def assert_refused(cause):
    """Both ways in raise, and leave the folder as it was."""
    before = {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}
    for way_in in (ReachabilityIndex.load, ReachabilityIndex.open):
        with pytest.raises(StoreError, match=cause):
            way_in(PATH)
    assert {path: path.read_bytes() for path in Path().iterdir() if path.is_file()} == before


def make_file_with_journal():
    ReachabilityIndex(DIAMOND, weights={"a": 0.5}, default_weight=1).save(PATH)
    with ReachabilityIndex.open(PATH) as index:
        index.add_edge("d", "e")
        index.add_edge("e", "f")
        index.set_weight("f", 3)
    return index


@given(st.lists(labels, min_size=2, max_size=6))
def test_labels_keep_their_types(names):
    edges = list(pairwise(names))
    PATH.unlink(missing_ok=True)
    with ReachabilityIndex.open(PATH, sync=False) as index:
        index.add_edge(*edges[0])
        index.add_edges(edges)
    index.save("snapshot")
    for path in (PATH, "snapshot"):
        assert repr(ReachabilityIndex.load(path).edges()) == repr(index.edges())


def test_extreme_labels():
    names = ["\ud83d\ude00", "\U0001f600", "\0", "", b"", (), 10**5000, -(2**64) - 1]
    ReachabilityIndex(vertices=names).save(PATH)
    assert list(ReachabilityIndex.load(PATH)) == names


@pytest.mark.parametrize(
    "label", [1.5, True, frozenset(), ("a", None), np.True_, np.float64(2), np.timedelta64(1, "D")]
)
def test_other_labels_are_refused_before_anything_changes(label):
    with ReachabilityIndex.open(PATH) as index:
        index.add_edges(DIAMOND)
        for update in (
            lambda: index.add_edge("new", label),
            lambda: index.add_edges([("new", "a"), (label, "a")]),
            lambda: index.add_vertex(label, 2),
        ):
            with pytest.raises(StoreError, match="cannot be stored"):
                update()
        assert engine_of(index).rebuilds == 0
    with pytest.raises(StoreError, match="cannot be stored"):
        ReachabilityIndex(vertices=[label]).save(PATH)
    assert index.counts() == ReachabilityIndex.load(PATH).counts() == DIAMOND_COUNTS
    assert os.listdir() == [PATH.name]


def test_numpy_labels_come_back_as_pythons():
    with ReachabilityIndex.open(PATH) as index, index.transaction(position=np.int64(9)):
        index.add_edge(np.uint64(2**63), (np.str_("é"), np.int8(-1)))
    index.save("snapshot")
    for loaded in map(ReachabilityIndex.load, (PATH, "snapshot")):
        assert repr((loaded.edges(), loaded.position)) == repr(([(2**63, ("é", -1))], 9))


def test_a_transaction_is_one_row_and_its_position_outlives_the_journal():
    with ReachabilityIndex.open(PATH, sync=False) as index:
        with index.transaction(position=("log", 7)):
            for edge in DIAMOND:
                index.add_edge(*edge)
        assert journal_rows() == 1
        index.add_edges(("hub", v) for v in range(50_000))
        assert journal_rows() == 0
    assert ReachabilityIndex.load(PATH).position == ("log", 7)


def test_a_transaction_that_cannot_be_written_is_undone():
    with ReachabilityIndex.open(PATH) as index:
        with index.transaction(position=1):
            index.add_edges(DIAMOND)
        state_of(index).journal._link.get().execute("PRAGMA query_only = ON")
        with pytest.raises(StoreError, match="readonly"), index.transaction(position=2):
            index.remove_vertex("b")
        for view in (index, ReachabilityIndex.load(PATH)):
            assert_agrees(view, Model(DIAMOND))
            assert view.position == 1


def test_saving_to_its_own_deleted_file_writes_it_again():
    with ReachabilityIndex.open(PATH) as index:
        index.add_edges(DIAMOND)
        PATH.unlink()
        index.save(PATH)
        assert ReachabilityIndex.load(PATH).counts() == DIAMOND_COUNTS
        index.add_edge("d", "e")
    assert ReachabilityIndex.load(PATH).count("a") == 5


def test_saving_waits_for_a_reader_of_the_log():
    make_file_with_journal()
    with ThreadPoolExecutor() as pool:
        with sql() as reader:
            reader.executescript("PRAGMA journal_mode = WAL; BEGIN")
            reader.execute("SELECT count(*) FROM snapshot").fetchall()
            saving = pool.submit(ReachabilityIndex(DIAMOND).save, PATH)
            assert not wait([saving], timeout=0.3).done
        saving.result()
    assert ReachabilityIndex.load(PATH).counts() == DIAMOND_COUNTS


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PurePosixPath("/a b/c?d#é"), "file:///a%20b/c%3Fd%23%C3%A9"),
        (PureWindowsPath(r"C:\data\graph"), "file:///C:/data/graph"),
        (PureWindowsPath(r"\\server\share\graph"), "file:////server/share/graph"),
    ],
)
def test_a_uri_names_no_host(path, uri):
    assert uri_of(path, "rw") == f"{uri}?mode=rw"


def test_loading_does_not_recompute():
    make_file_with_journal()
    with ReachabilityIndex.open(PATH) as opened:
        for index in (opened, ReachabilityIndex.load(PATH)):
            assert index.count("a") == 6
            assert engine_of(index).rebuilds == 0


def test_a_costly_journal_is_replayed_with_one_rebuild():
    with ReachabilityIndex.open(PATH, sync=False, acyclic=True) as index:
        for v in range(600):
            index.add_edge(v, v + 1)
        index.remove_vertex(300)
    loaded = ReachabilityIndex.load(PATH)
    assert engine_of(loaded).rebuilds == 1
    assert loaded.counts() == index.counts()


def test_the_file_follows_the_live_graph():
    with ReachabilityIndex.open(PATH, sync=False) as index:
        index.add_edges(("hub", v) for v in range(50_000))
        assert journal_rows() == 0
        index.remove_vertex("hub")
        for v in range(50_000):
            index.remove_vertex(v)
        for v in range(5000):
            index.add_edge("a", v)
            index.remove_vertex(v)
    assert PATH.stat().st_size < 100_000
    assert ReachabilityIndex.load(PATH).counts() == {"a": 1}


def test_a_batch_is_one_transaction_and_a_repeat_is_none():
    with ReachabilityIndex.open(PATH) as index:
        index.add_edges(DIAMOND)
        index.add_edges(DIAMOND)
        index.add_edge("a", "b")
        assert journal_rows() == 1


@pytest.mark.parametrize(("sync", "level"), [(True, 2), (False, 1)])
def test_sync_sets_sqlites_synchronous_level(sync, level):
    with ReachabilityIndex.open(PATH, sync=sync) as index:
        connection = state_of(index).journal._link.get()
        assert connection.execute("PRAGMA synchronous").fetchone() == (level,)


def test_a_closed_index_answers_but_takes_no_update():
    index = make_file_with_journal()
    index.close()
    with pytest.raises(StoreError, match="closed"):
        index.add_edge("x", "y")
    assert index.count("a") == 6
    assert index.copy().add_edge("x", "y")


def test_one_writer_at_a_time_and_any_number_of_readers():
    Path("alias").symlink_to(PATH)
    with ReachabilityIndex.open(PATH) as index:
        index.add_edges(DIAMOND)
        PATH.read_bytes()  # which would drop a POSIX lock
        for second in (ReachabilityIndex.open, ReachabilityIndex().save):
            with pytest.raises(StoreError, match="already open"):
                second("alias")
        code = "import incremental_reach as r; r.ReachabilityIndex.open('index')"
        child = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
        assert "already open" in child.stderr
        assert ReachabilityIndex.load(PATH).counts() == DIAMOND_COUNTS
        index.save(PATH)
        index.add_edge("d", "e")
    assert ReachabilityIndex.load(PATH).count("a") == 5
    assert sorted(os.listdir()) == ["alias", "index"]


def test_a_forgotten_index_releases_its_file():
    ReachabilityIndex.open(PATH).add_edges(DIAMOND)
    with ReachabilityIndex.open(PATH) as index:
        assert index.counts() == DIAMOND_COUNTS


@pytest.mark.parametrize("option", [{"mode": "out"}, {"acyclic": False}, {"default_weight": 1}])
def test_options_come_from_the_file_and_may_not_contradict_it(option):
    ReachabilityIndex.open(PATH, mode="in", acyclic=True, default_weight=2).close()
    before = PATH.read_bytes()
    with pytest.raises(StoreError, match=next(iter(option))):
        ReachabilityIndex.open(PATH, **option)
    assert PATH.read_bytes() == before
    with ReachabilityIndex.open(PATH) as index:
        index.add_edge("a", "b")
        assert index.totals() == {"a": 2, "b": 4}


def test_missing_foreign_and_newer_files():
    with pytest.raises(FileNotFoundError, match="no index file"):
        ReachabilityIndex.load(PATH)
    for way_in in (ReachabilityIndex.open, ReachabilityIndex().save):
        for path in ("no/such/folder", "."):
            with pytest.raises(StoreError):
                way_in(path)
    PATH.write_text("source,target\n" * 20)
    assert_refused("not an incremental-reach file")
    PATH.write_text("")
    assert_refused("empty")
    with sql() as connection:
        connection.execute("CREATE TABLE other (x)")
    assert_refused("not an incremental-reach file")
    PATH.unlink()
    ReachabilityIndex().save(PATH)
    with sql() as connection:
        connection.execute("PRAGMA user_version = 5")
    assert_refused("format 5, newer")


def test_truncated_files():
    make_file_with_journal()
    whole = PATH.read_bytes()
    for length in (1, 50, 100, 4096, 5000, len(whole) - 4096, len(whole) - 1):
        PATH.write_bytes(whole[:length])
        assert_refused("damaged|truncated|not an incremental-reach")


def test_a_flipped_bit_is_refused_or_harmless():
    expected = make_file_with_journal()
    whole = PATH.read_bytes()
    refused = 0
    for at in sorted({*range(120), *(i for i, byte in enumerate(whole) if byte)}):
        PATH.write_bytes(whole[:at] + bytes([whole[at] ^ 1 << at % 8]) + whole[at + 1 :])
        try:
            loaded = ReachabilityIndex.load(PATH)
        except StoreError:
            refused += 1
        else:
            assert (loaded.totals(), loaded.edges()) == (expected.totals(), expected.edges())
    assert refused > 500


def ints(*values, dtype="<i4"):
    return np.array(values, dtype).tobytes()


@pytest.mark.parametrize(
    ("section", "data", "cause"),
    [
        ("sources", ints(0, 0, 1, 4), "out of range"),
        ("targets", ints(1, 2, 3, -1), "out of range"),
        ("targets", ints(1, 2, 3), "pair up"),
        ("targets", ints(1, 1, 3, 3), "an edge twice"),
        ("targets", ints(1, 2, 3, 0), "contradict"),
        ("representatives", ints(1, 0, 2, 3), "no representative"),
        ("representatives", ints(0, 1, 2), "wrong length"),
        ("reach", ints(9, 2, 2, 1, dtype="<i8"), "count out of range"),
        ("reach", ints(4, 2, 2, dtype="<i8"), "reshape"),
        ("weight", ints(1, 0, 1, 1, dtype="<i8"), "count once"),
        ("labels", b'["a","b","c","a"]', "twice"),
        ("labels", b'["a","b","c",null]', "damaged"),
        ("header", b"{}", "damaged"),
    ],
)
def test_impossible_arrays_with_good_checksums(section, data, cause):
    ReachabilityIndex(DIAMOND).save(PATH)
    with sql() as connection:
        [(part,)] = connection.execute("SELECT part FROM snapshot WHERE section = ?", [section])
        checksum = zlib.crc32(f"{part} {section}".encode() + data)
        row = (data, checksum, part)
        connection.execute("UPDATE snapshot SET data = ?, checksum = ? WHERE part = ?", row)
    assert_refused(cause)


def test_a_gap_or_a_strange_entry_in_the_journal():
    make_file_with_journal()
    with sql() as connection:
        database.append(PATH, connection.cursor(), 4, json.dumps(["close", []]).encode())
    assert_refused("no known kind")
    with sql() as connection:
        connection.execute("DELETE FROM journal WHERE sequence = 2")
    assert_refused("update 2 is missing")


def test_a_large_section_is_stored_in_parts(monkeypatch):
    monkeypatch.setattr(database, "_PART_BYTES", 200)
    index = ReachabilityIndex((v, v + 1) for v in range(300))
    index.save(PATH)
    assert ReachabilityIndex.load(PATH).counts() == index.counts()


@pytest.mark.parametrize("pragma", ["query_only = ON", "max_page_count = 1"])
@pytest.mark.parametrize("size", [1, 2000])
def test_a_read_only_file_or_a_full_disk_undoes_the_update(pragma, size):
    batch = [("d", f"{i}" * (9000 // size)) for i in range(size)]
    with ReachabilityIndex.open(PATH) as index:
        index.add_edges(DIAMOND)
        connection = state_of(index).journal._link.get()
        connection.execute(f"PRAGMA {pragma}")
        with pytest.raises(StoreError, match=r"readonly|full"):
            index.add_edges(batch)
        for view in (index, ReachabilityIndex.load(PATH)):
            assert_agrees(view, Model(DIAMOND))
        connection.executescript("PRAGMA query_only = OFF; PRAGMA max_page_count = 99999")
        index.add_edges(batch)
    assert_agrees(ReachabilityIndex.load(PATH), Model(DIAMOND + batch))


@contextmanager
def file_size_limit(size):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize("size", [10, 1500])
def test_the_system_refuses_each_write_in_turn(size):
    batch = [("d", f"{i:04}" * (3000 // size)) for i in range(size)]
    for limit in range(0, 10**6, 2000):
        ReachabilityIndex(DIAMOND).save(PATH)
        with ReachabilityIndex.open(PATH, sync=False) as index:
            index.add_edge("a", "d")
            try:
                with file_size_limit(limit):
                    index.add_edges(batch)
                break
            except StoreError:
                assert index.counts() == DIAMOND_COUNTS
        assert ReachabilityIndex.load(PATH).counts() == DIAMOND_COUNTS
    assert limit > 10_000
    assert ReachabilityIndex.load(PATH).count("a") == 4 + size


def test_a_failed_save_keeps_the_old_file_and_a_good_one_its_permissions():
    ReachabilityIndex(DIAMOND).save(PATH)
    PATH.chmod(0o600)
    large = ReachabilityIndex(vertices=range(10_000))
    with pytest.raises(StoreError, match="cannot write"), file_size_limit(50_000):
        large.save(PATH)
    assert os.listdir() == [PATH.name]
    assert ReachabilityIndex.load(PATH).counts() == DIAMOND_COUNTS
    large.save(PATH)
    assert PATH.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("deleted", [False, True])
def test_a_killed_writers_log_is_not_applied_to_a_new_file(deleted):
    code = "import os, incremental_reach as r; i = r.ReachabilityIndex.open('index')\n"
    subprocess.run([sys.executable, "-c", code + "i.add_edge(1, 2); os._exit(0)"], check=True)
    assert Path("index-wal").stat().st_size > 0
    if deleted:
        PATH.unlink()
    ReachabilityIndex(DIAMOND).save(PATH)
    assert ReachabilityIndex.load(PATH).counts() == DIAMOND_COUNTS
