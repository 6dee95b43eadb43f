"""When to stop playing rounds, and count many edits at once by a pass or a sweep."""

from ..structures.buffers import UNLIMITED
from ..structures.changes import Watchers
from ..structures.condensation import Condensation
from ..structures.held import HeldSets
from ..tuning import TUNING


class Budget:
    """All amounts are in search steps. A *stretch* is the edits between two reads of the sums.

    A stretch's edits get rounds until those have paid for a pass or a sweep. If nobody knows how
    long it will be, that takes the whole price, so whenever it ends it has cost a small multiple of
    what rounds alone would have. The more the rounds to come are expected to cost, the less is
    enough, and the other way round: the two amounts multiplied must pass the square of the price.

    The number of edits to come is known for a batch and for waiting edges. Otherwise as many are
    expected as have been made, or more if the last stretch that needed a sweep was far longer.

    The whole price includes what rounds would have spared: the held sets and rows that must be
    built again, and the rankings that must move every member of a held set.
    """

    def __init__(self, condensation: Condensation, held: HeldSets, watchers: Watchers) -> None:
        self._condensation = condensation
        self._held = held
        self._watchers = watchers
        self.price_of_rows = 0
        self._dense_steps = 0  # what the last sweep took for each element, beyond the linear steps
        self._stretch_began = self._last_pass = self._edit_began = 0
        self._costliest = 0  # the most steps of one of the stretch's edits before the latest
        self._edits = self._expected_edits = self._last_length = 0

    def begin_stretch(self) -> None:
        self._stretch_began = self._last_pass = self._edit_began = self._condensation.work
        self._edits = self._expected_edits = self._costliest = 0

    def expect(self, edits: int) -> None:
        """Hear that at least this many more edits are coming."""
        self._expected_edits = max(self._expected_edits, self._edits + edits)

    def excuse(self, steps: int) -> None:
        """Leave out of the stretch some steps that have been taken, but that no edit needed."""
        self._stretch_began += steps
        self._last_pass += steps
        self._edit_began += steps

    def note_edit(self) -> None:
        """Hear of an edit that is about to get its rounds."""
        self._edits += 1
        self._costliest = max(self._costliest, self._condensation.work - self._edit_began)
        self._edit_began = self._condensation.work

    def note_pass(self, edges: int) -> None:
        """Hear that a pass has counted these edges, or none. Let rounds have their chance again."""
        self._last_pass = self._condensation.work
        self._expected_edits -= edges

    def note_sweep(self, work: int) -> None:
        """Learn from the steps that a sweep has taken beyond the linear ones."""
        self._dense_steps = work // (TUNING.batch_steps * (self._size() + 1))
        self._last_length = self._edits

    def favours_waiting(self) -> bool:
        """Tell whether the rounds have cost enough for a pass or a sweep to come into question."""
        spent = self._condensation.work - self._stretch_began - TUNING.sweep_overhead
        if spent <= 0 or not (TUNING.uses_passes or TUNING.uses_sweeps):
            return False
        return spent * TUNING.least_share > self.price_of_pass()

    def favours_pass(self, waiting: int) -> bool:
        """Tell whether to look for some of these edges that can share a pass."""
        spent = self._condensation.work - self._last_pass - TUNING.sweep_overhead
        if spent <= 0 or not TUNING.uses_passes:
            return False
        price = self.price_of_pass() + self._price_of_rankings()
        return _has_paid_for(price, spent, self._usual_steps() * waiting)

    def is_worth_a_pass(self, edges: int, waiting: int) -> bool:
        """Tell whether it is cheaper than these edges' rounds, and than their share of a sweep."""
        price = self.price_of_pass() + self._price_of_rankings()
        each = self._usual_steps()
        if TUNING.uses_sweeps:
            each = min(each, self._price_of_sweep() // waiting)
        return edges * each > price

    def favours_sweep(self) -> bool:
        """Tell whether all further edits should be left to a sweep."""
        spent = self._condensation.work - self._stretch_began - TUNING.sweep_overhead
        if spent <= 0 or not TUNING.uses_sweeps:
            return False
        under_way = self._condensation.work - self._edit_began  # it may take as much again
        to_come = under_way + self._usual_steps() * self._edits_to_come()
        return _has_paid_for(self._price_of_sweep(), spent, to_come)

    def favours_sweep_for(self, updates: int) -> bool:
        """Tell whether even the cheapest rounds for these updates would cost as much."""
        return TUNING.uses_sweeps and 2 * updates > self._size() + 64

    def round_limit(self) -> int:
        """Return the steps after which one round gives up, and leaves its edit to a sweep."""
        if not TUNING.uses_sweeps:
            return UNLIMITED
        return (TUNING.round_limit + self._dense_steps) * self._size() + TUNING.sweep_overhead

    def breakup_limit(self) -> int:
        """Return the steps for finding the pieces of a broken cycle, before a sweep does that."""
        return self.round_limit() // TUNING.breakup_share if TUNING.uses_breakups else 0

    def price_of_pass(self) -> int:
        """Return it without the price of the rankings."""
        graph = self._condensation.graph
        for_edges = graph.edge_count // TUNING.edges_to_a_pass_step
        return TUNING.pass_steps * graph.vertex_count + for_edges

    def _usual_steps(self) -> int:
        """Return the mean steps of the stretch's edits, without the costliest.

        That one tells little about the next. It may have gathered a held set, which they will use.
        """
        work = self._condensation.work
        costliest = max(self._costliest, work - self._edit_began)
        return (work - self._stretch_began - costliest) // max(self._edits - 1, 1)

    def _edits_to_come(self) -> int:
        """Count the one that is under way among them."""
        if self._edits <= self._expected_edits:
            return self._expected_edits - self._edits + 1
        if self._last_length >= 3 * self._edits:
            return 4 * self._edits
        return self._edits

    def _price_of_sweep(self) -> int:
        price = (TUNING.sweep_steps + self._dense_steps) * self._size()
        return price + self._price_of_rankings() + self._price_of_caches()

    def _price_of_rankings(self) -> int:
        return self._held.members() * self._watchers.reader_steps()

    def _price_of_caches(self) -> int:
        members_size = self._held.members() * (self._size() // self._condensation.graph.vertex_top)
        return TUNING.steps_to_hold * members_size + self.price_of_rows

    def _size(self) -> int:
        return self._condensation.graph.vertex_count + self._condensation.graph.edge_count


def _has_paid_for(price: float, spent: float, to_come: float) -> bool:
    """A guess can be wrong, so it changes what is enough only by a bounded factor."""
    if spent * TUNING.least_share <= price:
        return False
    if spent > price * TUNING.least_share:
        return True
    return spent * to_come > price * price
