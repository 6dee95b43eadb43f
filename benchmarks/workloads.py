"""The graphs, each saved once as an integer array for the measuring processes to load."""

import random
from pathlib import Path
from typing import NamedTuple

import numpy as np

from incremental_reach import ReachabilityIndex

NOT_EDGES = ("README", "expected", "weights")
ORDERS = ("file", "reversed", "shuffled")
MODES = ("out", "in")


class Workload(NamedTuple):
    name: str
    path: Path
    vertices: int
    edges: int
    streamed: bool

    def array(self):
        """The edges, with vertices numbered as they first appear."""
        return np.load(self.path)

    def labelled(self, order="file"):
        """The edges as a reader would give them: a new string for each end."""
        edges = self.array().tolist()
        if order == "reversed":
            edges.reverse()
        elif order == "shuffled":
            random.Random(0).shuffle(edges)
        return [(label(s), label(t)) for s, t in edges]


def label(vertex):
    return f"v{vertex:08}"


def recursive_tree(n, extra):
    """Each vertex under a random earlier one, then `extra` edges from earlier to later."""
    rng = np.random.default_rng(0)
    children = np.arange(1, n)
    later = rng.integers(1, n, extra)
    targets = np.concatenate([children, later])
    return np.stack([rng.integers(0, targets), targets], axis=1)


def random_dag(n, degree=5):
    sources = np.repeat(np.arange(1, n), degree)
    return np.stack([sources, np.random.default_rng(0).integers(0, sources)], axis=1)


def history(n):
    """A trunk that merges short branches, forked from somewhere behind."""
    rng = np.random.default_rng(0)
    edges, trunk, commit = [], [0], 1
    while commit < n:
        tip = trunk[-min(len(trunk), int(rng.geometric(0.02)))]
        for _ in range(rng.geometric(0.3)):
            edges.append((commit, tip))
            tip, commit = commit, commit + 1
        edges += [(commit, trunk[-1]), (commit, tip)]
        trunk.append(commit)
        commit += 1
    return np.array(edges)


def ledger(n, width=50, degree=2):
    """Each vertex points to some random ones of the `width` before it."""
    sources = np.repeat(np.arange(1, n), degree)
    targets = np.random.default_rng(0).integers(np.maximum(sources - width, 0), sources)
    return np.stack([sources, targets], axis=1)


def citations(n, references=10, forward=0):
    """Half of a paper's references are recent papers, and half are copied from those it cites.

    A share of them may point `forward` in time instead.
    """
    rng, cited, edges = random.Random(1), [[]], []
    for v in range(1, n):
        mine = set()
        for _ in range(references):
            if mine and rng.random() < 0.5 and (theirs := cited[rng.choice(list(mine))]):
                mine.add(rng.choice(theirs))
            else:
                mine.add(max(0, v - 1 - int(rng.expovariate(4 / v))) if v > 4 else 0)
        cited.append(list(mine))
        edges += [(v, u) for u in mine]
    edges, rng = np.array(edges), np.random.default_rng(0)
    early = rng.random(len(edges)) < forward
    edges[early, 1] = edges[early, 0] + rng.integers(1, 200, early.sum())
    return edges


def pedigree(generations, width):
    """Each has two random parents in the generation before."""
    rng = random.Random(1)
    return np.array(
        [
            (child, child - child % width - width + parent)
            for child in range(width, generations * width)
            for parent in rng.sample(range(width), 2)
        ]
    )


def interleaved(edges):
    """Two copies of a graph that grow by turns."""
    return np.stack([edges, edges + edges.max() + 1], axis=1).reshape(-1, 2)


def by_generation(edges):
    """A history, oldest first, with its branches growing side by side as in date order."""
    generation = [0] * (edges.max() + 1)
    for child, parent in edges.tolist():
        generation[child] = max(generation[child], generation[parent] + 1)
    return edges[np.lexsort((edges[:, 0], np.take(generation, edges[:, 0])))]


def packages(n):
    """Dependencies on earlier packages, with a few that nearly everything needs."""
    rng = np.random.default_rng(0)
    sources = np.repeat(rng.permutation(np.arange(1, n)), 4)
    return np.stack([sources, (sources ** rng.random(len(sources))).astype(int) - 1], axis=1)


def network(n):
    """A quarter of the hosts each link to ten others, which makes one large cycle."""
    rng = np.random.default_rng(0)
    sources = np.repeat(np.arange(0, n, 4), 10)
    return np.stack([sources, rng.integers(0, n, len(sources))], axis=1)


def scaled(settings, n):
    return max(100, int(n * settings.size))


def prepare(settings):
    if settings.graphs:
        graphs = dict(_read(settings.graphs))
    else:
        graphs = {
            "near-tree": recursive_tree(scaled(settings, 80_000), scaled(settings, 2000)),
            "history": history(scaled(settings, 30_000)),
            "packages": packages(scaled(settings, 40_000)),
            "network": network(scaled(settings, 20_000)),
        }
    found = [save(settings, name, edges) for name, edges in graphs.items()]
    dense = save(settings, "random DAG", random_dag(scaled(settings, 200_000)))
    return [*found, dense._replace(streamed=False)]


def streamed(settings):
    return [workload for workload in settings.workloads if workload.streamed]


def save(settings, name, edges):
    path = settings.scratch / f"{name}.npy"
    _, first, inverse = np.unique(edges, return_index=True, return_inverse=True)
    np.save(path, np.argsort(np.argsort(first))[inverse].reshape(-1, 2))
    return Workload(name, path, len(first), len(edges), True)


def write_csv(settings, workload):
    path = settings.scratch / "edges.csv"
    np.savetxt(path, workload.array(), "v%d,v%d", header="source,target", comments="")
    return path


def large_tree(settings):
    n = scaled(settings, 1_000_000)
    return save(settings, f"near-tree of {n:,}", recursive_tree(n, n // 100))


def _read(folder):
    for path in sorted(folder.iterdir()):
        if not any(word in path.name for word in NOT_EDGES):
            index = ReachabilityIndex.from_file(path)
            ids = {vertex: i for i, vertex in enumerate(index)}
            # A new index lists its edges in the order of the file.
            yield path.name.split(".")[0], np.array([(ids[s], ids[t]) for s, t in index.edges()])
