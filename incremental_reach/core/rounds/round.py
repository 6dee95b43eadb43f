"""The paper's round: who gains what from an edge. docs/algorithm.md works through an example."""

from ..structures.buffers import UNLIMITED, IntList, VertexSet, int64s
from ..structures.changes import Watchers
from ..structures.held import HeldSet, HeldSets
from ..tuning import TUNING
from .cone import Cone
from .findings import Gainers, Novel
from .marks import Marks
from .searches import Searches
from .trace import TraceRace


class Round:
    """The effect of an edge (s, t) between two components, while it is not in the graph.

    Only the *gainers*, who reach s but not t, can gain, and only the *novel* components, which
    t reaches and s does not. A gainer gains the novel ones less its *overlap*: those that it
    reaches already.

    After `begin` come four phases: `list_gainers`, `find_novel`, `find_overlap` and `apply`. Each
    returns what it found, so a short cut can stand in for one and leave the others as they are.
    The first two pause after some steps and return None, and another call goes on from there.
    """

    def __init__(self, searches: Searches, held: HeldSets, watchers: Watchers) -> None:
        condensation = searches.condensation
        self.searches = searches
        self.held = held
        self.watchers = watchers
        self.source = self.target = -1
        self.sign = self._deadline = 0
        self.below_source = Cone(condensation, condensation.down, condensation.up)
        self.above_target = Cone(condensation, condensation.up, condensation.down)
        self.paths = TraceRace(condensation)
        self.marks = Marks(condensation)
        self._condensation = condensation
        self._gainers = Gainers()
        self._novel = Novel()
        self._takes_subtrees = False
        self._cycle = IntList()
        self._spared = VertexSet()  # members of a lifted set that gain nothing

    def reserve(self, vertices: int) -> None:
        self._gainers.candidates.emptied(vertices)
        self._novel.components.emptied(vertices)
        self.below_source.reserve(vertices)
        self.above_target.reserve(vertices)
        self.paths.reserve(vertices)

    def begin(self, source: int, target: int, sign: int, budget: int) -> None:
        """Start a round that adds its gains, or for -1 takes them away, within some steps.

        If the two ends are one, the gainers are all its ancestors, and all below it is novel.
        """
        self.begin_for_ancestors(source, sign)
        self.target = target
        self._deadline = self._condensation.work + budget
        self._novel.components.restart(target)
        self._novel.tops.size = 0
        self._takes_subtrees = TUNING.uses_subtrees
        if source == target:
            self.below_source.cover(0)
            self.above_target.cover(0)
        else:
            self.below_source.reset(source)
            self.above_target.reset(target)

    def begin_for_ancestors(self, source: int, sign: int) -> None:
        """Start a round whose gain is known, and is the same for all who reach the source."""
        self.source = self.target = source
        self.sign = sign
        self._gainers.candidates.restart(source)
        if len(self._novel.weight) != self._condensation.sums.lanes:
            self._novel.weight = int64s(self._condensation.sums.lanes)

    def is_implied(self) -> bool:
        """Tell whether the source reaches the target without the edge, so that nobody gains."""
        return self.below_source.contains(self.target)

    def can_afford(self, steps: int) -> bool:
        return self._condensation.work + steps <= self._deadline

    # Who gains

    def list_gainers(self, steps: int) -> Gainers | None:
        fence = None if self.source == self.target else self.above_target
        if self.searches.spread(self._gainers.candidates, self._condensation.up, fence, steps):
            return self._gainers
        return None

    def listed_so_far(self) -> VertexSet:
        """Return the source and the gainers nearest to it."""
        return self._gainers.candidates

    def fence_by(self, above_target: HeldSet) -> None:
        """Take a held set for the target's ancestors, so that they need no search."""
        self.above_target.cover(above_target.bit)

    def find_cycle(self, gainers: Gainers, below_target: Cone) -> IntList:
        """List the components that lie between the target and a source that it reaches."""
        cycle = self._cycle
        cycle.size = 0
        cycle.push(self.target)
        for i in range(gainers.candidates.size):
            gainer = gainers.candidates.items[i]
            if gainer != self.target and below_target.contains(gainer):
                cycle.push(gainer)
        return cycle

    # What is novel

    def find_novel(self, steps: int) -> Novel | None:
        """No plain subtree below the target may have the source in it: see `Joins.open_above`."""
        novel = self._novel
        down = self._condensation.down
        tops = novel.tops if self._takes_subtrees else None
        if not self.searches.spread_to_tops(novel.components, down, self.below_source, steps, tops):
            return None
        sums = self._condensation.sums
        for lane in range(sums.lanes):
            total = 0
            for i in range(novel.components.size):
                total += sums.own[lane, novel.components.items[i]]
            for i in range(novel.tops.size):
                total += sums.reach(lane, novel.tops.items[i]) - sums.own[lane, novel.tops.items[i]]
            novel.weight[lane] = total
        return novel

    def weigh_all_below(self, component: int) -> Novel:
        """Stand in for `find_novel` where no gainer reaches any of what a component does."""
        sums = self._condensation.sums
        for lane in range(sums.lanes):
            self._novel.weight[lane] = sums.reach(lane, component)
        return self._novel

    def weigh_as_given(self, first: int, amounts: list[int]) -> Novel:
        """Stand in for `find_novel` with an amount for some lanes, from `first` on."""
        for lane in range(len(self._novel.weight)):
            is_given = first <= lane < first + len(amounts)
            self._novel.weight[lane] = amounts[lane - first] if is_given else 0
        return self._novel

    # Who reaches some of that already

    def find_overlap(self, gainers: Gainers, novel: Novel) -> Marks | None:
        """Find the boundary, each MARK and what its GAIN lacks. Past the budget, return None."""
        marks = self.marks
        is_lifted = gainers.lifted is not None
        # The source reaches nothing novel, and only a lifted set has members that reach t.
        if gainers.candidates.size == 1 or (novel.components.size == 1 and not is_lifted):
            marks.clear()
            return marks
        if is_lifted:
            self.above_target.cover(0)
        paths = self.paths
        paths.downward.start(gainers.candidates, 1, novel.components, self.below_source)
        paths.upward.start(novel.components, not is_lifted, gainers.candidates, self.above_target)
        trace = paths.race(self._deadline)
        if trace is None:
            return None
        has_tops = novel.tops.size > 0
        marks.load(trace, gainers.candidates, novel.components, has_tops, self._deadline)
        marks.find_boundary()
        marks.mark()
        return marks if marks.weigh() else None

    # The gains

    def apply(self, gainers: Gainers, novel: Novel, overlap: Marks | None) -> None:
        """Give each gainer the novel weight, less its overlap if there is any."""
        if overlap is not None and overlap.sources.size:
            overlap.add_tallies(-self.sign)
        if gainers.lifted is not None:
            self.held.lift(gainers.lifted, novel.weight, self.sign)
            if self.watchers.logs:
                self._report_lift(gainers.lifted, novel, overlap)
            return
        sums = self._condensation.sums
        listed = gainers.candidates
        for lane in range(sums.lanes):
            gain = self.sign * novel.weight[lane]
            for i in range(listed.size):
                sums.stored[lane, listed.items[i]] += gain
        if self.watchers.logs:
            self.watchers.note_components(listed)

    def preview(self, source: int, target: int) -> tuple[IntList, IntList]:
        """Return the gainers of an edge and what each would gain in count. No sum changes."""
        gains = IntList()
        self.begin(source, target, 1, UNLIMITED)
        if source == target or self.is_implied():
            return gains, gains
        if self.searches.reaches(target, source):
            self._takes_subtrees = False  # as a preview may not open those that the source is in
        gainers = self.list_gainers(UNLIMITED)
        novel = self.find_novel(UNLIMITED)
        assert gainers is not None
        assert novel is not None
        overlap = self.find_overlap(gainers, novel)
        assert overlap is not None
        for _ in range(gainers.candidates.size):
            gains.push(novel.weight[0])
        for i in range(overlap.sources.size):
            gains.items[gainers.candidates.position(overlap.source(i))] -= overlap.tally_of(0, i)
        return gainers.candidates, gains

    def _report_lift(self, lifted: HeldSet, novel: Novel, overlap: Marks | None) -> None:
        spared = self._spared.emptied(len(self._condensation.component))
        if overlap is not None:
            for i in range(overlap.sources.size):
                self.watchers.note_restated(overlap.source(i))
                if overlap.tally_of(0, i) == novel.weight[0]:
                    spared.add(overlap.source(i))
        self.watchers.note_lift(lifted.number, spared)
