"""The updates: each keeps the condensation and the sums exact."""

from typing import Any

import numpy as np

from .batch.solve import Method, solve
from .batch.workers import Threads, Workers
from .invariants import check_invariants, check_rows
from .planning.budget import SweepBudget
from .planning.planner import Planner
from .rounds.round import Round
from .rounds.searches import Searches
from .rounds.trace import TooCostlyError
from .split import recount_above
from .structures.buffers import Array, IntList, array_of
from .structures.changes import ChangeLog, Watchers
from .structures.condensation import Adjacency, Condensation
from .structures.graph import Graph
from .structures.held import HeldSets
from .structures.meter import Meter
from .structures.sums import Sums
from .structures.weak import WeakComponents


class Engine:
    """A graph with its sums. Call `rebuild` or `restore` before anything else.

    The updates between two calls of `catch_up` share a budget of one rebuild. Once that is spent
    the sums are `stale`: updates change the graph alone, and `catch_up` rebuilds.

    An update that raises leaves the engine `unfinished`, with anything but the graph's facts half
    done. The next call must then be `undo`. `version` rises before any stored sum changes, for
    the sake of readers that take no lock.
    """

    def __init__(self, graph: Graph, sums: Sums) -> None:
        self.graph = graph
        self.condensation = Condensation(graph, sums)
        self.watchers = Watchers()
        self.held = HeldSets(self.condensation, self.watchers)
        self.searches = Searches(self.condensation)
        self.planner = Planner(Round(self.searches, self.held, self.watchers))
        self.weak = WeakComponents(0)
        self.workers: Workers = Threads(None)
        self.stale = False
        self.unfinished = False
        self.version = 0
        self.rebuilds = 0
        self._sums_lost = False
        self._members = IntList()
        self._stages = IntList()
        self._budget = SweepBudget(self.condensation)
        self._reserve()

    # Updates

    def add_vertex(self) -> int:
        """Add a vertex of default weight."""
        self.unfinished = True
        vertex = self.graph.add_vertex()
        if vertex >= self._capacity:
            self._reserve()
        sums = self.condensation.sums
        for lane in range(sums.lanes):
            sums.weight[lane, vertex] = sums.default[lane]
        self._count_alone(vertex)
        self.unfinished = False
        return vertex

    def add_edge(self, tail: int, head: int) -> bool:
        self.unfinished = True
        apart = self.weak.join(tail, head)
        is_new = apart or not self.condensation.has_edge(tail, head)
        if is_new:
            self._stages.size = 0
            self._insert(tail, head, apart, self._stages)
            if self._stages.size:
                self._insert_in_stages(tail, head)
        self.unfinished = False
        return is_new

    def remove_edge(self, edge: int) -> None:
        self._begin_removal()
        self._stages.size = 0
        self._delete(edge, self._stages)
        if self._stages.size:
            self._delete_in_stages(edge)
        self.unfinished = False

    def remove_vertex(self, vertex: int) -> None:
        condensation = self.condensation
        self._begin_removal()
        condensation.remove_edges_inside(vertex, condensation.up)
        condensation.remove_edges_inside(vertex, condensation.down)
        on_cycle = condensation.ring[vertex] != vertex
        is_counted = not self._is_deferred()
        if on_cycle:
            self._scatter(condensation.component[vertex])
            # Its predecessors may now be the only way up to some who have lost it.
            condensation.up.list_ends(vertex, self._members)
        elif is_counted:
            self._cut_off(vertex)
        self._drop_edges(vertex, condensation.up)
        self._drop_edges(vertex, condensation.down)
        self.graph.remove_vertex(vertex)
        self.watchers.note_vertex(vertex)
        if on_cycle and is_counted:
            self._mend_split()
        self.unfinished = False

    def set_weight(self, vertex: int, first: int, digits: list[int]) -> None:
        """Set a vertex's weight in the lanes from `first` on."""
        sums = self.condensation.sums
        changes = [digits[i] - sums.weight[first + i, vertex] for i in range(len(digits))]
        if not any(changes):
            return
        self.unfinished = True
        component = self.condensation.component[vertex]
        for i in range(len(digits)):
            sums.weight[first + i, vertex] = digits[i]
            sums.own[first + i, component] += changes[i]
        if not self._is_deferred():
            self.planner.searching.reweigh(component, first, changes)
        self.unfinished = False

    def set_cache_limit(self, limit: int) -> None:
        self.unfinished = True
        self.planner.set_cache_limit(limit)
        self.unfinished = False

    # Several updates as one

    def expect(self, updates: int) -> None:
        """Leave the sums to a rebuild from the start, if these updates would cost as much."""
        if self._budget.is_too_small_for(updates):
            self.defer()

    def defer(self) -> None:
        """Leave the sums to the next `catch_up`."""
        unfinished, self.unfinished = self.unfinished, True
        self.held.release_all()
        self.planner.forget()
        self.stale = True
        self.unfinished = unfinished

    def write_out_gains(self) -> None:
        """Let go of the held sets, so that every sum is stored as it is."""
        self.unfinished = True
        self.version += 1
        self.held.release_all()
        self.unfinished = False

    def catch_up(self, meter: Meter | None) -> None:
        """Make the sums true, and log what that changes."""
        if self.stale:
            self.catch_up_on(self.workers, meter or Meter())
        self._budget.renew()

    def catch_up_on(self, workers: Workers, meter: Meter) -> None:
        if self.stale:
            self._recount(workers, meter)

    def undo(self, size: int) -> None:
        """Take the graph's history back to this size, by inverse updates. Safe to repeat."""
        if self.unfinished:
            self._repair()
        self._budget.renew()
        history = self.graph.history
        while history.size > size:
            top = history.size - 2
            self._invert(history.items[top], history.items[top + 1])
            history.size = top

    # From scratch

    def rebuild(self, method: Method, meter: Meter, workers: Workers) -> None:
        """Derive the components and the sums from the facts. No set may be held."""
        tails, heads = self.graph.edges()
        weight = array_of(self.condensation.sums.weight)[:, : self.graph.vertex_top]
        solution = solve(tails, heads, weight, method, meter, workers)
        self.restore(solution.representatives(), solution.reach)
        if method != "replay":
            self._budget.note_sweep(solution.work)
        self._budget.renew()
        self.rebuilds += 1

    def restore(self, representatives: Array, reach: Array) -> None:
        """Take each vertex's component and sums as given."""
        self.planner.forget()
        self.condensation.assign(representatives)
        array_of(self.condensation.sums.stored)[:, : self.graph.vertex_top] = reach
        self.refresh_weak_components()
        self.watchers.note_regrouping()

    def refresh_weak_components(self) -> None:
        weak = WeakComponents(self._capacity)
        weak.join_edges(self.graph)
        self.weak = weak

    # Reading

    def count(self, vertex: int) -> int:
        return self.condensation.sums.count(self.condensation.component[vertex])

    def reach_table(self, vertices: Array, first: int, lanes: int) -> Array:
        """Return some lanes of these vertices' sums, indexed `[lane, position]`."""
        components = array_of(self.condensation.component).take(vertices)
        return self.condensation.sums.reach_table(components, first, lanes)

    def watch(self, log: ChangeLog) -> None:
        """Note the changes from now on in this log."""
        if log not in self.watchers.logs:
            log.reserve(self._capacity)
            self.watchers.logs.append(log)

    def _check(self) -> None:
        """Assert the invariants, in time about linear. For tests."""
        assert not self.unfinished
        check_invariants(self.condensation, self.held, self.watchers, self.stale)
        check_rows(self.condensation, self.planner.by_rows)

    def _insert(self, tail: int, head: int, apart: bool, stages: IntList | None) -> None:
        """Insert an edge, unless its round asks for stages."""
        source = self.condensation.component[tail]
        target = self.condensation.component[head]
        if source != target and not self._is_deferred():
            try:
                self.planner.insert(source, target, apart, self._budget.left(), stages)
            except TooCostlyError:
                self.defer()
            if stages is not None and stages.size:
                return
        self._link(tail, head)
        if source != target and not self.stale and self.planner.round.cycle.size:
            self._merge_cycle()

    def _insert_in_stages(self, tail: int, head: int) -> None:
        """Lend edges that the new one implies, from the top down."""
        stages = self._stages
        for i in range(stages.size):
            self._insert(stages.items[i], head, False, None)
        self._insert(tail, head, False, None)
        for i in range(stages.size):
            self._drop(self.graph.find_edge(stages.items[i], head))

    def _delete(self, edge: int, stages: IntList | None) -> None:
        """Delete an edge, unless its round asks for stages."""
        tail = self.graph.tail[edge]
        head = self.graph.head[edge]
        source = self.condensation.component[tail]
        target = self.condensation.component[head]
        if self._is_deferred():
            self._drop(edge)
        elif source == target:
            self._drop(edge)
            if not self.searches.connected(tail, head, True):
                self._scatter(source)
                self._mend_split()
        else:
            self.condensation.unlink(edge)
            self.held.remove_edge(source, target)
            try:
                self.planner.delete(source, target, self._budget.left(), stages)
            except TooCostlyError:
                self.defer()
            if stages is not None and stages.size:
                self.condensation.link(edge)
                self.held.add_edge(source, target)
            else:
                self.graph.remove_edge(edge)

    def _delete_in_stages(self, edge: int) -> None:
        """Lend edges that this one implies, which moves no sum, then delete from the bottom up."""
        stages = self._stages
        head = self.graph.head[edge]
        for i in range(stages.size):
            self._link(stages.items[i], head)
        self._delete(edge, None)
        for i in range(stages.size - 1, -1, -1):
            self._delete(self.graph.find_edge(stages.items[i], head), None)

    def _cut_off(self, vertex: int) -> None:
        """Remove all edges into a vertex that is on no cycle, with one round."""
        if not self.planner.begin_cut(vertex, self._budget.left()):
            return
        self._drop_edges(vertex, self.condensation.up)
        try:
            self.planner.finish_cut()
        except TooCostlyError:
            self.defer()

    def _link(self, tail: int, head: int) -> None:
        condensation = self.condensation
        condensation.add_edge(tail, head)
        self.held.add_edge(condensation.component[tail], condensation.component[head])

    def _drop(self, edge: int) -> None:
        condensation = self.condensation
        source = condensation.component[self.graph.tail[edge]]
        self.held.remove_edge(source, condensation.component[self.graph.head[edge]])
        condensation.remove_edge(edge)

    def _drop_edges(self, vertex: int, lists: Adjacency) -> None:
        while lists.first[vertex] >= 0:
            self._drop(lists.first[vertex])

    def _begin_removal(self) -> None:
        self.unfinished = True
        self.weak.exact = False
        self.planner.searching.recall.forget()
        self.planner.searching.holding.release_neglected()

    def _count_alone(self, vertex: int) -> None:
        self.condensation.make_singleton(vertex)
        sums = self.condensation.sums
        for lane in range(sums.lanes):
            sums.set_reach(lane, vertex, sums.weight[lane, vertex])
        self.watchers.note_vertex(vertex)

    def _merge_cycle(self) -> None:
        cycle = self.planner.round.cycle
        merged = cycle.items[cycle.size - 1]
        for i in range(cycle.size - 1):
            other = cycle.items[i]
            keeper = self.held.merge(merged, other)
            self.planner.by_rows.rows.forget(merged + other - keeper)
            merged = keeper
        self.watchers.note_regrouping()

    def _scatter(self, component: int) -> None:
        """Break up a component, but for the part still on cycles with its representative."""
        self.held.release_around(component)
        self.planner.forget()
        self._members.size = 0
        self.condensation.list_members(component, self._members)
        if self.stale:  # break it up once and for all, as a rebuild will follow
            stayers = self.searches.new_ancestors()
            stayers.restart(component)
        else:
            stayers = self.searches.still_on_cycles_with(component)
        self.condensation.scatter(component, self._members, stayers)

    def _mend_split(self) -> None:
        changed = recount_above(self.searches, self._members, self.workers)
        self.watchers.note_regrouping()
        self.watchers.note_components(changed)

    def _invert(self, first: int, second: int) -> None:
        """Undo one entry of the history. It was written before its fact, which may not be there."""
        vertex = max(first, ~first)
        if second >= 0:
            edge = self.graph.find_edge(vertex, second)
            if first < 0:
                self.add_edge(vertex, second)
            elif edge >= 0:
                self.remove_edge(edge)
        elif first >= 0 and self.graph.birth[vertex] > 0:
            self.remove_vertex(vertex)
        elif first < 0 and self.graph.birth[vertex] < 0:
            self.unfinished = True
            self.graph.revive(vertex)
            self._count_alone(vertex)
            self.unfinished = False

    def _recount(self, workers: Workers, meter: Meter) -> None:
        self.unfinished = True
        vertices = np.arange(self.graph.vertex_top if self.watchers.logs else 0)
        lanes = self.condensation.sums.lanes
        before = self.reach_table(vertices, 0, lanes)
        self.rebuild("auto", meter, workers)
        differs = (before != self.reach_table(vertices, 0, lanes)).any(axis=0)
        for vertex in (vertices if self._sums_lost else np.flatnonzero(differs)).tolist():
            self.watchers.note_vertex(vertex)
        self.stale = self._sums_lost = False
        self.unfinished = False

    def _repair(self) -> None:
        """Derive from the facts all that an update of stale sums needs."""
        self.stale = self._sums_lost = True
        self.graph.reindex()
        self._reserve()
        self.held.reset()
        self.planner.forget()
        self.condensation.assign(np.arange(self.graph.vertex_top))
        self.refresh_weak_components()
        self.unfinished = False

    def _is_deferred(self) -> bool:
        if not self.stale and self._budget.is_spent():
            self.defer()
        return self.stale

    def _reserve(self) -> None:
        capacity = len(self.graph.birth)
        self.planner.searching.recall.forget()
        parts: list[Any] = [self.condensation, self.searches, self.planner.round, self.weak]
        for part in [*parts, self.held, self.watchers]:
            part.reserve(capacity)
        self._capacity = capacity
