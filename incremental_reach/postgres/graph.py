"""The followed rows as an index: an edge or a vertex exists while at least one row gives it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from operator import is_not, itemgetter
from typing import Any

from ..index import ReachabilityIndex
from .amounts import ExactSum
from .plan import Origin, Plan

Row = tuple[Any, ...]
"""An origin's keys and amounts, as text or None."""
Changes = list[tuple[Origin, list[Row], list[Row]]]
"""For each origin, the rows that have gone and those that have come."""


class RowGraph:
    def __init__(self, plan: Plan) -> None:
        self.index: ReachabilityIndex[str] = ReachabilityIndex(mode=plan.options.mode)
        self.rows = 0
        self._exclude_self = plan.options.exclude_self
        self._sums = [ExactSum(self.index, total) for total in plan.sums]
        self._mentions: Counter[str] = Counter()
        self._repeats: Counter[tuple[str, str]] = Counter()  # an edge's rows beyond the first

    def apply(self, changes: Changes) -> None:
        """Call this in a transaction of the index. After an error, drop the graph."""
        # Adding first keeps a subtree that moves from leaving the ancestors that it stays under.
        for origin, _, new in changes:
            self._add(origin, new)
        for origin, old, new in changes:
            self._weigh(origin, old, new)
        for origin, old, _ in changes:
            self._remove(origin, old)

    def counts_row(self, vertex: str, count: int) -> Row:
        sums = [total.of(vertex, self._exclude_self) for total in self._sums]
        return vertex, count - self._exclude_self, *sums

    def _add(self, origin: Origin, rows: list[Row]) -> None:
        index = self.index
        for source, target in _edges(origin, rows):
            if not index.add_edge(source, target):
                self._repeats[source, target] += 1
        self._mentions.update(_vertices(origin, rows))
        if len(index) < len(self._mentions):
            for vertex in _vertices(origin, rows):
                index.add_vertex(vertex)
        self.rows += len(rows)

    def _weigh(self, origin: Origin, old: list[Row], new: list[Row]) -> None:
        """A source has one row at most, so a new row replaces any old one."""
        for at, total in enumerate(self._sums if origin.amounts else (), len(origin.keys)):
            amounts = dict.fromkeys(row[0] for row in old) | {row[0]: row[at] for row in new}
            amounts.pop(None, None)
            for vertex, text in amounts.items():
                total.set(vertex, text)

    def _remove(self, origin: Origin, rows: list[Row]) -> None:
        doomed = [edge for edge in _edges(origin, rows) if not _take_one(self._repeats, edge)]
        self.index.remove_edges(doomed)
        for vertex in _vertices(origin, rows):
            _take_one(self._mentions, vertex)
            if vertex not in self._mentions:
                self.index.remove_vertex(vertex)
        self.rows -= len(rows)


def _edges(origin: Origin, rows: list[Row]) -> Iterator[tuple[str, str]]:
    for target in range(1, len(origin.keys)):
        for row in rows:
            if row[0] is not None and row[target] is not None:
                yield row[0], row[target]


def _vertices(origin: Origin, rows: list[Row]) -> Iterable[str]:
    cells = chain.from_iterable(map(itemgetter(key), rows) for key in range(len(origin.keys)))
    return filter(partial(is_not, None), cells)


def _take_one(counter: Counter[Any], key: Any) -> bool:
    """Tell whether there was one to take."""
    count = counter.pop(key, 0)
    if count > 1:
        counter[key] = count - 1
    return count > 0
