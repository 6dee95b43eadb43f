"""What the phases of a round find. Each object is used again by the next round."""

from ..structures.buffers import IntList, VertexSet, int64s
from ..structures.held import HeldSet


class Gainers:
    """Who gains from an edge: the `candidates`, or if a set is `lifted` all of its members.

    Only candidates can reach something novel already. The edge's source is the first of them.
    """

    def __init__(self) -> None:
        self.candidates = VertexSet()
        self.lifted: HeldSet | None = None

    def size(self) -> int:
        return self.candidates.size if self.lifted is None else self.lifted.size


class Novel:
    """What an edge's target reaches and its source does not.

    Each of `tops` is among the `components`, and stands for its whole plain subtree. `weight` has
    the sum of all that for each lane, which is the GAIN of the empty MARK.
    """

    def __init__(self) -> None:
        self.components = VertexSet()
        self.tops = IntList()
        self.weight = int64s(1)
