"""One update at a time, through the public class, with string labels."""

import random
import time
from functools import partial
from itertools import product

import contenders
import numpy as np
import plots
from harness import (
    compare,
    duration,
    figure,
    isolated,
    median_seconds,
    ratio,
    row,
    table,
)
from workloads import MODES, ORDERS, save, streamed

from incremental_reach import ReachabilityIndex, count_reachable

# With a cycle of this many vertices, the peers would take minutes over the whole graph.
LARGE_CYCLE = 1000
PREFIX = 30_000


def against_peers(settings):
    graphs = list(map(partial(_within_reach_of_peers, settings), streamed(settings)))
    plots.bars(
        settings,
        "streams",
        "add_edge, then count: seconds an edge",
        table_of_peers(settings, "Streams in file order", graphs),
    )


def shuffled(settings):
    graphs = list(map(partial(_within_reach_of_peers, settings), streamed(settings)))
    table_of_peers(settings, "Shuffled streams", graphs, "shuffled")


def table_of_peers(settings, title, graphs, order="file"):
    """Print our time beside that of the fastest peer, and return both by graph."""
    table(title, "graph", "an edge", "the fastest peer", "speed-up", "peak MB", "the peer's")
    times = {}
    for graph in graphs:
        jobs = {"ours": contenders.our_stream, **contenders.STREAM_PEERS}
        results = compare(
            settings, {name: (settings.cap, job, graph, "out", order) for name, job in jobs.items()}
        )
        peer = min(contenders.STREAM_PEERS, key=results.get)
        ours, theirs = (results[name].each(graph.edges) for name in ("ours", peer))
        sizes = ["" if result.capped else figure(result.megabytes) for result in (ours, theirs)]
        row(graph.name, ours, "" if theirs.capped else peer, ratio(theirs, ours), *sizes)
        times[graph.name] = {"incremental-reach": ours, "the fastest peer": theirs}
    return times


def _within_reach_of_peers(settings, graph):
    largest = np.bincount(count_reachable(graph.array()))[LARGE_CYCLE:].max(initial=0)
    if largest > LARGE_CYCLE and graph.edges > PREFIX:
        return save(settings, f"{graph.name}, first {PREFIX:,}", graph.array()[:PREFIX])
    return graph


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
