"""Choose for each change between searches and rows of bits."""

from ..rounds.round import Round
from ..rounds.row_round import RowRound
from ..structures.buffers import IntList
from .row_policy import RowPolicy
from .search_planner import SearchPlanner

DEFAULT_CACHE_LIMIT = 256 << 20

_INSERTION, _REMOVAL, _CUT = 0, 1, 2


class Planner:
    """The engine's one way to the rounds. The arguments are those of `SearchPlanner`."""

    def __init__(self, round_: Round) -> None:
        self.round = round_
        self._condensation = self.round.searches.condensation
        self.searching = SearchPlanner(round_)
        self.by_rows = RowRound(round_)
        self.row_policy = RowPolicy(self._condensation, self.by_rows)
        self.set_cache_limit(DEFAULT_CACHE_LIMIT)

    def set_cache_limit(self, limit: int) -> None:
        self.by_rows.rows.set_limit(limit)
        if self.by_rows.rows.used == 0:
            self.row_policy.drop()

    def insert(
        self, source: int, target: int, apart: bool, budget: int, stages: IntList | None
    ) -> None:
        self.row_policy.note_edge(source, target)
        if self.row_policy.is_on:
            near = target if self.by_rows.is_turned else source
            is_alone = self.searching.is_isolated(near)
            if is_alone and not self.by_rows.is_turned:
                # One addition beats a row, and the vertex may never need one.
                self.by_rows.rows.forget(source)
                self.searching.insert(source, target, True, budget, None)
                self.row_policy.note_row_round(True)
                return
            if self._play_on_rows(_INSERTION, source, target, apart or is_alone):
                return
        start = self._condensation.work
        try:
            self.searching.insert(source, target, apart, budget, stages)
        finally:
            self.row_policy.note_search(self._condensation.work - start)

    def delete(self, source: int, target: int, budget: int, stages: IntList | None) -> None:
        if not self._play_on_rows(_REMOVAL, source, target, False):
            start = self._condensation.work
            try:
                self.searching.delete(source, target, budget, stages)
            finally:
                self.row_policy.note_search(self._condensation.work - start)

    def begin_cut(self, component: int, budget: int) -> bool:
        """Count a doomed vertex's loss. If True, remove the edges into it and `finish_cut`."""
        if self._play_on_rows(_CUT, component, component, False):
            return False
        if self._condensation.up.first[component] < 0:
            return False
        self._cut_began = self._condensation.work
        self.searching.prepare_cut(component, budget)
        return True

    def finish_cut(self) -> None:
        self.round.play()
        self.row_policy.note_search(self._condensation.work - self._cut_began)

    def forget(self) -> None:
        """Hear that the graph has changed, or will, by other means than a round."""
        self.searching.recall.forget()
        self.by_rows.rows.clear()

    def _play_on_rows(self, change: int, source: int, target: int, is_bridge: bool) -> bool:
        """Play the round if rows are in use and there is room for them, and tell whether it was."""
        if not self.row_policy.is_on:
            return False
        self.searching.recall.forget()
        if not self._prepare_rows(change, source, target):
            # Where a graph only builds on its recent part, the older rows are never missed.
            self.by_rows.rows.evict_oldest()
            if not self._prepare_rows(change, source, target):
                self.row_policy.drop()
                return False
        self.by_rows.apply(1 if change == _INSERTION else -1)
        self.row_policy.note_row_round(is_bridge)
        return True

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
