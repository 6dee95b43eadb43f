"""Following SQLite, and PostgreSQL on a server of its own, with the default durability."""

import random
import sqlite3
import statistics
import subprocess
import sys
import threading
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import shop
from harness import duration, figure, isolated, memory, row, seconds_of, table
from workloads import recursive_tree, scaled, streamed

import incremental_reach  # whole, since a baseline that has no Follower imports this file too

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from postgres_server import programs, running_server

CHANGES = 10_000
OPTIONS = {"table": "edge", "columns": ("s", "t"), "into": "counts", "mode": "in"}
RECURSIVE = """
WITH RECURSIVE pair (vertex, above) AS (
    SELECT v, v FROM (SELECT s FROM edge UNION SELECT t FROM edge) AS vertices (v)
    UNION SELECT vertex, s FROM pair JOIN edge ON t = above
)
SELECT vertex, count(*) FROM pair GROUP BY vertex"""


def measure(settings):
    table("Following a table", "graph", "work", "time", "against", "its time", "ratio")
    path = settings.scratch / "shop.db"
    with closing(sqlite3.connect(path, isolation_level=None)) as file:
        file.execute("PRAGMA journal_mode = WAL")
        _shop(settings, "SQLite", f"sqlite:///{path}", file)
    if programs() is None:
        print("No PostgreSQL server is installed.")
        return
    import psycopg

    graphs = streamed(settings)
    graph = next((g for g in graphs if g.name.startswith(("debian", "packages"))), graphs[0])
    with running_server() as server, psycopg.connect(server.conninfo(), autocommit=True) as db:
        for name in ("edge", "plain"):
            _fill(db, name, graph.array())
        for work, ours, against, theirs in _comparisons(settings, server.conninfo(), db, graph):
            row(
                graph.name, work, duration(ours), against, duration(theirs), f"{ours / theirs:.2f}x"
            )
        for pause in (0.01, min(3, 3 * settings.size)):
            waits = _latencies(server.conninfo(), db, pause, 100 if pause == 0.01 else 10)
            work = f"commit to visible count, after {duration(pause)} of quiet: median"
            row(
                graph.name,
                work,
                duration(statistics.median(waits)),
                "worst",
                duration(max(waits)),
                "",
            )
        _shop(settings, "PostgreSQL", server.conninfo(), db)
        rows = scaled(settings, 10_000_000)
        _fill(db, "tree", recursive_tree(rows + 1, 0)[:, ::-1])
        starts = _starts(server.conninfo(), None)
        for work, (seconds, peak) in starts.items():
            row(f"a tree of {rows:,} rows", work, duration(seconds), "peak MB", figure(peak), "")
        if settings.baseline:
            _against_baseline(settings, server.conninfo(), graph, starts)


def _against_baseline(settings, conninfo, graph, starts):
    table("Following, against the baseline", "graph", "work", "now", "then", "ratio")
    job = None, _once_and_catching_up, conninfo, graph, scaled(settings, CHANGES)
    turns = [
        [isolated(*job, site=site) for site in (None, settings.baseline)]
        for _ in range(settings.repeats)
    ]
    works = "the first --once", "catching up"
    for work, (now, then) in zip(works, np.median(turns, axis=0).T, strict=True):
        row(graph.name, work, duration(now), duration(then), f"{now / then:.2f}x")
    for work, then in _starts(conninfo, settings.baseline).items():
        now = starts[work]
        row("the tree", work, duration(now[0]), duration(then[0]), f"{now[0] / then[0]:.2f}x")
        row("the tree", "its peak MB", figure(now[1]), figure(then[1]), f"{now[1] / then[1]:.2f}x")


def _shop(settings, name, conninfo, db):
    for work, ours, against, theirs in shop.comparisons(settings, conninfo, db):
        ratio = f"{ours / theirs:.2g}x"
        row(f"a shop in {name}", work, duration(ours), against, duration(theirs), ratio)


