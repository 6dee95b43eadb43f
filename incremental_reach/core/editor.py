"""The edits: each changes the graph, and has the planner bring the sums up to date."""

from typing import Any

import numpy as np

from .batch.workers import Threads
from .planning.budget import SweepBudget
from .planning.planner import Planner
from .rounds.outcome import COUNTED, Outcome
from .rounds.searches import Searches
from .split import recount_above
from .structures.buffers import IntList
from .structures.changes import Watchers
from .structures.condensation import Adjacency
from .structures.held import HeldSets
from .structures.weak import WeakComponents


class Editor:
    """The edits between two renewals of the `budget` may cost as much as one sweep.

    Once that is spent, they change the graph alone, and the sums `need_sweep`.
    """

    def __init__(
        self, searches: Searches, held: HeldSets, watchers: Watchers, planner: Planner
    ) -> None:
        self._condensation = searches.condensation
        self._graph = self._condensation.graph
        self._searches = searches
        self._held = held
        self._watchers = watchers
        self._planner = planner
        self._members = IntList()
        self._capacity = 0
        self.budget = SweepBudget(self._condensation)
        self.weak = WeakComponents(0)
        self.need_sweep = False
        self.staged_edits = 0
        self._reserve()

    def add_vertex(self) -> int:
        """Add a vertex of default weight."""
        vertex = self._graph.add_vertex()
        if vertex >= self._capacity:
            self._reserve()
        sums = self._condensation.sums
        for lane in range(sums.lanes):
            sums.weight[lane, vertex] = sums.default[lane]
        self._count_alone(vertex)
        return vertex

    def revive(self, vertex: int) -> None:
        """Put a removed vertex back, with its weights."""
        self._graph.revive(vertex)
        self._count_alone(vertex)

    def add_edge(self, tail: int, head: int) -> bool:
        apart = self.weak.join(tail, head)
        if not apart and self._condensation.has_edge(tail, head):
            return False
        stages = self._insert(tail, head, apart, True).stages
        if stages:
            self._insert_in_stages(tail, head, stages)
        return True

    def remove_edge(self, edge: int) -> None:
        self._begin_removal()
        stages = self._delete(edge, True).stages
        if stages:
            self._delete_in_stages(edge, stages)

    def remove_vertex(self, vertex: int) -> None:
        condensation = self._condensation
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
        self._graph.remove_vertex(vertex)
        self._watchers.note_vertex(vertex)
        if on_cycle and is_counted:
            self._mend_split()

    def set_weight(self, vertex: int, first: int, digits: list[int]) -> None:
        """Set a vertex's weight in the lanes from `first` on."""
        sums = self._condensation.sums
        changes = [digits[i] - sums.weight[first + i, vertex] for i in range(len(digits))]
        if not any(changes):
            return
        component = self._condensation.component[vertex]
        for i in range(len(digits)):
            sums.weight[first + i, vertex] = digits[i]
            sums.own[first + i, component] += changes[i]
        if not self._is_deferred():
            self._planner.reweigh(component, first, changes)

    def defer(self) -> None:
        """Leave the sums to a sweep."""
        self._held.release_all()
        self._planner.forget()
        self.need_sweep = True

    def start_again(self) -> None:
        """Derive from the graph's facts all that an edit needs while it waits for a sweep."""
        self.need_sweep = True
        self._graph.reindex()
        self._reserve()
        self._held.reset()
        self._planner.forget()
        self._condensation.assign(np.arange(self._graph.vertex_top))
        self.refresh_weak_components()

    def refresh_weak_components(self) -> None:
        weak = WeakComponents(self._capacity)
        weak.join_edges(self._graph)
        self.weak = weak

    # Insertions

    def _insert(self, tail: int, head: int, apart: bool, may_stage: bool) -> Outcome:
        """Insert an edge, unless its round asks for stages."""
        source = self._condensation.component[tail]
        target = self._condensation.component[head]
        outcome = COUNTED
        if source != target and not self._is_deferred():
            outcome = self._planner.insert(source, target, apart, self.budget.left(), may_stage)
        if outcome.is_too_costly:
            self.defer()
        if not outcome.stages:
            self._link(tail, head)
        if outcome.cycle:
            self._merge(outcome.cycle)
        return outcome

    def _insert_in_stages(self, tail: int, head: int, stages: list[int]) -> None:
        """Lend edges that the new one implies, from the top down."""
        self.staged_edits += 1
        for lender in stages:
            self._insert(lender, head, False, False)
        self._insert(tail, head, False, False)
        for lender in stages:
            self._drop(self._graph.find_edge(lender, head))

    def _merge(self, cycle: list[int]) -> None:
        merged = cycle[len(cycle) - 1]
        for other in cycle[: len(cycle) - 1]:
            keeper = self._held.merge(merged, other)
            self._planner.note_merged(other if keeper == merged else merged)
            merged = keeper
        self._watchers.note_regrouping()

    # Removals

    def _begin_removal(self) -> None:
        self.weak.exact = False
        self._planner.note_removal()

    def _delete(self, edge: int, may_stage: bool) -> Outcome:
        """Delete an edge, unless its round asks for stages."""
        tail = self._graph.tail[edge]
        head = self._graph.head[edge]
        source = self._condensation.component[tail]
        target = self._condensation.component[head]
        if self._is_deferred():
            self._drop(edge)
            return COUNTED
        if source == target:
            self._drop(edge)
            if not self._searches.connected(tail, head, True):
                self._scatter(source)
                self._mend_split()
            return COUNTED
        self._condensation.unlink(edge)
        self._held.remove_edge(source, target)
        outcome = self._planner.delete(source, target, self.budget.left(), may_stage)
        if outcome.is_too_costly:
            self.defer()
        if outcome.stages:
            self._condensation.link(edge)
            self._held.add_edge(source, target)
        else:
            self._graph.remove_edge(edge)
        return outcome

    def _delete_in_stages(self, edge: int, stages: list[int]) -> None:
        """Lend edges that this one implies, which moves no sum, then delete from the bottom up."""
        self.staged_edits += 1
        head = self._graph.head[edge]
        for lender in stages:
            self._link(lender, head)
        self._delete(edge, False)
        for lender in reversed(stages):
            self._delete(self._graph.find_edge(lender, head), False)

    def _cut_off(self, vertex: int) -> None:
        """Remove all edges into a vertex that is on no cycle, with one round."""
        if self._planner.begin_cut(vertex, self.budget.left()):
            self._drop_edges(vertex, self._condensation.up)
            if self._planner.finish_cut().is_too_costly:
                self.defer()

    def _scatter(self, component: int) -> None:
        """Break up a component, but for the part still on cycles with its representative."""
        self._held.release_around(component)
        self._planner.forget()
        self._members.size = 0
        self._condensation.list_members(component, self._members)
        if self.need_sweep:  # break it up once and for all, as a rebuild will follow
            stayers = self._searches.new_ancestors()
            stayers.restart(component)
        else:
            stayers = self._searches.still_on_cycles_with(component)
        self._condensation.scatter(component, self._members, stayers)

    def _mend_split(self) -> None:
        changed = recount_above(self._searches, self._members, Threads(None))
        self._watchers.note_regrouping()
        self._watchers.note_components(changed)

    # Changes that move no sum

    def _link(self, tail: int, head: int) -> None:
        condensation = self._condensation
        condensation.add_edge(tail, head)
        self._held.add_edge(condensation.component[tail], condensation.component[head])

    def _drop(self, edge: int) -> None:
        condensation = self._condensation
        source = condensation.component[self._graph.tail[edge]]
        self._held.remove_edge(source, condensation.component[self._graph.head[edge]])
        condensation.remove_edge(edge)

    def _drop_edges(self, vertex: int, lists: Adjacency) -> None:
        while lists.first[vertex] >= 0:
            self._drop(lists.first[vertex])

    def _count_alone(self, vertex: int) -> None:
        self._condensation.make_singleton(vertex)
        sums = self._condensation.sums
        for lane in range(sums.lanes):
            sums.set_reach(lane, vertex, sums.weight[lane, vertex])
        self._watchers.note_vertex(vertex)

    def _is_deferred(self) -> bool:
        if not self.need_sweep and self.budget.is_spent():
            self.defer()
        return self.need_sweep

    def _reserve(self) -> None:
        capacity = len(self._graph.birth)
        parts: list[Any] = [self._condensation, self._searches, self._planner, self.weak]
        for part in [*parts, self._held, self._watchers]:
            part.reserve(capacity)
        self._capacity = capacity
