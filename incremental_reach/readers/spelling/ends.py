"""What the rows so far have had as their sources, and as their targets."""

from collections.abc import Container

from ..description import Table
from ..names import MARKERS, SENTINELS
from ..parse.pairs import Pairs

WATCHED = frozenset(MARKERS).union(*SENTINELS.values())
"""The labels that may stand for none."""


class Ends:
    """`table` is the first that had targets. A graph file has none, and so few doubts."""

    def __init__(self) -> None:
        self.table: Table | None = None
        self.sources: set[str] = set()  # only the watched labels
        self.targets: set[str] = set()

    def see(self, pairs: Pairs, labels: Container[str]) -> None:
        """`labels` has all of theirs, and may have more."""
        if self.table is None and pairs.table is not None and pairs.table.columns.second >= 0:
            self.table = pairs.table
        for seen, column in (self.sources, pairs.firsts), (self.targets, pairs.seconds):
            if wanted := {label for label in WATCHED - seen if label in labels}:
                seen |= wanted.intersection(column)
