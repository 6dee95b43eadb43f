"""A short cut for a round whose novel components are sure to be many: do not list them.

A gainer will reach all that the target does, plus its *remainder*: what it reaches and the target
does not.
"""

from .cone import Cone
from .round import Round


def play_by_remainder(round_: Round, below_target: Cone, budget: int) -> bool:
    """Finish an insertion's round, or give up once that has taken these steps."""
    sums = round_.searches.condensation.sums
    gainers = round_.gainers
    marks = round_.marks
    trace = round_.paths.downward
    trace.start(gainers, 0, None, below_target)
    if not trace.advance(budget):
        return False
    marks.load(trace, gainers, trace.nodes, budget)
    marks.find_boundary()
    marks.mark()
    if not marks.weigh():
        return False
    for lane in range(sums.lanes):
        reach = sums.reach(lane, round_.target)
        for i in range(gainers.size):
            sums.set_reach(lane, gainers.items[i], reach)
    marks.add_tallies(1)
    round_.watchers.note_components(gainers)
    return True
