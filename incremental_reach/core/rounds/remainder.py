"""A short cut for a round with many novel components: list what the gainers reach instead.

After an insertion a gainer reaches all that the target does, plus its *remainder*: what it reaches
outside the target's cone. After a removal its remainder is simply all that it still reaches. This
stands in for the last three phases.
"""

from .cone import Cone
from .findings import Gainers
from .round import Round


def start_remainders(round_: Round, gainers: Gainers, shared: Cone) -> None:
    """Begin the search. `shared` is what all gainers will reach: the target's cone, or nothing."""
    round_.paths.downward.start(gainers.candidates, 0, None, shared)


def find_remainders(round_: Round, steps: int) -> bool:
    """Search for about this many more steps, and tell whether all remainders are found."""
    return round_.paths.downward.advance(steps)


def apply_remainders(round_: Round, gainers: Gainers, budget: int) -> bool:
    """Set the gainers' sums, unless weighing their remainders would take over these steps."""
    condensation = round_.searches.condensation
    sums = condensation.sums
    listed = gainers.candidates
    marks = round_.marks
    trace = round_.paths.downward
    marks.load(trace, listed, trace.nodes, False, condensation.work + budget)
    marks.find_boundary()
    marks.mark()
    if not marks.weigh():
        return False
    for lane in range(sums.lanes):
        shared = sums.reach(lane, round_.target) if round_.sign > 0 else 0
        for i in range(listed.size):
            sums.set_reach(lane, listed.items[i], shared)
    marks.add_tallies(1)
    round_.watchers.note_components(listed)
    return True
