"""One update at a time, through the public class, with string labels."""

import random
import time
from itertools import product

import contenders
import numpy as np
import plots
from harness import (
    compare,
    duration,
    figure,
    in_turns,
    isolated,
    median_seconds,
    ratio,
    row,
    table,
)
from workloads import MODES, ORDERS, save, streamed

from incremental_reach import ReachabilityIndex, count_reachable

# With a cycle of this many vertices, big integers would take minutes over the whole graph.
LARGE_CYCLE = 1000
PREFIX = 30_000


def against_big_integers(settings):
    table(
        "Streams",
        *("graph", "an edge", "big integers", "speed-up", "peak MB", "theirs"),
        *("a peer's recount", "in updates", "against three look-ups"),
    )
    bars = {}
    for workload in streamed(settings):
        largest = np.bincount(count_reachable(workload.array()))[LARGE_CYCLE:].max(initial=0)
        if largest > LARGE_CYCLE and workload.edges > PREFIX:
            name = f"{workload.name}, first {PREFIX:,}"
            workload = save(settings, name, workload.array()[:PREFIX])
        peers = contenders.fast_peers(settings, workload)
        results = compare(
            settings,
            {
                "ours": (settings.cap, contenders.our_stream, workload),
                "theirs": (settings.cap, contenders.big_integer_stream, workload),
                **peers,
            },
        )
        ours, theirs = (results[name].each(workload.edges) for name in ("ours", "theirs"))
        jobs = (contenders.our_stream, contenders.look_ups)
        overhead = ratio(
            *in_turns(settings, {j: (settings.cap, j, workload) for j in jobs}).values()
        )
        recount = min(results[name] for name in peers)
        sizes = figure(ours.megabytes), "" if theirs.capped else figure(theirs.megabytes)
        against = recount, ratio(recount, ours), overhead
        row(workload.name, ours, theirs, ratio(theirs, ours), *sizes, *against)
        bars[workload.name] = {"incremental-reach": ours, "big integers": theirs}
    plots.bars(settings, "streams", "add_edge, then count: seconds an edge", bars)


def latencies(settings):
    table("Latency", "graph", "mode", "order", "mean", "p50", "p99", "worst", "in sweeps")
    for workload, mode, order in product(streamed(settings), MODES, ORDERS):
        runs = [isolated(settings.cap, _latencies, workload, mode, order)]
        if runs[0] is None:
            row(workload.name, mode, order, f"> {duration(settings.cap)} in all", *[""] * 4)
            continue
        for _ in range(settings.repeats - 1 if runs[0][0].sum() < settings.short_cap else 0):
            runs.append(isolated(None, _latencies, workload, mode, order))
        times, sweep = (np.median(part, axis=0) for part in zip(*runs, strict=True))
        worst = figure(times.max() / sweep)
        row(workload.name, mode, order, duration(times.mean()), *percentiles(times), worst)


def percentiles(times):
    return map(duration, np.percentile(times, [50, 99, 100]))


def sample(workload, size):
    """Return a built index, and some of its edges."""
    edges = workload.labelled()
    return ReachabilityIndex(edges), random.Random(0).sample(edges, min(size, len(edges)))


def _latencies(workload, mode, order):
    edges = workload.labelled(order)

    def job():
        index = ReachabilityIndex(mode=mode)
        times = np.empty(len(edges))
        for step, (source, target) in enumerate(edges):
            start = time.perf_counter()
            index.add_edge(source, target)
            index.count(source)
            times[step] = time.perf_counter() - start
        contenders.checked(index, mode)()
        return times, median_seconds(contenders.ours(workload, mode))

    return job
