"""The edits: each changes the graph, and has the planner bring the sums up to date."""

from typing import Any

import numpy as np

from .cycles import strong_parts
from .narrow_batch import NarrowBatch, SidePass
from .planning.budget import SweepBudget
from .planning.planner import Planner
from .planning.tuning import TUNING
from .rounds.outcome import COUNTED, Outcome
from .rounds.searches import Searches
from .split import Split
from .structures.adjacency import Adjacency
from .structures.buffers import IntList, VertexSet
from .structures.changes import Comparison, Watchers
from .structures.held import HeldSets
from .structures.weak import WeakComponents


class Editor:
    """The edits between two renewals of the `budget` may cost as much as one sweep.

    Once that is spent, they change the graph alone, and the sums `need_sweep`. Well before
    that, new edges begin to wait in a `batch`, which any other edit has to count first.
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
        self._split = Split(searches)
        self.batch = NarrowBatch(searches)
        self._capacity = 0
        self.budget = SweepBudget(self._condensation)
        self.weak = WeakComponents(0)
        self.need_sweep = False
        self.staged_edits = self.splits = self.passes = 0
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
        if self._joins_batch(tail, head):
            return True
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
        self._leave_cycles(vertex)
        if not self._is_deferred():
            self._cut_off(vertex)
        self._drop_edges(vertex, condensation.up)
        self._drop_edges(vertex, condensation.down)
        self._graph.remove_vertex(vertex)
        self._watchers.note_vertex(vertex)

    def set_weight(self, vertex: int, first: int, digits: list[int]) -> None:
        """Set a vertex's weight in the lanes from `first` on."""
        self.count_batch()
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
        self.batch.edges.size = 0
        self.need_sweep = True

    def start_again(self) -> None:
        """Derive from the graph's facts all that an edit needs while it waits for a sweep."""
        self.need_sweep = True
        self.batch.edges.size = 0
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

    def _merge(self, cycle: list[int]) -> int:
        merged = cycle[len(cycle) - 1]
        for other in cycle[: len(cycle) - 1]:
            keeper = self._held.merge(merged, other)
            self._planner.note_merged(other if keeper == merged else merged)
            merged = keeper
        self._watchers.note_regrouping()
        return merged

    # Batches

    def count_batch(self) -> None:
        """Bring the sums up to date for the edges that wait, if there are any."""
        if self.batch.edges.size == 0:
            return
        condensation = self._condensation
        comparison = Comparison(condensation, self._watchers)
        side = self.batch.narrow_side()
        counter = SidePass(condensation, side)
        if not side.is_above():
            self._take_old_pairs_away(counter)
        order = IntList()
        for part in strong_parts(side.components, side.outward):
            order.push(self._merge(part))
        if side.is_above():
            counter.count_from_side(order)
        else:
            counter.count_into_side(order, 1)
        comparison.report(False)
        self.batch.edges.size = 0
        self.passes += 1
        condensation.work += self.budget.pass_steps()
        self.budget.note_pass()

    def _take_old_pairs_away(self, counter: SidePass) -> None:
        edges = self.batch.edges
        for i in range(edges.size):
            self._condensation.unlink(edges.items[i])
        counter.count_into_side(counter.old_order(), -1)
        for i in range(edges.size):
            self._condensation.link(edges.items[i])

    def _joins_batch(self, tail: int, head: int) -> bool:
        """Insert an edge with no round, if the rounds before it have been costly and it fits."""
        batch = self.batch
        source = self._condensation.component[tail]
        target = self._condensation.component[head]
        if source == target or self.need_sweep:
            return False
        if batch.edges.size == 0 and (not self.budget.favours_pass() or self._planner.uses_rows()):
            return False
        if not batch.admits(source, target):
            self.count_batch()
            self.budget.note_pass()
            return False
        if batch.edges.size == 0:
            self._held.release_all()
            self._planner.forget()
        self._link(tail, head)
        batch.edges.push(self._graph.find_edge(tail, head))
        return True

    # Removals

    def _begin_removal(self) -> None:
        self.count_batch()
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
            self._delete_inside(edge, may_stage)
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

    # Broken cycles

    def _leave_cycles(self, vertex: int) -> None:
        """Remove a vertex's edges inside its component, which leaves it a component by itself."""
        condensation = self._condensation
        for lists in (condensation.down, condensation.up):
            while lists.first_inside[vertex] >= 0:
                self._delete(lists.first_inside[vertex], True)
        if condensation.ring[vertex] != vertex:
            # The sweep that must follow will regroup all, so no later removal needs to.
            component = condensation.component[vertex]
            self._held.take_out(component, self._all_but_representative(component))

    def _delete_inside(self, edge: int, may_stage: bool) -> None:
        condensation = self._condensation
        tail = self._graph.tail[edge]
        head = self._graph.head[edge]
        self._drop(edge)
        if not self._split.find(tail, head, self.budget.left()):
            self.defer()
            return
        fallen = self._split.fallen
        if fallen.size == 0:
            return
        rest = condensation.sums.own[0, condensation.component[tail]] - fallen.size
        if may_stage and fallen.has(tail) and fallen.has(head) and rest >= TUNING.hub_size:
            self._delete_inside_in_stages(tail, head, self._split.a_stayer())
            return
        self._regroup(condensation.component[tail], fallen)
        source, target = condensation.component[tail], condensation.component[head]
        if self._planner.split(source, target, self.budget.left()).is_too_costly:
            self.defer()

    def _delete_inside_in_stages(self, tail: int, head: int, stayer: int) -> None:
        """The pieces below the rest lose much, and the rest loses little. Let each have a round."""
        self.staged_edits += 1
        self._link(stayer, head)
        self._link(tail, head)
        self._delete(self._graph.find_edge(tail, head), False)
        self._delete(self._graph.find_edge(stayer, head), False)

    def _regroup(self, component: int, fallen: VertexSet) -> None:
        """Part a component into the strong components that it has become."""
        self.splits += 1
        keeps_rest = not fallen.has(component)
        if not keeps_rest:
            fallen = self._all_but_representative(component)
        self._held.take_out(component, fallen)
        self._watchers.note_regrouping()
        if not keeps_rest:
            fallen.add(component)
        if fallen.size > 1:
            for part in strong_parts(fallen, self._condensation.down):
                self._merge(part)

    def _all_but_representative(self, component: int) -> VertexSet:
        members = self._searches.new_members()
        vertex = self._condensation.ring[component]
        while vertex != component:
            members.add(vertex)
            vertex = self._condensation.ring[vertex]
        return members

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
        for part in [*parts, self.batch, self._held, self._watchers]:
            part.reserve(capacity)
        self._capacity = capacity
