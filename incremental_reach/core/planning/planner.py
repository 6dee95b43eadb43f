"""Choose for each change between searches and rows of bits."""

from ..rounds.outcome import COUNTED, TOO_COSTLY, Outcome
from ..rounds.recent_rows import fill_recent_rows
from ..rounds.round import Round
from ..rounds.row_round import RowRound
from ..rounds.searches import Searches
from ..structures.buffers import IntList, VertexSet
from ..structures.changes import Watchers
from ..structures.held import HeldSets
from .row_policy import RowPolicy
from .search_planner import SearchPlanner

DEFAULT_CACHE_LIMIT = 256 << 20

_INSERTION, _REMOVAL, _CUT = 0, 1, 2


class Planner:
    """The one way to the rounds. Only tests look at its parts.

    The arguments are those of `SearchPlanner`, and like it this never changes the graph.
    """

    def __init__(self, searches: Searches, held: HeldSets, watchers: Watchers) -> None:
        self._condensation = searches.condensation
        self.round = Round(searches, held, watchers)
        self.searching = SearchPlanner(self.round)
        self.by_rows = RowRound(self.round)
        self.row_policy = RowPolicy(self._condensation, self.by_rows)
        self._cut_began = 0
        self.set_cache_limit(DEFAULT_CACHE_LIMIT)

    def reserve(self, vertices: int) -> None:
        self.searching.recall.forget()
        self.round.reserve(vertices)

    def uses_rows(self) -> bool:
        return self.row_policy.is_on

    def cache_limit(self) -> int:
        return self.by_rows.rows.limit

    def set_cache_limit(self, limit: int) -> None:
        self.by_rows.rows.set_limit(limit)
        if self.by_rows.rows.used == 0:
            self.row_policy.drop()

    # Rounds

    def insert(
        self, source: int, target: int, apart: bool, budget: int, may_stage: bool
    ) -> Outcome:
        self.row_policy.note_edge(source, target)
        if self.row_policy.wants_recent_rows:
            self._take_up_recent_rows()
        if self.row_policy.is_on:
            near = target if self.by_rows.is_turned else source
            is_alone = self.searching.is_isolated(near)
            if is_alone and not self.by_rows.is_turned:
                # One addition beats a row, and the vertex may never need one.
                self.by_rows.rows.forget(source)
                self.searching.insert(source, target, True, budget, False)
                self.row_policy.note_row_round(True)
                return COUNTED
            on_rows = self._play_on_rows(_INSERTION, source, target, apart or is_alone)
            if on_rows is not None:
                return on_rows
        start = self._condensation.work
        outcome = self.searching.insert(source, target, apart, budget, may_stage)
        self.row_policy.note_search(self._condensation.work - start)
        return outcome

    def delete(self, source: int, target: int, budget: int, may_stage: bool) -> Outcome:
        on_rows = self._play_on_rows(_REMOVAL, source, target, False)
        if on_rows is not None:
            return on_rows
        start = self._condensation.work
        outcome = self.searching.delete(source, target, budget, may_stage)
        self.row_policy.note_search(self._condensation.work - start)
        return outcome

    def split(self, source: int, target: int, budget: int) -> Outcome:
        self.by_rows.rows.clear()
        return self.searching.split(source, target, budget)

    def begin_cut(self, component: int, budget: int) -> bool:
        """Count a doomed vertex's loss. If True, remove the edges into it and `finish_cut`."""
        if self._play_on_rows(_CUT, component, component, False) is not None:
            return False
        if self._condensation.up.first[component] < 0:
            return False
        self._cut_began = self._condensation.work
        self.searching.prepare_cut(component, budget)
        return True

    def finish_cut(self) -> Outcome:
        if not self.round.play():
            return TOO_COSTLY
        self.row_policy.note_search(self._condensation.work - self._cut_began)
        return COUNTED

    def reweigh(self, component: int, first: int, changes: list[int]) -> None:
        self.searching.reweigh(component, first, changes)

    def preview(self, source: int, target: int) -> tuple[VertexSet, IntList]:
        """Return the gainers of an edge that is not in the graph, and what each would gain."""
        self.searching.preview(source, target)
        return self.round.gainers, self.round.gains()

    # Changes by other means than a round

    def note_removal(self) -> None:
        """Hear that an edge or a vertex is about to go."""
        self.searching.recall.forget()
        self.searching.holding.release_neglected()

    def note_merged(self, component: int) -> None:
        """Hear that a component has become a part of another."""
        self.by_rows.rows.forget(component)

    def forget(self) -> None:
        """Drop all that is remembered of the graph."""
        self.searching.recall.forget()
        self.by_rows.rows.clear()

    def _take_up_recent_rows(self) -> None:
        self.row_policy.take_up()
        if not fill_recent_rows(self.by_rows, self.row_policy.most_fill_steps()):
            self.row_policy.drop()

    def _play_on_rows(
        self, change: int, source: int, target: int, is_bridge: bool
    ) -> Outcome | None:
        """Play the round if rows are in use and there is room for them."""
        if not self.row_policy.is_on:
            return None
        self.searching.recall.forget()
        if not self._prepare_rows(change, source, target):
            # Where a graph only builds on its recent part, the older rows are never missed.
            self.by_rows.rows.evict_oldest()
            if not self._prepare_rows(change, source, target):
                self.row_policy.drop()
                return None
        outcome = self.by_rows.apply(1 if change == _INSERTION else -1)
        self.row_policy.note_row_round(is_bridge)
        return outcome

    def _prepare_rows(self, change: int, source: int, target: int) -> bool:
        try:
            if change == _INSERTION:
                self.by_rows.prepare_insertion(source, target)
            elif change == _REMOVAL:
                self.by_rows.prepare_removal(source, target)
            else:
                self.by_rows.prepare_cut(source)
        except MemoryError:
            return False
        return True
