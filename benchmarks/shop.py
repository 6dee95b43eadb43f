"""Following the shop of the manual: a tree of categories, and products in one or two of them."""

import random
import statistics
import time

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
SELECT setseed(0);
CREATE TABLE category AS SELECT n AS id, CASE WHEN n > 0 THEN floor(random() * n)::int END parent_id
FROM generate_series(0, {categories} - 1) n;
CREATE TABLE product AS SELECT n AS id, (random() * 500)::numeric(8, 2) AS price,
    (random() * 20)::int AS stock, random() < 0.95 AS is_public
FROM generate_series(0, {products} - 1) n;
CREATE TABLE listing AS SELECT id AS product_id, floor(random() * {categories})::int AS category_id
FROM product, generate_series(0, id % 2);
ALTER TABLE category ADD PRIMARY KEY (id);
ALTER TABLE product ADD PRIMARY KEY (id);
CREATE INDEX ON category (parent_id);
CREATE INDEX ON listing (product_id);
CREATE INDEX ON listing (category_id);
ANALYZE category, product, listing"""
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
    categories, products = max(scaled(settings, 2_000), 2), scaled(settings, 200_000)
    db.execute(TABLES.format(categories=categories, products=products))
    recursive = seconds_of(lambda: db.execute(RECURSIVE).fetchall())
    rng = random.Random(0)
    with incremental_reach.Follower(conninfo, **OPTIONS) as follower:
        yield "the first load", seconds_of(follower.sync), "a recursive query", recursive
        steps = []
        for _ in range(scaled(settings, 600)):
            db.execute(*_change(rng, categories, products))
            start = time.perf_counter()
            follower.sync()
            steps.append(time.perf_counter() - start)
        yield "a step after one change: mean", statistics.mean(steps), "that query", recursive
    kept = db.execute("TABLE category_counts ORDER BY vertex").fetchall()
    assert kept == db.execute(RECURSIVE).fetchall()


def _change(rng, categories, products):
    category, product = rng.randrange(1, categories), rng.randrange(products)
    return rng.choice(
        [
            ("UPDATE product SET price = %s WHERE id = %s", [rng.randrange(500), product]),
            ("UPDATE product SET is_public = NOT is_public WHERE id = %s", [product]),
            ("INSERT INTO listing VALUES (%s, %s)", [product, category]),
            ("DELETE FROM listing WHERE product_id = %s", [product]),
            (
                "UPDATE category SET parent_id = %s WHERE id = %s",
                [rng.randrange(category), category],
            ),
        ]
    )
