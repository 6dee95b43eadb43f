"""A short cut between rounds: keep what the last one learnt about its source's descendants.

Streams tend to give a vertex's edges together, and histories build on their last tip.
"""

from ..structures.adjacency import Adjacency
from .cone import Cone

# How far below a new source to look for the last one.
_SHORT_HOP = 8


class Recall:
    """`root` is where the cone is rooted and still true, or -1."""

    def __init__(self, cone: Cone, down: Adjacency) -> None:
        self._cone = cone
        self._down = down
        self.root = -1

    def forget(self) -> None:
        self.root = -1

    def move_to(self, source: int) -> None:
        """Root the cone at the source. Only a round that ends well sets `root` again."""
        root = self.root
        self.forget()
        if root == source:
            return
        if root >= 0 and self._is_just_below(root, source):
            self._cone.raise_root(source)
        else:
            self._cone.reset(source)

    def _is_just_below(self, component: int, above: int) -> bool:
        for _ in range(_SHORT_HOP):
            if self._down.first[above] < 0:
                break
            above = self._down.end[self._down.first[above]]
            if above == component:
                return True
        return False
