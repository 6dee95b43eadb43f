"""What must hold between the core's structures whenever no update is running."""

from collections import Counter
from itertools import groupby

import numpy as np

from .planning.planner import Planner
from .structures.buffers import IntList, array_of
from .structures.changes import ValueLog, Watchers
from .structures.condensation import Condensation
from .structures.held import HeldSets


def check_invariants(
    condensation: Condensation, held: HeldSets, watchers: Watchers, waiting: list[int]
) -> None:
    """The `waiting` edges are in the lists and the joins, and in nothing else."""
    _check_lists(condensation)
    _check_joins(condensation, _edges_between(condensation, []))
    _check_held_sets(condensation, held, _edges_between(condensation, waiting))
    _check_value_logs(condensation, watchers)


def check_sums(condensation: Condensation, waiting: list[int]) -> None:
    """A component weighs what its vertices do, and counts fall along every edge."""
    sums = condensation.sums
    live = condensation.graph.vertices()
    components = array_of(condensation.component)[live]
    weight = array_of(sums.weight)
    own = np.zeros_like(weight)
    np.add.at(own.T, components, weight.T[live])
    assert np.array_equal(own[:, components], array_of(sums.own)[:, components])
    for source, target in _edges_between(condensation, waiting):
        assert sums.count(source) >= sums.count(target) + own[0, source]


def check_rows(condensation: Condensation, planner: Planner, waiting: list[int]) -> None:
    """The rows are within their limit, and each holds just what its component reaches."""
    by_rows = planner.by_rows
    if by_rows is None:
        return
    closure, graph = by_rows.closure, condensation.graph
    assert closure.used() <= planner.row_policy.limit + 32
    component = array_of(condensation.component).tolist()
    reached = dict.fromkeys(component, 0)
    for vertex in graph.vertices().tolist():
        reached[component[vertex]] |= 1 << vertex
    sign = -1 if by_rows.is_turned else 1
    links = [link[::sign] for link in _edges_between(condensation, waiting)]
    for near, far in sorted(links, key=lambda link: sign * condensation.sums.count(link[0])):
        reached[near] |= reached[far]
    bits, held = closure.new_bits(1), IntList()
    for vertex in range(min(graph.vertex_top, closure.vertices)):
        if closure.rows.has_row(vertex):
            assert graph.birth[vertex] > 0
            assert component[vertex] == vertex
            closure.find(vertex, -1, bits)
            bits.list_vertices(bits.size, held)
            flags = np.bincount(held.array(), minlength=1).astype(np.uint8)
            assert flags.max() == 1
            assert (
                int.from_bytes(np.packbits(flags, bitorder="little"), "little") == reached[vertex]
            )


def _edges_between(condensation: Condensation, but: list[int]) -> list[tuple[int, int]]:
    graph, component = condensation.graph, array_of(condensation.component)
    live = np.flatnonzero(array_of(graph.tail)[: graph.edge_top] >= 0)
    edges = np.setdiff1d(live, but)
    sources, targets = (component[array_of(ends)[edges]] for ends in (graph.tail, graph.head))
    links = zip(sources.tolist(), targets.tolist(), strict=True)
    return [link for link in links if link[0] != link[1]]


def _check_lists(condensation: Condensation) -> None:
    """Each edge is hashed, and is once in the right list of each direction."""
    graph = condensation.graph
    component = array_of(condensation.component).tolist()
    tails, heads = array_of(graph.tail).tolist(), array_of(graph.head).tolist()
    edges = [edge for edge in range(graph.edge_top) if tails[edge] >= 0]
    assert len(edges) == graph.edge_count
    assert all(graph.find_edge(tails[edge], heads[edge]) == edge for edge in edges)
    live = graph.vertices().tolist()
    assert len(live) == np.count_nonzero(array_of(graph.birth) > 0)
    for lists, near, far in ((condensation.down, tails, heads), (condensation.up, heads, tails)):
        following, preceding, end = lists.next, lists.previous, lists.end
        listed = []
        for inside, firsts in ((False, lists.first), (True, lists.first_inside)):
            for vertex in live:
                before, edge = -1, firsts[vertex] if inside or component[vertex] == vertex else -1
                while edge >= 0:
                    assert preceding[edge] == before
                    assert inside == (component[tails[edge]] == component[heads[edge]])
                    assert vertex == (near[edge] if inside else component[near[edge]])
                    assert end[edge] == (far[edge] if inside else component[far[edge]])
                    listed.append(edge)
                    before, edge = edge, following[edge]
        assert sorted(listed) == edges
        between = (edge for edge in listed if component[tails[edge]] != component[heads[edge]])
        runs = [(vertex, next(run)) for vertex, run in groupby(between, near.__getitem__)]
        followers = [vertex for vertex in live if component[vertex] != vertex]
        starts = [(v, lists.first[v]) for v in followers if lists.first[v] >= 0]
        assert sorted(run for run in runs if component[run[0]] != run[0]) == sorted(starts)


def _check_joins(condensation: Condensation, between: list[tuple[int, int]]) -> None:
    """Each open component knows how many of its edges branch, or waits to be closed."""
    branches = array_of(condensation.joins.branches).tolist()
    unbranched = set(condensation.joins.unbranched.array().tolist())
    parents = Counter(target for _, target in between)
    expected = Counter(s for s, target in between if parents[target] > 1 or branches[target])
    for vertex in condensation.graph.vertices().tolist():
        if expected[vertex] or branches[vertex]:
            assert branches[vertex] == 1 + expected[vertex]
            assert expected[vertex] or vertex in unbranched


def _check_held_sets(
    condensation: Condensation, held: HeldSets, between: list[tuple[int, int]]
) -> None:
    """Reference counts, membership bits and the table of pending gains agree."""
    component = array_of(condensation.component)
    masks = array_of(condensation.sums.held).tolist()
    assert max(masks) < 1 << len(held.sets)
    for one in held.sets:
        expected = Counter(component[one.anchors.array()].tolist())
        expected.update(source for source, target in between if masks[target] & one.bit)
        references = array_of(one.references).tolist()
        assert {c: count for c, count in enumerate(references) if count} == expected
        assert {c for c, mask in enumerate(masks) if mask & one.bit} == set(expected)
        assert one.size == len(expected)
    pending = array_of(condensation.sums.pending)
    for mask in range(1 << len(held.sets)):
        parts = [one.bit for one in held.sets if mask & one.bit]
        assert np.array_equal(pending[:, mask], pending[:, parts].sum(axis=1))


def _check_value_logs(condensation: Condensation, watchers: Watchers) -> None:
    """Each held vertex is in the log of values, or waits to be."""
    live = condensation.graph.vertices()
    component = array_of(condensation.component)
    for log in watchers.logs:
        if isinstance(log, ValueLog):
            waits_in = np.zeros(len(component), np.uint8)
            np.bitwise_or.at(waits_in, component, array_of(log.waits_in)[: len(component)])
            unlogged = component[np.setdiff1d(live, log.vertices.array())]
            assert not np.any(array_of(condensation.sums.held)[unlogged] & ~waits_in[unlogged])
