"""The counts are right after every way to write, and the writes never fail."""

import math
import uuid
from decimal import Decimal

import pytest

from incremental_reach import InputError
from incremental_reach.backends.postgres.step import ServerStep

TABLE = "CREATE TABLE edge (id int PRIMARY KEY, s int, t int, kind text DEFAULT 'a');"
ROWS = "INSERT INTO edge VALUES (1, 1, 2), (2, 1, 3), (3, 2, 4), (4, 3, 4), (5, 4, 5)"
WRITES = [
    "INSERT INTO edge SELECT n, n / 3, n FROM generate_series(10, 200) n",
    "INSERT INTO edge VALUES (6, 1, 2), (7, 5, 5), (8, 5, 2), (9, 77, NULL), (300, NULL, 0)",
    "DELETE FROM edge WHERE id = 1",
    "DELETE FROM edge WHERE id IN (6, 9)",
    "INSERT INTO edge VALUES (2, 9, 9), (301, 3, 1) ON CONFLICT (id) DO UPDATE SET t = excluded.t",
    "UPDATE edge SET s = t, t = s WHERE id % 4 = 0",
    "UPDATE edge SET id = id + 1000 WHERE id % 3 = 0",
    "BEGIN; DELETE FROM edge; ROLLBACK",
    "BEGIN; INSERT INTO edge VALUES (0, 1, 400); SAVEPOINT p; DELETE FROM edge; ROLLBACK TO p; END",
    "BEGIN; DELETE FROM edge WHERE id < 5; TRUNCATE edge; INSERT INTO edge VALUES (1, 8, 9); END",
    "DELETE FROM edge",
]
PARTITIONED = """
CREATE TABLE edge (id int PRIMARY KEY, s int, t int, kind text) PARTITION BY RANGE (id);
CREATE TABLE low PARTITION OF edge FOR VALUES FROM (0) TO (100);
CREATE TABLE high PARTITION OF edge FOR VALUES FROM (100) TO (5000);"""


def check_after_each(db, follower, writes, query="SELECT s, t FROM edge", mode="out"):
    for write in ["SELECT", *writes]:
        db(write)
        follower.sync()
        assert db.counts() == db.expected(query, mode), write
        assert db("SELECT count(*) FROM counts_pending") == [(0,)]


@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("table", [TABLE, PARTITIONED])
def test_each_kind_of_statement(db, table, mode):
    db(table + ROWS)
    with db.follower(mode=mode) as follower:
        check_after_each(db, follower, WRITES, mode=mode)


def test_partitions_that_are_written_made_and_taken_away(db):
    db(PARTITIONED + ROWS)
    writes = [
        "INSERT INTO high VALUES (100, 5, 6)",
        "CREATE TABLE top PARTITION OF edge FOR VALUES FROM (5000) TO (6000)",
        "INSERT INTO top VALUES (5000, 6, 7)",
        "TRUNCATE top",
        "CREATE TABLE loose (t int, kind text, s int, id int NOT NULL)",
        "INSERT INTO loose VALUES (1, 'a', 0, 6000)",
        "ALTER TABLE edge ATTACH PARTITION loose FOR VALUES FROM (6000) TO (7000)",
        "UPDATE loose SET t = 4",
        "ALTER TABLE edge DETACH PARTITION high",
        "DELETE FROM high",
        "DROP TABLE low",
    ]
    with db.follower() as follower:
        check_after_each(db, follower, writes)


