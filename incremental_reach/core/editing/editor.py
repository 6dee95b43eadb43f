"""The edits: each changes the graph, and has the planner bring the sums up to date."""

from typing import Any

import numpy as np

from ..planning.planner import Planner
from ..planning.stages import breaks_off_around_hub
from ..rounds.outcome import COUNTED, TOO_COSTLY, Outcome, in_stages
from ..rounds.searches import Searches
from ..structures.changes import Comparison, Watchers
from ..structures.held import HeldSets
from ..structures.weak import WeakComponents
from .breakup import Breakup
from .lag import Lag
from .links import Links
from .side_pass import count_waiting
from .waiting import WaitingEdges


class Editor:
    """An edit gets a round, unless the planner's budget favours a pass or a sweep.

    Then it changes the graph alone, and the sums `lag`. Only new edges can wait for a pass, so any
    other edit makes that pass first.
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
        self._links = Links(searches, held, watchers, planner)
        self._breakup = Breakup(searches)
        self._capacity = 0
        self.lag = Lag()
        self.waiting = WaitingEdges(searches)
        self.weak = WeakComponents(0)
        self.staged_edits = self.breakups = self.passes = 0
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
        self._graph.expect_edge(tail, head)
        self._planner.budget.note_edit()
        apart = self.weak.unite(tail, head)
        if not apart and self._condensation.has_edge(tail, head):
            return False
        if not self._adds_to_waiting(tail, head):
            self._insert(tail, head, apart, True)
        return True

    def remove_edge(self, edge: int) -> None:
        self._begin_removal()
        self._delete(edge, True)

    def remove_vertex(self, vertex: int) -> None:
        up = self._condensation.up
        self._begin_removal()
        self._leave_cycles(vertex)
        if not self._planner.favours_cut(vertex):
            while up.first[vertex] >= 0:
                self._delete(up.first[vertex], True)
        if not self._is_deferred():
            self._cut_off(vertex)
        self._links.remove_all(vertex, up)
        self._links.remove_all(vertex, self._condensation.down)
        self._graph.remove_vertex(vertex)
        self._watchers.note_vertex(vertex)

    def set_weight(self, vertex: int, first: int, digits: list[int]) -> None:
        """Set a vertex's weight in the lanes from `first` on."""
        self.make_due_pass()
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

    # Counting later

    def defer(self) -> None:
        """Leave the sums to a sweep."""
        self.make_due_pass()  # a held set cannot let go of the cycles that waiting edges close
        self._held.release_all()
        self._planner.forget_rows()
        self.lag.await_sweep()

    def make_due_pass(self) -> None:
        if self.lag.is_pass_due():
            comparison = Comparison(self._condensation, self._watchers)
            count_waiting(self._condensation, self._links, self.waiting)
            comparison.report(False)
            self.lag.note_counted()
            self.passes += 1
            self._planner.budget.note_pass()

    def start_again(self) -> None:
        """Derive from the graph's facts all that an edit needs while it waits for a sweep."""
        self.lag.lose_sums()
        self._graph.reindex()
        self._reserve()
        self._held.reset()
        self._planner.forget_rows()
        self._condensation.assign(np.arange(self._graph.vertex_top))
        self.refresh_weak_components()

    def refresh_weak_components(self) -> None:
        weak = WeakComponents(self._capacity)
        weak.unite_edges(self._graph)
        self.weak = weak

    def _adds_to_waiting(self, tail: int, head: int) -> bool:
        """Insert an edge with no round, if a pass is due or favoured and has room for it."""
        if not self.lag.is_pass_due():
            if not self._planner.budget.favours_pass() or self.lag.is_sweep_due():
                return False
            self.waiting.start()
        component = self._condensation.component
        if not self.waiting.admits(component[tail], component[head]):
            self.make_due_pass()
            self._planner.budget.note_pass()
            return False
        self._planner.row_policy.note_edge(component[tail], component[head])
        self.lag.await_pass()
        self._links.add(tail, head)
        self.waiting.edges.push(self._graph.find_edge(tail, head))
        return True

    def _is_deferred(self) -> bool:
        if self.lag.is_sweep_due():
            return True
        if self._planner.budget.favours_sweep():
            self.defer()
            return True
        return False

    # Rounds

    def _insert(self, tail: int, head: int, apart: bool, may_stage: bool) -> None:
        source = self._condensation.component[tail]
        target = self._condensation.component[head]
        if source == target or self._is_deferred():
            self._links.add(tail, head)
            return
        outcome = self._planner.insert(source, target, apart, may_stage)
        if outcome.lenders:
            self._edit_in_stages(outcome.lenders, tail, head, True)
            return
        self._defer_if_too_costly(outcome)
        self._links.add(tail, head)
        if outcome.cycle is not None:
            self._links.merge(outcome.cycle)

    def _begin_removal(self) -> None:
        self._planner.budget.note_edit()
        self.make_due_pass()
        self.weak.exact = False
        self._planner.note_removal()

    def _delete(self, edge: int, may_stage: bool) -> None:
        tail = self._graph.tail[edge]
        head = self._graph.head[edge]
        source = self._condensation.component[tail]
        target = self._condensation.component[head]
        if self._is_deferred():
            self._links.remove(edge)
            return
        self._links.hide(edge)
        if source == target:
            outcome = self._delete_from_cycle(tail, head, may_stage)
        else:
            outcome = self._planner.delete(source, target, may_stage)
        if outcome.lenders:
            self._links.show(edge)
            self._edit_in_stages(outcome.lenders, tail, head, False)
            return
        self._defer_if_too_costly(outcome)
        self._graph.remove_edge(edge)

    def _edit_in_stages(self, lenders: list[int], tail: int, head: int, is_insertion: bool) -> None:
        """Lend edges to the head, make the edit, and take them back.

        The edge implies the lent ones. So they need rounds only while it is not in the graph.
        """
        self.staged_edits += 1
        for lender in lenders:
            if is_insertion:
                self._insert(lender, head, False, False)
            else:
                self._links.add(lender, head)
        if is_insertion:
            self._insert(tail, head, False, False)
        else:
            self._delete(self._graph.find_edge(tail, head), False)
        for lender in reversed(lenders):
            if is_insertion:
                self._links.remove(self._graph.find_edge(lender, head))
            else:
                self._delete(self._graph.find_edge(lender, head), False)

    def _cut_off(self, vertex: int) -> None:
        """Remove all edges into a vertex that is on no cycle, with one round."""
        gainers = self._planner.begin_cut(vertex)
        if gainers is not None:
            self._links.remove_all(vertex, self._condensation.up)
            self._defer_if_too_costly(self._planner.finish_cut(gainers))

    def _defer_if_too_costly(self, outcome: Outcome) -> None:
        if outcome.is_too_costly:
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
            self._links.dissolve(condensation.component[vertex])

    def _delete_from_cycle(self, tail: int, head: int, may_stage: bool) -> Outcome:
        """Count an edge inside a component, which the searches no longer see."""
        condensation = self._condensation
        if not self._breakup.find(tail, head, self._planner.budget.breakup_limit()):
            return TOO_COSTLY
        fallen = self._breakup.fallen
        if fallen.size == 0:
            return COUNTED
        if may_stage and breaks_off_around_hub(condensation, tail, head, fallen):
            return in_stages([self._breakup.a_stayer()])
        self.breakups += 1
        self._links.break_up(condensation.component[tail], fallen)
        source, target = condensation.component[tail], condensation.component[head]
        return self._planner.delete_from_cycle(source, target)

    # Vertices

    def _count_alone(self, vertex: int) -> None:
        self._condensation.make_singleton(vertex)
        sums = self._condensation.sums
        for lane in range(sums.lanes):
            sums.set_reach(lane, vertex, sums.weight[lane, vertex])
        if self._watchers.logs:
            self._watchers.note_vertex(vertex)

    def _reserve(self) -> None:
        capacity = len(self._graph.birth)
        parts: list[Any] = [self._condensation, self._searches, self._planner, self.weak]
        if self.lag.is_pass_due():
            parts.append(self.waiting)
        for part in [*parts, self._held, self._watchers]:
            part.reserve(capacity)
        self._capacity = capacity
