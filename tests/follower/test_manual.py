"""The recipes and queries of the manual, run as they are printed."""

import os
import random
import re
import shutil
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import psycopg
import pytest
from following import File, is_caught_up, running, wait_until
from schemas import Paths, Shop, Teams, Tracker

from incremental_reach import Follower
from incremental_reach.cli import main
from incremental_reach.cli.following import _read_toml

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs/following.md").read_text()


def saved_recipe(schema):
    recipes = re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)
    [recipe] = [text for text in recipes if f'into = "{schema.into}"' in text]
    Path("recipe.toml").write_text(recipe)
    return "recipe.toml"


def kept(db, schema):
    return {row[0]: row[1:] for row in db(f"TABLE {schema.into}")}


def write_at_random(db, schema, seed):
    rng = random.Random(seed)
    with db.another() as writer:
        for _ in range(20):
            writer(writer.begin)
            with suppress(psycopg.errors.DeadlockDetected):
                for _ in range(rng.randint(1, 3)):
                    writer(*rng.choice(schema.writes(rng)))
            writer("COMMIT" if rng.random() < 0.9 else "ROLLBACK")


@pytest.mark.parametrize("schema", [Shop(), Teams(), Paths(), Tracker()], ids=lambda s: s.into)
def test_a_recipe_agrees_with_the_oracle_beside_random_writers(either, schema, caplog):
    db = either
    db(schema.tables)
    write_at_random(db, schema, 0)
    recipe = saved_recipe(schema)
    assert main(["follow", db.conninfo, "--config", recipe, "--once"]) == 0
    assert kept(db, schema) == schema.expected(db) != {}
    with running(Follower(db.conninfo, **_read_toml(recipe)), reread=0) as errors:
        for turn in range(6):
            writers = [
                threading.Thread(target=write_at_random, args=(db, schema, f"{turn} {number}"))
                for number in range(3)
            ]
            for writer in writers:
                writer.start()
            for writer in writers:
                writer.join()
            wait_until(lambda: errors or is_caught_up(db, schema.into))
            assert (errors, kept(db, schema)) == ([], schema.expected(db))
    assert [r.message for r in caplog.records if r.levelname == "WARNING"] == []


def test_the_first_example(db):
    db(Shop.tables)
    db("INSERT INTO category VALUES (1, NULL, 'tools'), (2, 1, 'saws')")
    db("INSERT INTO product VALUES (1, 5, 1, true), (2, 7, 1, true)")
    db("INSERT INTO listing VALUES (1, 1), (1, 2), (2, 1)")
    recipe = saved_recipe(Shop)
    assert main(["follow", db.conninfo, "--config", recipe, "--once"]) == 0
    assert db(re.search(r'psql shop -c "([^"]*)"', MANUAL)[1]) == [("tools", 2), ("saws", 1)]


def test_the_flags_and_the_queries_on_what_is_pending(db):
    db("CREATE TABLE category (id int PRIMARY KEY, parent_id int, products int)")
    db("INSERT INTO category VALUES (1, NULL, 1), (2, 1, 5)")
    command = re.search(r"incremental-reach (follow \S+ --table [^`]*?--into \w+)", MANUAL)[1]
    words = command.replace("\\\n", "").split()
    assert main([words[0], db.conninfo, *words[2:], "--once"]) == 0
    assert db("TABLE category_counts ORDER BY 1") == [(1, 2, 6), (2, 1, 5)]
    behind, wait = re.findall(r"```sql\n(.*?)```", MANUAL, re.DOTALL)
    db("INSERT INTO category VALUES (3, 2, 1)")
    assert db(behind)[0][0] == 1
    tree = {"table": "category", "columns": ["id", "parent_id"], "into": "category_counts"}
    with running(db.follower(mode="in", sum="products", **tree)):
        db(wait)
        assert (db(behind), db("TABLE category_counts ORDER BY 1")[0]) == ([(0, None)], (1, 3, 7))


def test_the_example_of_the_readme(either):
    assert (ROOT / "examples/shop.toml").read_text() in (ROOT / "README.md").read_text()
    either((ROOT / "examples/shop.sql").read_text())
    config = str(ROOT / "examples/shop.toml")
    assert main(["follow", either.conninfo, "--config", config, "--once"]) == 0
    assert either("TABLE category_counts ORDER BY 1") == [(1, 3, 3), (2, 1, 2), (3, 1, 1)]


def test_the_django_example(either, tmp_path):
    def manage(*words):
        command = [sys.executable, "manage.py", *words]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stderr

    shutil.copytree(ROOT / "examples/django_shop", tmp_path, dirs_exist_ok=True)
    environment = {name: value for name, value in os.environ.items() if name != "PGDATABASE"}
    if not isinstance(either, File):
        environment |= {"PGHOST": str(either.server.folder), "PGPORT": "5432"}
        environment |= {"PGDATABASE": either.name, "PGUSER": "postgres"}
    assert "Ran 2 tests" in manage("test")
    manage("migrate")
    assert "shop_counts" in either.installed()
    manage("migrate", "shop", "0001")
    assert [name for name in either.installed() if "counts" in name or "reach" in name] == []
