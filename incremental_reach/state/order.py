"""All the vertices sorted by count or total, for ranks and ranges. Kept only once asked for."""

import math
import sys
from collections.abc import Iterable
from fractions import Fraction
from heapq import nlargest
from typing import Any
from weakref import WeakSet

from ..core.engine import Engine
from ..core.structures.sums import Span
from .digits import INTEGERS, Kind, number, units_at
from .labels import Labels
from .measures import as_decimal

Bound = Any
"""A sum in units of the lowest digit, or an infinity."""

# So many different sums that round to one float are worth writing the pending gains out.
_MANY_ALIKE = 256


class Order:
    """Vertices that are in the same held sets share a pending gain, which leaves them in order.

    Each such group, named by its mask, is a SortedList of `(-stored sum, birth, label)`. A question
    about values becomes one about stored sums by taking the group's pending gain from its bounds.

    Watches need only the vertices whose values can change unlogged, so theirs has the held ones.
    """

    def __init__(self, engine: Engine, labels: Labels, is_only_held: bool) -> None:
        self._is_only_held = is_only_held
        self._engine = engine
        self._labels = labels
        self._log = engine.log_for_sorted_lists()
        self._is_whole = False
        self._kind = INTEGERS
        self._span = Span(0, 1, 0)
        self._places: dict[int, Any] = {}
        self._groups: dict[int, Any] = {}
        self.epoch = object()
        self.watches: WeakSet[Any] = WeakSet()
        """Each has a set `suspects`, which is given every vertex that is logged."""

    def refresh(self, span: Span, kind: Kind) -> None:
        """Move the vertices that have changed. If all are sorted anew, `epoch` is a new object."""
        was_whole = self._is_whole and span is self._span
        was_whole &= kind.floating == self._kind.floating
        self._is_whole = False  # so that an interrupted call is mended by the next
        self._span, self._kind = span, kind
        if was_whole:
            logged = [self._log.vertices.items[i] for i in range(self._log.vertices.size)]
            for vertex in logged:
                self._move(vertex)
            if logged and self._is_only_held:
                for watch in self.watches:
                    watch.suspects.update(logged)
        else:
            self._sort_all()
        self._log.clear()
        self._is_whole = True

    def least_sum(self, value: Any) -> Bound:
        """Return the least exact sum whose total, once rounded, is at least this value."""
        if value in (math.inf, -math.inf) or (
            self._kind.floating and abs(value) > sys.float_info.max
        ):
            return math.inf if value > 0 else -math.inf
        scale = self._span.scale
        if not self._kind.floating:
            return math.ceil(self._exact(value) * scale)
        value = float(value) if isinstance(value, Fraction) else value
        least = float(value) if float(value) >= value else math.nextafter(value, math.inf)
        below = math.nextafter(least, -math.inf)
        if math.isinf(below):
            return -math.inf
        halfway = math.floor((Fraction(below) + Fraction(least)) * scale / 2)
        return halfway + (number(halfway, self._span, self._kind) < least)

    def least_sum_above(self, value: Any) -> Bound:
        if value in (math.inf, -math.inf) or (
            self._kind.floating and abs(value) > sys.float_info.max
        ):
            return self.least_sum(value)
        if not self._kind.floating:
            return math.floor(self._exact(value) * self._span.scale) + 1
        value = float(value) if isinstance(value, Fraction) else value
        return self.least_sum(value if float(value) > value else math.nextafter(value, math.inf))

    def count_from(self, least: Bound) -> int:
        """Return how many vertices have at least this sum."""
        found = 0
        for mask, group in self._groups.items():
            found += group.bisect_left(_key_after(least, self._pending(mask)))
        return found

    def between(self, least: Bound, stop: Bound) -> list[tuple[Any, Any]]:
        """Return the labels and totals of the sums from `least` up to `stop`, largest first."""
        found = []
        for mask, group in self._groups.items():
            pending = self._pending(mask)
            keys = group.irange(_key_after(stop, pending), _key_after(least, pending))
            found += self._valued(keys, pending)
        return _pairs(sorted(found, reverse=True))

    def top(self, k: int) -> list[tuple[Any, Any]]:
        """Sums that differ may round alike, so take the first k of each sum in the last tie."""
        found = []
        for mask, group in self._groups.items():
            pending = self._pending(mask)
            at, last = 0, None
            while at < len(group):
                stop = group.bisect_left((group[at][0], math.inf))
                run = self._valued(group.islice(at, min(stop, at + k)), pending)
                if at >= k and run[0][0] != last:
                    break
                found += run
                at, last = stop, run[0][0]
        if len(found) > _MANY_ALIKE * k:
            self._engine.write_out_gains()  # the heaps of `Ranking` then order them by their floats
        return _pairs(nlargest(k, found))

    def cuts(self, least: Bound) -> dict[int, tuple[Any, ...]]:
        """Return for each group the key that parts the sums of at least this from the rest."""
        return {mask: _key_after(least, self._pending(mask)) for mask in self._groups}

    def labels_between(self, mask: int, one: tuple[Any, ...], other: tuple[Any, ...]) -> list[Any]:
        return [key[2] for key in self._groups[mask].irange(min(one, other), max(one, other))]

    def _exact(self, value: Any) -> Any:
        if type(value) is int:
            return value
        return Fraction(value if self._kind.places is None else as_decimal(value))

    def _valued(self, keys: Iterable[Any], pending: int) -> list[tuple[Any, int, Any]]:
        return [(number(pending - key[0], self._span, self._kind), -key[1], key[2]) for key in keys]

    def _pending(self, mask: int) -> Any:
        return units_at(self._engine.sums().pending, self._span, mask)

    def _sort_all(self) -> None:
        self.epoch = object()
        vertices = self._engine.graph.vertices().tolist()
        places = {vertex: self._place_of(vertex) for vertex in vertices}
        self._places = {vertex: place for vertex, place in places.items() if place is not None}
        keys: dict[int, list[Any]] = {}
        for mask, key in self._places.values():
            keys.setdefault(mask, []).append(key)
        self._groups = {mask: _sorted_list(group) for mask, group in keys.items()}

    def _place_of(self, vertex: int) -> Any:
        birth = self._engine.graph.birth[vertex]
        if birth <= 0:
            return None
        sums = self._engine.sums()
        component = self._engine.component(vertex)
        if self._is_only_held and not sums.held[component]:
            return None
        stored = units_at(sums.stored, self._span, component)
        return sums.held[component], (-stored, birth, self._labels.names[vertex])

    def _move(self, vertex: int) -> None:
        old, new = self._places.get(vertex), self._place_of(vertex)
        if old == new:
            return
        if old is not None:
            self._groups[old[0]].remove(old[1])
            del self._places[vertex]
        if new is not None:
            if new[0] not in self._groups:
                self._groups[new[0]] = _sorted_list([])
            self._groups[new[0]].add(new[1])
            self._places[vertex] = new


def _sorted_list(keys: list[Any]) -> Any:
    from sortedcontainers import SortedList

    return SortedList(keys)


def _key_after(least: Bound, pending: int) -> tuple[Any, ...]:
    """Return a key that follows those of all the sums of at least this, and precedes the rest."""
    return (-least if isinstance(least, float) else pending - least, math.inf)


def _pairs(valued: list[tuple[Any, int, Any]]) -> list[tuple[Any, Any]]:
    return [(label, value) for value, _, label in valued]
