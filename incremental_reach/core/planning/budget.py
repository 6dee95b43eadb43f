"""When to stop playing rounds, and count everything afresh."""

from ..structures.condensation import Condensation
from .tuning import TUNING


class SweepBudget:
    """Rounds may take as many search steps, between two renewals, as one sweep would cost."""

    def __init__(self, condensation: Condensation) -> None:
        self._condensation = condensation
        self._extra_steps = self._limit = self._last_start = self._last_single = 0
        self.renew()

    def renew(self) -> None:
        cost = (TUNING.rebuild_steps + self._extra_steps) * self._size() + TUNING.rebuild_overhead
        self._limit = self._condensation.work + cost
        # Many scattered rounds miss the cache, so their steps cost twice those of one long round.
        self._last_start = self._condensation.work + cost // 2
        self.note_pass()

    def note_pass(self) -> None:
        """Let rounds have their chance again."""
        cheap_steps = min(self._size(), TUNING.cheap_steps)
        self._last_single = self._condensation.work + cheap_steps + self.pass_steps() // 2

    def favours_pass(self) -> bool:
        """Tell whether the rounds have cost so much that further edges should share a pass."""
        return self._condensation.work > self._last_single

    def pass_steps(self) -> int:
        return TUNING.pass_percent * self._size() // 100 + TUNING.rebuild_overhead

    def left(self) -> int:
        """Return the steps that a round which has begun may still take."""
        return self._limit - self._condensation.work

    def is_spent(self) -> bool:
        """Tell whether no further round should begin."""
        return self._condensation.work > self._last_start

    def is_too_small_for(self, updates: int) -> bool:
        return 2 * updates > self._size() + 64

    def note_sweep(self, work: int) -> None:
        """Learn from the steps that a sweep has taken beyond the linear ones."""
        self._extra_steps = work // (TUNING.batch_steps * (self._size() + 1))

    def _size(self) -> int:
        return self._condensation.graph.vertex_count + self._condensation.graph.edge_count
