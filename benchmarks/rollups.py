"""Roll-ups against a plain loop, a view against a second index, and decimals against cents."""

import random
from decimal import Decimal
from itertools import count

import numpy as np
from harness import compare, in_turns, ratio, row, table
from workloads import scaled, streamed

from incremental_reach import ReachabilityIndex

LEVELS = 6
CHANGES = 50


def measure(settings):
    table("Roll-ups, views and decimals", "work", "time", "against", "as a multiple of that")
    parts = LEVELS * scaled(settings, 30_000)
    jobs = {job: (settings.cap, job, parts) for job in (_first_rollups, _plain_loop)}
    first, loop = compare(settings, jobs).values()
    row(f"the first rollups of {parts:,} parts", first, "a loop on NetworkX", ratio(first, loop))
    [change] = in_turns(settings, {"ours": (settings.cap, _price_changes, parts)}).values()
    change = change.each(CHANGES)
    row("a price changes, and a rollup is read", change, "that loop", _share(change, loop))
    small, large = scaled(settings, 30_000), scaled(settings, 300_000)
    hubs = in_turns(settings, {n: (settings.cap, _under_a_hub, n) for n in (small, large)})
    against = f"a hub of {small:,}", ratio(hubs[large], hubs[small])
    row(f"the same under a hub of {large:,}", hubs[large].each(CHANGES), *against)

    graph = max(streamed(settings), key=lambda graph: "debian" in graph.name)
    for work, job, other, other_job in [
        ("with a count from a view too", _with_a_view, "two indexes", _with_two_indexes),
        ("with totals of decimals", _in_decimals, "integer cents", _in_cents),
    ]:
        jobs = {each: (settings.cap, each, graph) for each in (job, other_job)}
        ours, theirs = compare(settings, jobs).values()
        row(f"{graph.name}: a stream {work}", ours.each(graph.edges), other, ratio(ours, theirs))


def _share(one, other):
    return f"{one.seconds / other.seconds:.2g}x"


def _bill(parts):
    """Each part above the lowest level takes one to four each of four parts of the next."""
    rng, width = random.Random(0), parts // LEVELS
    quantities = {
        (part, (part // width + 1) * width + below): rng.randint(1, 4)
        for part in range(parts - width)
        for below in rng.sample(range(width), 4)
    }
    return quantities, {part: rng.randint(1, 999) for part in range(parts)}


def _index_of(quantities, prices):
    return ReachabilityIndex(
        list(quantities), quantities=list(quantities.values()), vertices=prices, weights=prices
    )


def _first_rollups(parts):
    """An index rolls up only once, so each run takes one of those that were made beforehand."""
    index = _index_of(*_bill(parts))
    fresh = [index.copy() for _ in range(8)]

    def work():
        rollups = (fresh.pop() if fresh else index.copy()).rollups()
        return lambda: list(rollups.values())

    return work


def _plain_loop(parts):
    import networkx

    quantities, prices = _bill(parts)
    graph = networkx.DiGraph()
    graph.add_nodes_from(prices)
    graph.add_weighted_edges_from((*edge, quantity) for edge, quantity in quantities.items())

    def work():
        costs = {}
        for part in reversed(list(networkx.topological_sort(graph))):
            below = sum(edge["weight"] * costs[other] for other, edge in graph[part].items())
            costs[part] = prices[part] + below
        return lambda: [costs[part] for part in prices]

    return work


def _price_changes(parts):
    index = _index_of(*_bill(parts))
    products = range(parts // LEVELS)
    return _changes(index, [(top, max(index.descendants(top))) for top in products[:1000]])


def _under_a_hub(children):
    edges = {(-1, child): 2 for child in range(children)}
    index = _index_of(edges, dict.fromkeys(range(-1, children), 5))
    return _changes(index, list(edges))


def _changes(index, pairs):
    """Change the price of a part, and read the roll-up of a product that has it."""
    index.rollups()
    rng, prices = random.Random(0), count(1000)

    def work():
        for product, part in rng.choices(pairs, k=CHANGES):
            index.set_weight(part, next(prices))
            index.rollup(product)
        return [0]

    return work


def _with_a_view(graph):
    edges = graph.labelled()

    def work():
        index = ReachabilityIndex()
        view = index.view("in")
        for source, target in edges:
            index.add_edge(source, target)
            index.count(source)
            view.count(target)
        return lambda: np.concatenate([index.counts_array(), view.counts_array()])

    return work


def _with_two_indexes(graph):
    edges = graph.labelled()

    def work():
        index, other = ReachabilityIndex(), ReachabilityIndex(mode="in")
        for source, target in edges:
            index.add_edge(source, target)
            other.add_edge(source, target)
            index.count(source)
            other.count(target)
        return lambda: np.concatenate([index.counts_array(), other.counts_array()])

    return work


def _in_cents(graph, unit=1):
    edges, rng = graph.labelled(), random.Random(0)
    weights = {vertex: rng.randrange(10**6) * unit for edge in edges for vertex in edge}

    def work():
        index = ReachabilityIndex(weights=weights)
        for source, target in edges:
            index.add_edge(source, target)
            index.total(source)
        return lambda: [int(total / unit) for total in index.totals().values()]

    return work


def _in_decimals(graph):
    return _in_cents(graph, Decimal("0.01"))