def _fill(db, name, edges):
    db.execute(f"CREATE TABLE {name} (id serial, s int, t int)")
    with db.cursor().copy(f"COPY {name} (s, t) FROM STDIN") as copy:
        for part in np.array_split(edges, len(edges) // 100_000 + 1):
            copy.write("".join(f"{s}\t{t}\n" for s, t in part.tolist()))
    db.execute(f"CREATE INDEX ON {name} (s)")
    if name != "tree":
        db.execute(f"ALTER TABLE {name} ADD PRIMARY KEY (id); CREATE INDEX ON {name} (t)")
    db.execute(f"VACUUM ANALYZE {name}")


def _comparisons(settings, conninfo, db, graph):
    start = time.perf_counter()
    expected = dict(db.execute(RECURSIVE))
    recursive = time.perf_counter() - start
    once = _seconds_of_once(conninfo, OPTIONS)
    assert dict(db.execute("TABLE counts")) == expected
    yield "the first --once", once, "a recursive query", recursive

    changes = _changes(graph, scaled(settings, CHANGES))
    with incremental_reach.Follower(conninfo, **OPTIONS) as follower:
        follower.sync()
        times = {"edge": 0, "plain": 0}
        for statement, values in changes:  # in turns, so that a drift in speed touches both
            for name in times:
                times[name] += seconds_of(db.execute, statement.format(name), values)
        each = [seconds / len(changes) for seconds in times.values()]
        yield "a one-row write", each[0], "with no trigger", each[1]
        catching_up = seconds_of(follower.sync)
        yield f"catching up on {len(changes):,} changes", catching_up, "writing them", times["edge"]
    with incremental_reach.Follower(
        conninfo, **OPTIONS | {"table": "plain", "into": "fresh"}
    ) as fresh:
        fresh.sync()
    assert dict(db.execute("TABLE counts")) == dict(db.execute("TABLE fresh"))


def _command(*arguments):
    """Run the command where this process found the package, so that it finds the same."""
    site = Path(incremental_reach.__file__).parents[1]
    subprocess.check_call([sys.executable, "-m", "incremental_reach", *arguments], cwd=site)


def _seconds_of_once(conninfo, options):
    flags = ["--table", options["table"], "--into", options["into"], "--columns", "s,t"]
    return seconds_of(_command, "follow", conninfo, "--once", *flags, "--mode", "in")


def _once_and_catching_up(conninfo, graph, number):
    import psycopg

    options = OPTIONS | {"table": "copied", "into": "copied_counts"}

    def job():
        with psycopg.connect(conninfo, autocommit=True) as db:
            _fill(db, "copied", graph.array())
            once = _seconds_of_once(conninfo, options)
            with incremental_reach.Follower(conninfo, **options) as follower:
                follower.sync()
                for statement, values in _changes(graph, number):
                    db.execute(statement.format("copied"), values)
                catching_up = seconds_of(follower.sync)
            _command("unfollow", conninfo, "--into", options["into"])
            db.execute("DROP TABLE copied")
        return once, catching_up

    return job


def _changes(graph, number):
    """New and moved edges take each end from a random edge, so hubs stay hubs."""
    rng, edges = random.Random(0), graph.array().tolist()
    changes = []
    for _ in range(number):
        source, target, row_id = (
            rng.choice(edges)[0],
            rng.choice(edges)[1],
            rng.randrange(len(edges)),
        )
        kinds = [
            ("INSERT INTO {} (s, t) VALUES (%s, %s)", (source, target)),
            ("UPDATE {} SET t = %s WHERE id = %s", (target, row_id)),
            ("DELETE FROM {} WHERE id = %s", (row_id,)),
        ]
        changes.append(rng.choice(kinds))
    return changes


def _latencies(conninfo, db, pause, number):
    waits = []
    with closing(incremental_reach.Follower(conninfo, **OPTIONS)) as follower:
        follower.sync()
        threading.Thread(target=follower.run).start()
        for _ in range(number):
            time.sleep(pause * random.uniform(1, 1.2))
            vertex = -random.randrange(1, 2**31)
            db.execute("INSERT INTO edge (s, t) VALUES (%s, 1)", [vertex])
            start = time.perf_counter()
            while not db.execute("SELECT FROM counts WHERE vertex = %s", [vertex]).rowcount:
                time.sleep(0.0005)
            waits.append(time.perf_counter() - start)
    return waits


def _starts(conninfo, site):
    """Return the time and the peak memory of each start."""
    options = OPTIONS | {"table": "tree", "into": "subtrees"}
    works = "the first start", "a later start"
    starts = {work: isolated(None, _start, conninfo, options, site=site) for work in works}
    _command("unfollow", conninfo, "--into", options["into"])
    return starts


def _start(conninfo, options):
    def job():
        with incremental_reach.Follower(conninfo, **options) as follower:
            return seconds_of(follower.sync), memory("VmHWM")

    return job
