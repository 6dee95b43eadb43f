"""Following the shop of the manual: a tree of categories, and products in one or two of them."""

import math
import random
import statistics

from harness import seconds_of
from workloads import scaled

import incremental_reach

PRODUCTS = """
SELECT p.id, l.category_id, p.price, p.price * p.stock AS value
FROM product p JOIN listing l ON l.product_id = p.id WHERE p.is_public"""
OPTIONS = {
    "into": "category_counts",
    "mode": "in",
    "sum": ["value"],
    "min": ["price"],
    "edges": {"select": "SELECT id, parent_id FROM category", "keys": {"category": "id"}},
    "items": {"products": {"select": PRODUCTS, "keys": {"product": "id", "listing": "product_id"}}},
}
TABLES = """
CREATE TABLE category (id integer PRIMARY KEY, parent_id integer);
CREATE TABLE product (id integer PRIMARY KEY, price numeric(8, 2), stock integer, is_public bool);
CREATE TABLE listing (product_id integer, category_id integer);
CREATE INDEX by_parent ON category (parent_id);
CREATE INDEX by_product ON listing (product_id);
CREATE INDEX by_category ON listing (category_id)"""
RECURSIVE = f"""
WITH RECURSIVE pair (top, below) AS (
    SELECT id, id FROM category UNION SELECT top, id FROM pair JOIN category ON parent_id = below
), sizes AS (SELECT top, count(*) AS size FROM pair GROUP BY top), figures AS (
    SELECT top, count(*) AS products, sum(value) AS value, min(price) AS price FROM (
        SELECT DISTINCT top, id, price, value FROM pair JOIN ({PRODUCTS}) p ON category_id = below
    ) AS once GROUP BY top
)
SELECT top, size, coalesce(products, 0), coalesce(value, 0), price
FROM sizes LEFT JOIN figures USING (top) ORDER BY top"""


def comparisons(settings, conninfo, db):
    """`db` is a connection of either kind, which commits each statement."""
    rng = random.Random(0)
    categories, products = max(scaled(settings, 2_000), 2), scaled(settings, 200_000)
    _fill(db, rng, categories, products)
    recursive = seconds_of(lambda: db.execute(RECURSIVE).fetchall())
    with incremental_reach.Follower(conninfo, **OPTIONS) as follower:
        yield "the first load", seconds_of(follower.sync), "a recursive query", recursive
        steps = []
        for _ in range(scaled(settings, 600)):
            db.execute(_change(rng, categories, products))
            steps.append(seconds_of(follower.sync))
        yield "a step after one change: mean", statistics.mean(steps), "that query", recursive
    kept = db.execute("SELECT * FROM category_counts ORDER BY vertex").fetchall()
    for ours, theirs in zip(kept, db.execute(RECURSIVE).fetchall(), strict=True):
        assert (ours[:3], ours[4]) == (theirs[:3], theirs[4])
        assert math.isclose(ours[3], theirs[3])  # SQLite's own sum rounds at every step


def _fill(db, rng, categories, products):
    for statement in TABLES.split(";"):
        db.execute(statement)
    rows = {
        "category": [f"({n}, {rng.randrange(n) if n else 'NULL'})" for n in range(categories)],
        "product": [
            f"({n}, {rng.randrange(50_000) / 100}, {rng.randrange(20)}, {rng.random() < 0.95})"
            for n in range(products)
        ],
        "listing": [
            f"({n}, {rng.randrange(categories)})" for n in range(products) for _ in range(1 + n % 2)
        ],
    }
    for table, values in rows.items():
        db.execute(f"INSERT INTO {table} VALUES {', '.join(values)}")
        db.execute(f"ANALYZE {table}")


def _change(rng, categories, products):
    category, product = rng.randrange(1, categories), rng.randrange(products)
    return rng.choice(
        [
            f"UPDATE product SET price = {rng.randrange(500)} WHERE id = {product}",
            f"UPDATE product SET is_public = NOT is_public WHERE id = {product}",
            f"INSERT INTO listing VALUES ({product}, {category})",
            f"DELETE FROM listing WHERE product_id = {product}",
            f"UPDATE category SET parent_id = {rng.randrange(category)} WHERE id = {category}",
        ]
    )
