"""The application is never harmed, and the database alone judges its rows."""

import psycopg
import pytest
from following import end_connections, is_caught_up, running, wait_until

TABLE = "CREATE TABLE edge (s int, t int); INSERT INTO edge VALUES (1, 2)"
WAITING = "SELECT count(*) FROM pg_locks WHERE NOT granted"


@pytest.mark.parametrize("table", ["edge", "counts"])
def test_a_migration_is_not_waited_for_in_the_queue_nor_by_close(db, table):
    db(TABLE)
    with db.another() as migration:
        with running(db.follower()) as errors:
            wait_until(lambda: is_caught_up(db))
            migration(f"BEGIN; LOCK TABLE {table}")
            db("INSERT INTO counts_pending DEFAULT VALUES")  # which asks for a load
            migration("SELECT pg_sleep(0.3); LOCK TABLE edge, counts")
            assert (db(WAITING), errors) == ([(0,)], [])
        migration("COMMIT")


def test_writes_go_on_when_the_follower_loses_a_right_and_are_counted_later(db):
    db(TABLE + "; GRANT INSERT ON edge TO app")
    with db.follower() as follower, db.another("app") as app:
        follower.sync()
        db("REVOKE INSERT ON counts_pending FROM keeper")
        app("INSERT INTO edge VALUES (2, 3)")
        db("GRANT INSERT ON counts_pending TO keeper")
        follower.sync()
    assert db.counts() == {1: 3, 2: 2, 3: 1}


def test_sync_leaves_no_setting_and_no_lock_in_its_session(db):
    db(TABLE)
    with db.follower() as follower:
        follower.sync()
        session = follower._runner._keeper.backend._connection
        assert session.execute("SELECT FROM pg_settings WHERE source = 'session'").rowcount == 0
        assert session.execute("TABLE pg_prepared_statements").rowcount == 0
        assert db("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'") == [(0,)]


def test_a_publication_of_all_tables_gets_none_of_ours(db):
    db(TABLE)
    with db.another("postgres") as admin, db.follower() as follower:
        admin("CREATE PUBLICATION everything FOR ALL TABLES")
        follower.sync()
    assert db("SELECT tablename FROM pg_publication_tables") == [("edge",)]


def test_rows_that_join_and_leave_with_no_write(db):
    db("CREATE TYPE kind AS ENUM ('a', 'b'); CREATE TABLE edge (s int, t int, kind kind)")
    db("CREATE TABLE heir (LIKE edge); INSERT INTO heir VALUES (2, 3, 'a')")
    db("INSERT INTO edge VALUES (1, 2, 'a'), (3, 4, 'b')")
    with db.follower(where=["kind=a"]) as follower:
        for change in [
            "SELECT",
            "ALTER TABLE heir INHERIT edge",
            "INSERT INTO heir VALUES (3, 5, 'a')",
            "ALTER TABLE heir NO INHERIT edge",
            "ALTER TYPE kind RENAME VALUE 'a' TO 'c'; ALTER TYPE kind RENAME VALUE 'b' TO 'a'",
        ]:
            db(change)
            follower.sync()
            assert db.counts() == db.expected("SELECT s, t FROM edge WHERE kind = 'a'"), change


def test_keys_whose_collation_ignores_case(db):
    try:
        db("CREATE COLLATION ci (provider=icu, locale='und-u-ks-level2', deterministic=false)")
    except psycopg.NotSupportedError:
        pytest.skip("this server has no ICU")
    db("CREATE TABLE edge (s text COLLATE ci, t text COLLATE ci)")
    db("INSERT INTO edge VALUES ('All', NULL), ('Books', 'ALL')")
    with db.follower(mode="in") as follower:
        follower.sync()
        db("INSERT INTO edge VALUES ('Poetry', 'books')")
        follower.sync()
    assert db.counts() == {"All": 3, "Books": 2, "Poetry": 1}


def test_a_real_is_summed_as_the_number_that_it_is(db):
    db("CREATE TABLE edge (s int PRIMARY KEY, t int, x real); INSERT INTO edge VALUES (1, 1, 0.1)")
    with db.follower(sum="x") as follower:
        follower.sync()
    assert db("SELECT x FROM counts") == db("SELECT x::float8 FROM edge")


def test_a_server_that_is_read_only_for_a_while(db, caplog):
    db(TABLE)
    with running(db.follower()) as errors:
        wait_until(lambda: is_caught_up(db))
        db(f"ALTER DATABASE {db.name} SET default_transaction_read_only = on")
        end_connections(db)
        db("INSERT INTO edge VALUES (2, 3)")
        wait_until(lambda: "reconnecting" in caplog.text)
        db("SELECT pg_sleep(0.4)")
        db(f"ALTER DATABASE {db.name} RESET default_transaction_read_only")
        wait_until(lambda: errors or db.counts()[1] == 3)
    assert errors == []
