"""The schemas of the manual's recipes, with random writes and an oracle that runs no recipe."""

import datetime
import uuid
from decimal import Decimal


def figures(vertices, edges, items):
    """For each vertex, return the vertices that reach it and the items that hang on those."""
    found = {}
    for top in {*vertices, *(end for edge in edges for end in edge)}:
        below = {top}
        while more := {source for source, target in edges if target in below} - below:
            below |= more
        found[top] = below, {item for item, vertex in items if vertex in below}
    return found


def least(values):
    return min((value for value in values if value is not None), default=None)


def upsert(table, key, **cells):
    changes = ", ".join(f"{name} = excluded.{name}" for name in cells)
    marks = ", ".join(["%s"] * len(cells))
    statement = f"INSERT INTO {table} ({', '.join(cells)}) VALUES ({marks})"
    return f"{statement} ON CONFLICT ({key}) DO UPDATE SET {changes}", *cells.values()


class Shop:
    into = "category_counts"
    tables = """
        CREATE TABLE category (id int PRIMARY KEY, parent_id int, name text);
        CREATE TABLE product (id int PRIMARY KEY, price numeric, stock int, is_public bool);
        CREATE TABLE listing (product_id int, category_id int)"""

    def writes(self, rng):
        category, product = rng.randrange(12), rng.randrange(20)
        price = rng.choice([None, Decimal(rng.randrange(9999)) / 8])
        stock, is_public = rng.randrange(5), rng.random() < 0.8
        return [
            upsert("category", "id", id=category, parent_id=rng.choice([None, *range(12)])),
            upsert("product", "id", id=product, price=price, stock=stock, is_public=is_public),
            ("INSERT INTO listing VALUES (%s, %s), (%s, 0)", product, category, category),
            rng.choice(
                [
                    ("DELETE FROM category WHERE id = %s", category),
                    ("DELETE FROM product WHERE id = %s", product),
                    (
                        "UPDATE listing SET product_id = %s WHERE category_id = %s",
                        product,
                        category,
                    ),
                    ("DELETE FROM listing WHERE product_id = %s", product),
                ]
            ),
        ]

    def expected(self, db):
        parents = dict(db("SELECT id, parent_id FROM category"))
        products = {row[0]: row[1:3] for row in db("TABLE product") if row[3]}
        listings = [row for row in db("TABLE listing") if row[0] in products]
        edges = [edge for edge in parents.items() if edge[1] is not None]
        return {
            top: (
                len(below),
                len(items),
                sum((products[item][0] or 0) * products[item][1] for item in items),
                least(products[item][0] for item in items),
            )
            for top, (below, items) in figures(parents, edges, listings).items()
        }


class Teams:
    into = "team_counts"
    tables = """
        CREATE TABLE team (id uuid PRIMARY KEY);
        CREATE TABLE nesting (team_id uuid, parent_id uuid);
        CREATE TABLE membership (user_id uuid, team_id uuid)"""

    def writes(self, rng):
        team, other, user = (uuid.UUID(int=rng.randrange(14)) for _ in range(3))
        return [
            upsert("team", "id", id=team),
            ("INSERT INTO nesting VALUES (%s, %s)", team, other),
            ("INSERT INTO membership VALUES (%s, %s)", user, team),
            ("DELETE FROM nesting WHERE parent_id = %s", team),
            rng.choice(
                [
                    ("DELETE FROM team WHERE id = %s", team),
                    ("UPDATE membership SET team_id = %s WHERE user_id = %s", team, user),
                    ("DELETE FROM membership WHERE team_id = %s", team),
                ]
            ),
        ]

    def expected(self, db):
        teams = [team for (team,) in db("TABLE team")]
        found = figures(teams, db("TABLE nesting"), db("TABLE membership"))
        return {top: (len(below), len(users)) for top, (below, users) in found.items()}


class Paths:
    into = "file_counts"
    tables = "CREATE TABLE file (path text PRIMARY KEY, bytes bigint)"

    def writes(self, rng):
        path = "".join(f"/{rng.choice('abé')}" for _ in range(rng.randint(1, 3)))
        write = upsert("file", "path", path=path, bytes=rng.randrange(2**56))
        return [write] * 5 + [("DELETE FROM file WHERE path LIKE %s", f"{path}%")]

    def expected(self, db):
        sizes = dict(db("TABLE file"))
        edges = [(path, path.rpartition("/")[0]) for path in sizes if path.count("/") > 1]
        return {
            top: (len(below), sum(sizes.get(path, 0) for path in below))
            for top, (below, _) in figures(sizes, edges, []).items()
        }


class Tracker:
    into = "ticket_counts"
    tables = """
        CREATE TABLE ticket (id int PRIMARY KEY, parent_id int, hours int, due date);
        CREATE TABLE link (from_id int, to_id int, kind text)"""

    def writes(self, rng):
        ticket, other = rng.randrange(15), rng.randrange(15)
        due = rng.choice([None, datetime.date(rng.randint(1900, 2100), 1, rng.randint(1, 31))])
        parent, kind = rng.choice([-1, other]), rng.choice(["part of", "mentions"])
        return [
            upsert("ticket", "id", id=ticket, parent_id=parent, hours=rng.randrange(9), due=due),
            ("INSERT INTO link VALUES (%s, %s, %s)", ticket, other, kind),
            ("UPDATE link SET kind = %s WHERE to_id = %s", kind, other),
            rng.choice(
                [
                    ("DELETE FROM ticket WHERE id = %s", ticket),
                    ("DELETE FROM link WHERE from_id = %s", ticket),
                ]
            ),
        ]

    def expected(self, db):
        tickets = {row[0]: row[1:] for row in db("TABLE ticket")}
        edges = [(ticket, row[0]) for ticket, row in tickets.items() if row[0] != -1]
        edges += [row[:2] for row in db("TABLE link") if row[2] == "part of"]
        expected = {}
        for top, (below, _) in figures(tickets, edges, []).items():
            rows = [tickets[ticket] for ticket in below if ticket in tickets]
            expected[top] = len(below), sum(row[1] for row in rows), least(row[2] for row in rows)
        return expected
