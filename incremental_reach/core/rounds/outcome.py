"""How a round has ended."""

from ..structures.buffers import IntList


class Outcome:
    """Unless it `is_too_costly` or asks for `lenders`, the round has made the sums true."""

    def __init__(self, is_too_costly: bool, lenders: list[int], cycle: IntList | None) -> None:
        self.is_too_costly = is_too_costly
        self.lenders = lenders
        """Ancestors of the source, highest first, that should each lend an edge to the target."""
        self.cycle = cycle
        """The components that the edge puts on one cycle."""


COUNTED = Outcome(False, [], None)
TOO_COSTLY = Outcome(True, [], None)


def counted_with(cycle: IntList) -> Outcome:
    return Outcome(False, [], cycle)


def in_stages(lenders: list[int]) -> Outcome:
    return Outcome(False, lenders, None)
