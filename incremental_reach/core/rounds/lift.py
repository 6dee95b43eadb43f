"""A short cut for the first phase of a round with many gainers: do not list them.

Hold all the ancestors of s, and *lift* that set by the GAIN of the empty MARK. Only the members
that reach a novel component are listed, for the round to correct.
"""

from ..structures.buffers import VertexSet
from ..structures.held import HeldSet
from .findings import Gainers
from .round import Round


class Lift:
    def __init__(self, round_: Round) -> None:
        self._round = round_
        self.overlappers = VertexSet()  # who reach a novel component, the target's ancestors first
        self._gainers = Gainers()

    def start(self) -> None:
        round_ = self._round
        self.overlappers.emptied(len(round_.searches.condensation.component)).add(round_.target)
        if round_.source == round_.target:
            self.overlappers.expanded = 1  # in a cut, the edges into it will be gone

    def list_overlappers(self, steps: int) -> bool:
        """Go on for about these steps, and tell whether the list is complete."""
        searches = self._round.searches
        up = searches.condensation.up
        # Where the target's ancestors are many, the novel components need no listing.
        if not searches.spread(self.overlappers, up, None, steps):
            return False
        novel = self._round.find_novel(steps)
        if novel is None:
            return False
        for i in range(novel.components.size):
            self.overlappers.add(novel.components.items[i])
        return searches.spread(self.overlappers, up, None, steps)

    def of_all(self, ancestors: HeldSet) -> Gainers:
        """Let a set of the source's ancestors stand for the gainers, of whom none has overlap."""
        gainers = self._gainers
        gainers.lifted = ancestors
        gainers.candidates = self._round.listed_so_far()  # that listing is given up
        gainers.candidates.restart(self._round.source)
        return gainers

    def with_overlappers(self, ancestors: HeldSet) -> Gainers:
        """Do as `of_all` does, with those of the listed overlappers that are in the set."""
        gainers = self.of_all(ancestors)
        sums = self._round.searches.condensation.sums
        for i in range(self.overlappers.size):
            if sums.held[self.overlappers.items[i]] & ancestors.bit:
                gainers.candidates.add(self.overlappers.items[i])
        return gainers
