"""A short cut for a round with many novel components: list what the gainers reach instead.

After an insertion a gainer reaches all that the target does, plus its *remainder*: what it reaches
outside the target's cone. After a removal its remainder is simply all that it still reaches.
"""

from .cone import Cone
from .round import Round


def start_remainder(round_: Round, shared: Cone) -> None:
    """Begin the search. `shared` is what all gainers will reach: the target's cone, or nothing."""
    round_.paths.downward.start(round_.gainers, 0, None, shared)


def advance_remainder(round_: Round, steps: int) -> bool:
    """Search for about this many more steps, and tell whether all remainders are found."""
    return round_.paths.downward.advance(steps)


def play_by_remainder(round_: Round, budget: int) -> bool:
    """Finish the round from its remainders, unless weighing them would take over these steps."""
    sums = round_.searches.condensation.sums
    gainers = round_.gainers
    marks = round_.marks
    trace = round_.paths.downward
    marks.load(trace, gainers, trace.nodes, False, budget)
    marks.find_boundary()
    marks.mark()
    if not marks.weigh():
        return False
    for lane in range(sums.lanes):
        shared = sums.reach(lane, round_.target) if round_.sign > 0 else 0
        for i in range(gainers.size):
            sums.set_reach(lane, gainers.items[i], shared)
    marks.add_tallies(1)
    round_.watchers.note_components(gainers)
    return True
