"""What is SQLite's own: writes that fire no trigger, one writer, and columns of any type."""

import random
import shutil
import sqlite3
import subprocess
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from following import EDGES, FLAGS, is_caught_up, wait_until
from running import COMMAND

from incremental_reach import Follower, InputError
from incremental_reach.cli import main
from incremental_reach.following.mirror import Mirror

ROWS = "INSERT INTO edge VALUES (1, 1, 2, 'a'), (2, 2, 3, 'b'), (3, 3, 4, 'c'), (4, 4, 5, 'd')"
COLUMNS = "(id INTEGER PRIMARY KEY, s int, t int, name text)"


def check_after_each(file, writes, query="SELECT s, t FROM edge", **options):
    with file.follower(**options) as follower:
        for write in ["SELECT 1", *writes]:
            file(write)
            follower.sync()
            assert (file.counts(), is_caught_up(file)) == (file.expected(query), True), write


@pytest.mark.parametrize("ending", ["", "WITHOUT ROWID"])
@pytest.mark.parametrize(
    "unique",
    ["(name)", "(name COLLATE NOCASE)", "(name) WHERE t > 0", "(lower(name))", "(t, name)"],
)
def test_each_kind_of_statement(file, unique, ending):
    file(f"CREATE TABLE edge {COLUMNS} {ending}; CREATE UNIQUE INDEX one ON edge {unique}; {ROWS}")
    writes = [
        "INSERT OR REPLACE INTO edge VALUES (1, 7, 8, 'x')",
        "INSERT OR REPLACE INTO edge VALUES (5, 8, 3, 'b')",
        "INSERT OR REPLACE INTO edge VALUES (6, 9, 4, 'C')",
        "UPDATE OR REPLACE edge SET name = 'd', t = 5 WHERE id = 1",
        "UPDATE OR REPLACE edge SET id = 5 WHERE id = 6",
        "INSERT INTO edge VALUES (5, 1, 1, 'y') ON CONFLICT (id) DO UPDATE SET s = 20, t = NULL",
        "INSERT INTO edge VALUES (9, NULL, 30, 'z')",
        "BEGIN; DELETE FROM edge; ROLLBACK",
        "DELETE FROM edge",
    ]
    check_after_each(file, writes)


def test_cascades_and_a_migration_that_makes_the_table_anew(file):
    file("CREATE TABLE edge (s int PRIMARY KEY, t int REFERENCES edge ON DELETE CASCADE)")
    anew = (
        "BEGIN; CREATE TABLE new (s text, t text); INSERT INTO new SELECT '0' || s, t FROM edge; "
        "DROP TABLE edge; ALTER TABLE new RENAME TO edge; INSERT INTO edge VALUES (1, 'a'); COMMIT"
    )
    writes = [
        "INSERT INTO edge VALUES (1, NULL), (2, 1), (3, 2), (4, 1)",
        "DELETE FROM edge WHERE s = 2",
        anew,
        "INSERT INTO edge VALUES ('a', 'b')",
        "VACUUM",
    ]
    check_after_each(file, writes)


def test_where_and_a_table_of_vertices(file):
    file(f"CREATE TABLE edge {COLUMNS}; {ROWS}; ALTER TABLE edge ADD active bool DEFAULT 1")
    file("CREATE TABLE node (id INTEGER PRIMARY KEY); INSERT INTO node VALUES (9)")
    writes = ["UPDATE edge SET active = id > 1", "UPDATE edge SET name = NULL WHERE id = 4"]
    query = "SELECT s, t FROM edge WHERE active AND name NOTNULL UNION SELECT id, NULL FROM node"
    check_after_each(file, writes, query, where=["active=true", "name!="], vertex_table="node")


@pytest.mark.skipif(not shutil.which("sqlite3"), reason="the sqlite3 shell is not installed")
def test_writes_by_the_shell(file):
    file(f"CREATE TABLE edge {COLUMNS}")
    with file.follower() as follower:
        follower.sync()
        subprocess.check_call(["sqlite3", file.path, ROWS])
        follower.sync()
    assert file.counts()[1] == 5


def test_a_key_of_the_wrong_type_is_named_until_it_is_mended(file):
    file("CREATE TABLE edge (s, t); INSERT INTO edge VALUES (1, 2)")
    with file.follower() as follower:
        follower.sync()
        for key, cause in [("2", "'2' is text, but 1 is an integer"), (2.5, "2.5 is a float")]:
            file("INSERT INTO edge VALUES (%s, 3)", key)
            with pytest.raises(InputError, match=cause):
                follower.sync()
            assert file.counts() == {1: 2, 2: 1}
            file("DELETE FROM edge WHERE t = 3")
        file("UPDATE edge SET s = x'00', t = x'ff'")
        follower.sync()
    assert file.counts() == {b"\0": 2, b"\xff": 1}


def test_sums_and_extremes(file):
    file("CREATE TABLE edge (s int PRIMARY KEY, t int, n int, fee decimal, x real, due date)")
    file("INSERT INTO edge VALUES (1, 2, %s, 0.1, 1e30, '2001-02-03 04:05')", 2**62)
    file("INSERT INTO edge VALUES (2, 3, 1, 0.2, 1.5, '1999-01-01'), (3, NULL, 0, 0, -1e30, NULL)")
    with file.follower(sum=["n", "fee", "x"], min="due", max="x") as follower:
        follower.sync()
        assert file("TABLE counts")[0] == (1, 3, 2**62 + 1, 0.3, 1.5, "1999-01-01", 1e30)
        file("UPDATE edge SET n = %s", 2**62)
        with pytest.raises(InputError, match="too large"):
            follower.sync()


