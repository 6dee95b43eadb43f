"""A short cut for a round with many gainers: do not list them.

Hold all the ancestors of s, and *lift* that set by the GAIN of the empty MARK. Only the members
that reach a novel component are listed, for the round to correct.
"""

from ..structures.held import HeldSet
from .round import Round


def list_overlappers(round_: Round, steps: int) -> bool:
    """Go on listing who reaches a novel component, and tell whether that is complete."""
    searches = round_.searches
    overlappers = round_.overlappers
    up = searches.condensation.up
    # The target's ancestors come first: where they are many, the novel ones need no listing.
    if not (searches.spread(overlappers, up, None, steps) and round_.list_novel(steps)):
        return False
    for i in range(round_.novel.size):
        overlappers.add(round_.novel.items[i])
    return searches.spread(overlappers, up, None, steps)


def lift_instead(round_: Round, lifted: HeldSet) -> None:
    """Let a set of the source's ancestors stand for the gainers, but for the overlappers in it."""
    gainers = round_.gainers
    overlappers = round_.overlappers
    sums = round_.searches.condensation.sums
    gainers.restart(round_.source)
    for i in range(overlappers.size):
        if sums.held[overlappers.items[i]] & lifted.bit:
            gainers.add(overlappers.items[i])
    gainers.expanded = gainers.size
    round_.above_target.cover(0)
    round_.lifted = lifted
