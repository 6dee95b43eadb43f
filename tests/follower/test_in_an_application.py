"""Tests, migrations and monitoring, on either database."""

import json
import subprocess

import pytest
from following import EDGES, FLAGS, File, is_caught_up, running, wait_until
from running import COMMAND

from incremental_reach import Follower, InputError, StoreError
from incremental_reach.cli import main


@pytest.fixture
def app(either):
    either("CREATE TABLE edge (s int, t int); CREATE TABLE other (n int)")
    either("INSERT INTO edge VALUES (1, 2)")
    return either


def test_a_rollback_leaves_the_follower_right(app):
    with Follower(app.connection, **EDGES) as follower:
        for target in (3, 4):  # the first rollback also takes the set-up away
            app("BEGIN; INSERT INTO other VALUES (1)")
            app("INSERT INTO edge VALUES (2, %s)", target)
            follower.sync()
            assert app.counts() == {1: 3, 2: 2, target: 1}
            app("ROLLBACK; INSERT INTO edge VALUES (1, 2)")
            follower.sync()
            assert app.counts() == {1: 2, 2: 1}
        with pytest.raises(InputError, match="connection of its own"):
            follower.run()
    app("INSERT INTO other VALUES (1)")
    assert is_caught_up(app)


def test_a_refusal_leaves_the_transaction_as_it_was(app):
    app("BEGIN; INSERT INTO other VALUES (1)")
    with pytest.raises(InputError, match="nothing"):
        Follower(app.connection, into="counts", edges="SELECT nothing, t FROM edge").sync()
    app("COMMIT")
    assert (app("TABLE other"), app.installed()) == ([(1,)], {"edge", "other"})


def test_no_setting_of_the_connection_is_left_changed(db):
    db("CREATE TABLE edge (s int, t int)")
    db("DO $$ BEGIN END $$")  # whose language brings settings of its own
    db.connection.autocommit = False
    db("SET LOCAL lock_timeout = '7s'; SET enable_seqscan = off")
    before = db("SELECT name, setting FROM pg_settings")
    with Follower(db.connection, where=["s=1"], **EDGES) as follower:
        follower.sync()
        follower.sync()
        assert db("SELECT name, setting FROM pg_settings WHERE name <> %s", "") == before
        db.connection.rollback()
        assert (db.installed(), db.connection.autocommit) == ({"edge"}, False)


def test_the_options_change_in_one_transaction(app):
    with app.another() as reader, Follower(app.connection, **EDGES) as old:
        old.sync()
        app("BEGIN")
        old.unfollow()
        with Follower(app.connection, mode="in", **EDGES) as new:
            new.sync()
        app("COMMIT")
        assert reader.counts() == {1: 1, 2: 2}


def test_a_transaction_is_counted_beside_a_running_follower(app):
    with running(app.follower()) as errors, Follower(app.connection, **EDGES) as own:
        wait_until(lambda: is_caught_up(app))
        app(f"{app.begin}; INSERT INTO edge VALUES (2, 3)")
        own.sync()
        assert app.counts()[1] == 3
        app("COMMIT; INSERT INTO edge VALUES (3, 4)")
        wait_until(lambda: errors or app.counts()[1] == 4)
    assert errors == []


def test_a_timeout_ends_the_wait_for_one_s_own_transaction(app):
    app("BEGIN; INSERT INTO edge VALUES (2, 3)")
    with app.follower() as follower:
        with pytest.raises(StoreError, match="your own"):
            follower.sync(timeout=0.2)
        app("COMMIT")
        assert app.installed() == {"edge", "other"}
        follower.sync(timeout=60)
    assert app.counts()[1] == 3


def test_the_printed_statements_are_a_migration_and_its_reverse(app, capsys):
    def run_printed(*words):
        assert main([words[0], app.conninfo, *words[1:], "--print-sql"]) == 0
        script = capsys.readouterr().out
        assert "keeper" not in script
        (app.connection.executescript if isinstance(app, File) else app)(script)

    run_printed("follow", *FLAGS)
    installed = app.installed()
    assert main(["follow", app.conninfo, *FLAGS, "--once"]) == 0
    assert (app.counts(), app.installed()) == ({1: 2, 2: 1}, installed)
    run_printed("unfollow", "--into", "counts")
    assert app.installed() == {"edge", "other"}


def test_status_through_the_life_of_the_command(app):
    def status():
        command = [*COMMAND, "status", app.conninfo, "--into", "counts", "--json"]
        done = subprocess.run(command, capture_output=True, text=True)
        return done.returncode, json.loads(done.stdout)

    command = [*COMMAND, "follow", app.conninfo, *FLAGS]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as follower:
        try:
            assert "following edge into counts" in follower.stderr.readline()
            assert "up to date" in follower.stderr.readline()
            assert status() == (0, {"running": True, "pending": 0, "oldest": None, "error": None})
        finally:
            follower.terminate()
        assert (follower.stderr.read(), follower.wait()) == ("", 0)
    app("INSERT INTO edge VALUES (2, 3)")
    code, found = status()
    assert (code, found["running"], found["pending"], found["oldest"] >= 0) == (1, False, 1, True)


def test_sqlalchemy_s_spelling(db):
    db("CREATE TABLE edge AS SELECT 1 AS s, 2 AS t")
    url = f"postgresql+psycopg2://keeper@/{db.name}?host={db.server.folder}&port=5432"
    assert (main(["follow", url, *FLAGS, "--once"]), db.counts()) == (0, {1: 2, 2: 1})
