"""What is installed, what is refused, and what is removed."""

import threading
import time

import pytest
from following import FLAGS, wait_until

from incremental_reach import Follower, InputError, ReachError
from incremental_reach.cli import main

TABLE = (
    "CREATE TABLE edge (s int, t int, x float8, j json, n numeric); INSERT INTO edge VALUES (1, 2)"
)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"table": "edges"}, "no table public.edges"),
        ({"table": "a.b.c"}, "SCHEMA.NAME"),
        ({"columns": ["s", "u"]}, "no column 'u': it has s, t"),
        ({"columns": ["x", "t"]}, "integer, text or a UUID"),
        ({"columns": ["s", "j"]}, "integer and json"),
        ({"columns": "st"}, "list of names"),
        ({"where": ["k=1"]}, "no column 'k'"),
        ({"where": ["s=one"]}, "invalid input syntax"),
        ({"sum": "x"}, "unique"),
        ({"vertex_table": "edge"}, "primary key"),
        ({"vertex_table": "node", "sum": "x"}, "the x of '1' is Infinity"),
        ({"into": "node"}, "did not make it"),
        ({"into": "nowhere.counts"}, "nowhere"),
        ({"into": "c" * 60}, "50 bytes"),
    ],
)
def test_a_mistake_leaves_nothing_installed(db, options, cause):
    db(TABLE)
    db("CREATE TABLE node (id int PRIMARY KEY, n numeric, x float8)")
    db("INSERT INTO node VALUES (1, 1, 'Infinity')")
    before = db.installed()
    with pytest.raises(InputError, match=cause), db.follower(**options) as follower:
        follower.sync()
    assert (db.installed(), len(db("TABLE node"))) == (before, 1)


def test_each_missing_right_is_named_and_a_stranger_needs_no_more(db):
    db(TABLE)
    grants = ["SELECT ON edge", "CREATE ON SCHEMA public", "TRIGGER ON edge"]
    with db.another("app") as stranger, stranger.follower() as follower:
        for grant in grants:
            with pytest.raises(InputError, match=r"permission denied.*needs SELECT and TRIGGER"):
                follower.sync()
            assert db.installed() == {"edge"}
            db(f"GRANT {grant} TO app")
        follower.sync()
        db("INSERT INTO edge VALUES (2, 3)")
        follower.sync()
        assert stranger.counts() == {1: 3, 2: 2, 3: 1}
        assert main(["unfollow", stranger.conninfo, "--into", "counts"]) == 0
    assert db.installed() == {"edge"}


def test_rows_that_a_policy_hides_are_refused(db):
    db(TABLE + "; ALTER TABLE edge ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY")
    with pytest.raises(InputError, match="row-level security"), db.follower() as follower:
        follower.sync()


def test_other_options_are_refused_with_the_difference(db):
    db(TABLE)
    with db.follower() as first, db.follower(table="public.edge") as same:
        first.sync()
        same.sync()
    difference = r"--where differs; --mode is 'out' there and 'in' here"
    with pytest.raises(InputError, match=difference), db.follower(mode="in", where="s=1") as other:
        other.sync()


def test_awkward_names(db, capsys):
    db(
        """CREATE SCHEMA "My %s'"; CREATE TABLE "My %s'"."a""b.%(c)s $$"
        ("$1 {x}" text PRIMARY KEY, "t'; --\\" text, "100%" int)"""
    )
    table, into = """My %s'."a""b.%(c)s $$\"""", """My %s'.C"%"""
    flags = ["--table", table, "--columns", "$1 {x},t'; --\\", "--into", into, "--sum", "100%"]
    flags += ["--where", "t'; --\\!=$$'\\"]
    assert main(["follow", db.conninfo, *flags, "--once"]) == 0
    with Follower(
        db.conninfo,
        table=table,
        columns=["$1 {x}", "t'; --\\"],
        into=into,
        sum=["100%"],
        where=["t'; --\\!=$$'\\"],
    ) as follower:
        follower.sync()
        db("""INSERT INTO "My %s'"."a""b.%(c)s $$" VALUES ('a', 'b', 7), ('c', '$$''\\', 1)""")
        follower.sync()
    assert db("""SELECT vertex, count, "100%" FROM "My %s'"."C""%" ORDER BY 1""") == [
        ("a", 2, 7),
        ("b", 1, 0),
    ]
    assert main(["unfollow", db.conninfo, "--into", into]) == 0
    assert (db.installed(), capsys.readouterr()) == (set(), ("", ""))


def test_the_printed_statements_serve_as_a_migration(db, capsys):
    db(TABLE)
    assert main(["follow", db.conninfo, *FLAGS, "--print-sql"]) == 0
    assert db.installed() == {"edge"}
    db(capsys.readouterr().out)
    db("INSERT INTO edge VALUES (2, 3)")
    installed = db.installed()
    assert main(["follow", db.conninfo, *FLAGS, "--once"]) == 0
    assert (db.counts(), db.installed()) == ({1: 3, 2: 2, 3: 1}, installed)


def test_unfollow_drops_nothing_that_is_not_ours(db, capsys):
    db(TABLE)
    unfollow = ["unfollow", db.conninfo, "--into", "counts"]
    assert main(["unfollow", db.conninfo, "--into", "edge"]) == 1
    assert main(["follow", db.conninfo, *FLAGS, "--once"]) == 0
    db("CREATE VIEW mine AS TABLE counts")
    installed = db.installed()
    assert (main(unfollow), db.installed()) == (1, installed)
    assert "view mine depends" in capsys.readouterr().err
    db("DROP TABLE counts CASCADE; CREATE TABLE counts (mine int)")
    assert (main(unfollow), db.installed()) == (0, {"edge", "counts"})


def test_set_up_lets_writes_pass_while_it_waits_for_a_long_transaction(db, caplog):
    db(TABLE)
    with db.follower() as follower, db.another() as slow:
        slow("BEGIN; INSERT INTO edge VALUES (2, 3)")
        thread = threading.Thread(target=follower.sync)
        thread.start()
        db("SET lock_timeout = '20s'")
        wait_until(lambda: "waiting for the transactions" in caplog.text)
        for target in range(4, 12):
            db("INSERT INTO edge VALUES (3, %s)", target)
            time.sleep(0.1)
        slow("COMMIT")
        thread.join()
    assert db.counts()[1] == 11


@pytest.mark.parametrize(
    "conninfo",
    [
        "host={} password=s3cret dbname=none",
        "host={} password=the s3cret",
        "postgresql://me:s3cret@/none?host={}&bad=1",
        "postgresql://me:s3cret%zz@/none?host={}",
        "postgresql://me:a@s3cret@/none?host={}",
        "postgresql://me:s3cret/x@/none?host={}",
    ],
)
def test_no_message_shows_a_password(server, conninfo):
    with pytest.raises(ReachError) as failure:
        Follower(conninfo.format(server.folder), table="t", columns=["a", "b"], into="c").sync()
    assert "s3cret" not in str(failure.value)
    assert failure.value.__cause__ is None


@pytest.mark.parametrize("stray", ["password=s3cret", "postgresql://me:s3cret@localhost"])
def test_a_mistyped_command_does_not_quote_a_password(stray, capsys):
    with pytest.raises(SystemExit):
        main(["follow", "dbname=shop", stray, *FLAGS])
    assert "s3cret" not in capsys.readouterr().err
