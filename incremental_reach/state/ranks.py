"""Ranks, ranges and thresholds, on labels. A `name` is a measure's, or COUNTS."""

import math
from typing import Any

from .digits import total_of
from .order import Bound, Order
from .state import State
from .values import lanes_of, order_of


def rank(state: State, label: Any, name: Any) -> int:
    vertex = state.labels.id_of(label)
    order = order_of(state, name)
    return 1 + order.count_from(order.least_sum_above(_value(state, vertex, name)))


def between(state: State, limits: tuple[Any, Any], name: Any) -> list[tuple[Any, Any]]:
    order = order_of(state, name)
    return order.between(*_bounds(order, *limits))


def count_between(state: State, limits: tuple[Any, Any], name: Any) -> int:
    order = order_of(state, name)
    least, stop = _bounds(order, *limits)
    return max(0, order.count_from(least) - order.count_from(stop))


class Threshold:
    """Who was at or above a value at the last drain, and who may have changed sides since.

    That is a vertex that the order has moved, or one that its group's cut has passed.
    """

    def __init__(self, value: Any, name: Any) -> None:
        self._value = value
        self._name = name
        self._above: set[Any] = set()
        self._cuts: dict[int, tuple[Any, ...]] = {}
        self._epoch: object = None
        self.suspects: set[Any] = set()

    def start_again(self) -> None:
        """Let the next drain look at every vertex that is or was above."""
        self._epoch = None
        self.suspects = set()

    def drain(self, state: State) -> dict[Any, bool]:
        order = order_of(state, self._name)
        least = order.least_sum(self._value)
        cuts = order.cuts(least)
        if self._epoch is order.epoch:
            for mask, cut in self._cuts.items():
                if cut != cuts[mask]:
                    self.suspects.update(order.labels_between(mask, cut, cuts[mask]))
        else:
            order.watches.add(self)
            self.suspects.update(self._above, dict(order.between(least, math.inf)))
        changes = {}
        for label in self.suspects:
            vertex = state.labels.find(label)
            is_above = vertex >= 0 and _value(state, vertex, self._name) >= self._value
            if is_above != (label in self._above):
                changes[label] = is_above
        self._above.symmetric_difference_update(changes)
        self.suspects, self._epoch, self._cuts = set(), order.epoch, cuts
        return changes


def drain(state: State, threshold: Threshold) -> dict[Any, bool]:
    return threshold.drain(state)


def _value(state: State, vertex: int, name: Any) -> float:
    span, floating = lanes_of(state, name)
    return total_of(state.engine.sums(), span, state.engine.component(vertex), floating)


def _bounds(order: Order, low: Any, high: Any) -> tuple[Bound, Bound]:
    least = -math.inf if low is None else order.least_sum(low)
    return least, math.inf if high is None else order.least_sum_above(high)
