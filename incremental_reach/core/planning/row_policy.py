"""When rows of bits are taken up, turned round and dropped."""

from ..rounds.row_round import RowRound
from ..structures.condensation import Condensation
from .tuning import TUNING

_VOTE = 1024


class RowPolicy:
    """All amounts are in search steps. A *fill* is what computing every row would cost.

    Without rows, `_rent` adds up what the searches cost beyond a generous price for rows. Once it
    would have paid for a fill, rows are taken up.

    With rows, nothing measures the searches, so there are two guesses at what they would cost: what
    they did cost before, grown with the graph, and what each round would have had to list. Each
    guess has a credit, which rises by it and falls by what the rows cost beyond their first fill.
    A credit holds at most a fill, the price of coming back. Rows are dropped when either runs out.
    If they never earned that much, `_caution` quadruples the rent that the next attempt waits for,
    so all failed attempts cost a small share of the searches.

    An edge writes one row if nothing reaches its near end. `_lean` is a running vote of the recent
    edges on which end that is, and `_regret` is what the rows have spent against that vote.
    """

    def __init__(self, condensation: Condensation, round_: RowRound) -> None:
        self._condensation = condensation
        self._round = round_
        self.is_on = False
        self.takings = self.turns = 0
        self._rent = self._slow_updates = self._lean = 0
        self._history_credit = self._listing_credit = self._regret = 0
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
        spent = self._audit()
        fill = self._fill_steps()
        by_history = self._search_steps * self._vertices() // self._vertices_then
        by_listing = 0 if is_bridge else self._listing_steps()
        upkeep = self._row_steps() + TUNING.slow_update // 32  # so that idle rows go in time
        self._history_credit = min(self._history_credit + by_history - spent, fill)
        self._listing_credit = min(self._listing_credit + by_listing - spent - upkeep, fill)
        if self._history_credit == self._listing_credit == fill:
            self._caution = 1
        lean = -self._lean if self._round.is_turned else self._lean
        is_wrong_way = lean > _VOTE << TUNING.lean_memory >> 1
        self._regret = self._regret + spent if is_wrong_way else 0
        if self._regret > fill // 8:
            self.turns += 1
            self._start(not self._round.is_turned)
        elif min(self._history_credit, self._listing_credit) < 0:
            self.drop()

    def drop(self) -> None:
        self.is_on = False
        self._round.start(False)

    def _take_up(self) -> None:
        self._search_steps = self._rent // self._slow_updates + self._price()
        self._vertices_then = self._vertices()
        self._caution = min(4 * self._caution, 1024)
        self._start(self._favours_turned())
        self.takings += 1
        self.is_on = True

    def _start(self, turned: bool) -> None:
        self._round.start(turned)
        self._audited_steps, self._audited_fill = self._steps_so_far(), self._round.fill_steps
        self._free_fill = self._fill_steps()
        self._history_credit, self._listing_credit = self._free_fill // 8, self._free_fill // 2
        self._regret = 0

    def _audit(self) -> int:
        """Return the steps that the rows have taken since the last call, less the first fill's."""
        steps = self._steps_so_far() - self._audited_steps
        filling = self._round.fill_steps - self._audited_fill
        self._audited_steps += steps
        self._audited_fill += filling
        # The budget of a sweep leaves out missing rows, or a sweep would throw them away each time.
        self._condensation.work += steps - filling
        free = min(filling, self._free_fill)
        self._free_fill -= free
        return steps - free

    def _steps_so_far(self) -> int:
        return self._round.steps() + TUNING.bit_test_steps * self._round.bit_tests

    def _listing_steps(self) -> int:
        gainers = self._round.gainers.size
        degree = 1 + self._condensation.graph.edge_count // self._vertices()
        return 4 * degree * min(gainers, 64) * (gainers + self._round.novel_count)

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
