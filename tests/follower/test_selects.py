"""Sources that the user writes: what they may hold, and what is refused."""

import datetime
from decimal import Decimal
from pathlib import Path

import pytest
from following import FLAGS, is_caught_up, running, wait_until

from incremental_reach import Follower, InputError
from incremental_reach.cli import main

TABLES = """
CREATE TABLE region (id int PRIMARY KEY, parent int REFERENCES region, name text);
CREATE TABLE site (id int PRIMARY KEY, region_id int REFERENCES region, cost numeric, opened date);
INSERT INTO region (id, parent) VALUES (1, NULL), (2, 1), (3, 1);
INSERT INTO site VALUES (1, 2, 0.1, '2001-02-03'), (2, 3, 2.005, '1999-01-01')"""
REGIONS = {"select": "SELECT id, parent FROM region", "keys": {"region": "id"}}
SITES = {"select": "SELECT id, region_id, cost, opened FROM site", "keys": {"site": "id"}}


def follower(db, **options):
    defaults = {"into": "counts", "mode": "in", "edges": REGIONS, "items": {"sites": SITES}}
    return Follower(db.conninfo, **defaults | options)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"edges": "DELETE FROM site RETURNING id, region_id"}, "one SELECT"),
        ({"edges": "SELECT 1, 2; DELETE FROM site"}, "one SELECT"),
        ({"edges": "SELECT 1, 2) AS a; DELETE FROM site; SELECT * FROM (SELECT 1"}, "one SELECT"),
        ({"edges": "WITH gone AS (DELETE FROM site RETURNING id) SELECT 1, 2"}, "one SELECT"),
        ({"edges": "SELECT id, id INTO other FROM site"}, "one SELECT"),
        ({"edges": "SELECT id, mother FROM region"}, "mother"),
        ({"edges": "SELECT id FROM region"}, "two columns"),
        ({"edges": "SELECT id, 'a' || id FROM region"}, "integer and text|is text, but"),
        ({"edges": "SELECT id, abs(id - 9223372036854775807 - 2) FROM region"}, "on some row"),
        ({"edges": {**REGIONS, "keys": {"site": "id"}}}, "its tables are .*region"),
        ({"edges": {**REGIONS, "keys": {"region": "key"}}}, "no column 'key'"),
        ({"edges": {**REGIONS, "key": {}}}, "unknown key 'key'"),
        ({"table": "region"}, "in place of"),
        ({"items": {"count": SITES}}, "two columns named 'count'"),
        ({"items": {"sites": "SELECT id, 'a' || id FROM site"}}, "same vertices|one type"),
        ({"items": {"a": SITES, "b": SITES}, "sum": "cost"}, "in both"),
        ({"items": {"a": "SELECT 1, region_id, cost FROM site"}, "sum": "cost"}, "two values"),
        ({"sum": "price"}, "no source has the value 'price'"),
        ({"sum": "opened"}, "takes numbers|give it a number"),
        ({"edges": "SELECT 1, 2, 'a' AS name", "min": "name"}, "dates or times|a date or"),
        (
            {"edges": "SELECT id, parent, 1 AS n FROM region", "max": "n", "exclude_self": True},
            "own",
        ),
    ],
)
def test_a_bad_source_leaves_nothing_changed(either, options, cause):
    db = either
    db(TABLES)
    with pytest.raises(InputError, match=cause), follower(db, **options) as refused:
        refused.sync()
    assert (db.installed(), len(db("TABLE site"))) == ({"region", "site"}, 2)


def test_a_key_of_another_type_than_its_source_s(db):
    db(TABLES)
    edges = {**REGIONS, "keys": {"region": "name"}}
    with pytest.raises(InputError, match="text and integer"), follower(db, edges=edges) as refused:
        refused.sync()


