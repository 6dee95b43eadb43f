"""When rows of bits are taken up, turned round and dropped.

The index adds up what rows in each direction would have saved, and takes them up when that passes
the *price* of a switch. Then, and again from time to time, rows and searches *race*: both play the
same updates, and the first to spend the price has lost. If the rows lose they are dropped, and the
price doubles until they win.
"""

from ..structures.condensation import Condensation
from ..tuning import TUNING
from .account import Account


class RowPolicy:
    """All amounts are in search steps. It only decides, and the planner does as it says."""

    def __init__(self, condensation: Condensation) -> None:
        self._condensation = condensation
        self.wants_rows = self.wants_turned = self.is_racing = False
        self._saved_along, self._saved_turned = Account(0), Account(0)
        self.sunk = 0
        """What it would cost to compute the present rows again."""
        self._losses = self._race_length = 0
        self._left_to_search = self._left_to_rows = 0  # in a race, or for rows until the next

    def note_round(self, steps: int, gainers: int, novel: int) -> None:
        """Hear of a round with so many gainers and novel vertices, and what its search took."""
        along = self._steps_on_rows(gainers, novel, self._condensation.sums.lanes > 1)
        turned = self._steps_on_rows(novel, gainers, True)
        if self.wants_rows:
            steps = turned if self.wants_turned else along
        self._note_savings(steps - TUNING.rows_lead * along, steps - TUNING.rows_lead * turned)

    def note_pass(self, steps: int, side: int, is_above: bool) -> None:
        """Hear of a pass, in whose place rows would have been written for its narrow side."""
        half = self._condensation.graph.vertex_count // 2
        saved = steps - side * self._steps_on_rows(1, half, False)
        if not self.wants_rows:
            self._note_savings(saved if is_above else 0, 0 if is_above else saved)

    def note_rows(self, steps: int, search_steps: int) -> None:
        """Hear what an update has cost with rows and, in a race, what it would have without."""
        self._left_to_rows -= steps
        if not self.is_racing:
            if self._left_to_rows < 0:
                self._begin_race()
            return
        self._left_to_search -= search_steps
        if min(self._left_to_rows, self._left_to_search) >= 0:
            return
        if self._left_to_rows <= self._left_to_search:
            self.give_up()
            return
        self.is_racing, self._losses = False, 0
        cost = self._race_length - self._left_to_search
        lead = cost // max(self._race_length - self._left_to_rows, 1)
        self._left_to_rows = TUNING.races_apart * min(lead, TUNING.races_apart) * cost

    def give_up(self) -> None:
        self.wants_rows = self.is_racing = False
        self._losses = min(self._losses + 1, TUNING.most_losses)
        self._saved_along.reset(0)
        self._saved_turned.reset(0)

    def _note_savings(self, along: int, turned: int) -> None:
        self._saved_along.add_or_clear(along)
        self._saved_turned.add_or_clear(turned)
        # The wait grows faster than the race, so that lost races take ever less of the time.
        saved = max(self._saved_along.steps, self._saved_turned.steps) >> self._losses
        if saved > self._price() + self.sunk and TUNING.uses_rows:
            self.wants_rows = True
            self.wants_turned = self._saved_turned.steps > self._saved_along.steps
            self._saved_along.reset(0)
            self._saved_turned.reset(0)
            self._begin_race()

    def _begin_race(self) -> None:
        self.is_racing = True
        self._left_to_rows = self._left_to_search = self._race_length = self._price()

    def _price(self) -> int:
        graph = self._condensation.graph
        size = graph.vertex_count + graph.edge_count
        at_stake = self.sunk >> 4  # so that a few odd updates cannot lose much
        return (TUNING.switch_steps * size + TUNING.rows_overhead + at_stake) << self._losses

    def _steps_on_rows(self, rows: int, bits: int, visits_pairs: bool) -> int:
        """Return about what it takes to add these bits to each of so many rows."""
        words = min(bits, self._condensation.graph.vertex_count >> 6)
        pairs = (rows + bits) // TUNING.pairs_to_a_step if visits_pairs else 0
        return TUNING.steps_to_change_row * (1 + rows) + words + pairs
