"""What sharing an index file among processes costs."""

import multiprocessing
import sqlite3
from itertools import count

from contenders import stream
from harness import in_turns, ratio, row, table, use_every_core
from workloads import streamed

from incremental_reach import ReachabilityIndex

UPDATES = 20_000


def measure(settings):
    table("Sharing", "graph", "work", "time", "against", "its time", "ratio")
    for workload in streamed(settings)[-2:]:
        size = min(UPDATES, workload.edges)
        jobs = {
            "count, nothing new": (_counting,),
            "SELECT by key": (_selecting,),
            "a plain writer": (_writing, False, 1),
            "a shared writer": (_writing, True, 1),
            "four shared writers": (_writing, True, 4),
        }
        results = in_turns(
            settings,
            {
                name: (settings.cap, job, workload, settings.scratch / f"shared {name}", *more)
                for name, (job, *more) in jobs.items()
            },
        )
        names = list(jobs)
        for work, against in ((names[0], names[1]), (names[3], names[2]), (names[4], names[3])):
            ours, theirs = results[work].each(size), results[against].each(size)
            row(workload.name, work, ours, against, theirs, ratio(ours, theirs))


def _counting(workload, path):
    edges = workload.labelled()[:UPDATES]
    ReachabilityIndex(edges).save(path)
    index = ReachabilityIndex.open(path, shared=True)
    return lambda: [index.count(source) for source, _ in edges]


def _selecting(workload, path):
    edges = workload.labelled()[:UPDATES]
    database = sqlite3.connect(f"{path} {workload.name}")
    database.execute("PRAGMA journal_mode = WAL")
    with database:
        database.execute("CREATE TABLE counts (vertex TEXT PRIMARY KEY, count INTEGER)")
        rows = ReachabilityIndex(edges).counts().items()
        database.executemany("INSERT INTO counts VALUES (?, ?)", rows)
    query = "SELECT count FROM counts WHERE vertex = ?"
    return lambda: [database.execute(query, (source,)).fetchone()[0] for source, _ in edges]


def _writing(workload, folder, shared, processes):
    """The processes take the edges from one queue, so that the graph grows in the same order."""
    use_every_core()
    edges = workload.labelled()[:UPDATES]
    context = multiprocessing.get_context("fork")
    paths = (f"{folder} {workload.name} {run}" for run in count())

    def write(path, taken):
        with ReachabilityIndex.open(path, sync=False, shared=shared) as index:
            while True:
                with taken.get_lock():
                    start, taken.value = taken.value, taken.value + 10
                if start >= len(edges):
                    return
                stream(index, edges[start : start + 10])

    def work():
        arguments = next(paths), context.Value("q")
        writers = [context.Process(target=write, args=arguments) for _ in range(processes)]
        for writer in writers:
            writer.start()
        for writer in writers:
            writer.join()
        assert not any(writer.exitcode for writer in writers)
        return lambda: [ReachabilityIndex.load(arguments[0]).closure_size]

    return work
