"""Each contender prepares its own graph off the clock, and returns the work to time."""

import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from harness import use_every_core

from incremental_reach import ReachabilityIndex, count_reachable


def ours(workload, mode="out", method="auto"):
    edges = workload.array()
    return lambda: count_reachable(edges, mode=mode, method=method)


def igraph(workload):
    import igraph

    graph = igraph.Graph(workload.vertices, workload.array().tolist(), directed=True)
    return lambda: graph.neighborhood_size(order=workload.vertices, mode="out")


def networkit(workload):
    use_every_core()
    import networkit

    graph = networkit.Graph(workload.vertices, directed=True)
    for source, target in workload.array().tolist():
        graph.addEdge(source, target)

    def work():
        solver = networkit.reachability.ReachableNodes(graph, exact=True)
        solver.run()
        return lambda: [solver.numberOfReachableNodes(v) for v in range(workload.vertices)]

    return work


def networkx(workload):
    import networkx

    graph = networkx.DiGraph(workload.array().tolist())
    return lambda: [len(networkx.descendants(graph, v)) + 1 for v in range(workload.vertices)]


def paper(workload):
    """The literal algorithm that the tests use as an oracle, on a condensation made beforehand."""
    import networkx

    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from paper import solve_dag

    dag = networkx.condensation(networkx.DiGraph(workload.array().tolist()))
    edges = list(dag.edges)
    sizes = {component: len(members) for component, members in dag.nodes(data="members")}

    def work():
        sums = solve_dag(edges, sizes)
        return lambda: [sums[dag.graph["mapping"][v]] for v in range(workload.vertices)]

    return work


def fast_peers(settings, workload):
    peers = {"igraph": igraph, "networkit": networkit}
    found = {name: (settings.cap, job, workload) for name, job in peers.items() if find_spec(name)}
    return found or sys.exit("install igraph or networkit: pip install '.[bench]'")


def our_stream(workload, mode="out", order="file"):
    edges = workload.labelled(order)
    return lambda: checked(stream(ReachabilityIndex(mode=mode), edges), mode)


def stream(index, edges):
    for source, target in edges:
        index.add_edge(source, target)
        index.count(source)
    return index


def checked(index, mode):
    """Return a function that gives the index's counts, if they are those of a fresh build."""

    def counts():
        fresh = ReachabilityIndex(index.edges(), vertices=index, mode=mode)
        assert np.array_equal(index.counts_array(), fresh.counts_array())
        return index.counts_array()

    return counts


def look_ups(workload):
    """The least that any index on labels must do: number both ends, and find the source again."""
    edges = workload.labelled()

    def work():
        ids = {}
        for source, target in edges:
            ids.setdefault(source, len(ids))
            ids.setdefault(target, len(ids))
            ids[source]
        return lambda: list(ids.values())

    return work


def big_integer_stream(workload, mode="out", order="file"):
    """Each reachable set as one integer, OR-ed up through the predecessors."""
    edges = _as_counted(workload, mode, order)

    def work():
        sets, predecessors = {}, {}
        for edge, (source, target) in edges:
            for vertex in edge:
                if vertex not in sets:
                    sets[vertex] = 1 << len(sets)
                    predecessors[vertex] = []
            predecessors[target].append(source)
            gained = sets[target]
            stack = [source]
            while stack:
                vertex = stack.pop()
                old = sets[vertex]
                new = old | gained
                if new != old:
                    sets[vertex] = new
                    stack += predecessors[vertex]
            sets[edge[0]].bit_count()
        return lambda: [bits.bit_count() for bits in sets.values()]

    return work


def set_stream(workload, mode="out", order="file"):
    return _stream_on(set, _as_counted(workload, mode, order))


def roaring_stream(workload, mode="out", order="file"):
    from pyroaring import BitMap

    return _stream_on(BitMap, _as_counted(workload, mode, order))


STREAM_PEERS = {"big integers": big_integer_stream, "sets": set_stream, "pyroaring": roaring_stream}


def _stream_on(new_set, edges):
    """Each vertex has a set of its own, and passes what it has gained on to its predecessors."""

    def work():
        sets, predecessors = {}, {}
        for edge, (source, target) in edges:
            for vertex in edge:
                if vertex not in sets:
                    sets[vertex] = new_set([len(sets)])
                    predecessors[vertex] = []
            predecessors[target].append(source)
            stack = [(source, sets[target])]
            while stack:
                vertex, offered = stack.pop()
                if gained := offered - sets[vertex]:
                    sets[vertex] |= gained
                    stack += [(above, gained) for above in predecessors[vertex]]
            len(sets[edge[0]])
        return lambda: list(map(len, sets.values()))

    return work


def _as_counted(workload, mode, order):
    """Return each edge as it is given, and in the direction that the mode counts."""
    return [(edge, edge if mode == "out" else edge[::-1]) for edge in workload.labelled(order)]
