"""What the features beyond a count cost."""

from importlib.util import find_spec

import contenders
import numpy as np
from contenders import checked, look_ups, stream
from harness import compare, in_turns, ratio, row, table
from workloads import label, streamed

from incremental_reach import ReachabilityIndex, count_reachable

EDGES_TO_A_DRAIN = 10_000


def of_a_stream(settings):
    table(
        "Extras, each against the same without it",
        *("graph", "a stream against a dictionary loop", "top(10)", "the feed"),
        *("8 measures against 1", "float weights in batch"),
    )
    for workload in streamed(settings):
        jobs = {
            "loop": (look_ups,),
            "stream": (contenders.our_stream,),
            "top": (_with_top,),
            "feed": (_with_feed,),
            "one": (_with_measures, 1),
            "eight": (_with_measures, 8),
            "batch": (contenders.ours,),
            "floats": (_with_floats,),
        }
        times = in_turns(
            settings,
            {name: (settings.cap, job, workload, *more) for name, (job, *more) in jobs.items()},
        )
        pairs = ["stream/loop", "top/stream", "feed/stream", "eight/one", "floats/batch"]
        row(workload.name, *(ratio(*map(times.get, pair.split("/"))) for pair in pairs))


def exclusive_counts(settings):
    title = "Exclusive counts, from all sources"
    _against_igraph(settings, title, "dominator", _exclusive_counts, _igraph_dominators)


def within_three_steps(settings):
    title = "Counts within three steps"
    _against_igraph(settings, title, "neighborhood_size", _counts_within, _igraph_neighbourhoods)


def _against_igraph(settings, title, function, ours, theirs):
    if not find_spec("igraph"):
        return
    table(title, "graph", "ours", f"igraph's {function}", "speed-up")
    for workload in streamed(settings):
        jobs = {"ours": (settings.cap, ours, workload), "igraph": (settings.cap, theirs, workload)}
        results = compare(settings, jobs)
        row(workload.name, *results.values(), ratio(results["igraph"], results["ours"]))


def _counts_within(workload):
    index = ReachabilityIndex(workload.labelled())

    def work():
        counts = index.counts_within(3)
        return lambda: [counts.get(label(vertex), 1) for vertex in range(workload.vertices)]

    return work


def _igraph_neighbourhoods(workload):
    import igraph

    graph = igraph.Graph(workload.vertices, workload.array().tolist(), directed=True)
    return lambda: graph.neighborhood_size(order=3, mode="out")


def _with_top(workload):
    edges = workload.labelled()

    def work():
        index = ReachabilityIndex()
        for source, target in edges:
            index.add_edge(source, target)
            index.count(source)
            index.top(10)
        return checked(index, "out")

    return work


def _with_feed(workload):
    edges = workload.labelled()

    def work():
        index = ReachabilityIndex()
        for start in range(0, len(edges), EDGES_TO_A_DRAIN):
            stream(index, edges[start : start + EDGES_TO_A_DRAIN]).drain_changes()
        return checked(index, "out")

    return work


def _with_measures(workload, measures):
    edges = workload.labelled()

    def work():
        index = ReachabilityIndex()
        for number in range(measures):
            index.add_measure(str(number), default=number + 2)
        return checked(stream(index, edges), "out")

    return work


def _with_floats(workload):
    edges = workload.array()
    weights = np.random.default_rng(0).random(workload.vertices)
    return lambda: count_reachable(edges, weights=weights)


def _sources(workload):
    return np.setdiff1d(np.arange(workload.vertices), workload.array()[:, 1]).tolist()


def _exclusive_counts(workload):
    index, roots = ReachabilityIndex(workload.labelled()), list(map(label, _sources(workload)))

    def work():
        counts = index.exclusive_counts(roots)
        return lambda: [counts.get(label(vertex), 0) for vertex in range(workload.vertices)]

    return work


def _igraph_dominators(workload):
    """Only the tree is timed. Its subtrees are counted off the clock, to compare the answers."""
    import igraph

    top = workload.vertices
    edges = workload.array().tolist() + [(top, root) for root in _sources(workload)]
    graph = igraph.Graph(top + 1, edges, directed=True)

    def subtree_sizes(parents):
        sizes = [int(parent == parent) for parent in parents]  # NaN where it is not reached
        for vertex in reversed(graph.bfs(top)[0][1:]):
            sizes[parents[vertex]] += sizes[vertex]
        return sizes[:top]

    def work():
        parents = graph.dominator(top)
        return lambda: subtree_sizes(parents)

    return work
