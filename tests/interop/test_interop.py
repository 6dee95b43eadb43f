import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx
from graphs import DIAMOND
from scipy import sparse

from incremental_reach import InputError, ReachabilityIndex, count_reachable


@pytest.fixture
def graph():
    return nx.gnm_random_graph(60, 80, seed=1, directed=True)


def counts_of(graph):
    return {vertex: len(nx.descendants(graph, vertex)) + 1 for vertex in graph}


def test_networkx_both_ways(graph):
    assert nx.number_of_isolates(graph) > 0
    index = ReachabilityIndex.from_networkx(graph)
    assert list(index.counts().items()) == list(counts_of(graph).items())
    assert nx.utils.graphs_equal(index.to_networkx(), graph)


def test_networkx_weights_and_options():
    graph = nx.MultiDiGraph(DIAMOND * 2)
    graph.add_nodes_from([("a", {"size": 10}), ("lone", {"size": 0.5})])
    index = ReachabilityIndex.from_networkx(graph, weight="size", default_weight=0, mode="in")
    assert index.totals() == {"a": 10, "b": 10, "c": 10, "d": 10, "lone": 0.5}
    back = index.to_networkx(weight="size")
    assert dict(back.nodes(data="size")) == {"a": 10, "b": 0, "c": 0, "d": 0, "lone": 0.5}
    assert set(back.edges) == set(DIAMOND)


def test_networkx_mistakes_get_a_remedy():
    with pytest.raises(InputError, match="to_directed"):
        ReachabilityIndex.from_networkx(nx.Graph(DIAMOND))
    with pytest.raises(InputError, match="'size'"):
        ReachabilityIndex.from_networkx(nx.DiGraph(DIAMOND), weight="size")
    with pytest.raises(InputError, match="from_networkx"):
        ReachabilityIndex(nx.DiGraph([((0, 1), (2, 3))]))


@pytest.mark.parametrize("family", ["array", "matrix"])
@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "bsr"])
def test_scipy(graph, layout, family):
    matrix = getattr(sparse, f"{layout}_{family}")(nx.to_scipy_sparse_array(graph))
    assert count_reachable(matrix).tolist() == list(counts_of(graph).values())
    assert ReachabilityIndex(matrix, mode="in").counts() == counts_of(graph.reverse())


def test_a_stored_zero_is_no_edge_and_the_matrix_is_left_alone():
    matrix = sparse.coo_array(([1, 0, 2, -2], ([0, 1, 2, 2], [1, 2, 0, 0])), shape=(4, 4))
    assert count_reachable(matrix).tolist() == [2, 1, 1, 1]
    assert matrix.nnz == 4
    with pytest.raises(InputError, match="square"):
        count_reachable(sparse.csr_array((3, 2)))
    with pytest.raises(InputError, match=r"\(4,\)"):
        count_reachable(matrix, weights=np.ones(5))


def test_from_adjacency(graph):
    index = ReachabilityIndex.from_adjacency(nx.to_dict_of_lists(graph), mode="in")
    assert index.counts() == counts_of(graph.reverse())
    with pytest.raises(InputError, match="'web'"):
        ReachabilityIndex.from_adjacency({"app": "web"})
    with pytest.raises(InputError, match="mapping"):
        ReachabilityIndex.from_adjacency(DIAMOND)


def test_igraph_and_rustworkx_edge_lists(graph):
    expected = counts_of(graph)
    of_igraph = igraph.Graph(60, list(graph.edges), directed=True)
    of_rustworkx = rustworkx.PyDiGraph()
    of_rustworkx.add_nodes_from(range(60))
    of_rustworkx.add_edges_from_no_data(list(graph.edges))
    for edges in (of_igraph.get_edgelist(), of_rustworkx.edge_list()):
        assert ReachabilityIndex(edges, vertices=range(60)).counts() == expected
        assert count_reachable(edges, n=60).tolist() == list(expected.values())
