"""The edits: each changes the graph, and has the planner bring the sums up to date."""

from typing import Any

import numpy as np

from ..planning.planner import Planner
from ..rounds.outcome import COUNTED, Outcome
from ..rounds.searches import Searches
from ..structures.buffers import IntList
from ..structures.changes import Comparison, Watchers
from ..structures.held import HeldSets
from ..structures.meter import Meter
from ..structures.weak import WeakComponents
from ..tuning import TUNING
from .breakup import Breakup
from .lag import Lag
from .links import Links
from .side_pass import count_in_a_pass
from .sides import Sides


class Editor:
    """An edit gets a round, unless the planner's budget has left all to a sweep.

    Once a stretch of edits has become costly, its new edges are `waiting`: they are in the graph's
    lists, but no sum, held set or row knows of them, and their cycles are not merged. The next read
    or other edit counts them first. The budget then knows how many they are, and chooses between
    rounds, passes and a sweep.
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
        self.waiting = IntList()
        self._were_apart = IntList()  # for each of those, what `weak` said of its ends
        self.sides = Sides(searches)
        self.weak = WeakComponents(0)
        self.breakups = self.passes = 0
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
        apart = self.weak.unite(tail, head)
        if not apart and self._condensation.has_edge(tail, head):
            return False
        if self._should_wait():
            self._let_wait(self._condensation.new_edge(tail, head), apart)
            return True
        self._planner.budget.note_edit()
        outcome = self._play_insertion(tail, head, apart)
        self._finish_insertion(self._condensation.new_edge(tail, head), outcome)
        return True

    def remove_edge(self, edge: int) -> None:
        self._begin_removal()
        self._delete(edge)

    def remove_vertex(self, vertex: int) -> None:
        self._begin_removal()
        self._leave_cycles(vertex)
        singly = self._planner.edges_before_cut(vertex)
        if singly is not None:
            while singly.first[vertex] >= 0:
                self._delete(singly.first[vertex])
        if not self._is_deferred():
            self._cut_off(vertex)
        self._links.remove_all(vertex, self._condensation.up)
        self._links.remove_all(vertex, self._condensation.down)
        self._graph.remove_vertex(vertex)
        self._watchers.note_vertex(vertex)

    def set_weight(self, vertex: int, first: int, digits: list[int]) -> None:
        """Set a vertex's weight in the lanes from `first` on."""
        self.count_waiting(None)
        self._planner.budget.note_edit()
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

    def close_subtrees(self, start: int) -> None:
        """End a change that began when the condensation's work was at `start`."""
        joins = self._condensation.joins
        if joins.unbranched.size:
            joins.close_unbranched(TUNING.closing_steps + self._condensation.work - start)

    # Counting later

    def defer(self) -> None:
        """Leave the sums to a sweep."""
        hidden = self._hide_waiting()  # the held sets know nothing of them
        self._held.release_all()
        self._planner.forget_rows()
        self.lag.await_sweep()
        for i in range(hidden):
            self._condensation.link(self.waiting.items[i])

    def count_waiting(self, meter: Meter | None) -> None:
        """Count the edges that wait, or leave them to a sweep."""
        hidden = self._hide_waiting()
        budget = self._planner.budget
        budget.expect(hidden)
        done = 0
        while done < hidden:
            start = self._condensation.work
            counted = self._try_pass(done) if budget.favours_pass(hidden - done) else 0
            if counted == 0:
                counted = 1
                budget.note_edit()
                self._insert(self.waiting.items[done], self._were_apart.items[done] != 0)
            done += counted
            self.close_subtrees(start)
            if meter is not None and done & 0xFFF == 0:
                meter.tick()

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

    def _should_wait(self) -> bool:
        if self._planner.budget.favours_waiting():
            return not self.lag.is_sweep_due()
        return self.lag.do_edges_wait()

    def _let_wait(self, edge: int, apart: bool) -> None:
        if not self.lag.do_edges_wait():
            self.waiting.size = self._were_apart.size = 0
            self.lag.let_edges_wait()
        self.waiting.push(edge)
        self._were_apart.push(apart)
        self._condensation.link(edge)

    def _hide_waiting(self) -> int:
        """Return how many edges waited. While they are hidden, the sums are true."""
        if not self.lag.do_edges_wait():
            return 0
        for i in range(self.waiting.size - 1, -1, -1):
            self._condensation.unlink(self.waiting.items[i])
        self.lag.note_counted()
        return self.waiting.size

    def _try_pass(self, start: int) -> int:
        """Return how many of the hidden edges from this position on a pass has counted."""
        if self.lag.is_sweep_due():
            return 0
        edges = self.sides.take_in(self.waiting, start)
        side, waiting = self.sides.narrow_side(), self.waiting.size - start
        if not self._planner.chooses_pass(edges.size, waiting, side.components, side.outward):
            return 0
        comparison = Comparison(self._condensation, self._watchers)
        count_in_a_pass(self._condensation, self._links, side, edges)
        comparison.report(False)
        self.passes += 1
        return edges.size

    def _is_deferred(self) -> bool:
        if self.lag.is_sweep_due():
            return True
        if self._planner.budget.favours_sweep():
            self.defer()
            return True
        return False

    # Rounds

    def _insert(self, edge: int, apart: bool) -> None:
        """Count a hidden edge, and show it."""
        tail, head = self._graph.tail[edge], self._graph.head[edge]
        self._finish_insertion(edge, self._play_insertion(tail, head, apart))

    def _play_insertion(self, tail: int, head: int, apart: bool) -> Outcome:
        source = self._condensation.component[tail]
        target = self._condensation.component[head]
        if source == target or self._is_deferred():
            return COUNTED
        return self._planner.play(source, target, 1, apart)

    def _finish_insertion(self, edge: int, outcome: Outcome) -> None:
        self._defer_if_too_costly(outcome)
        self._links.show(edge)
        if outcome.cycle is not None:
            self._links.merge(outcome.cycle)

    def _begin_removal(self) -> None:
        self.count_waiting(None)
        self._planner.budget.note_edit()
        self.weak.exact = False
        self._planner.note_removal()

    def _delete(self, edge: int, may_lend: bool = True) -> None:
        tail, head = self._graph.tail[edge], self._graph.head[edge]
        source, target = self._condensation.component[tail], self._condensation.component[head]
        is_deferred = self._is_deferred()
        self._links.hide(edge)
        lent = -1
        if not is_deferred and source == target:
            lent = self._delete_from_cycle(tail, head, may_lend)
        elif not is_deferred:
            self._defer_if_too_costly(self._planner.play(source, target, -1, False))
        self._graph.remove_edge(edge)
        if lent >= 0:
            self._delete(lent, False)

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
                self._delete(lists.first_inside[vertex])
        if condensation.ring[vertex] != vertex:
            # The sweep that must follow will regroup all, so no later removal needs to.
            self._links.dissolve(condensation.component[vertex])

    def _delete_from_cycle(self, tail: int, head: int, may_lend: bool) -> int:
        """Count an edge inside a component, which the searches no longer see.

        If both its ends fall off a large component, the rest *lends* an edge to the head, which the
        old one implied. That parts one costly round into two cheap ones. Returns that edge, or -1.
        """
        condensation, fallen = self._condensation, self._breakup.fallen
        if not self._breakup.find(tail, head, self._planner.budget.breakup_limit()):
            self.defer()
            return -1
        if fallen.size == 0:
            return -1
        rest = condensation.sums.own[0, condensation.component[tail]] - fallen.size
        may_lend &= TUNING.uses_lending and rest >= TUNING.large_cycle
        if may_lend and fallen.has(tail) and fallen.has(head):
            lender = self._breakup.a_stayer()
            if self._graph.find_edge(lender, head) < 0:
                lent = condensation.new_edge(lender, head)
                self._links.show(lent)
                self._delete_from_cycle(tail, head, False)
                return lent
        self.breakups += 1
        self._links.break_up(condensation.component[tail], fallen)
        source, target = condensation.component[tail], condensation.component[head]
        self._defer_if_too_costly(self._planner.delete_from_cycle(source, target))
        return -1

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
        for part in [*parts, self._held, self._watchers]:
            part.reserve(capacity)
        self._capacity = capacity
