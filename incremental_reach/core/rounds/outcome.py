"""How a round has ended."""


class Outcome:
    """Unless it `is_too_costly` or has `stages`, the round has brought the sums up to date."""

    def __init__(self, is_too_costly: bool, stages: list[int], cycle: list[int]) -> None:
        self.is_too_costly = is_too_costly
        self.stages = stages
        """Ancestors of the source, highest first, that should each lend an edge to the target."""
        self.cycle = cycle
        """The components that the edge puts on one cycle."""


COUNTED = Outcome(False, [], [])
TOO_COSTLY = Outcome(True, [], [])


def counted_with(cycle: list[int] | None) -> Outcome:
    return Outcome(False, [], cycle) if cycle else COUNTED


def in_stages(stages: list[int]) -> Outcome:
    return Outcome(False, stages, [])