@pytest.mark.parametrize(("collation", "twin"), [("NOCASE", "TOOLS"), ("RTRIM", "Tools  ")])
def test_ids_are_equal_as_their_collation_says(file, collation, twin):
    file(f"CREATE TABLE edge (s text COLLATE {collation} PRIMARY KEY, t text)")
    file("CREATE TABLE item (id int, place text); INSERT INTO edge VALUES ('Tools', NULL)")
    with file.follower(mode="in", items={"things": "SELECT id, place FROM item"}) as follower:
        follower.sync()
        file("INSERT INTO edge VALUES ('Saws', %s)", twin)
        file("INSERT INTO item VALUES (1, %s)", twin)
        follower.sync()
    assert file("SELECT * FROM counts WHERE vertex = %s", twin) == [("Tools", 2, 1)]


def test_a_trigger_names_only_the_key(file):
    file(f"CREATE TABLE edge {COLUMNS}; CREATE UNIQUE INDEX one ON edge (name); {ROWS}")
    check_after_each(file, ["BEGIN; DROP INDEX one; ALTER TABLE edge DROP COLUMN name; COMMIT"])


def test_the_counts_compare_as_the_followed_columns_do(file):
    file("CREATE TABLE edge (s UUID PRIMARY KEY, t UUID, fee decimal)")
    file(f"INSERT INTO edge VALUES ('a', NULL, '5.50'), ('b', NULL, {2**53 + 1})")
    with file.follower(sum="fee", min="fee") as follower:
        follower.sync()
    assert file("SELECT fee FROM counts WHERE min_fee > '10'") == [(2**53 + 1,)]
    plan = file("EXPLAIN QUERY PLAN SELECT count FROM edge LEFT JOIN counts ON vertex = s")
    assert "counts USING PRIMARY KEY" in plan[-1][-1]


def test_a_new_type_of_ids_keeps_the_counts_and_what_is_on_them(file):
    file("CREATE TABLE edge (s int, t int); INSERT INTO edge VALUES (1, 2)")
    with file.follower() as follower:
        follower.sync()
        file("CREATE INDEX mine ON counts (count, vertex); CREATE TABLE new (s text, t int)")
        file("INSERT INTO new SELECT * FROM edge; DROP TABLE edge; ALTER TABLE new RENAME TO edge")
        assert "dropped the triggers" in follower.status().error
        with pytest.raises(InputError, match="one type"):
            follower.sync()
    assert file.counts() == {"1": 2, "2": 1}
    assert file("SELECT 1 FROM sqlite_master WHERE name = 'mine'")


def test_sync_leaves_an_open_query_alive(file):
    file(f"CREATE TABLE edge {COLUMNS}; {ROWS}")
    check_after_each(file, [])
    query = "SELECT (SELECT count(*) FROM edge AS other WHERE other.t = edge.s) FROM edge"
    found = []
    for (count,) in file.connection.execute(query):
        found.append(count)
        with Follower(file.connection, **EDGES) as follower:
            follower.sync()
    assert found == [0, 1, 1, 1]


def test_the_application_writes_during_a_load(file, monkeypatch):
    def apply_and_write(*arguments):
        original(*arguments)
        file("PRAGMA busy_timeout = 0; INSERT INTO edge (s, t) VALUES (5, 6)")

    original = Mirror.apply
    monkeypatch.setattr(Mirror, "apply", apply_and_write)
    file(f"CREATE TABLE edge {COLUMNS}; {ROWS}")
    with file.follower() as follower:
        follower.sync()
        assert (file.counts()[1], follower.status().pending) == (5, 1)


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("sqlite:///none.db", "no database at"),
        ("sqlite+pysqlite:///text.db", "not a database"),
        ("sqlite://", "pass its connection"),
        ("mysql+pymysql://me:s3cret@localhost/shop", "and not mysql$"),
    ],
)
def test_what_is_no_database(url, cause):
    Path("text.db").write_text("s,t\n" * 100)
    with pytest.raises(InputError, match=cause):
        Follower(url, **EDGES).sync()
    assert [path.name for path in Path().iterdir()] == ["text.db"]


def test_a_connection_in_memory_with_factories_of_its_own():
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.row_factory, connection.text_factory = lambda _, row: list(row), bytes
        connection.execute("CREATE TABLE edge AS SELECT 'a' AS s, 'b' AS t")
        with Follower(connection, **EDGES) as follower:
            follower.sync()
        assert connection.execute("SELECT * FROM counts ORDER BY 1").fetchall() == [
            [b"a", 2],
            [b"b", 1],
        ]


def test_two_followers_that_are_killed_in_turn(file):
    def start():
        command = [*COMMAND, "follow", file.conninfo, *FLAGS]
        process = stack.enter_context(subprocess.Popen(command, stderr=log))
        stack.callback(process.kill)
        return process

    file(f"CREATE TABLE edge {COLUMNS}")
    rng = random.Random(0)
    with ExitStack() as stack:
        log = stack.enter_context(open("log", "ab"))
        followers = [start(), start()]
        wait_until(lambda: is_caught_up(file))
        for _ in range(4):
            for _ in range(200):
                row = [rng.randrange(40) for _ in range(3)]
                file("REPLACE INTO edge VALUES (%s, %s, %s, '')", *row)
            followers[0].kill()
            followers = [followers[1], start()]
            wait_until(lambda: is_caught_up(file))
            assert file.counts() == file.expected()
    assert main(["unfollow", file.conninfo, "--into", "counts"]) == 0
    assert ("Traceback" in Path("log").read_text(), [*Path().glob("*reach*")]) == (False, [])
