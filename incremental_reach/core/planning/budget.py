"""When to stop playing rounds, and count many edits at once by a pass or a sweep."""

from ..structures.buffers import UNLIMITED
from ..structures.changes import Watchers
from ..structures.condensation import Condensation
from ..structures.held import HeldSets
from ..tuning import TUNING
from .row_policy import RowPolicy


class Budget:
    """All amounts are in search steps. A *stretch* is the edits between two reads of the sums.

    Nobody knows how long a stretch will be. So its edits get rounds until those have cost about
    the whole price of a pass or a sweep, and only then wait for one. Whenever the stretch ends, it
    has then cost a small multiple of what rounds alone would have.

    Half the price is enough if many more edits are likely: because the caller has said so, or
    because the last stretch that needed a pass or a sweep was that long.

    The whole price includes what rounds would have spared: the held sets and rows that must be
    built again, and the rankings that must move every member of a held set.
    """

    def __init__(
        self, condensation: Condensation, held: HeldSets, watchers: Watchers, rows: RowPolicy
    ) -> None:
        self._condensation = condensation
        self._held = held
        self._watchers = watchers
        self._row_policy = rows
        self._dense_steps = 0  # what the last sweep took for each element, beyond the linear steps
        self._stretch_began = self._last_pass = 0
        self._edits = self._expected_edits = self._last_length = 0

    def begin_stretch(self) -> None:
        self._stretch_began = self._last_pass = self._condensation.work
        self._edits = self._expected_edits = 0

    def expect(self, edits: int) -> None:
        """Hear that at least this many more edits are coming."""
        self._expected_edits = max(self._expected_edits, self._edits + edits)

    def note_edit(self) -> None:
        self._edits += 1

    def note_pass(self) -> None:
        """Let rounds have their chance again."""
        self._last_pass = self._condensation.work
        self._last_length = self._edits

    def note_sweep(self, work: int) -> None:
        """Learn from the steps that a sweep has taken beyond the linear ones."""
        self._dense_steps = work // (TUNING.batch_steps * (self._size() + 1))
        self._last_length = self._edits

    def favours_pass(self) -> bool:
        """Tell whether further new edges should wait for a pass."""
        spent = self._condensation.work - self._last_pass
        if spent <= TUNING.sweep_overhead or not TUNING.uses_passes or self._row_policy.is_on:
            return False
        graph = self._condensation.graph
        price = (
            TUNING.pass_steps * graph.vertex_count + graph.edge_count // TUNING.edges_to_a_pass_step
        )
        price += self._price_of_rankings()
        return self._has_paid_for(spent, price)

    def favours_sweep(self) -> bool:
        """Tell whether all further edits should wait for a sweep."""
        spent = self._condensation.work - self._stretch_began
        if spent <= TUNING.sweep_overhead or not TUNING.uses_sweeps:
            return False
        price = (TUNING.sweep_steps + self._dense_steps) * self._size()
        price += self._price_of_rankings() + self._price_of_caches()
        return self._has_paid_for(spent, price)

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

    def fill_limit(self) -> int:
        """Return the steps that one update may invest in missing rows."""
        return TUNING.fill_limit * self._size() + TUNING.rows_overhead

    def _has_paid_for(self, spent: int, price: int) -> bool:
        expects_many_more = max(self._expected_edits, self._last_length) >= 3 * self._edits > 0
        return spent - TUNING.sweep_overhead > (price // 2 if expects_many_more else price)

    def _price_of_rankings(self) -> int:
        return self._held.members() * self._watchers.reader_steps()

    def _price_of_caches(self) -> int:
        members_size = self._held.members() * (self._size() // self._condensation.graph.vertex_top)
        return TUNING.steps_to_hold * members_size + self._row_policy.price_of_rows()

    def _size(self) -> int:
        return self._condensation.graph.vertex_count + self._condensation.graph.edge_count