def test_copy_cascades_and_a_replica_role(db):
    db(
        "CREATE TABLE edge (s int PRIMARY KEY, t int REFERENCES edge "
        "ON DELETE CASCADE ON UPDATE CASCADE)"
    )
    with db.follower(mode="in") as follower, db.another("postgres") as replica:
        follower.sync()
        with db.connection.cursor().copy("COPY edge FROM STDIN") as copy:
            for v in range(1, 100):
                copy.write_row((v, v // 2 or None))
        replica("SET session_replication_role = replica; INSERT INTO edge VALUES (500, 3)")
        writes = ["DELETE FROM edge WHERE s = 4", "UPDATE edge SET s = 1000 WHERE s = 3"]
        check_after_each(db, follower, writes, mode="in")


def test_a_transaction_that_commits_long_after_later_ones(db):
    db(TABLE + ROWS)
    with db.follower() as follower, db.another() as slow:
        follower.sync()
        slow("BEGIN; INSERT INTO edge VALUES (50, 5, 50); DELETE FROM edge WHERE id = 1")
        check_after_each(db, follower, ["INSERT INTO edge VALUES (6, 1, 2)", "VACUUM"])
        with db.follower() as restarted:
            restarted.sync()
        slow("COMMIT")
        check_after_each(db, follower, [])
        assert db.counts()[1] == 6


@pytest.mark.parametrize(
    ("where", "condition"),
    [
        (["kind=a", "kind=it's 100%"], "kind IN ('a', 'it''s 100%')"),
        (["kind!=b"], "kind IS DISTINCT FROM 'b'"),
        ({"kind": None}, "kind IS NULL"),
        ({"active": True, "kind": "a"}, "active AND kind = 'a'"),
        (["active=1", "kind!="], "active AND kind IS NOT NULL"),
    ],
)
def test_where(db, where, condition):
    db(TABLE + ROWS + "; ALTER TABLE edge ADD active bool DEFAULT true")
    writes = [
        f"UPDATE edge SET kind = {k} WHERE id % 2 = 1" for k in ("'b'", "NULL", "'it''s 100%'")
    ]
    writes += ["UPDATE edge SET active = id > 2", "UPDATE edge SET kind = 'a'"]
    with db.follower(where=where) as follower:
        check_after_each(db, follower, writes, f"SELECT s, t FROM edge WHERE {condition}")


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("text", ["", "NULL", 'a,"b"\\\n\t{é}', " "]),
        ("varchar(9)", ["007", "7", "A", "a"]),
        ("uuid", [uuid.UUID(int=n) for n in range(4)]),
        ("bigint", [-(2**63), 2**63 - 1, 0, 1]),
    ],
)
def test_keys_of_each_type_and_several_targets(db, kind, keys):
    db(f"CREATE DOMAIN key AS {kind}; CREATE TABLE edge (s key, t {kind}, u {kind})")
    db("INSERT INTO edge VALUES (%s, %s, %s)", *keys[:3])
    with db.follower(columns=["s", "t", "u"]) as follower:
        follower.sync()
        db("INSERT INTO edge VALUES (%s, NULL, %s)", *keys[2:])
        follower.sync()
        assert db.counts() == dict(zip(keys, [4, 1, 2, 1], strict=True))
        check_after_each(db, follower, ["DELETE FROM edge WHERE t IS NOT NULL"], "TABLE edge")


@pytest.mark.parametrize("exclude_self", [False, True])
@pytest.mark.parametrize("vertex_table", [None, "edge"])
def test_sums_are_exact(db, vertex_table, exclude_self):
    db("CREATE TABLE edge (s int PRIMARY KEY, t int, count bigint, fee numeric(30, 2), x float8)")
    big, fee = 2**63 - 1, Decimal("1234567890123456789012345.67")
    db("INSERT INTO edge VALUES (1, NULL, 1, 0.1, 1e30), (2, 1, %s, %s, 0.1)", big, fee)
    options = {"sum": ["count", "fee", "x"], "mode": "in", "exclude_self": exclude_self}
    with db.follower(vertex_table=vertex_table, **options) as follower:
        follower.sync()
        db("INSERT INTO edge VALUES (3, 2, %s, -0.7, 0.2), (4, 1, NULL, NULL, NULL)", big)
        db("UPDATE edge SET x = -1e30, fee = 0.05 WHERE s = 1")
        follower.sync()
        own = not exclude_self
        assert db('SELECT count, "sum of count", fee, x FROM counts WHERE vertex = 1') == [
            (
                3 + own,
                2 * big + own,
                Decimal("1234567890123456789012345.02" if own else "1234567890123456789012344.97"),
                math.fsum([-1e30 * own, 0.1, 0.2]),
            )
        ]
        db("DELETE FROM edge WHERE s = 2")  # which stays, as the target of 3
        follower.sync()
        assert db("SELECT fee FROM counts WHERE vertex = 2") == [(Decimal("-0.70"),)]
        kept = db("TABLE counts ORDER BY vertex")
        db("TRUNCATE counts")
        follower.sync()
        assert db("TABLE counts ORDER BY vertex") == kept
        db("UPDATE edge SET fee = 'NaN' WHERE s = 4")
        with pytest.raises(InputError, match="the fee of '4' is NaN"):
            follower.sync()


