"""Choose for each change between the plain round of searches and its short cuts."""

from ..rounds.cone import Cone
from ..rounds.lift import lift_instead, list_overlappers
from ..rounds.outcome import COUNTED, TOO_COSTLY, Outcome, counted_with, in_stages
from ..rounds.recall import Recall
from ..rounds.remainder import advance_remainder, play_by_remainder, start_remainder
from ..rounds.round import Round
from ..structures.buffers import UNLIMITED
from .held_policy import HeldPolicy
from .stages import choose_stages
from .tuning import TUNING


class SearchPlanner:
    """Brings the sums up to date for a change between components. It never changes the graph.

    A round gives up, with no sum changed, once it has cost its `budget` of steps. One that
    `may_stage` can ask for stages instead.
    """

    def __init__(self, round_: Round) -> None:
        self.round = round_
        self._condensation = self.round.searches.condensation
        self.recall = Recall(self.round.below_source, self._condensation.down)
        self.holding = HeldPolicy(self._condensation, self.round.held)
        self._did_remainder_win = [False, True]  # in the last removal, and the last insertion

    def insert(
        self, source: int, target: int, apart: bool, budget: int, may_stage: bool
    ) -> Outcome:
        """Count an edge that is not in the graph yet. `apart`: no undirected path joins them."""
        round_ = self.round
        round_.begin(source, target, 1, budget)
        if apart or self.is_isolated(source) or self.is_isolated(target):
            if source == self.recall.root or self._condensation.up.first[source] >= 0:
                self.recall.forget()
            self._play_bridge()
            return COUNTED
        if may_stage and self._closes_cycle_around_hub(source, target):
            # Those above the hub stand to gain far less than the source does, and in one round
            # they would pay for its gain.
            return in_stages([self._condensation.hub])
        self.recall.move_to(source)
        if not round_.below_source.contains(target):
            below_target = round_.searches.cone_below(target)
            self._allow_subtrees(below_target.contains(source))
            stages = self._find_gainers(may_stage)
            if stages:
                return in_stages(stages)
            cycle = round_.find_cycle(below_target)
            if self._try_remainder(below_target, self._fewest_novel()):
                return counted_with(cycle)
            if not round_.play():
                return TOO_COSTLY
            if cycle or not round_.below_source.absorb(round_.novel, round_.tops):
                return counted_with(cycle)
        self.recall.root = source
        return COUNTED

    def delete(self, source: int, target: int, budget: int, may_stage: bool) -> Outcome:
        """Count an edge that has just left the graph. The old counts are still a valid order."""
        self.round.begin(source, target, -1, budget)
        self.recall.forget()
        if self.is_isolated(source) or self.is_isolated(target):
            self._play_bridge()
            return COUNTED
        self._allow_subtrees(False)
        return self._play_removal(may_stage)

    def split(self, source: int, target: int, budget: int) -> Outcome:
        """Count an edge that has left a cycle, whose parts each still have the sums of the whole.

        Those equal counts mislead no search, since the source is the lowest part and the target
        the highest.
        """
        self.round.begin(source, target, -1, budget)
        self.recall.forget()
        return self._play_removal(False)

    def prepare_cut(self, component: int, budget: int) -> None:
        """Begin one round for all edges into a doomed vertex. Remove them, then play it."""
        round_ = self.round
        round_.begin(component, component, -1, budget)
        self.recall.forget()
        self._allow_subtrees(False)
        round_.below_source.cover(0)
        round_.above_target.cover(0)
        round_.overlappers.restart(component)
        round_.overlappers.expanded = 1  # its edges will be gone
        steps = TUNING.few_steps
        while not round_.list_gainers(steps):
            self.holding.audit()
            if self.holding.may_move():
                self._try_lift(steps)
            steps *= 2

    def reweigh(self, component: int, first: int, changes: list[int]) -> None:
        """Count a change in the component's own weight, in the lanes from `first` on."""
        round_ = self.round
        round_.begin(component, component, 1, UNLIMITED)
        for lane in range(len(round_.full_gain)):
            is_changed = first <= lane < first + len(changes)
            round_.full_gain[lane] = changes[lane - first] if is_changed else 0
        self._give_to_ancestors()

    def preview(self, source: int, target: int) -> None:
        """Play the plain round of an edge that is not in the graph, and change no sum."""
        round_ = self.round
        round_.begin(source, target, 0, UNLIMITED)
        self.recall.forget()
        round_.below_source.reset(source)
        round_.above_target.reset(target)
        if round_.below_source.contains(target):
            round_.gainers.clear()
        else:
            round_.play()

    def is_isolated(self, component: int) -> bool:
        condensation = self._condensation
        return condensation.down.first[component] < 0 and condensation.up.first[component] < 0

    def _allow_subtrees(self, is_on_cycle: bool) -> None:
        """Small subtrees are listed all the same, which lets the next round recall them."""
        is_large = self._condensation.sums.count(self.round.target) >= TUNING.large_subtree
        self.round.takes_subtrees = is_large and not is_on_cycle

    def _play_removal(self, may_stage: bool) -> Outcome:
        round_ = self.round
        round_.below_source.reset(round_.source)
        if round_.below_source.contains(round_.target):
            return COUNTED
        stages = self._find_gainers(may_stage)
        if stages:
            return in_stages(stages)
        if self._try_remainder(round_.searches.empty_cone(), self._most_novel()) or round_.play():
            return COUNTED
        return TOO_COSTLY

    def _play_bridge(self) -> None:
        """With no boundary, all who reach the source gain all that the target reaches."""
        round_ = self.round
        sums = self._condensation.sums
        for lane in range(sums.lanes):
            round_.full_gain[lane] = sums.reach(lane, round_.target)
        self._give_to_ancestors()

    def _give_to_ancestors(self) -> None:
        """Apply the round's full gain to all who reach its source, the source included."""
        round_ = self.round
        up = self._condensation.up
        round_.lifted = self.holding.move_exactly_above(round_.source)
        steps = TUNING.few_steps
        while round_.lifted is None and not round_.searches.spread(round_.gainers, up, None, steps):
            self.holding.audit()
            if self.holding.may_move():
                round_.lifted = self.holding.try_move(round_.gainers, steps)
            steps *= 2
        round_.apply()

    def _closes_cycle_around_hub(self, source: int, target: int) -> bool:
        sums = self._condensation.sums
        hub = self._condensation.component[self._condensation.hub]
        return (
            sums.own[0, hub] >= TUNING.hub_size
            and sums.count(source) < sums.count(hub) < sums.count(target)
            and self.round.searches.reaches(target, hub)
            and self.round.searches.reaches(hub, source)
        )

    def _fewest_novel(self) -> int:
        """Return how many vertices an insertion is sure to find novel, if they are many, or 0."""
        round_ = self.round
        below_source = self._condensation.sums.count(round_.source)
        fewest = self._condensation.sums.count(round_.target) - below_source
        return fewest if fewest >= TUNING.novel_lead * (round_.gainers.size + below_source) else 0

    def _most_novel(self) -> int:
        """Return how many vertices a removal may find novel, if they could be many, or 0."""
        most = self._condensation.sums.count(self.round.target)
        return most if most >= TUNING.novel_lead * self.round.gainers.size else 0

    def _try_remainder(self, shared: Cone, novel: int) -> bool:
        """Search for the remainders and the novel vertices in turns, and play if those win.

        Whatever `novel` says, a few subtrees may hold them all.
        """
        round_ = self.round
        if novel < TUNING.few_novel or round_.lifted is not None:
            return False
        if round_.list_novel(TUNING.few_steps // 8):
            return False
        start_remainder(round_, shared)
        # A graph's shape tends to favour one search, so the last winner gets most of the steps.
        kind = round_.sign > 0
        steps = TUNING.few_steps
        while steps < 2 * novel:
            if advance_remainder(round_, steps):
                self._did_remainder_win[kind] = True
                return play_by_remainder(round_, novel)
            if round_.list_novel(steps // 4 if self._did_remainder_win[kind] else 8 * steps):
                break
            steps *= 2
        self._did_remainder_win[kind] = False
        return False

    def _try_lift(self, steps: int) -> bool:
        """Try to take over from a listing of gainers that has just had these steps.

        Returns whether the overlappers are all listed, so that only the want of a held set can
        have kept `round.lifted` from being set.
        """
        start = self._condensation.work
        is_listed = list_overlappers(self.round, steps)
        self.holding.charge(self._condensation.work - start)
        if is_listed:
            lifted = self.holding.try_move(self.round.gainers, steps)
            if lifted is not None:
                lift_instead(self.round, lifted)
        return is_listed

    def _find_gainers(self, may_stage: bool) -> list[int] | None:
        """List the gainers or lift them, whichever ends first. Or else return stages."""
        round_ = self.round
        round_.overlappers.restart(round_.target)
        fence = self.holding.move_exactly_above(round_.target)
        if fence is None:
            round_.above_target.reset(round_.target)
        else:
            round_.above_target.cover(fence.bit)
        steps = TUNING.few_steps
        while not round_.list_gainers(steps):
            if fence is None:
                self.holding.audit()
            # If many reach the target there is no lift, but a set of them is a free fence.
            if fence is None and self.holding.may_move() and not self._try_lift(steps):
                fence = self.holding.try_move(round_.overlappers, steps)
                if fence is not None:
                    round_.above_target.cover(fence.bit)
            if round_.lifted is not None:
                break
            if may_stage and round_.gainers.size >= TUNING.many_gainers:
                may_stage = False
                down = self._condensation.down
                if down.first[round_.target] >= 0 and (
                    stages := choose_stages(round_.gainers, down)
                ):
                    return stages
            steps *= 2
        return None
