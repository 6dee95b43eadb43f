"""When rows of bits are taken up, turned round and dropped."""

from ..rounds.recent_rows import RecentRows
from ..rounds.row_round import RowRound
from ..structures.condensation import Condensation
from ..tuning import TUNING
from .account import Account

_VOTE = 1024  # one edge's, in fixed point


class RowPolicy:
    """All amounts are in search steps. A *fill* is what computing every row would cost.

    Without rows, `_search_excess` adds up what the searches cost beyond a generous price for rows.
    Once it would have paid for a fill, rows are taken up. If they would not all fit, but the
    searches went into growth at the graph's rim, the `recent_rows` are computed first.

    With rows, nothing measures the searches, so there are two guesses at what they would cost: what
    they did cost before, grown with the graph, and what each round would have had to list. Each
    guess has an account of what the rows save against it, beyond the free fills. An account holds
    at most a fill, the price of coming back, and rows are dropped when either is overdrawn. If they
    never saved that much, `_caution` multiplies the excess that the next attempt waits for, so all
    failed attempts cost a small share of the searches.

    Small rows are taken up at a discount. When they outgrow it, the searches get a *trial* of a
    few updates, and the rows stay only if those cost more than the full price.

    An edge writes one row if nothing reaches its near end. `_lean` is a running vote of the recent
    edges on which end that is, and `_spent_wrong_way` is what the rows have cost against that vote.
    """

    def __init__(self, condensation: Condensation, round_: RowRound) -> None:
        self._condensation = condensation
        self._round = round_
        self.is_on = False
        self.recent_rows: RecentRows | None = None
        self.takings = self.turns = self.trial_left = self._trial_steps = 0
        self._search_excess = Account(0)
        self._saved_against_past = Account(0)
        self._saved_against_listing = Account(0)
        self._spent_wrong_way = Account(0)
        self._slow_steps = self._slow_updates = self._slow_growth = self._lean = 0
        self._is_growth = self._began_small = False
        self._caution = 1
        self._past_search_steps, self._past_vertices = 0, 1
        self._audited_steps = self._audited_fill = self._free_fill = self._first_fill_end = 0

    def note_edge(self, source: int, target: int) -> None:
        """Hear of an edge that is about to be inserted."""
        condensation = self._condensation
        vote = _VOTE if condensation.up.first[source] >= 0 else 0
        vote -= _VOTE if condensation.down.first[target] >= 0 else 0
        self._is_growth = condensation.up.first[source] < 0 or condensation.down.first[target] < 0
        self._lean += vote - (self._lean >> TUNING.lean_memory)

    def note_search(self, steps: int, gainers: int, novel: int) -> None:
        """Hear what an update has cost without rows, and how many vertices it concerned."""
        excess = self._search_excess
        is_growth, self._is_growth = self._is_growth, False
        if self.trial_left:
            self._note_trial(steps)
            return
        if self.is_on or (excess.steps == 0 and steps <= self._price()):
            return
        # Rows would not have spared it the gainers, each of which has a row to test and to write.
        changed_rows = novel if self._favours_turned() else gainers
        excess.add_or_clear(steps - self._price() - TUNING.steps_to_change_row * changed_rows)
        self._slow_steps += steps
        self._slow_updates += 1
        self._slow_growth += is_growth
        if TUNING.uses_rows and excess.steps // self._caution > self._excess_to_take_up():
            self._past_search_steps = self._slow_steps // self._slow_updates
            if self._all_rows_fit():
                self._take_up()
            elif TUNING.uses_recent_rows and self._is_mostly_growth():
                self._take_up()
                self.recent_rows = RecentRows(self._round)
            excess.reset(0)
        if excess.steps == 0:
            self._slow_steps = self._slow_updates = self._slow_growth = 0

    def note_row_round(self, is_bridge: bool) -> None:
        """Hear that rows were in use for an update. A search for a bridge lists nothing novel."""
        spent = self._audit()
        fill = self._fill_steps()
        against_past, against_listing = self._saved_against_past, self._saved_against_listing
        past_steps = self._past_search_steps * self._vertices() // self._past_vertices
        listing_steps = 0 if is_bridge else self._listing_steps()
        against_past.add_up_to(past_steps - spent, fill)
        against_listing.add_up_to(listing_steps - spent - self._upkeep(), fill)
        if against_past.steps == against_listing.steps == fill:
            self._caution = 1
        if self._is_wrong_way():
            self._spent_wrong_way.add(spent)
        else:
            self._spent_wrong_way.reset(0)
        if self._began_small and not self._are_rows_small():
            self._began_small = False
            self.trial_left, self._trial_steps = TUNING.trial_updates, 0
        elif self._spent_wrong_way.steps > fill // 8:
            self.turns += 1
            self._start(not self._round.is_turned)
        elif against_past.is_overdrawn() or against_listing.is_overdrawn():
            self.drop()

    def note_postponed(self) -> None:
        """Hear that an update has only computed missing rows, and goes on to a search."""
        spent = self._audit()
        self._saved_against_past.add(-spent)
        if self._saved_against_past.is_overdrawn():
            self.drop()

    def is_refilling(self) -> bool:
        """Tell whether all rows should be there by now, had no search forgotten those above it."""
        return self._round.fill_steps > self._first_fill_end and self._all_rows_fit()

    def drop(self) -> None:
        self.is_on = False
        self.recent_rows = None
        self.trial_left = 0
        self._round.start(False)

    def price_of_rows(self) -> int:
        """Return what it would cost to lose the rows: their fill, and the searches meanwhile.

        A fill reads memory in order, as a sweep does, so its steps are the cheaper kind.
        """
        return 2 * self._fill_steps() // TUNING.batch_steps if self.is_on else 0

    def _take_up(self) -> None:
        self._past_vertices = self._vertices()
        self._began_small = self._are_rows_small()
        self._caution = min(TUNING.caution_factor * self._caution, TUNING.most_caution)
        self._start(self._favours_turned())
        self.takings += 1
        self.is_on = True

    def _note_trial(self, steps: int) -> None:
        self.trial_left -= 1
        enough = TUNING.trial_updates * self._price()
        self._trial_steps += min(steps, enough // 8)  # one that gathers a held set proves nothing
        if self._trial_steps > enough:
            self._past_search_steps = self._trial_steps // (TUNING.trial_updates - self.trial_left)
            self._past_vertices = self._vertices()
            self.trial_left = 0
        elif self.trial_left == 0:
            self._caution = 1
            self.drop()

    def _start(self, turned: bool) -> None:
        self._round.start(turned)
        self._audited_steps, self._audited_fill = self._steps_so_far(), self._round.fill_steps
        fill = self._fill_steps()
        self._first_fill_end = self._round.fill_steps + fill
        self._free_fill = TUNING.free_fills * fill if self._all_rows_fit() else fill
        # An advance on each account, smaller for the guess that was measured.
        self._saved_against_past.reset(fill // 8)
        self._saved_against_listing.reset(fill // 2)
        self._spent_wrong_way.reset(0)

    def _audit(self) -> int:
        """Return the steps that the rows have taken since the last call, less the free fills'."""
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
        update = TUNING.passes_to_update_row * self._row_steps()
        price = TUNING.slow_update * (1 + self._favours_turned()) + update
        return price // TUNING.small_rows_discount if self._are_rows_small() else price

    def _is_mostly_growth(self) -> bool:
        return 100 * self._slow_growth >= TUNING.growth_percent * self._slow_updates

    def _favours_turned(self) -> bool:
        """Turned rows pay for each count that moves, so they need a clear lead."""
        return self._lean > self._lead(TUNING.lead_to_choose_percent)

    def _is_wrong_way(self) -> bool:
        against = -self._lean if self._round.is_turned else self._lean
        return against > self._lead(TUNING.lead_to_turn_percent)

    def _lead(self, percent: int) -> int:
        """Return this share of what `_lean` comes to if all edges agree."""
        unanimous = _VOTE << TUNING.lean_memory
        return unanimous * percent // 100

    def _upkeep(self) -> int:
        """Return a small charge for each update, so that idle rows go in time."""
        return self._row_steps() + TUNING.slow_update // 32

    def _excess_to_take_up(self) -> int:
        """Small rows are worth a try. And a graph too large for its rows is too large for the
        processor's cache, where searches suffer and a fill does not."""
        fill = self._fill_steps()
        if self._are_rows_small() or not self._all_rows_fit():
            return max(fill // TUNING.batch_steps, TUNING.rows_overhead)
        return fill

    def _all_rows_fit(self) -> bool:
        return self._bytes_of_all_rows() < self._round.rows.limit

    def _are_rows_small(self) -> bool:
        """Such rows stay in the processor's cache, and nobody minds their memory."""
        return self._bytes_of_all_rows() < min(TUNING.small_rows, self._round.rows.limit)

    def _bytes_of_all_rows(self) -> int:
        return self._vertices() * self._vertices() // 16

    def _vertices(self) -> int:
        """Return about how many vertices need a row, which those without an edge do not."""
        graph = self._condensation.graph
        return min(graph.vertex_top, graph.edge_count) + 1

    def _row_steps(self) -> int:
        """Return the cost of a pass over the widest row."""
        return self._vertices() >> 9

    def _fill_steps(self) -> int:
        # Each edge unites a row, of half the width on average.
        passes = self._condensation.graph.edge_count
        passes += TUNING.passes_to_allocate_row * self._vertices()
        return passes * (1 + self._row_steps() // 2) + TUNING.rows_overhead
