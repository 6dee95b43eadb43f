"""The same edits, made in each way of calling. A test counts their work, and a benchmark times it.

An *event* is a pair of lists: the edges that go, and the edges that come.
"""

import random
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import groupby
from operator import itemgetter

from graphs import citations, history, ledger, pedigree

from incremental_reach import ReachabilityIndex


def tree(rng, n):
    return [(v, rng.randrange(v)) for v in range(1, n)]


def packages(rng, n):
    """A few are needed by nearly all."""
    return [(v, int(v ** rng.random()) - 1) for v in range(2, n) for _ in range(4)]


def large_cycle(rng, n):
    """Half of the newcomers get an edge back, so that one component takes in most of them."""
    pairs = [[(v, rng.randrange(v)), (rng.randrange(v), v)] for v in range(1, n)]
    return [edge for pair in pairs for edge in pair[: rng.choice([1, 2])] + pair[:1]]


SHAPES = {
    "tree": tree,
    "ledger": partial(ledger, width=12, degree=3),
    "history": history,
    "packages": packages,
    "citations": citations,
    "pedigree": lambda rng, n: pedigree(rng, n, n // 20),
    "large cycle": large_cycle,
}
READS = {
    "count": lambda index: partial(index.count, 0),
    "top": lambda index: partial(index.top, 10),
    "watch": lambda index: index.watch(100).drain,
}


def growth(shape, n, events):
    """Return the edges to start with, and an event for each further vertex."""
    edges = dict.fromkeys(SHAPES[shape](random.Random(0), n + events))
    by_vertex = [([], list(group)) for _, group in groupby(edges, max)]
    return [edge for _, added in by_vertex[:-events] for edge in added], by_vertex[-events:]


def rewiring(shape, n, events):
    """Each event removes a random edge, and puts back one that was missing at the start."""
    edges = list(dict.fromkeys(SHAPES[shape](random.Random(0), n)))
    chosen = random.Random(1).sample(edges, 2 * events)
    missing = set(chosen[:events])
    pairs = zip(chosen[events:], chosen[:events], strict=True)
    return [edge for edge in edges if edge not in missing], [([old], [new]) for old, new in pairs]


def singly(index, events):
    for removed, added in events:
        for edge in removed:
            index.remove_edge(*edge)
        for edge in added:
            index.add_edge(*edge)


def in_a_transaction(index, events):
    with index.transaction():
        singly(index, events)


def in_bulk(index, events):
    removed, added = (
        [edge for edges in map(itemgetter(i), events) for edge in edges] for i in (0, 1)
    )
    if removed:
        index.remove_edges(removed)
    index.add_edges(added)


def by_a_sharer(index, events):
    """Another sharer has made the edits, and the next read catches up on them."""


WAYS = {"transaction": in_a_transaction, "add_edges": in_bulk, "sharer": by_a_sharer}


def grouped(events, size):
    return [events[start : start + size] for start in range(0, len(events), size)]


@contextmanager
def started(edges, mode, is_streamed, path=None):
    """Yield an index of these edges and, given a path, another that shares that file with it."""
    with ExitStack() as stack:
        index = ReachabilityIndex([] if is_streamed else edges, mode=mode, workers=1)
        if path:
            index.save(path)
            index = stack.enter_context(ReachabilityIndex.open(path, shared=True, sync=False))
        # Only an index from a file has no spare room, and making it is no part of a way's cost.
        index.add_edge(-1, -2)
        if is_streamed:
            with index.transaction():
                for edge in edges:
                    index.add_edge(*edge)
                    index.count(edge[0])
        writer = None
        if path:
            writer = stack.enter_context(ReachabilityIndex.open(path, shared=True, sync=False))
        yield index, writer
