"""A test's database, and what its counts should be."""

import re
import sqlite3
import threading
import time
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from uuid import UUID

import psycopg
from oracle import Model

from incremental_reach import Follower

EDGES = {"table": "edge", "columns": ("s", "t"), "into": "counts"}
FLAGS = ["--table", "edge", "--columns", "s,t", "--into", "counts"]


class Database:
    begin = "BEGIN"

    def __init__(self, server, name, user):
        self.server, self.name = server, name
        self.conninfo = server.conninfo(name, user)
        self.connection = psycopg.connect(self.conninfo, autocommit=True)

    def __call__(self, statement, *parameters):
        cursor = self.connection.execute(statement, parameters or None)
        return cursor.fetchall() if cursor.description else None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.connection.close()

    def another(self, user="keeper"):
        return Database(self.server, self.name, user)

    def follower(self, **options):
        return Follower(self.conninfo, **EDGES | options)

    def counts(self):
        return dict(self("SELECT vertex, count FROM counts"))

    def expected(self, query="SELECT s, t FROM edge", mode="out"):
        return counts_of(self(query), mode)

    def installed(self):
        """Return the names of the tables, functions and triggers that are not the system's."""
        ours = "'public'::regnamespace"
        return {
            name
            for (name,) in self(
                f"SELECT relname FROM pg_class WHERE relnamespace = {ours} AND relkind <> 'i' "
                f"UNION SELECT proname FROM pg_proc WHERE pronamespace = {ours} "
                "UNION SELECT tgname FROM pg_trigger WHERE NOT tgisinternal"
            )
        }


class File(Database):
    """A SQLite database that takes the same statements."""

    begin = "BEGIN IMMEDIATE"

    def __init__(self, path):
        self.path, self.conninfo = path, f"sqlite:///{path}"
        self.connection = sqlite3.connect(
            path, timeout=60, isolation_level=None, check_same_thread=False
        )
        self("PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF; PRAGMA foreign_keys = ON")

    def __call__(self, statements, *parameters):
        forms = {UUID: str, date: str, Decimal: float}
        values = [forms[type(p)](p) if type(p) in forms else p for p in parameters]
        for statement in statements.replace("%s", "?").split(";"):
            cursor = self.connection.execute(re.sub("^TABLE", "SELECT * FROM", statement), values)
        return cursor.fetchall()

    def another(self):
        return File(self.path)

    def installed(self):
        return {name for (name,) in self("SELECT name FROM sqlite_master WHERE type <> 'index'")}


def counts_of(rows, mode="out"):
    vertices = [vertex for row in rows for vertex in row if vertex is not None]
    edges = [(s, t) for s, *targets in rows for t in targets if None not in (s, t)]
    return Model(edges, vertices=vertices, mode=mode).counts()


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_caught_up(db, into="counts"):
    return into in db.installed() and db(f"SELECT count(*) FROM {into}_pending") == [(0,)]


@contextmanager
def running(follower, **options):
    """Give a list, which gets the error that ends `run`."""
    errors = []

    def run():
        try:
            follower.run(**options)
        except Exception as error:
            errors.append(error)

    thread = threading.Thread(target=run)
    thread.start()
    try:
        yield errors
    finally:
        follower.close()
        thread.join()


def end_connections(db):
    ours = "FROM pg_stat_activity WHERE application_name ~ 'reach'"
    ended = [pid for pid, _ in db(f"SELECT pid, pg_terminate_backend(pid) {ours}")]
    wait_until(lambda: not db("SELECT 1 FROM pg_stat_activity WHERE pid = ANY (%s::int[])", ended))
