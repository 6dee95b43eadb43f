"""Exclusive counts, on graphs too large for the state machine."""

import random
from collections import Counter

import networkx as nx
import pytest
from graphs import SHAPES, diamonds, ledger, shuffled
from internals import engine_of

from incremental_reach import COMPILED, ReachabilityIndex

pytestmark = pytest.mark.core


@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("shape", [*SHAPES, ledger])
def test_they_are_the_subtrees_of_networkxs_dominator_tree(shape, seed, mode):
    rng = random.Random(seed)
    edges = shuffled(shape(rng, 300) + [(rng.randrange(300), v) for v in range(0, 300, 30)], seed)
    index = ReachabilityIndex(edges, mode=mode)
    roots = rng.sample(list(index), 1 + seed)
    graph = nx.DiGraph(edges if mode == "out" else [edge[::-1] for edge in edges])
    graph.add_edges_from(("all", root) for root in roots)
    dominators = nx.immediate_dominators(graph, "all")
    expected = Counter()
    for vertex in dominators:
        while vertex != "all":
            expected[vertex] += 1
            vertex = dominators[vertex]
    assert index.exclusive_counts(roots) == expected


def test_a_long_path_with_edges_back_needs_no_recursion():
    n = 300_000 if COMPILED else 5000
    index = ReachabilityIndex([(v, v + 1) for v in range(n)] + [(n, v) for v in range(n)])
    assert index.exclusive_counts([0]) == {v: n + 1 - v for v in range(n + 1)}


def test_they_cost_what_the_roots_reach():
    index = ReachabilityIndex(diamonds(2000))
    assert index.exclusive_counts([5997]) == {5997: 4, 5998: 1, 5999: 1, 6000: 1}
    assert engine_of(index).condensation.work < 20
