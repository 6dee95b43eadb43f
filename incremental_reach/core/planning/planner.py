"""Choose for each change between searches and rows of bits."""

from ..rounds.findings import Gainers
from ..rounds.outcome import Outcome
from ..rounds.round import Round
from ..rounds.row_round import RowRound
from ..rounds.searches import Searches
from ..structures.adjacency import Adjacency
from ..structures.buffers import VertexSet
from ..structures.changes import Watchers
from ..structures.held import HeldSets
from ..tuning import TUNING
from .budget import Budget
from .row_policy import RowPolicy
from .search_planner import SearchPlanner

DEFAULT_CACHE_LIMIT = 256 << 20


class Planner:
    """The one way to the rounds. Like `SearchPlanner`, it never changes the graph.

    `by_rows` is there while rows are in use. They then count each round that they can, and leave
    the others to a search. In a race the search counts, and the rows only follow.
    """

    def __init__(self, searches: Searches, held: HeldSets, watchers: Watchers) -> None:
        self._condensation = searches.condensation
        self.round = Round(searches, held, watchers)
        self.searching = SearchPlanner(self.round)
        self.by_rows: RowRound | None = None
        self.row_policy = RowPolicy(self._condensation, DEFAULT_CACHE_LIMIT)
        self.budget = Budget(self._condensation, held, watchers)
        self.takings = 0
        self._booked_steps = self._booked_fill = self._paid_fill = 0

    def reserve(self, vertices: int) -> None:
        self.round.reserve(vertices)

    def set_cache_limit(self, limit: int) -> None:
        if limit != self.row_policy.limit:
            self.row_policy = RowPolicy(self._condensation, limit)
            self.forget_rows()

    # Edges

    def play(self, source: int, target: int, sign: int, apart: bool) -> Outcome:
        """Do as `SearchPlanner.play` does, in the way that the policy has chosen."""
        by_rows, policy, searching = self._rows_as_wanted(), self.row_policy, self.searching
        outcome = None
        if by_rows is not None and not policy.is_racing:
            outcome = by_rows.play(source, target, sign, True)
        start = self._condensation.work
        if outcome is None:
            outcome = searching.play(source, target, sign, apart, self.budget.round_limit())
        steps = self._condensation.work - start
        if by_rows is None:
            policy.note_round(steps, searching.gainer_count, searching.novel_count)
            return outcome
        if policy.is_racing:
            outcome = by_rows.play(source, target, sign, outcome.is_too_costly) or outcome
        self._book(by_rows, steps)
        return outcome

    def delete_from_cycle(self, source: int, target: int) -> Outcome:
        return self.searching.delete_from_cycle(source, target, self.budget.round_limit())

    def chooses_pass(self, edges: int, waiting: int, side: VertexSet, outward: Adjacency) -> bool:
        """Decide whether some waiting edges share a pass over a side, which must then be made.

        Rows allow that only if the side has all those that change.
        """
        by_rows = self.by_rows
        spares_rows = by_rows is None or outward is by_rows.inward
        if not spares_rows or not self.budget.is_worth_a_pass(edges, waiting):
            self.budget.note_pass(0)
            return False
        if by_rows is not None:
            for i in range(side.size):
                by_rows.forget(side.items[i])
        steps = self.budget.price_of_pass() + self._condensation.graph.edge_count  # as it is dense
        self.row_policy.note_pass(steps, side.size, outward.sign < 0)
        self.budget.note_pass(edges)
        return True

    # Vertices

    def edges_before_cut(self, component: int) -> Adjacency | None:
        """Return the lists whose edges at a doomed vertex should each have a round, if any.

        The edges into it that are left share one round. Rows stay true through
        that if they hold nothing by way of the vertex.
        """
        up, by_rows = self._condensation.up, self.by_rows
        if not TUNING.uses_cuts:
            return up
        if by_rows is not None:
            return by_rows.outward if up.first[component] >= 0 else None
        has_several = up.first[component] >= 0 and up.next[up.first[component]] >= 0
        return None if has_several else up

    def begin_cut(self, component: int) -> Gainers | None:
        """Count the loss of a doomed vertex. Given gainers, remove its edges and `finish_cut`."""
        if self.by_rows is not None:
            self.by_rows.retire(component)
            if self.by_rows.closure.is_outgrown():
                self.forget_rows()
        if self._condensation.up.first[component] < 0:
            return None
        return self.searching.begin_cut(component, self.budget.round_limit())

    def finish_cut(self, gainers: Gainers) -> Outcome:
        return self.searching.finish_cut(gainers)

    def reweigh(self, component: int, first: int, changes: list[int]) -> None:
        self.searching.reweigh(component, first, changes)

    # Changes by other means than a round

    def note_removal(self) -> None:
        """Hear that an edge or a vertex is about to go."""
        self.searching.gainer_planner.holding.release_neglected()

    def note_merged(self, component: int) -> None:
        """Hear that a component has become a part of another."""
        if self.by_rows is not None:
            self.by_rows.forget(component)

    def note_breakup(self, component: int) -> None:
        """Hear that a component is about to fall into pieces."""
        if self.by_rows is not None:
            self.by_rows.forget_above(component)

    def forget_rows(self) -> None:
        self.by_rows = None
        self.budget.price_of_rows = self._booked_steps = self._booked_fill = 0

    # Rows

    def _rows_as_wanted(self) -> RowRound | None:
        policy, by_rows = self.row_policy, self.by_rows
        if not policy.wants_rows:
            return None
        try:
            if by_rows is None or by_rows.is_turned != policy.wants_turned or not by_rows.reserve():
                by_rows = None  # so that the old rows go first
                self.forget_rows()
                self._paid_fill = 2 * policy.price_of_rows()  # which is only an estimate
                may_fill = self._paid_fill > 0
                by_rows = RowRound(self.round, policy.wants_turned, policy.limit, may_fill)
                self.by_rows = by_rows if by_rows.reserve() else None
                self.takings += 1
        except MemoryError:
            self.forget_rows()
        if self.by_rows is None:
            policy.give_up()
        return self.by_rows

    def _book(self, by_rows: RowRound, search_steps: int) -> None:
        """Tell the policy and the budget what a round with rows has cost."""
        policy = self.row_policy
        steps = by_rows.steps() - self._booked_steps
        filling = by_rows.closure.fill_steps - self._booked_fill
        self._booked_steps += steps
        self._booked_fill += filling
        self._condensation.work += steps
        racing = search_steps if by_rows.is_complete else 0
        self.budget.excuse(filling + racing)  # or a sweep would throw the rows away each time
        self.budget.price_of_rows = price = by_rows.closure.price()
        if self._booked_fill > self._paid_fill:
            filling = 0  # edits undo the rows, and that counts against them
        if filling and not by_rows.is_complete:
            return  # that tells nothing about rows that are all there
        was_racing = policy.is_racing
        if by_rows.is_complete:
            rows, bits = by_rows.gainers.size, by_rows.novel_count
            gainers = bits if by_rows.is_turned else rows
            policy.note_round(0, gainers, rows + bits - gainers)
        if policy.wants_turned == by_rows.is_turned:
            policy.note_rows(steps - filling + search_steps - racing, search_steps, price)
        if not policy.wants_rows:
            self.forget_rows()
        if policy.is_racing and not was_racing:
            self.searching.gainer_planner.holding.forgive()
