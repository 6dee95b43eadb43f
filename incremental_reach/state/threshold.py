"""Who has crossed a threshold."""

from typing import Any

from .digits import total_of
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
        self.suspects: set[int] = set()


def drain(state: State, threshold: Threshold) -> dict[Any, bool]:
    order = order_of(state, threshold._name, True)
    cuts, suspects = order.cuts(threshold._value), threshold.suspects
    engine = state.engine
    if threshold._epoch is order.epoch:
        for mask, cut in threshold._cuts.items():
            if cut != cuts[mask]:
                for label in order.labels_between(mask, cut, cuts[mask]):
                    suspects.add(state.labels.find(label))
    else:
        order.watches.add(threshold)
        suspects.update(threshold._above, range(engine.graph.vertex_top))
    span, floating = lanes_of(state, threshold._name)
    before, now = {}, {}
    for vertex in suspects:
        if vertex in threshold._above:
            before[threshold._above[vertex]] = vertex
        if vertex < engine.graph.vertex_top and engine.graph.birth[vertex] > 0:
            value = total_of(engine.sums(), span, engine.component(vertex), floating)
            if value >= threshold._value:
                now[state.labels.names[vertex]] = vertex
    changes = {label: label in now for label in before.keys() ^ now.keys()}
    for vertex in before.values():
        del threshold._above[vertex]
    for label, vertex in now.items():
        threshold._above[vertex] = label
    threshold.suspects, threshold._epoch, threshold._cuts = set(), order.epoch, cuts
    return changes
