"""Followers that run, are killed and take over, beside writers and a server that restarts."""

import random
import subprocess
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import psycopg
import pytest
from following import FLAGS, counts_of, end_connections, is_caught_up, running, wait_until
from running import COMMAND

from incremental_reach import InputError
from incremental_reach.cli import main
from incremental_reach.following.mirror import Mirror


def test_a_standby_takes_over_and_sync_waits_for_the_leader(either, caplog):
    db = either
    db("CREATE TABLE edge (s int, t int); INSERT INTO edge VALUES (1, 2)")
    leader = db.follower()
    with running(leader) as errors:
        wait_until(lambda: is_caught_up(db))
        leading = leader._runner._keeper._mirror
        with running(db.follower()) as others, db.follower() as once:
            wait_until(lambda: "standby" in caplog.text)
            db("INSERT INTO edge VALUES (2, 3)")
            once.sync()
            assert (db.counts()[1], leader._runner._keeper._mirror) == (3, leading)
            leader.close()
            db("INSERT INTO edge VALUES (3, 4)")
            wait_until(lambda: db.counts()[1] == 4)
    assert (errors, others, "taking over" in caplog.text) == ([], [], True)
    with pytest.raises(InputError, match="closed"):
        leader.sync()


def test_unfollow_stops_a_running_follower(either):
    db = either
    db("CREATE TABLE edge (s int, t int)")
    with running(db.follower()) as errors:
        wait_until(lambda: is_caught_up(db))
        assert main(["unfollow", db.conninfo, "--into", "counts"]) == 0
        wait_until(lambda: errors)
    assert (isinstance(errors[0], InputError), db.installed()) == (True, {"edge"})


def test_sync_outlives_its_connection(db, caplog):
    db("CREATE TABLE edge (s int, t int)")
    with db.follower() as follower:
        follower.sync()
        end_connections(db)
        db("INSERT INTO edge VALUES (1, 2)")
        follower.sync()
    assert (db.counts(), "once more" in caplog.text) == ({1: 2, 2: 1}, True)


@pytest.mark.parametrize("method", ["apply", "counts_row"], ids=["reading", "writing"])
def test_a_connection_that_ends_in_the_middle_of_a_load(db, caplog, monkeypatch, method):
    db("CREATE TABLE edge AS SELECT n AS s, n / 2 AS t FROM generate_series(1, 20000) AS n")
    original = getattr(Mirror, method)

    def end_the_connection(*arguments):
        monkeypatch.setattr(Mirror, method, original)
        end_connections(db)
        return original(*arguments)

    monkeypatch.setattr(Mirror, method, end_the_connection)
    with db.follower() as follower:
        follower.sync()
    assert db.counts() == db.expected()
    assert "trying once more" in caplog.text


def write_at_random(db, seed, stop):
    rng = random.Random(seed)
    while not stop.is_set():
        with suppress(psycopg.OperationalError), db.another() as writer:
            while not stop.is_set():
                writer("BEGIN")
                for _ in range(rng.randint(1, 4)):
                    ends, row = (
                        (rng.randrange(30), rng.choice([None, *range(30)])),
                        rng.randrange(45),
                    )
                    upsert = "ON CONFLICT (id) DO UPDATE SET s = excluded.s, t = excluded.t"
                    if rng.random() < 0.7:
                        writer(f"INSERT INTO edge VALUES (%s, %s, %s) {upsert}", row, *ends)
                    else:
                        writer("DELETE FROM edge WHERE id = %s", row)
                    time.sleep(rng.choice([0, 0, 0.002, 0.03]))
                writer("COMMIT" if rng.random() < 0.8 else "ROLLBACK")
        time.sleep(0.05)


_HISTORY = """
CREATE TABLE unseen (old_row int[], new_row int[]);
CREATE FUNCTION note_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    INSERT INTO public.unseen VALUES (
        CASE WHEN TG_OP <> 'INSERT' THEN ARRAY[OLD.s, OLD.t] END,
        CASE WHEN TG_OP <> 'DELETE' THEN ARRAY[NEW.s, NEW.t] END
    );
    RETURN NULL;
END $$;
CREATE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE ON edge
    FOR EACH ROW EXECUTE FUNCTION note_change();
CREATE FUNCTION forget_changes() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    DELETE FROM public.unseen;
    RETURN NULL;
END $$;
CREATE TRIGGER forget_changes AFTER DELETE ON counts_pending
    FOR EACH STATEMENT EXECUTE FUNCTION forget_changes()"""


def assert_a_committed_state(db):
    """`unseen` has the changes that no step has seen. Undoing them gives the rows last counted."""
    db("BEGIN ISOLATION LEVEL REPEATABLE READ")
    rows, counts = db("SELECT s, t FROM edge"), db.counts()
    unseen = db("TABLE unseen")
    db("COMMIT")
    rows += [tuple(old) for old, _ in unseen if old]
    for _, new in unseen:
        if new:
            rows.remove(tuple(new))
    assert counts == counts_of(rows)
    return counts


def test_random_writers_with_kills_and_a_restart(db):
    def start():
        command = [*COMMAND, "follow", db.conninfo, *FLAGS]
        process = stack.enter_context(subprocess.Popen(command, stderr=log))
        stack.callback(process.kill)
        return process

    def connected():
        query = "SELECT 1 FROM pg_stat_activity WHERE application_name ~ 'reach'"
        return len(database(query + " AND query ~ 'advisory_lock|COMMIT|counts_pending'"))

    db("CREATE TABLE edge (id int PRIMARY KEY, s int, t int)")
    assert main(["follow", db.conninfo, *FLAGS, "--once"]) == 0
    db(_HISTORY)
    stop, states, database = threading.Event(), set(), db
    writers = [threading.Thread(target=write_at_random, args=(db, seed, stop)) for seed in range(3)]
    with ExitStack() as stack:
        log = stack.enter_context(open("log", "ab"))
        for writer in writers:
            writer.start()
            stack.callback(writer.join)
        stack.callback(stop.set)
        followers = [start(), start()]
        for turn in range(8):
            wait_until(lambda: connected() == 2)
            for _ in range(40):
                states.add(repr(assert_a_committed_state(database)))
                time.sleep(0.015)
            if turn == 4:
                db.server.stop()
                db.server.start()
                database = stack.enter_context(db.another())
            else:
                followers[0].kill()
                followers[0].wait()
                wait_until(lambda: connected() < 2)
                followers = [followers[1], start()]
        stop.set()
        for writer in writers:
            writer.join()
        wait_until(lambda: is_caught_up(database) and connected() == 2)
        assert database.counts() == database.expected()
        for follower in followers:
            follower.terminate()
        assert [follower.wait() for follower in followers] == [0, 0]
    notes = Path("log").read_text()
    assert ("reconnecting" in notes, "standby" in notes, "Traceback" in notes) == (
        True,
        True,
        False,
    )
    assert len(states) > 20