def test_exact_sums_and_the_extremes_of_dates(db):
    db(TABLES)
    with follower(db, sum="cost", min="opened", max=["opened", "cost"]) as kept:
        kept.sync()
        db("INSERT INTO site VALUES (3, 3, 1e-30, '0999-01-01'); DELETE FROM site WHERE id = 1")
        kept.sync()
    first, last = datetime.date(999, 1, 1), datetime.date(1999, 1, 1)
    figures = (2, Decimal("2.005" + "0" * 26 + "1"), first, last, Decimal("2.005"))
    assert db("TABLE counts ORDER BY 1") == [
        (1, 3, *figures),
        (2, 1, 0, 0, None, None, None),
        (3, 1, *figures),
    ]


def test_binary_keys(db):
    db("CREATE TABLE edge (s bytea, t bytea); SET bytea_output = escape")
    with db.follower() as kept:
        kept.sync()
        db("INSERT INTO edge VALUES (%s, %s), (%s, %s)", b"\0\xff", b"\\", b"\\", b"")
        kept.sync()
    assert db.counts() == {b"\0\xff": 3, b"\\": 2, b"": 1}


def test_a_view_is_followed_through_its_tables_with_a_note_on_keys(either, caplog):
    db = either
    db(TABLES + "; CREATE VIEW open_site AS SELECT * FROM site WHERE cost > 0")
    with follower(db, items={"sites": "SELECT id, region_id FROM open_site"}) as kept:
        for change, sites in [
            ("SELECT 1", 2),
            ("UPDATE site SET cost = 0 WHERE id = 1", 1),
            ("DROP VIEW open_site; CREATE VIEW open_site AS SELECT * FROM site WHERE cost > 9", 0),
        ]:
            db(change)
            kept.sync()
            assert db("SELECT sites FROM counts WHERE vertex = 1") == [(sites,)]
    [note] = caplog.messages
    assert 'keys = { site = "id" }' in note


def test_reading_again_mends_what_a_wrong_key_has_hidden(either, caplog):
    db = either
    db(TABLES)
    sites = {**SITES, "keys": {"site": "region_id"}}
    with running(follower(db, items={"sites": sites}), reread=0.2) as errors:
        wait_until(lambda: is_caught_up(db))
        db("INSERT INTO site (id, region_id) VALUES (70, 2)")
        wait_until(lambda: db("SELECT sites FROM counts WHERE vertex = 1") == [(3,)])
    assert (errors, "in items.sites, the rows of '70'" in caplog.text) == ([], True)


def test_a_bad_row_holds_the_counts_until_it_is_mended(either, caplog):
    db = either
    db(TABLES)
    with running(follower(db, sum="cost")) as errors, follower(db, sum="cost") as once:
        wait_until(lambda: is_caught_up(db))
        good = db("TABLE counts ORDER BY 1")
        db("UPDATE site SET cost = 'NaN' WHERE id = 2; INSERT INTO region VALUES (4, 1, 'new')")
        with pytest.raises(InputError, match=r"the cost of '?2'? is '?NaN"):
            once.sync()
        assert (db("TABLE counts ORDER BY 1"), "NaN" in once.status().error) == (good, True)
        db("UPDATE site SET cost = 1 WHERE id = 2")
        wait_until(lambda: is_caught_up(db))
    assert list(map(float, db("TABLE counts ORDER BY 1")[0])) == [1, 4, 2, 1.1]
    assert (errors, "NaN" in caplog.text) == ([], True)


@pytest.mark.parametrize("is_borrowed", [False, True])
@pytest.mark.parametrize("key", [5, 2500, 4990])
@pytest.mark.parametrize(("value", "cause"), [("NaN", "NaN"), ("0", "division by zero")])
def test_a_bad_row_anywhere_in_a_long_reading_spoils_nothing(db, value, cause, key, is_borrowed):
    """The server is by then finding the next rows, or has failed on those."""
    db("CREATE TABLE edge (s int PRIMARY KEY, t int, w float8)")
    db("INSERT INTO edge SELECT n, 0, 1 FROM generate_series(1, 5000) AS n")
    options = {"into": "counts", "mode": "in", "sum": ["w"]}
    conninfo = db.connection if is_borrowed else db.conninfo
    with Follower(conninfo, edges="SELECT s, t, 1 / w AS w FROM edge", **options) as follower:
        follower.sync()
        if is_borrowed:
            db("BEGIN")
        db(f"UPDATE edge SET w = '{value}' WHERE s = {key}")
        with pytest.raises(InputError, match=cause):
            follower.sync()
        assert db("SELECT w FROM counts WHERE vertex = 0") == [(5000,)]
        db(f"UPDATE edge SET w = 0.5 WHERE s = {key}")
        follower.sync()
        assert db("SELECT w FROM counts WHERE vertex = 0") == [(5001,)]


