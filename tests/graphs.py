"""Seeded graphs of several shapes."""

import random

DIAMOND = [("a", "b"), ("a", "c"), ("b", "d"), ("c", "d")]
DIAMOND_COUNTS = {"a": 4, "b": 2, "c": 2, "d": 1}


def random_dag(rng, n, degree=3):
    return [(v, rng.randrange(v)) for v in range(1, n) for _ in range(degree)]


def history(rng, n):
    """Deep and narrow, like commits."""
    return [
        (v, max(0, v - rng.choice([1, 1, 1, 2, 3, 40])))
        for v in range(1, n)
        for _ in range(rng.choice([1, 1, 2]))
    ]


def tangle(rng, n):
    """Enough edges in any direction for a large cycle to form."""
    return [(rng.randrange(n), rng.randrange(n)) for _ in range(8 * n // 5)]


def near_tree(rng, n):
    extra = [tuple(sorted(rng.sample(range(n), 2))) for _ in range(n // 20)]
    return [(rng.randrange(v), v) for v in range(1, n)] + extra


SHAPES = [random_dag, history, tangle, near_tree]


def diamonds(count):
    steps = [(0, 1), (0, 2), (1, 3), (2, 3)]
    return [(3 * i + s, 3 * i + t) for i in range(count) for s, t in steps]


def shuffled(items, seed):
    items = list(items)
    random.Random(seed).shuffle(items)
    return items


def ledger(rng, n, width=50, degree=2):
    """Each new vertex points to a few of those just before it."""
    recent = (range(max(0, v - width), v) for v in range(1, n))
    return [
        (earlier.stop, v)
        for earlier in recent
        for v in rng.sample(earlier, min(degree, len(earlier)))
    ]


def citations(rng, n):
    """Each paper cites some recent ones, and some that those cite."""
    cited = [[]]
    for v in range(1, n):
        recent = {max(0, v - 1 - int(rng.expovariate(4 / v))) for _ in range(5)}
        cited.append([*recent, *{rng.choice(cited[u]) for u in recent if cited[u]} - recent])
    return [(v, u) for v in range(n) for u in cited[v]]


def pedigree(rng, n, width=400):
    """Each has two parents in the generation before."""
    before = (range(v - v % width - width, v - v % width) for v in range(width, n))
    return [(v, u) for v, parents in enumerate(before, width) for u in rng.sample(parents, 2)]
