"""Edits anywhere in a loaded graph. A *recount* is `count_reachable` on one thread."""

import random
import time
from functools import partial

import numpy as np
from contenders import checked, stream
from harness import duration, figure, isolated, median_seconds, row, seconds_of, table
from workloads import MODES, citations, pedigree, recursive_tree, scaled, streamed

from incremental_reach import ReachabilityIndex, count_reachable

EDITS = 2000
LARGEST_SUBTREES = 20
NEW_PAPERS = 500


def measure(settings):
    table(
        "Edits of a loaded graph, in recounts",
        *("graph", "mode", "edit", "a recount", "mean", "p99", "worst"),
    )
    for workload in streamed(settings):
        for mode in MODES:
            recount, times = isolated(None, _anywhere, workload, mode, settings.short_cap / 4)
            for edit, seconds in times.items():
                spread = np.mean(seconds), *np.percentile(seconds, [99, 100])
                row(workload.name, mode, edit, duration(recount), *_in(recount, *spread))
    moves(settings)
    batches(settings)
    restarts(settings)


def moves(settings):
    table(
        "Moving one of the largest subtrees",
        *("further edges", "mode", "order", "a move", "against a leaf's", "in recounts"),
    )
    n = scaled(settings, 1_000_000)
    for extra in (0, n // 1000):
        for mode in MODES:
            recount, times = isolated(None, _moves, n, extra, mode)
            for order, (large, leaf) in times.items():
                against = f"{figure(large / leaf)}x"
                row(extra, mode, order, duration(large), against, *_in(recount, large))


def batches(settings):
    table(f"The next {NEW_PAPERS} papers", "papers", "mode", "by", "time", "in recounts")
    n = scaled(settings, 200_000)
    for mode in MODES:
        recount, times = isolated(None, _batches, n, mode)
        for way, seconds in times.items():
            row(f"{n:,}", mode, way, duration(seconds), *_in(recount, seconds))


def restarts(settings):
    table(
        "The last generations of a pedigree",
        *("mode", "an edge, after a load", "in a stream from empty", "ratio"),
    )
    width = scaled(settings, 2000)
    for mode in MODES:
        loaded, grown = (isolated(None, _last_edges, width, mode, way) for way in (True, False))
        row(mode, duration(loaded), duration(grown), f"{figure(loaded / grown)}x")


def _in(recount, *seconds):
    return [f"{part / recount:.2g}" for part in seconds]


def _recount_seconds(edges, mode):
    return median_seconds(partial(count_reachable, edges, mode=mode, workers=1))


def _timed(index, update, *arguments):
    """Time an update and the reading of a count."""
    start = time.perf_counter()
    update(*arguments)
    index.count(arguments[0])
    return time.perf_counter() - start


def _anywhere(workload, mode, seconds):
    edges = workload.labelled()
    index = ReachabilityIndex(edges, mode=mode, workers=1)
    chosen = random.Random(0).sample(edges, min(EDITS, len(edges)))

    def job():
        times = {"remove a random edge": [], "put it back": []}
        deadline = time.perf_counter() + seconds
        for edge in chosen:
            times["remove a random edge"].append(_timed(index, index.remove_edge, *edge))
            times["put it back"].append(_timed(index, index.add_edge, *edge))
            if time.perf_counter() > deadline:
                break
        checked(index, mode)()
        return _recount_seconds(workload.array(), mode), times

    return job


def _moves(n, extra, mode):
    """Either mode counts what is under each vertex, so with "in" the edges point to the parents."""
    edges = recursive_tree(n, extra)
    parent = [-1, *edges[: n - 1, 0].tolist()]
    way = 1 if mode == "out" else -1
    index = ReachabilityIndex(edges[:, ::way], vertices=range(n), mode=mode, workers=1)
    sizes = index.counts_array()
    rng = random.Random(0)
    largest = np.argsort(-sizes)[1 : LARGEST_SUBTREES + 1].tolist()
    leaves = rng.sample(np.flatnonzero(sizes == 1).tolist(), LARGEST_SUBTREES)

    def move(vertex, to, removes_first):
        steps = [(index.remove_edge, parent[vertex]), (index.add_edge, to)]
        parent[vertex] = to
        steps = steps if removes_first else steps[::-1]
        return sum(_timed(index, update, *(end, vertex)[::way]) for update, end in steps)

    def there_and_back(vertex, removes_first):
        home, away = parent[vertex], rng.randrange(n)
        while index.reaches(*(vertex, away)[::way]) or index.has_edge(*(away, vertex)[::way]):
            away = rng.randrange(n)
        return (move(vertex, away, removes_first) + move(vertex, home, removes_first)) / 2

    def job():
        times = {}
        for vertex in [*largest, *leaves]:  # the first searches also map their scratch memory
            there_and_back(vertex, False)
        for order, removes_first in (("remove, then add", True), ("add, then remove", False)):
            pairs = [
                [there_and_back(vertex, removes_first) for vertex in pair]
                for pair in [*zip(largest, leaves, strict=True)] * 5
            ]
            times[order] = np.mean(pairs, axis=0).tolist()
        assert np.array_equal(index.counts_array(), sizes)
        return _recount_seconds(edges[:, ::way], mode), times

    return job


def _batches(n, mode):
    edges = citations(n + NEW_PAPERS)
    old, new = edges[edges[:, 0] < n], edges[edges[:, 0] >= n].tolist()
    built = ReachabilityIndex(old, mode=mode, workers=1)

    def in_a_transaction(index, edges):
        with index.transaction():
            for edge in edges:
                index.add_edge(*edge)

    def job():
        expected, times = count_reachable(edges, mode=mode), {}
        for name, way in ("add_edges", type(built).add_edges), ("a transaction", in_a_transaction):
            index = built.copy() if not times else built
            times[name] = seconds_of(way, index, new)
            assert index.counts() == dict(enumerate(expected.tolist()))
        return _recount_seconds(edges, mode), times

    return job


def _last_edges(width, mode, is_loaded):
    edges = pedigree(120, width).tolist()
    timed = 20 * width
    start = len(edges) - 2 * timed if is_loaded else 0

    def job():
        index = stream(ReachabilityIndex(edges[:start], mode=mode), edges[start:-timed])
        seconds = seconds_of(stream, index, edges[-timed:])
        checked(index, mode)()
        return seconds / timed

    return job
