"""Small updates that could cost as much as the whole graph, and the slowest of all."""

import gc
import random
import time
from contextlib import suppress
from functools import partial
from itertools import count, cycle

import numpy as np
from harness import duration, isolated, median_seconds, row, table
from workloads import ledger, recursive_tree, scaled, streamed

from incremental_reach import CycleError, ReachabilityIndex, count_reachable

STEPS = 2000
SEEDS = 5


def measure(settings):
    n = scaled(settings, 200_000)
    table(
        f"Small updates at {n:,} vertices", "update", "time", "in recounts", "growth from a tenth"
    )
    for name, case in CASES.items():
        small, large = (
            isolated(None, _mean, case, size, settings.scratch) for size in (n // 10, n)
        )
        row(name, duration(large[0]), f"{large[0] / large[1]:.2g}", f"{large[0] / small[0]:.1f}x")
    table("The slowest single update", "graph", "update", "in recounts")
    row(f"one ring of {n:,}", "an edge goes or comes back", f"{isolated(None, _ring, n):.1f}")
    for graph in streamed(settings):
        if "debian" in graph.name or "packages" in graph.name:
            worst = max(isolated(None, _releases, graph, seed) for seed in range(SEEDS))
            row(graph.name, "a transaction replaces some of a package's edges", f"{worst:.1f}")


def _entries(n):
    """Yield the three edges of each further entry of a ledger."""
    rng = random.Random(0)
    for entry in count(n):
        yield [(entry, entry - back) for back in rng.sample(range(1, 13), 3)]


def _transactions(n, _, is_watched=False):
    index, entries = ReachabilityIndex(ledger(n, 12, 3), mode="in"), _entries(n)
    watch = index.watch(100)

    def step():
        with index.transaction():
            for edge in next(entries):
                index.add_edge(*edge)
        if is_watched:
            watch.drain()

    return index, step


def _sharer(n, scratch):
    path = scratch / f"ledger-{n}"
    ReachabilityIndex(ledger(n, 12, 3), mode="in").save(path)
    writer, reader = (ReachabilityIndex.open(path, shared=True, sync=False) for _ in range(2))
    entries = _entries(n)

    def step():
        for edge in next(entries):
            writer.add_edge(*edge)
        reader.count(0)

    return writer, step


def _refusal(n, _):
    index, rng = ReachabilityIndex(recursive_tree(n, 0), acyclic=True), random.Random(0)

    def step():
        with suppress(CycleError):
            index.add_edges([(rng.randrange(1, n), 0)])

    return index, step


def _flickering(index, edges):
    updates = (
        partial(call, *e) for e in cycle(edges) for call in (index.remove_edge, index.add_edge)
    )
    return index, lambda: next(updates)()


def _former_joins(n, _):
    """Two long paths hang side by side, and each once had a diamond at its end."""
    index = ReachabilityIndex([(0, 1), (0, 2), *((v, v + 2) for v in range(1, n - 2))])
    for edge in ((n - 5, n - 1), (n - 6, n - 2)):
        index.add_edge(*edge)
        index.remove_edge(*edge)
    return _flickering(index, [(1, 3)])


def _followers(n, _):
    edges = [(v, 0) for v in range(1, n)]
    index = ReachabilityIndex([*edges, *((0, v) for v in range(1, n))])
    return _flickering(index, random.Random(0).sample(edges, len(edges)))


def _small_cycle(n, _):
    index = ReachabilityIndex([*((v // 4, v + 1) for v in range(n - 1)), (5, 0)])
    return _flickering(index, [(5, 0)])


CASES = {
    "a ledger with mode in gets an entry in a transaction": _transactions,
    "the same, and a watch is drained": partial(_transactions, is_watched=True),
    "one sharer adds an entry, and another reads a count": _sharer,
    "acyclic refuses add_edges of one edge": _refusal,
    "a subtree whose joins have gone is moved": _former_joins,
    "a vertex leaves a large cycle, or joins it": _followers,
    "a small cycle at the top of a tree opens or closes": _small_cycle,
}


def _recount(index):
    edges = np.array(index.edges())
    return median_seconds(partial(count_reachable, edges, mode=index.mode, workers=1))


def _times(step, steps):
    gc.disable()
    times = []
    for _ in range(steps):
        start = time.process_time()
        step()
        times.append(time.process_time() - start)
    return times


def _mean(case, n, scratch):
    index, step = case(n, scratch)

    def job():
        recount = _recount(index)
        _times(step, STEPS // 10)
        start = time.perf_counter()
        for _ in range(STEPS):
            step()
        return (time.perf_counter() - start) / STEPS, recount

    return job


def _ring(n):
    index = ReachabilityIndex([(v, (v + 1) % n) for v in range(n)])
    _, step = _flickering(index, [(n // 2, n // 2 + 1)])
    return lambda: max(_times(step, 10)) / _recount(index)


def _releases(graph, seed):
    edges = graph.array().tolist()
    index, rng = ReachabilityIndex(edges), random.Random(seed)

    def release():
        package = rng.choice(edges)[rng.random() < 0.2]
        dropped = [(package, old) for old in index.successors(package) if rng.random() < 0.1]
        with index.transaction():
            index.remove_edges(dropped)
            index.add_edge(package, rng.choice(edges)[1])

    def job():
        recount = _recount(index)
        return max(_times(release, min(2 * STEPS, len(edges)))) / recount

    return job
