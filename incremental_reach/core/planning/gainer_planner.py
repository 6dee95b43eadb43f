"""Choose for a round's first phase between listing the gainers and lifting a held set."""

from ..rounds.findings import Gainers
from ..rounds.lift import Lift
from ..rounds.round import Round
from ..structures.held import HeldSet
from ..tuning import TUNING
from .held_policy import HeldPolicy


class GainerPlanner:
    """The listing and the held sets take turns, each twice as long as the last, until one ends."""

    def __init__(self, round_: Round) -> None:
        self._round = round_
        self._condensation = round_.searches.condensation
        self._lift = Lift(round_)
        self.holding = HeldPolicy(self._condensation, round_.held)
        self._steps = 0
        self._has_lift_begun = self._is_fenced = False

    def find_ancestors(self) -> Gainers:
        """Find the gainers of a round that has begun for all its source's ancestors."""
        round_ = self._round
        ancestors = self.holding.move_if_adjacent(round_.source)
        steps = TUNING.few_steps
        while ancestors is None:
            gainers = round_.list_gainers(steps)
            if gainers is not None:
                return gainers
            if self.holding.may_move():
                ancestors = self.holding.try_move(round_.listed_so_far(), steps)
            steps *= 2
        return self._lift.of_all(ancestors)

    def find(self) -> Gainers:
        """Find the gainers of any other round that has begun."""
        self._steps = TUNING.few_steps
        self._has_lift_begun = self._is_fenced = False
        if self._may_fence():
            self._fence_by(self.holding.move_if_adjacent(self._round.target))
        while True:
            gainers = self._round.list_gainers(self._steps)
            if gainers is None and not self._is_fenced and self.holding.may_move():
                gainers = self._try_held_sets()
            if gainers is not None:
                return gainers
            self._steps *= 2

    def _try_held_sets(self) -> Gainers | None:
        """Lift a set of the source's ancestors or, if many reach the target, fence by theirs."""
        lift = self._lift
        if not self._has_lift_begun:
            self._has_lift_begun = True
            lift.start()
        start = self._condensation.work
        has_overlappers = lift.list_overlappers(self._steps)
        self.holding.charge(self._condensation.work - start)
        if has_overlappers:
            ancestors = self.holding.try_move(self._round.listed_so_far(), self._steps)
            if ancestors is not None:
                return lift.with_overlappers(ancestors)
        elif self._may_fence():
            self._fence_by(self.holding.try_move(lift.overlappers, self._steps))
        return None

    def _may_fence(self) -> bool:
        return TUNING.uses_fence and self._round.source != self._round.target

    def _fence_by(self, above_target: HeldSet | None) -> None:
        if above_target is not None:
            self._round.fence_by(above_target)
            self._is_fenced = True