def test_a_table_of_vertices(db):
    db(TABLE + ROWS + "; CREATE TABLE node (id int PRIMARY KEY, size int)")
    db("INSERT INTO node VALUES (1, 10), (4, 5), (9, 2)")
    with db.follower(vertex_table="node", sum="size") as follower:
        follower.sync()
        assert db("TABLE counts ORDER BY 1")[::5] == [(1, 5, 15), (9, 1, 2)]
        db("DELETE FROM node WHERE id > 1; DELETE FROM edge WHERE s = 1")
        follower.sync()
        assert db("TABLE counts ORDER BY 1") == [
            (1, 1, 10),
            (2, 3, 0),
            (3, 3, 0),
            (4, 2, 0),
            (5, 1, 0),
        ]


def test_only_counts_that_differ_are_written(db):
    def versions():
        return dict(db("SELECT vertex, xmin::text FROM counts"))

    db(TABLE + ROWS)
    with db.follower() as follower:
        follower.sync()
        before = versions()
        db("UPDATE edge SET kind = 'b'")
        assert db("SELECT count(*) FROM counts_pending") == [(0,)]
        db("UPDATE edge SET t = 5 WHERE id = 3")
        follower.sync()
    with db.follower() as restarted:
        restarted.sync()
    assert {vertex for vertex, version in versions().items() if version != before[vertex]} == {2}


def test_a_long_backlog_is_not_read_into_memory(db, monkeypatch):
    monkeypatch.setattr("incremental_reach.following.keeper._LONGEST_BACKLOG", 20)
    asked, rows = [], ServerStep.rows
    monkeypatch.setattr(ServerStep, "rows", lambda *call: asked.append(call[2]) or rows(*call))
    db(TABLE + ROWS)
    with db.follower() as follower:
        check_after_each(db, follower, [WRITES[1], WRITES[0]])
    assert asked == [None, {"1", "5", "77", None}, None]


def test_the_follower_carries_on_after_a_change_of_the_table(db):
    db(TABLE + ROWS)
    writes = [
        "INSERT INTO edge VALUES (6, 5, 6)",  # so that this session has planned the trigger
        "ALTER TABLE edge ALTER s TYPE bigint, ALTER t TYPE bigint",
        "INSERT INTO edge VALUES (7, 6, 1e12)",
        "ALTER TABLE edge ALTER t TYPE bigint USING t + 1",
        "ALTER TABLE edge RENAME s TO x; ALTER TABLE edge RENAME t TO s; "
        "ALTER TABLE edge RENAME x TO t",
        "INSERT INTO edge (id, s, t) VALUES (8, 1, 9)",
        "ALTER TABLE edge DROP kind",
        "ALTER TABLE edge DISABLE TRIGGER USER; DELETE FROM edge WHERE id < 3; "
        "ALTER TABLE edge ENABLE TRIGGER USER",
        "ALTER TABLE edge ALTER s TYPE text, ALTER t TYPE text",
        "INSERT INTO edge VALUES (9, 'a', 'b')",
        "TRUNCATE counts",
    ]
    with db.follower() as follower:
        check_after_each(db, follower, writes)
        loaded = db("SELECT writer FROM counts_follower")
        check_after_each(db, follower, ["INSERT INTO edge VALUES (10, 'c', 'a')"])
        assert db("SELECT writer FROM counts_follower") == loaded


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("ALTER TABLE edge RENAME t TO target", "no column 't'"),
        ("ALTER TABLE edge DROP t", "no column 't'"),
        ("ALTER TABLE edge ALTER t TYPE numeric", "types integer and numeric"),
        ("ALTER TABLE edge DISABLE TRIGGER USER", "disabled"),
        ("DROP TABLE counts_pending", "counts_pending"),
        ("DROP TABLE counts", "is gone"),
    ],
)
def test_writes_go_on_where_the_follower_has_to_stop(db, change, cause):
    db(TABLE + ROWS + "; GRANT INSERT, UPDATE, DELETE ON edge TO app")
    with db.follower() as follower, db.another("app") as app:
        follower.sync()
        app("INSERT INTO edge VALUES (6, 5, 6)")
        db(change)
        app("INSERT INTO edge (id, s) VALUES (7, 7); UPDATE edge SET s = 1; DELETE FROM edge")
        with pytest.raises(InputError, match=f"{cause}.*unfollow"):
            follower.sync()
