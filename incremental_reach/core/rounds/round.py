"""The paper's round: who gains what from an edge. docs/algorithm.md works through an example."""

from ..structures.buffers import UNLIMITED, IntList, VertexSet, int64s
from ..structures.changes import Watchers
from ..structures.held import HeldSet, HeldSets
from .cone import Cone
from .marks import Marks
from .searches import Searches
from .trace import Trace, TraceRace


class Round:
    """The effect of an edge (s, t) between two components, while it is not in the graph.

    Only the *gainers*, who reach s but not t, can gain, and only the *novel* components, which
    t reaches and s does not. A gainer gains the novel ones less those that it reaches already.

    Unless t reaches s, no gainer is inside a plain subtree that is novel. So if the round
    `takes_subtrees`, the top of such a subtree stands for all of it.

    `play` is the whole round. The short cuts may have done some of its steps, or stand in for it.
    """

    def __init__(self, searches: Searches, held: HeldSets, watchers: Watchers) -> None:
        condensation = searches.condensation
        self.searches = searches
        self.held = held
        self.watchers = watchers
        self.gainers = VertexSet()
        self.novel = VertexSet()
        self.tops = IntList()  # the novel components that stand for more than themselves
        self.overlappers = VertexSet()  # who reach a novel component already; only a lift asks
        self._spared = VertexSet()  # members of a lifted set that gain nothing
        self.below_source = Cone(condensation, condensation.down, condensation.up)
        self.above_target = Cone(condensation, condensation.up, condensation.down)
        self.paths = TraceRace(condensation)
        self.marks = Marks(condensation)
        self.full_gain = int64s(1)  # for each lane, the GAIN of the empty MARK
        self.lifted: HeldSet | None = None
        self.source = self.target = -1
        self.sign = self.budget = 0
        self.takes_subtrees = False

    def reserve(self, vertices: int) -> None:
        for found in (self.gainers, self.novel, self.overlappers):
            found.emptied(vertices)
        self.below_source.reserve(vertices)
        self.above_target.reserve(vertices)
        self.paths.reserve(vertices)

    def begin(self, source: int, target: int, sign: int, budget: int) -> None:
        """Start a round that adds its gains, or takes them away (-1), or only finds them (0)."""
        self.source = source
        self.target = target
        self.sign = sign
        self.budget = budget
        self.gainers.restart(source)
        self.novel.clear()
        self.tops.size = 0
        self.marks.sources.size = 0
        self.lifted = None
        self.takes_subtrees = False
        if len(self.full_gain) != self.searches.condensation.sums.lanes:
            self.full_gain = int64s(self.searches.condensation.sums.lanes)

    def play(self) -> bool:
        """Play the round, once both cones are rooted. Past the budget, change no sum: False."""
        self.list_gainers(UNLIMITED)
        self.list_novel(UNLIMITED)
        paths = None
        if self._may_gainers_reach_novel():
            paths = self._paths_from_gainers_to_novel()
            if paths is None:
                return False
        self.marks.load(paths, self.gainers, self.novel, self.takes_subtrees, self.budget)
        self.marks.find_boundary()
        self.marks.mark()
        if not self.marks.weigh():
            return False
        self._weigh_novel()
        self.apply()
        return True

    def list_gainers(self, steps: int) -> bool:
        """Go on for at most these steps, and tell whether the list is complete."""
        up = self.searches.condensation.up
        return self.searches.spread(self.gainers, up, self.above_target, steps)

    def list_novel(self, steps: int) -> bool:
        if self.novel.size == 0:
            self.novel.restart(self.target)
        if self.takes_subtrees:
            return self.searches.spread_to_subtrees(self.novel, self.below_source, steps, self.tops)
        down = self.searches.condensation.down
        return self.searches.spread(self.novel, down, self.below_source, steps)

    def find_cycle(self, below_target: Cone) -> list[int] | None:
        """List the components that the edge puts on a cycle, once the gainers are known."""
        if not below_target.contains(self.source):
            return None
        cycle = []
        for i in range(self.gainers.size):
            gainer = self.gainers.items[i]
            if gainer != self.target and below_target.contains(gainer):
                cycle.append(gainer)
        cycle.append(self.target)
        return cycle

    def gains(self) -> IntList:
        """Return what each gainer gains in count, after a round with no lift."""
        gains = IntList()
        for _ in range(self.gainers.size):
            gains.push(self.full_gain[0])
        for i in range(self.marks.sources.size):
            gains.items[self.gainers.position(self.marks.source(i))] -= self.marks.tally_of(0, i)
        return gains

    def apply(self) -> None:
        """Give each gainer the full gain, less its tally of what it reaches already."""
        if self.sign == 0:
            return
        sums = self.searches.condensation.sums
        self.marks.add_tallies(-self.sign)
        if self.lifted is not None:
            self.held.lift(self.lifted, self.full_gain, self.sign)
            self._report_lift(self.lifted)
            return
        for lane in range(sums.lanes):
            gain = self.sign * self.full_gain[lane]
            for i in range(self.gainers.size):
                sums.stored[lane, self.gainers.items[i]] += gain
        self.watchers.note_components(self.gainers)

    def _may_gainers_reach_novel(self) -> bool:
        """The source reaches nothing novel, and only a lifted set has members that reach t."""
        return self.gainers.size > 1 and (self.novel.size > 1 or self.lifted is not None)

    def _paths_from_gainers_to_novel(self) -> Trace | None:
        self.paths.downward.start(self.gainers, 1, self.novel, self.below_source)
        self.paths.upward.start(self.novel, self.lifted is None, self.gainers, self.above_target)
        return self.paths.race(self.budget)

    def _weigh_novel(self) -> None:
        sums = self.searches.condensation.sums
        for lane in range(sums.lanes):
            total = 0
            for i in range(self.novel.size):
                total += sums.own[lane, self.novel.items[i]]
            for i in range(self.tops.size):
                total += sums.reach(lane, self.tops.items[i]) - sums.own[lane, self.tops.items[i]]
            self.full_gain[lane] = total

    def _report_lift(self, lifted: HeldSet) -> None:
        if not self.watchers.logs:
            return
        spared = self._spared.emptied(len(self.gainers.slot))
        for i in range(self.marks.sources.size):
            self.watchers.note_restated(self.marks.source(i))
            if self.marks.tally_of(0, i) == self.full_gain[0]:
                spared.add(self.marks.source(i))
        self.watchers.note_lift(lifted.number, spared)
