"""Ranks and ranges, on labels. A `name` is a measure's, or COUNTS."""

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


def _value(state: State, vertex: int, name: Any) -> Any:
    span, kind = lanes_of(state, name)
    return total_of(state.engine.sums(), span, state.engine.component(vertex), kind)


def _bounds(order: Order, low: Any, high: Any) -> tuple[Bound, Bound]:
    least = -math.inf if low is None else order.least_sum(low)
    return least, math.inf if high is None else order.least_sum_above(high)
