"""How a round has ended."""

from ..structures.buffers import IntList


class Outcome:
    """Unless it `is_too_costly`, the round has made the sums true."""

    def __init__(self, is_too_costly: bool, cycle: IntList | None) -> None:
        self.is_too_costly = is_too_costly
        self.cycle = cycle
        """The components that the edge puts on one cycle."""


COUNTED = Outcome(False, None)
TOO_COSTLY = Outcome(True, None)
