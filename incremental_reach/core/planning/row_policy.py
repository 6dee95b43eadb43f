"""When rows of bits are taken up, turned round and dropped.

The index adds up what rows in each direction would have saved, and switches to them when that
passes the price of a switch and of the rows. Then, and again from time to time, rows and searches
*race*: both play the same updates, and the first to spend the price of a switch has lost. If the
rows lose they are dropped, and the price doubles until they win.
"""

import numpy as np

from ..structures.buffers import array_of
from ..structures.condensation import Condensation
from ..tuning import TUNING


class RowPolicy:
    """All amounts are in search steps. It only decides, and the planner does as it says."""

    def __init__(self, condensation: Condensation, limit: int) -> None:
        self._condensation = condensation
        self.limit = limit
        self.wants_rows = self.wants_turned = self.is_racing = False
        self._saved_along = self._saved_turned = 0  # at least 0, so that a bad past hides nothing
        self._losses = 0
        self._race_length = self._left_to_search = 0
        self._left_to_rows = 0  # in a race, or until the next
        self._price_of_rows = 0  # when it was last worked out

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

    def note_rows(self, steps: int, search_steps: int, at_stake: int) -> None:
        """Hear what an update has cost with rows and, in a race, what it would have without.

        The more steps of work that the rows hold, the longer a race, so that luck cannot lose them.
        """
        self._left_to_rows -= steps
        self._left_to_search -= search_steps
        if not self.is_racing:
            if self._left_to_rows < 0:
                self._begin_race(at_stake >> 4)
        elif self._left_to_rows < 0 and self._left_to_rows <= self._left_to_search:
            self.give_up()
        elif self._left_to_search < 0:
            self.is_racing, self._losses = False, 0
            cost = self._race_length - self._left_to_search
            lead = cost // max(self._race_length - self._left_to_rows, 1)
            self._left_to_rows = TUNING.races_apart * min(lead, TUNING.races_apart) * cost

    def give_up(self) -> None:
        self.wants_rows = self.is_racing = False
        self._losses = min(self._losses + 1, TUNING.most_losses)

    def price_of_rows(self) -> int:
        """Return about what computing them all would cost, or 0 if they cannot all fit."""
        condensation, graph = self._condensation, self._condensation.graph
        component = array_of(condensation.component)[: graph.vertex_top]
        representatives = np.flatnonzero(component == np.arange(graph.vertex_top))
        counts = condensation.sums.reach_table(representatives, 0, 1)
        if int(counts.sum()) // 8 >= self.limit:
            return 0
        words = int(np.minimum(counts, (graph.vertex_count >> 6) + 1).sum()) // 2 + 1
        return words + words * graph.edge_count // (TUNING.words_to_a_step * graph.vertex_top)

    def _note_savings(self, along: int, turned: int) -> None:
        self._saved_along = max(self._saved_along + along, 0)
        self._saved_turned = max(self._saved_turned + turned, 0)
        # The wait grows faster than the race, so that lost races take ever less of the time.
        saved = max(self._saved_along, self._saved_turned) >> self._losses
        saved -= self._price_of_switch()
        if saved <= self._price_of_rows or not TUNING.uses_rows:
            return
        self._price_of_rows = self.price_of_rows()
        if 8 * saved > 7 * self._price_of_rows:  # near enough, as working it out takes linear time
            self.wants_rows = True
            self.wants_turned = self._saved_turned > self._saved_along
            self._saved_along = self._saved_turned = 0
            self._begin_race(0)

    def _begin_race(self, longer: int) -> None:
        self.is_racing = True
        self._race_length = self._price_of_switch() + longer
        self._left_to_rows = self._left_to_search = self._race_length

    def _price_of_switch(self) -> int:
        graph = self._condensation.graph
        size = graph.vertex_count + graph.edge_count
        return (TUNING.switch_steps * size + TUNING.rows_overhead) << self._losses

    def _steps_on_rows(self, rows: int, bits: int, visits_pairs: bool) -> int:
        """Return about the least that it takes to add these bits to each of so many rows."""
        each = TUNING.steps_to_change_row + (bits >> 6) // TUNING.words_to_a_step
        fresh = min(bits, self._condensation.graph.vertex_count >> 6)
        pairs = bits // TUNING.pairs_to_a_step if visits_pairs else 0
        return TUNING.steps_to_change_row + rows * each + fresh + pairs
