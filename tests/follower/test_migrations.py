"""A follower inside an application's migrations and transactions, and what other roles see."""

import threading

import psycopg
import pytest
import sqlalchemy
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from following import EDGES, is_caught_up, running, wait_until

from incremental_reach import Follower, InputError, ReachError, alembic_filter
from incremental_reach.following.mirror import Mirror

TREE = "CREATE TABLE edge (s int PRIMARY KEY, t int); INSERT INTO edge VALUES (1, NULL), (2, 1)"


def followed(db):
    db(TREE)
    with db.follower() as follower:
        follower.sync()


def test_alembic_leaves_our_tables_alone(file):
    followed(file)
    engine = sqlalchemy.create_engine(file.conninfo, poolclass=sqlalchemy.NullPool)

    def dropped(**options):
        with engine.connect() as connection:
            context = MigrationContext.configure(connection, opts=options)
            changes = compare_metadata(context, sqlalchemy.MetaData())
        return {table.name for change, table in changes if change == "remove_table"}

    assert len(dropped()) == 4
    assert dropped(include_name=alembic_filter("counts")) == {"edge"}


def test_a_failed_migration_leaves_the_counts_that_were_there(db):
    followed(db)
    with psycopg.connect(db.conninfo) as connection:  # with autocommit off
        assert "CREATE TRIGGER" in Follower(connection, **EDGES).set_up_script()
        connection.rollback()
        Follower(connection, **EDGES).unfollow()
        with pytest.raises(InputError, match="misspelled"):
            Follower(connection, sum="misspelled", **EDGES).sync()
        connection.rollback()
    assert db.counts() == {1: 1, 2: 2}


def test_two_transactions_that_wait_for_each_other_end(db):
    def attempt(app, work):
        try:
            work()
        except (psycopg.Error, ReachError) as error:
            errors.append(str(error))
        app("ROLLBACK")

    followed(db)
    errors = []
    with db.another() as one, db.another() as other:
        one("BEGIN")
        Follower(one.connection, **EDGES).sync()
        other("BEGIN; UPDATE edge SET t = NULL WHERE s = 2")
        sync = Follower(other.connection, **EDGES).sync
        thread = threading.Thread(target=attempt, args=(other, lambda: sync(timeout=30)))
        thread.start()
        attempt(one, lambda: one("UPDATE edge SET t = 3 WHERE s = 2"))
        thread.join()
    assert ["deadlock" in error for error in errors] == [True]


def test_a_transaction_beside_a_leader_makes_it_neither_load_nor_drift(db, monkeypatch):
    followed(db)
    with running(db.follower()) as errors, db.another() as app:
        db("INSERT INTO edge VALUES (3, 1)")
        wait_until(lambda: is_caught_up(db))
        loaders, make = [], Mirror.__init__
        monkeypatch.setattr(
            Mirror, "__init__", lambda *given: loaders.append(threading.get_ident()) or make(*given)
        )
        app("BEGIN; INSERT INTO edge VALUES (4, 3)")
        Follower(app.connection, **EDGES).sync()
        assert app.counts()[4] == 3
        app("DELETE FROM edge WHERE s = 4; COMMIT")
        wait_until(lambda: is_caught_up(db))
        assert db.counts() == db.expected()
    assert (errors, set(loaders)) == ([], {threading.get_ident()})


def test_status_tells_of_a_lock_that_holds_the_leader_up(either):
    followed(either)
    with either.another() as app:
        app("INSERT INTO edge VALUES (3, 1)")
        app(app.begin if hasattr(app, "path") else "BEGIN; LOCK TABLE counts IN EXCLUSIVE MODE")
        with running(leader := either.follower()):
            wait_until(lambda: "lock" in (leader.status().error or ""))
            app("ROLLBACK")
            wait_until(lambda: is_caught_up(either))
            assert leader.status().error is None


@pytest.mark.parametrize(
    ("setting", "may_read"),
    [
        ("GRANT SELECT ON edge TO app", True),
        ("SELECT 1", False),
        ("GRANT SELECT ON edge TO app; ALTER TABLE edge ENABLE ROW LEVEL SECURITY", False),
    ],
)
def test_default_privileges_show_a_role_no_more_than_the_followed_tables_do(db, setting, may_read):
    db(f"{TREE}; {setting}; ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO app")
    with db.follower() as follower:
        follower.sync()
    for table in ("counts", "counts_pending"):
        assert db("SELECT has_table_privilege('app', %s, 'SELECT')", table) == [(may_read,)]
