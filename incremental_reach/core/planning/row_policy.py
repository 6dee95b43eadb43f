"""When rows of bits are taken up, turned round and dropped."""

from ..rounds.row_round import RowRound
from ..structures.condensation import Condensation
from .tuning import TUNING

_VOTE = 1024


class RowPolicy:
    """All amounts are in search steps. A *fill* is what computing every row would cost.

    Without rows, `_rent` adds up what the searches cost beyond a generous price for rows. Once it
    would have paid for a fill, rows are taken up.

    With rows, `_credit` rises by what the searches would have cost, and falls by what the rows do.
    They are dropped when it runs out. If they never earned much, `_caution` doubles the rent that
    the next attempt waits for, so all failed attempts cost a small share of the searches.

    An edge writes one row if nothing reaches its near end. `_lean` is a running vote of the recent
    edges on which end that is, and `_regret` is what the rows have spent against that vote.
    """

    def __init__(self, condensation: Condensation, round_: RowRound) -> None:
        self._condensation = condensation
        self._round = round_
        self.is_on = False
        self.takings = self.turns = 0
        self._rent = self._slow_updates = self._lean = 0
        self._credit = self._regret = self._audited_steps = self._audited_fill = 0
        self._caution = 1

    def note_edge(self, source: int, target: int) -> None:
        """Hear of an edge that is about to be inserted."""
        condensation = self._condensation
        vote = _VOTE if condensation.up.first[source] >= 0 else 0
        vote -= _VOTE if condensation.down.first[target] >= 0 else 0
        self._lean += vote - (self._lean >> TUNING.lean_memory)

    def note_search(self, steps: int) -> None:
        """Hear what an update has cost without rows."""
        if self._rent == 0 and steps <= TUNING.slow_update:
            return
        self._rent += steps - self._price()
        self._slow_updates += 1
        if self._rent <= 0:
            self._rent = self._slow_updates = 0
        elif self._rent // self._caution > self._fill_steps():
            vertices = self._vertices()
            if vertices * vertices // 16 < self._round.rows.limit:  # a triangle of bits
                self._take_up()
            self._rent = self._slow_updates = 0

    def note_row_round(self, is_bridge: bool) -> None:
        """Hear that rows were in use for an update. A search for a bridge lists nothing novel."""
        round_ = self._round
        steps = round_.steps()
        fill = round_.fill_steps
        spent = steps - self._audited_steps
        # The budget of a sweep leaves out missing rows, or a sweep would throw them away each time.
        self._condensation.work += spent - (fill - self._audited_fill)
        self._audited_steps, self._audited_fill = steps, fill

        saved = 0 if is_bridge else self._search_estimate()
        self._credit += saved - spent - self._row_steps() - TUNING.slow_update // 32
        if self._credit > 4 * self._fill_steps():
            self._credit = 4 * self._fill_steps()
            self._caution = 1

        is_wrong_way = (-self._lean if round_.is_turned else self._lean) > (
            _VOTE << TUNING.lean_memory >> 1
        )
        self._regret = self._regret + spent if is_wrong_way else 0
        if self._credit < 0:
            self.drop()
        elif self._regret > self._fill_steps():
            self._regret = 0
            self.turns += 1
            round_.start(not round_.is_turned)

    def drop(self) -> None:
        self.is_on = False
        self._round.start(False)

    def _take_up(self) -> None:
        round_ = self._round
        round_.start(self._favours_turned())
        self._search_steps = self._rent // self._slow_updates + self._price()
        self._vertices_then = self._vertices()
        self._credit = 2 * self._fill_steps()
        self._caution = min(2 * self._caution, 1024)
        self._regret = 0
        self._audited_steps = round_.steps()
        self._audited_fill = round_.fill_steps
        self.takings += 1
        self.is_on = True

    def _search_estimate(self) -> int:
        """Return the lower of two guesses at what searches would have taken for the last round."""
        gainers = self._round.gainers.size
        degree = 1 + self._condensation.graph.edge_count // self._vertices()
        by_size = 4 * degree * min(gainers, 64) * (gainers + self._round.novel_count)
        # Searches grow with the graph, and the rounds that list nothing had their part in the mean.
        by_history = 4 * self._search_steps * self._vertices() // self._vertices_then
        return min(by_size, by_history)

    def _price(self) -> int:
        """Return the steps that an update must take for rows to be clearly the quicker."""
        return TUNING.slow_update * (1 + self._favours_turned()) + 8 * self._row_steps()

    def _favours_turned(self) -> bool:
        """Turned rows pay for each count that moves, so they need a clear lead."""
        return self._lean > _VOTE << TUNING.lean_memory >> 2

    def _vertices(self) -> int:
        """Return about how many vertices need a row, which those without an edge do not."""
        graph = self._condensation.graph
        return min(graph.vertex_top, graph.edge_count) + 1

    def _row_steps(self) -> int:
        """Return the cost of a pass over the widest row."""
        return self._vertices() >> 9

    def _fill_steps(self) -> int:
        # Each edge unites a row of half the width. Fresh memory costs as much as eight such passes.
        passes = self._condensation.graph.edge_count + 8 * self._vertices()
        return passes * (1 + self._row_steps() // 2) + TUNING.rows_overhead
