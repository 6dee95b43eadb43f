"""Minima and maxima, against counts. A *recount* is `count_reachable` on one thread."""

import random
from functools import partial
from itertools import count

from harness import (
    duration,
    figure,
    in_turns,
    isolated,
    median_seconds,
    ratio,
    row,
    seconds_of,
    table,
)
from workloads import MODES, scaled, streamed

from incremental_reach import ReachabilityIndex, count_reachable

VALUED = 2000
EDITS = 1000
REMOVALS = 20


def measure(settings):
    table(
        f"Attributes: the first maximum in recounts, and an edit with {VALUED:,} values",
        *("graph", "mode", "first, few values", "first, all", "edit and maximum", "against count"),
    )
    for graph in streamed(settings):
        for mode in MODES:
            firsts = [isolated(None, _first, graph, mode, n) for n in (VALUED, graph.vertices)]
            edits = min(EDITS, 10**8 // (graph.edges * (100 if "history" in graph.name else 1)))
            jobs = {
                read: (settings.cap, _edits, graph, mode, edits, read) for read in (True, False)
            }
            ours, plain = in_turns(settings, jobs).values()
            row(graph.name, mode, *map(figure, firsts), ours.each(2 * edits), ratio(ours, plain))
    table("A hub whose least child is removed again and again", "children", "a removal and minimum")
    sizes = [max(scaled(settings, n), 10_000) for n in (30_000, 300_000)]
    results = in_turns(settings, {n: (settings.cap, _hub, n) for n in sizes})
    for n, result in results.items():
        row(f"{n:,}", f"{duration(result.seconds / REMOVALS)} ({ratio(result, results[sizes[0]])})")


def _valued(graph, mode, number):
    index, rng = ReachabilityIndex(graph.array(), mode=mode), random.Random(0)
    chosen = rng.sample(list(index), min(number, len(index)))
    index.add_attribute("x", {vertex: round(10 * rng.random(), 1) for vertex in chosen})
    return index


def _first(graph, mode, number):
    index = _valued(graph, mode, number)
    recount = partial(count_reachable, graph.array(), mode=mode, workers=1)

    def job():
        first = sorted(seconds_of(index.copy().maximum, 0, "x") for _ in range(3))[1]
        return first / median_seconds(recount)

    return job


def _edits(graph, mode, edits, reads_maximum):
    index = (
        _valued(graph, mode, VALUED)
        if reads_maximum
        else ReachabilityIndex(graph.array(), mode=mode)
    )
    read = (lambda v: index.maximum(v, "x")) if reads_maximum else (lambda v: index.count(v))
    read(0)
    chosen = random.Random(1).choices(graph.array().tolist(), k=edits)

    def work():
        for source, target in chosen:
            for update in (index.remove_edge, index.add_edge):
                update(source, target)
                read(source)
        return index.counts_array

    return work


def _hub(n):
    children = random.Random(0).sample(range(n), n)
    index = ReachabilityIndex(("hub", child) for child in children)
    index.add_attribute("x", {child: child for child in children})
    index.minimum("hub", "x")
    least = count()

    def work():
        for _ in range(REMOVALS):
            index.remove_edge("hub", gone := next(least))
            assert index.minimum("hub", "x") == gone + 1
        return [n]

    return work
