"""Streams whose reachable sets are large and scattered, which the index plays on rows of bits."""

import random

from contenders import checked, our_stream, stream
from harness import BASELINE, compare, in_turns, isolated, memory, ratio, row, table
from streams import table_of_peers
from workloads import citations, pedigree, save, scaled, streamed

from incremental_reach import ReachabilityIndex

EDGES_TO_A_REMOVAL = 100


def measure(settings):
    width = scaled(settings, 2000)
    n = scaled(settings, 50_000)
    real = [graph for graph in streamed(settings) if graph.name.startswith(("supreme", "arxiv"))]
    made = [
        save(settings, f"citations of {n:,}", citations(n)),
        save(settings, f"pedigree of 25 by {width:,}", pedigree(25, width)),
        save(settings, f"citations of {n // 2:,}, 30 references", citations(n // 2, 30)),
        save(settings, f"citations of {n // 2:,}, 3% forward", citations(n // 2, forward=0.03)),
    ]
    table_of_peers(settings, "Dense streams", made)
    _variations(settings, real[-1] if real else made[0])
    long_pedigree = save(settings, f"pedigree of 100 by {width:,}", pedigree(100, width))
    many = save(settings, f"citations of {8 * n // 5:,}", citations(8 * n // 5))
    _limits(
        settings, [(made[1], 256), (made[1], 32), (made[1], 0), (long_pedigree, 256), (many, 256)]
    )


def _variations(settings, graph):
    table(f"Variations on {graph.name}", "stream", "an edge", "against the first", "the baseline")
    streams = {
        "oldest first, out": (our_stream, graph),
        "oldest first, in": (our_stream, graph, "in"),
        "newest first, out": (our_stream, graph, "out", "reversed"),
        "newest first, in": (our_stream, graph, "in", "reversed"),
        "float weights": (_weighted, graph),
        "the second half, after a batch": (_after_a_batch, graph),
        f"a removal for every {EDGES_TO_A_REMOVAL} edges": (_with_removals, graph),
        "shuffled": (our_stream, graph, "out", "shuffled"),
    }
    results = in_turns(settings, {name: (settings.cap, *job) for name, job in streams.items()})
    first = results["oldest first, out"]
    for name, result in results.items():
        is_half = streams[name][0] is _after_a_batch
        result = result._replace(seconds=result.seconds * (1 + is_half))
        then = _baseline(settings, streams[name]) if name.startswith(("a removal", "shuf")) else ""
        row(name, result.each(graph.edges), ratio(result, first), then)


def _limits(settings, cases):
    table("The cache's limit", "graph", "limit, MiB", "an edge", "held, MiB", "the baseline")
    for graph, limit in cases:
        [result] = in_turns(settings, {"ours": (settings.cap, _limited, graph, limit)}).values()
        held = isolated(None, _held, graph, limit)
        if held > limit + 1:
            raise SystemExit(f"the cache held {held:.0f} MiB, past its limit of {limit}")
        then = _baseline(settings, (our_stream, graph)) if limit == 256 else ""
        row(graph.name, limit, result.each(graph.edges), f"{held:.0f}", then)


def _baseline(settings, job):
    if not settings.baseline:
        return ""
    return ratio(
        *compare(settings, dict.fromkeys(["now", BASELINE], (settings.cap, *job))).values()
    )


def _weighted(workload):
    edges, rng = workload.labelled(), random.Random(0)
    weights = {vertex: rng.random() for edge in edges for vertex in edge}
    return lambda: checked(stream(ReachabilityIndex(weights=weights), edges), "out")


def _after_a_batch(workload):
    edges = workload.labelled()
    built, rest = ReachabilityIndex(edges[: len(edges) // 2]), edges[len(edges) // 2 :]
    return lambda: checked(stream(built.copy(), rest), "out")


def _with_removals(workload):
    edges = workload.labelled()

    def work():
        index, rng = ReachabilityIndex(), random.Random(0)
        for start in range(0, len(edges), EDGES_TO_A_REMOVAL):
            stream(index, edges[start : start + EDGES_TO_A_REMOVAL])
            if index.has_edge(*(doomed := edges[rng.randrange(start + 1)])):
                index.remove_edge(*doomed)
        return checked(index, "out")

    return work


def _index_within(mebibytes):
    index = ReachabilityIndex()
    index.cache_limit = mebibytes << 20
    return index


def _limited(workload, mebibytes):
    edges = workload.labelled()
    return lambda: checked(stream(_index_within(mebibytes), edges), "out")


def _held(workload, mebibytes):
    """Return how far the process's size peaked above what it is once the cache is given back."""
    edges = workload.labelled()

    def job():
        index, peak = _index_within(mebibytes), 0
        for start in range(0, len(edges), 1000):
            stream(index, edges[start : start + 1000])
            peak = max(peak, memory("VmRSS"))
        index.cache_limit = 0
        return max(0, peak - memory("VmRSS")) / 1.048576

    return job
