"""What each short cut is worth, on the workload that needs it most."""

import random

import numpy as np
import workloads
from contenders import checked, our_stream
from harness import compare, ratio, row, table
from workloads import scaled

from incremental_reach import ReachabilityIndex


def measure(settings):
    from incremental_reach.core.tuning import TUNING

    table("Short cuts", "short cut", "workload", "with it", "without", "worth")
    cases = _cases(settings)
    switches = {name.removeprefix("uses_") for name in dir(TUNING) if name.startswith("uses_")}
    if switches != set(cases):
        raise SystemExit(f"each short cut needs one workload: {switches ^ set(cases)}")
    for name, (what, work, graph, *arguments) in cases.items():
        jobs = {
            is_on: (settings.short_cap, _switched, name, is_on, work, graph, *arguments)
            for is_on in (True, False)
        }
        on, off = compare(settings, jobs).values()
        row(name.replace("_", " "), f"{graph.name}: {what}", on, off, ratio(off, on))


def _cases(settings):
    def graph(generator, n, *arguments, real=None):
        for workload in settings.workloads:
            if real is not None and real in workload.name:
                return workload
        edges = generator(scaled(settings, n), *arguments)
        return workloads.save(settings, f"{generator.__name__.replace('_', ' ')} of {n:,}", edges)

    git = graph(workloads.history, 80_000, real="git")
    network = graph(workloads.network, 20_000, real="Gnutella")
    packages = graph(workloads.packages, 40_000, real="debian")
    papers = graph(workloads.citations, 6000, real="arxiv")
    river = graph(workloads.recursive_tree, 100_000, 0, real="rhine")
    line = graph(linear_history, 100_000)
    tree = graph(workloads.recursive_tree, 200_000, 0)
    ledger = graph(workloads.ledger, 100_000)
    more_papers = graph(workloads.citations, 100_000)
    flicker = "random edges go and come back"
    return {
        "bridges": ("a stream, shuffled, with mode in", our_stream, river, "in", "shuffled"),
        "subtrees": ("the largest subtrees go and come back", _flicker, tree, 20, True),
        "remainders": (flicker, _flicker, network, 1000),
        "cuts": ("the most needed vertices go", _remove_hubs, packages),
        "held_sets": ("a stream with mode in", our_stream, ledger, "in"),
        "fence": ("a stream, newest first", our_stream, git, "out", "reversed"),
        "adjacent_moves": ("a stream with mode in", our_stream, line, "in"),
        "lending": (flicker, _flicker, network, 1000),
        "breakups": (flicker, _flicker, network, 1000),
        "rows": ("a stream", our_stream, papers),
        "passes": ("the last papers, after a load", _last_part, more_papers),
        "sweeps": ("a hundredth of the edges go at once", _remove_many, git),
    }


def linear_history(n):
    return workloads.ledger(n, 1, 1)


def _switched(name, is_on, work, *arguments):
    from incremental_reach.core.tuning import TUNING

    setattr(TUNING, f"uses_{name}", is_on)
    return work(*arguments)


def _flicker(graph, number, is_first=False):
    edges = graph.array().tolist()
    index = ReachabilityIndex(edges, workers=1)
    chosen = edges[:number] if is_first else random.Random(0).choices(edges, k=number)

    def work():
        for edge in chosen:
            index.remove_edge(*edge)
            index.add_edge(*edge)
        return index.counts_array

    return work


def _on_copies(index, update):
    """The copy is on the clock, which makes the short cut look a little less good."""

    def work():
        twin = index.copy()
        update(twin)
        return checked(twin, "out")

    return work


def _remove_hubs(graph):
    edges = graph.array()
    hubs = np.argsort(-np.bincount(edges[:, 1]))[:100].tolist()
    index = ReachabilityIndex(edges, workers=1)
    return _on_copies(index, lambda twin: [twin.remove_vertex(hub) for hub in hubs if hub in twin])


def _remove_many(graph):
    edges = graph.array().tolist()
    doomed = random.Random(0).sample(edges, len(edges) // 100)
    return _on_copies(ReachabilityIndex(edges, workers=1), lambda twin: twin.remove_edges(doomed))


def _last_part(graph):
    edges = graph.array().tolist()
    cut = len(edges) - len(edges) // 250
    index = ReachabilityIndex(edges[:cut], workers=1)
    return _on_copies(index, lambda twin: twin.add_edges(edges[cut:]))
