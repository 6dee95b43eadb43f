"""When a held set is worth moving, and which one."""

from ..structures.buffers import UNLIMITED, VertexSet
from ..structures.condensation import Condensation
from ..structures.held import HeldSet, HeldSets
from ..structures.sums import HELD_SETS
from ..tuning import TUNING


class HeldPolicy:
    """Where rounds jump about, moving a set costs more than listing its members.

    `_saved_by_lifts` rises by the steps that lifts save, and falls by the work done on the sets.
    While it is overdrawn no set is moved, and a small share of the other searches' steps is added
    to it, so that the sets are tried again in time.

    `_spent_without_set` is what it has cost that no set was in the right place. Once that would
    have paid for the move, the idlest set is brought over.
    """

    def __init__(self, condensation: Condensation, held: HeldSets) -> None:
        self._condensation = condensation
        self._held = held
        self._spent_without_set = 0
        self._saved_by_lifts = self._most_savings() // 8
        self._audited_work = condensation.work
        self._audited_profit = 0

    def may_move(self) -> bool:
        """Book the steps that have been taken and saved since the last call, and then decide."""
        work = self._condensation.work
        profit = 2 * (self._held.spared - self._held.steps)  # each is about two steps of a search
        allowance = (work - self._audited_work) * TUNING.trial_percent // 100
        earned = allowance + profit - self._audited_profit
        self._saved_by_lifts = min(self._saved_by_lifts + earned, self._most_savings())
        self._audited_work, self._audited_profit = work, profit
        return TUNING.uses_held_sets and self._saved_by_lifts >= 0

    def forgive(self) -> None:
        """Start the account again, after a time in which no round could lift a set."""
        self.may_move()
        self._saved_by_lifts = self._most_savings() // 8

    def charge(self, steps: int) -> None:
        self._saved_by_lifts -= steps

    def move_if_adjacent(self, component: int) -> HeldSet | None:
        """Make a set just this component's ancestors, if one is at most a step away."""
        held = self._held
        up = self._condensation.up
        edge = up.first[component]
        if edge < 0 or not self._condensation.sums.held[up.end[edge]]:
            return None
        if not TUNING.uses_adjacent_moves:
            return None
        for one in held.sets:
            if one.anchors.size == 1 and held.peak <= TUNING.largest_pending:
                anchor = held.anchor(one, 0)
                if anchor == component or (anchor == up.end[edge] and up.next[edge] < 0):
                    held.move(one, component, UNLIMITED)
                    return one
        return None

    def try_move(self, ancestors: VertexSet, listed: int) -> HeldSet | None:
        """Anchor a set at the first of these, which are followed by its nearest ancestors.

        Gives up if that takes many times the steps of the listing that it would replace.
        """
        held = self._held
        if held.peak > TUNING.largest_pending:
            held.release_all()
        budget = TUNING.patience * listed
        idlest = self._idlest()
        chosen = idlest
        shortest = UNLIMITED
        for one in held.sets:
            distance = self._distance(one, ancestors)
            if distance < shortest:
                chosen, shortest = one, distance
        to_move = chosen.size if shortest == UNLIMITED else shortest
        if self._spent_without_set > chosen.size + idlest.size + TUNING.few_steps:
            chosen, budget = idlest, UNLIMITED
        elif TUNING.steps_to_move_member * to_move > budget:
            # The estimate may be wrong, so the first attempt of a round gets a short trial.
            budget = self._short_move() if listed == TUNING.few_steps else 0
        start = self._condensation.work
        has_moved = budget > 0 and held.move(chosen, ancestors.items[0], budget)
        spent = self._condensation.work - start + listed
        if has_moved and chosen is idlest:
            self._spent_without_set = 0
        else:
            self._spent_without_set = max(self._spent_without_set + spent - self._short_move(), 0)
        return chosen if has_moved else None

    def release_neglected(self) -> None:
        """Let go of the sets that have more anchors than members, to bound their memory."""
        for one in self._held.sets:
            if one.anchors.size > one.size + TUNING.few_steps:
                self._held.release(one)

    def _distance(self, one: HeldSet, ancestors: VertexSet) -> int:
        """Add those who would join below the first member to those who would leave below it."""
        sums = self._condensation.sums
        if one.size == 0:
            return UNLIMITED
        for i in range(ancestors.size):
            if sums.held[ancestors.items[i]] & one.bit:
                anchor = self._held.anchor(one, one.anchors.size - 1)
                apart = sums.count(ancestors.items[i]) - sums.count(anchor)
                return i + max(apart, -apart)
        return UNLIMITED

    def _idlest(self) -> HeldSet:
        """Return an empty set if there is room for one, else the one that moved longest ago."""
        idlest = None
        for one in self._held.sets:
            if idlest is None or one.last_moved < idlest.last_moved:
                idlest = one
        if idlest is None or (idlest.size and len(self._held.sets) < HELD_SETS):
            return self._held.add_set()
        return idlest

    def _short_move(self) -> int:
        """Return the steps that are not worth another set."""
        return 4 * TUNING.few_steps

    def _most_savings(self) -> int:
        graph = self._condensation.graph
        return TUNING.most_held_savings * (graph.vertex_count + graph.edge_count)
