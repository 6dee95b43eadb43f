"""Who has crossed a threshold."""

from typing import Any

from .digits import total_units
from .state import State
from .values import lanes_of, order_of


class Threshold:
    """Who was at or above a value at the last drain, and who may have changed sides since.

    That is a vertex that was logged, or one in a held set that its group's cut has passed.
    """

    def __init__(self, value: Any, name: Any) -> None:
        self._value = value
        self._name = name
        self._above: dict[int, Any] = {}  # with the labels, since an id may be reused
        self._cuts: dict[int, tuple[Any, ...]] = {}
        self._epoch: object = None
        self._kind: object = None
        self._least: Any = None  # the least sum that is above, for that epoch and kind
        self.suspects: set[int] = set()


def drain(state: State, threshold: Threshold) -> dict[Any, bool]:
    order = order_of(state, threshold._name, True)
    engine, suspects = state.engine, threshold.suspects
    span, kind = lanes_of(state, threshold._name)
    is_known = threshold._epoch is order.epoch and threshold._kind is kind
    least = threshold._least if is_known else order.least_sum(threshold._value)
    cuts = order.cuts(least)
    if threshold._epoch is order.epoch and least == threshold._least:
        for mask, cut in threshold._cuts.items():
            if cut != cuts[mask]:
                for label in order.labels_between(mask, cut, cuts[mask]):
                    suspects.add(state.labels.find(label))
    else:
        order.watches.add(threshold)
        suspects.update(threshold._above, range(engine.graph.vertex_top))
    before, now = {}, {}
    for vertex in suspects:
        if vertex in threshold._above:
            before[threshold._above[vertex]] = vertex
        is_live = vertex < engine.graph.vertex_top and engine.graph.birth[vertex] > 0
        if is_live and total_units(engine.sums(), span, engine.component(vertex)) >= least:
            now[state.labels.names[vertex]] = vertex
    changes = {label: label in now for label in before.keys() ^ now.keys()}
    for vertex in before.values():
        del threshold._above[vertex]
    for label, vertex in now.items():
        threshold._above[vertex] = label
    threshold.suspects, threshold._epoch, threshold._cuts = set(), order.epoch, cuts
    threshold._kind, threshold._least = kind, least
    return changes
