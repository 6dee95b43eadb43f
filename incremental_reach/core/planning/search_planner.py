"""Choose for each change between the plain round of searches and its short cuts."""

from ..rounds.cone import Cone
from ..rounds.findings import Gainers
from ..rounds.outcome import COUNTED, TOO_COSTLY, Outcome
from ..rounds.remainder import apply_remainders, find_remainders, start_remainders
from ..rounds.round import Round
from ..structures.buffers import UNLIMITED
from ..tuning import TUNING
from .gainer_planner import GainerPlanner


class SearchPlanner:
    """Brings the sums up to date for a change between components. It never changes the graph.

    A round gives up, with no sum changed, once it has cost its `budget` of steps. `gainer_count`
    and `novel_count` tell about how many of each the last round had.
    """

    def __init__(self, round_: Round) -> None:
        self.round = round_
        self.gainer_planner = GainerPlanner(round_)
        self._condensation = round_.searches.condensation
        self.gainer_count = self.novel_count = 0
        self._did_remainders_win = [False, True]  # in the last removal, and the last insertion

    def play(self, source: int, target: int, sign: int, apart: bool, budget: int) -> Outcome:
        """Count an edge that is not in the graph yet, or for -1 one that has just left it.

        `apart`: no undirected path joins its ends. The counts before a removal are still an order.
        """
        self.gainer_count = self.novel_count = 0
        if self._is_bridge(source, target, apart):
            return self._count_bridge(source, target, sign)
        self.round.begin(source, target, sign, budget)
        return self._play()

    def delete_from_cycle(self, source: int, target: int, budget: int) -> Outcome:
        """Count an edge that has left a cycle, whose pieces each still have the sums of the whole.

        Those equal counts mislead no search, since the source is the lowest piece and the target
        the highest.
        """
        self._condensation.joins.open_above(source)
        self.round.begin(source, target, -1, budget)
        return self._play()

    def begin_cut(self, component: int, budget: int) -> Gainers:
        """Begin one round for all edges into a doomed vertex. Remove them, then `finish_cut`."""
        self.round.begin(component, component, -1, budget)
        return self.gainer_planner.find()

    def finish_cut(self, gainers: Gainers) -> Outcome:
        return COUNTED if self._finish(gainers) else TOO_COSTLY

    def reweigh(self, component: int, first: int, changes: list[int]) -> None:
        """Count a change in the component's own weight, in the lanes from `first` on."""
        round_ = self.round
        round_.begin_for_ancestors(component, 1)
        gainers = self.gainer_planner.find_ancestors()
        round_.apply(gainers, round_.weigh_as_given(first, changes), None)

    def _is_bridge(self, source: int, target: int, apart: bool) -> bool:
        """Tell whether it is known with no search that an edge's round has no boundary."""
        if not TUNING.uses_bridges:
            return False
        return apart or self._is_isolated(source) or self._is_isolated(target)

    def _count_bridge(self, source: int, target: int, sign: int) -> Outcome:
        round_ = self.round
        round_.begin_for_ancestors(source, sign)
        gainers = self.gainer_planner.find_ancestors()
        novel = round_.weigh_all_below(target)
        self.gainer_count, self.novel_count = gainers.size(), novel.weight[0]
        round_.apply(gainers, novel, None)
        return COUNTED

    def _play(self) -> Outcome:
        """Take a round that has begun through its phases."""
        round_ = self.round
        if round_.is_implied():
            return COUNTED
        shared = self._reached_by_all_gainers()
        start = self._condensation.work
        closes_cycle = shared.contains(round_.source)
        if closes_cycle:
            # A cycle that took long to find is long, and a sweep merges it sooner than a round.
            if not round_.can_afford(TUNING.steps_to_merge * (self._condensation.work - start)):
                return TOO_COSTLY
            self._condensation.joins.open_above(round_.source)

        gainers = self.gainer_planner.find()
        outcome = Outcome(False, round_.find_cycle(gainers, shared)) if closes_cycle else COUNTED
        is_counted = self._try_remainders(gainers, shared) or self._finish(gainers)
        return outcome if is_counted else TOO_COSTLY

    def _finish(self, gainers: Gainers) -> bool:
        """Play the last three phases as the paper does, unless that passes the budget."""
        novel = self.round.find_novel(UNLIMITED)
        assert novel is not None
        self.gainer_count, self.novel_count = gainers.size(), novel.weight[0]
        overlap = self.round.find_overlap(gainers, novel)
        if overlap is None:
            return False
        self.round.apply(gainers, novel, overlap)
        return True

    def _try_remainders(self, gainers: Gainers, shared: Cone) -> bool:
        """Search for the remainders and the novel vertices in turns, and count if those win."""
        round_ = self.round
        if gainers.lifted is not None or not TUNING.uses_remainders:
            return False
        novel = self._many_novel(gainers)
        # Whatever `novel` says, a few subtrees may hold them all.
        if novel < TUNING.few_novel or round_.find_novel(TUNING.search_turn) is not None:
            return False
        start_remainders(round_, gainers, shared)
        # A graph's shape tends to favour one search, so the last winner gets most of the steps.
        kind = round_.sign > 0
        factor = TUNING.favourite_factor
        steps = TUNING.few_steps
        while steps < 2 * novel:
            if find_remainders(round_, steps):
                self._did_remainders_win[kind] = True
                self.gainer_count, self.novel_count = gainers.size(), novel
                return apply_remainders(round_, gainers, novel)
            turn = steps // factor if self._did_remainders_win[kind] else 2 * factor * steps
            if round_.find_novel(turn) is not None:
                break
            steps *= 2
        self._did_remainders_win[kind] = False
        return False

    def _many_novel(self, gainers: Gainers) -> int:
        """Guess how many vertices are novel, or return 0 if the remainders may be as many.

        An insertion is sure to find that many, and a removal finds at most that many.
        """
        round_ = self.round
        sums = self._condensation.sums
        below_source = sums.count(round_.source) if round_.sign > 0 else 0
        novel = sums.count(round_.target) - below_source
        return novel if novel >= TUNING.novel_lead * (gainers.candidates.size + below_source) else 0

    def _reached_by_all_gainers(self) -> Cone:
        """Return what they are sure to reach afterwards: all below the target, or nothing."""
        searches = self.round.searches
        if self.round.sign > 0:
            return searches.cone_below(self.round.target)
        return searches.empty_cone()

    def _is_isolated(self, component: int) -> bool:
        condensation = self._condensation
        return condensation.down.first[component] < 0 and condensation.up.first[component] < 0
