"""Choose for each change between searches and rows of bits."""

from ..rounds.findings import Gainers
from ..rounds.outcome import Outcome
from ..rounds.round import Round
from ..rounds.row_round import FillPostponedError, RowRound
from ..rounds.searches import Searches
from ..structures.buffers import IntList
from ..structures.changes import Watchers
from ..structures.held import HeldSets
from ..tuning import TUNING
from .budget import Budget
from .row_policy import RowPolicy
from .search_planner import SearchPlanner

DEFAULT_CACHE_LIMIT = 256 << 20

_INSERTION, _REMOVAL, _CUT = 0, 1, 2


class Planner:
    """The one way to the rounds. Like `SearchPlanner`, it never changes the graph."""

    def __init__(self, searches: Searches, held: HeldSets, watchers: Watchers) -> None:
        self._condensation = searches.condensation
        self.round = Round(searches, held, watchers)
        self.searching = SearchPlanner(self.round)
        self.by_rows = RowRound(self._condensation, watchers, self.round.listed_so_far())
        self.row_policy = RowPolicy(self._condensation, self.by_rows)
        self.budget = Budget(self._condensation, held, watchers, self.row_policy)
        self._cut_began = 0
        self.set_cache_limit(DEFAULT_CACHE_LIMIT)

    def reserve(self, vertices: int) -> None:
        self.round.reserve(vertices)

    def cache_limit(self) -> int:
        return self.by_rows.rows.limit

    def set_cache_limit(self, limit: int) -> None:
        self.by_rows.rows.set_limit(limit)
        if self.by_rows.rows.used() == 0:
            self.row_policy.drop()

    # Edges

    def insert(self, source: int, target: int, apart: bool, may_stage: bool) -> Outcome:
        self.row_policy.note_edge(source, target)
        if self.row_policy.is_on and self._prepare_rows(_INSERTION, source, target):
            return self._apply_rows(1, self.searching.is_bridge(source, target, apart))
        start = self._condensation.work
        outcome = self.searching.insert(source, target, apart, self.budget.round_limit(), may_stage)
        self._note_search(start)
        return outcome

    def delete(self, source: int, target: int, may_stage: bool) -> Outcome:
        if self.row_policy.is_on and self._prepare_rows(_REMOVAL, source, target):
            return self._apply_rows(-1, False)
        start = self._condensation.work
        outcome = self.searching.delete(source, target, self.budget.round_limit(), may_stage)
        self._note_search(start)
        return outcome

    def delete_from_cycle(self, source: int, target: int) -> Outcome:
        return self.searching.delete_from_cycle(source, target, self.budget.round_limit())

    def chooses_pass(self, edges: IntList, waiting: int) -> bool:
        """Decide whether some of the waiting edges share a pass, which must then be made.

        Its price counts as the edges' searches, or passes would keep the rows from being taken up.
        """
        if not self.budget.is_worth_a_pass(edges.size, waiting):
            self.budget.note_pass(0)
            return False
        component, graph = self._condensation.component, self._condensation.graph
        each = self.budget.price_of_pass() // edges.size
        for i in range(edges.size):
            edge = edges.items[i]
            self.row_policy.note_edge(component[graph.tail[edge]], component[graph.head[edge]])
            self.row_policy.note_search(each, 0, 0)
        self.budget.note_pass(edges.size)
        return True

    # Vertices

    def favours_cut(self, component: int) -> bool:
        """Tell whether the edges into a doomed vertex should share a round, which has no stages."""
        up = self._condensation.up
        has_several = up.first[component] >= 0 and up.next[up.first[component]] >= 0
        return TUNING.uses_cuts and (has_several or self.row_policy.is_on)

    def begin_cut(self, component: int) -> Gainers | None:
        """Count the loss of a doomed vertex. Given gainers, remove its edges and `finish_cut`."""
        if self.row_policy.is_on and self._prepare_rows(_CUT, component, component):
            self._apply_rows(-1, False)
            return None
        if self._condensation.up.first[component] < 0:
            return None
        self._cut_began = self._condensation.work
        return self.searching.begin_cut(component, self.budget.round_limit())

    def finish_cut(self, gainers: Gainers) -> Outcome:
        outcome = self.searching.finish_cut(gainers)
        self._note_search(self._cut_began)
        return outcome

    def reweigh(self, component: int, first: int, changes: list[int]) -> None:
        self.searching.reweigh(component, first, changes)

    # Changes by other means than a round

    def note_removal(self) -> None:
        """Hear that an edge or a vertex is about to go."""
        self.searching.gainer_planner.holding.release_neglected()

    def note_merged(self, component: int) -> None:
        """Hear that a component has become a part of another."""
        self.by_rows.rows.forget(component)

    def note_breakup(self, component: int) -> None:
        """Hear that a component is about to fall into pieces."""
        self.by_rows.forget_above(component, component)

    def forget_rows(self) -> None:
        self.by_rows.rows.clear()

    # Rows

    def _note_search(self, began: int) -> None:
        steps = self._condensation.work - began
        self.row_policy.note_search(steps, self.searching.gainer_count, self.searching.novel_count)

    def _prepare_rows(self, change: int, source: int, target: int) -> bool:
        """Tell whether the round is ready to be applied. If not, it is left to a search."""
        by_rows, policy = self.by_rows, self.row_policy
        if policy.trial_left:
            by_rows.forget_above(source, target)
            return False
        by_rows.allow_fill(self.budget.fill_limit())
        try:
            if policy.recent_rows is not None:
                policy.recent_rows.fill()
                policy.recent_rows = None
            try:
                self._prepare(change, source, target)
            except MemoryError:
                # Where a graph only builds on its recent part, the older rows are never missed.
                by_rows.rows.evict_oldest()
                self._prepare(change, source, target)
        except FillPostponedError:
            by_rows.forget_above(source, target)
            policy.note_postponed()
            return False
        except MemoryError:
            policy.drop()
            return False
        return True

    def _prepare(self, change: int, source: int, target: int) -> None:
        if change == _INSERTION:
            self.by_rows.prepare_insertion(source, target)
        elif change == _REMOVAL:
            self.by_rows.prepare_removal(source, target)
        else:
            self.by_rows.prepare_cut(source)

    def _apply_rows(self, sign: int, is_bridge: bool) -> Outcome:
        outcome = self.by_rows.apply(sign)
        self.row_policy.note_row_round(is_bridge)
        if self.row_policy.trial_left or not self.row_policy.is_on:
            self.searching.gainer_planner.holding.forgive()
        return outcome
