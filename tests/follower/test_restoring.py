"""Databases that come from a dump, whether of this release or of an earlier one."""

import re
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from postgres_server import programs

from incremental_reach import Follower, InputError
from incremental_reach.cli import main

RELEASED = Path(__file__).parents[1] / "fixtures/follower-1.sql"
OPTIONS = {"mode": "in", "vertex_table": "node", "sum": "size", "where": ["kind!=weak"]}


def restore(db, dump):
    command = [programs() / "psql", "-qX", "-v", "ON_ERROR_STOP=1", db.conninfo]
    dump = re.sub(rb"(?m)^\\(un)?restrict .*", b"", dump)  # which an old psql does not know
    subprocess.run(command, input=dump, check=True, capture_output=True)


def test_what_version_1_set_up_is_taken_over_in_place(db):
    """The dump has a view and a grant on the counts, and two changes that are pending."""
    restore(db, RELEASED.read_bytes())
    installed, oid = db.installed(), db("SELECT 'counts'::regclass::oid")
    assert db("TABLE top") == [(1, 3, 35)]
    with pytest.raises(InputError, match="other options"), db.follower() as other:
        other.sync()
    with db.follower(**OPTIONS) as follower, db.another("app") as app:
        follower.sync()
        assert db("TABLE top") == [(1, 4, 136)]
        db("INSERT INTO edge VALUES (5, 4, 'firm'), (6, 4, 'weak')")
        behind = "SELECT count(*) FROM counts_pending WHERE written <= now()"
        assert app(behind) == [(2,)]
        follower.sync()
        assert (app(behind), app.counts()) == ([(0,)], {1: 5, 2: 2, 3: 1, 4: 2, 5: 1})
    assert (db.installed(), db("SELECT 'counts'::regclass::oid")) == (installed, oid)
    db("DROP VIEW top")
    assert main(["unfollow", db.conninfo, "--into", "counts"]) == 0
    assert db.installed() == {"edge", "node"}


@pytest.mark.parametrize("parts", [["--schema-only"], ["--schema-only", "--data-only"]])
def test_a_dump_that_is_restored_in_parts(db, parts):
    db("CREATE TABLE edge (s int, t int); INSERT INTO edge VALUES (1, 2)")
    with db.follower() as follower:
        follower.sync()
    dumps = [subprocess.check_output([programs() / "pg_dump", part, db.conninfo]) for part in parts]
    assert main(["unfollow", db.conninfo, "--into", "counts"]) == 0
    db("DROP TABLE edge")
    for dump in dumps:
        restore(db, dump)
    db("INSERT INTO edge VALUES (2, 3)")
    with db.follower() as follower:
        follower.sync()
    assert db.counts() == db.expected()


def test_what_version_0_4_set_up_is_taken_over_in_place(either):
    """Each has a view and an index on the counts, and a change that is pending."""
    is_a_file = hasattr(either, "path")
    if is_a_file:
        uri = f"{RELEASED.with_name('follower-sqlite-1.db').as_uri()}?immutable=1"
        with closing(sqlite3.connect(uri, uri=True)) as released:
            released.backup(either.connection)
    else:
        restore(either, RELEASED.with_name("follower-2.sql").read_bytes())
    edges = {"select": "SELECT s, t, size FROM edge WHERE slug <> 'hidden'", "keys": {"edge": "s"}}
    options = {"into": "counts", "mode": "in", "sum": "size"}
    with (
        pytest.raises(InputError, match="--edges differs"),
        Follower(either.conninfo, edges="SELECT s, t, size FROM edge", **options) as other,
    ):
        other.sync()
    with Follower(either.conninfo, edges=edges, **options) as follower:
        assert follower.status().pending == 1
        follower.sync()
        either("INSERT INTO edge VALUES (4, 1, 'd', 1)")
        follower.sync()
    assert either("TABLE top") == [(1, 4, 36)]
    either("DROP INDEX by_size")  # which fails if it is gone
    if not is_a_file:
        with either.another("app") as app:
            assert app.counts()[1] == 4
            assert app("SELECT 1 FROM pg_description WHERE description ~ 'hidden'") == []
