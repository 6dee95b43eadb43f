"""Does the time an edge depend on which way a graph grows, or on how large it has grown?"""

import random
import time
from functools import partial
from itertools import count, islice, product

import numpy as np
from contenders import checked, our_stream, stream
from harness import duration, figure, in_turns, isolated, memory, ratio, row, table
from scale import memory_of
from workloads import MODES, by_generation, interleaved, ledger, save, scaled, streamed

from incremental_reach import ReachabilityIndex

DIRECTIONS = list(product(("file", "reversed"), MODES))
SLIDES = 50_000
QUESTIONS = {
    "top(10)": lambda index: partial(index.top, 10),
    "watch(5000).drain()": lambda index: index.watch(5000).drain,
    "rank": lambda index: partial(index.rank, len(index) // 2),
}


def by_direction(settings):
    _directions(settings, "Directions", streamed(settings))


def by_shape(settings):
    n = scaled(settings, 200_000)
    shapes = {
        f"ledger of {n:,}": ledger(n),
        "ledger, 1 of the 5 before": ledger(n, 5, 1),
        "ledger, 5 of the 20 before": ledger(n // 2, 20, 5),
        "ledger, 2 of the 500 before": ledger(n // 4, 500),
        "two ledgers by turns": interleaved(ledger(n // 2)),
    }
    for workload in streamed(settings):
        if "history" in workload.name:
            shapes[f"{workload.name}, by generation"] = by_generation(workload.array())
            shapes[f"{workload.name}, two by turns"] = interleaved(workload.array())
    _directions(settings, "Shapes", [save(settings, *shape) for shape in shapes.items()])


def by_size(settings):
    table("Ledgers, large against small", "work", "mode", "small", "large", "ratio")
    slides = scaled(settings, SLIDES)
    sizes = [scaled(settings, n) for n in (5000, 200_000)]
    for mode in MODES:
        jobs = {n: (settings.cap, _window, n, slides, mode) for n in sizes}
        small, large = (result.each(slides) for result in in_turns(settings, jobs).values())
        work = f"a vertex through a window of {sizes[0]:,} or {sizes[1]:,}"
        row(work, mode, small, large, ratio(large, small))
    graphs = [save(settings, n, ledger(n)) for n in (sizes[1] // 10, sizes[1])]
    for question in QUESTIONS:
        results = in_turns(settings, {g: (settings.cap, _asking, g, question) for g in graphs})
        small, large = (results[graph].each(_asked_edges(graph)) for graph in graphs)
        work = f"an edge and {question}, at {graphs[0].name:,} or {graphs[1].name:,}"
        row(work, "in", small, large, ratio(large, small))

    table("A ledger as it grows, with mode in", "vertices", "an edge", "process MB")
    for cells in isolated(None, _growing, scaled(settings, 1_000_000)):
        row(*cells)
    # These use every held set, which is the most memory that a stream can take.
    four = save(settings, "four", interleaved(interleaved(ledger(sizes[1] // 4))))
    print(f"\nFour ledgers grown by turns, as under Scale: {memory_of(_held, four)}")


def _directions(settings, title, graphs):
    table(f"{title}: time an edge", "graph", *(", ".join(way) for way in DIRECTIONS))
    for graph in graphs:
        jobs = {way: (settings.cap, our_stream, graph, way[1], way[0]) for way in DIRECTIONS}
        first, *others = (result.each(graph.edges) for result in in_turns(settings, jobs).values())
        row(graph.name, first, *(f"{other} ({ratio(other, first)})" for other in others))


def _window(width, slides, mode):
    """Each call slides on from where the last one stopped."""
    edges = ledger(width + slides)
    index = ReachabilityIndex(edges[: 2 * (width - 1)], mode=mode)
    distances = (edges[:, 0] - edges[:, 1]).reshape(-1, 2)[width - 1 :].tolist()
    starts = count(width, slides)

    def work():
        for new, behind in enumerate(distances, next(starts)):
            for distance in behind:
                index.add_edge(new, new - distance)
                index.count(new)
            index.remove_vertex(new - width)
        return checked(index, mode)

    return work


def _asked_edges(workload):
    return min(1000, workload.edges // 2)


def _asking(workload, question):
    """Each call grows the ledger on from where the last one stopped."""
    index = ReachabilityIndex(workload.array(), mode="in")
    rng, vertices = random.Random(0), count(workload.vertices)
    ask = QUESTIONS[question](index)

    def work():
        for new in islice(vertices, _asked_edges(workload) // 2):
            for distance in rng.sample(range(1, 51), 2):
                index.add_edge(new, new - distance)
                ask()
        return checked(index, "in")

    work()  # the first answer sorts all, and the first lift gathers its set
    return work


def _growing(step):
    edges = ledger(5 * step + 1)

    def job():
        index, rows = ReachabilityIndex(mode="in"), []
        for part in np.split(edges, 5):
            pairs = zip(*part.T.tolist(), strict=True)
            start = time.perf_counter()
            stream(index, pairs)
            each = (time.perf_counter() - start) / len(part)
            rows.append((f"to {len(index) - 1:,}", duration(each), figure(memory("VmRSS"))))
        checked(index, "in")()
        return rows

    return job


def _held(workload):
    edges = workload.array().tolist()
    return lambda: stream(ReachabilityIndex(mode="in"), edges).counts_array