def test_a_foreign_key_to_another_table_is_refused(either):
    either(TABLES)
    with (
        either.follower(table="site", columns=["id", "region_id"]) as kept,
        pytest.raises(InputError, match="`items`"),
    ):
        kept.sync()


@pytest.mark.usefixtures("small_sources")
def test_a_small_source_is_right_whatever_its_keys_say(either, caplog):
    either(TABLES)
    with follower(either, items={"sites": {**SITES, "keys": {"site": "region_id"}}}) as kept:
        kept.sync()
        either("INSERT INTO site (id, region_id) VALUES (70, 2)")
        kept.sync()
    assert either("SELECT sites FROM counts WHERE vertex = 1") == [(3,)]
    assert "site = 'region_id'" in caplog.text


def test_a_large_source_is_checked_a_range_at_a_time(either, monkeypatch):
    monkeypatch.setattr("incremental_reach.following.checking._KEYS_AT_A_TIME", 3)
    either("CREATE TABLE edge (s int, t int, other int)")
    either("INSERT INTO edge VALUES " + ", ".join(f"({n}, {n // 2}, 99)" for n in range(2, 20)))
    edges = {"select": "SELECT s, t FROM edge", "keys": {"edge": "other"}}
    with running(Follower(either.conninfo, into="counts", edges=edges), reread=0.05) as errors:
        wait_until(lambda: is_caught_up(either))
        either("DELETE FROM edge WHERE s IN (4, 19); INSERT INTO edge VALUES (30, 18, 99)")
        wait_until(lambda: either.counts() == either.expected())
    assert errors == []


def test_a_key_may_be_an_expression(either, caplog):
    either("CREATE TABLE edge (s text, t text); INSERT INTO edge VALUES ('Tools', NULL)")
    edges = {"select": "SELECT lower(s), lower(t) FROM edge", "keys": {"edge": "lower(s)"}}
    with Follower(either.conninfo, into="counts", edges=edges, mode="in") as kept:
        kept.sync()
        either("INSERT INTO edge VALUES ('Saws', 'TOOLS')")
        kept.sync()
    assert (either.counts(), caplog.text) == ({"tools": 2, "saws": 1}, "")


def test_a_pointer_0_with_no_row_marks_a_root(either):
    either("CREATE TABLE edge (s int PRIMARY KEY, t int); INSERT INTO edge VALUES (1, 0), (2, -1)")
    with either.follower() as kept:
        kept.sync()
        assert either.counts() == {1: 1, 2: 1}
        either("INSERT INTO edge VALUES (0, NULL)")
        kept.sync()
        assert either.counts() == {0: 1, 1: 2, 2: 1}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('into = "c"\nedge = "SELECT 1, 2"', "unknown key 'edge'"),
        ('edges = "SELECT 1, 2"', "into ="),
        ("into = c", "not valid TOML"),
        ('into = "c"\nedges = 5', "must be text"),
    ],
)
def test_a_bad_file(text, cause, capsys):
    Path("c.toml").write_text(text, encoding="utf-8-sig")
    assert main(["follow", "dbname=none", "--config", "c.toml"]) == 1
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("flags", [["--table", "other"], ["--config", "c.toml"]])
def test_flags_that_contradict_each_other(flags, capsys):
    with pytest.raises(SystemExit):
        main(["follow", "dbname=none", *FLAGS, *flags])
    assert flags[0] in capsys.readouterr().err.splitlines()[-1]
