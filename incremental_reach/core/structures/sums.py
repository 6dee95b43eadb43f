"""The numbers kept for each vertex, as lanes of 64-bit integers that are only ever added."""

from collections.abc import Sequence
from typing import Any

from .buffers import Array, array_of, extended, int64s, uint8s

HELD_SETS = 4


class Span:
    """The lanes that hold one measure's digits in some base, and the place of the lowest."""

    def __init__(self, first: int, lanes: int, lowest: int, base: Any = 1 << 32) -> None:
        self.first = first
        self.lanes = lanes
        self.lowest = lowest
        self.base = base
        self.scale = base**-lowest  # how many of the lowest digit's units make 1


class Sums:
    """Tables indexed `[lane, vertex]`. Lane 0 counts vertices, and `spans` says what the rest are.

    `weight` is a vertex's own, and `own` is a component's, at its representative. The sum of `own`
    over all that a component reaches is `stored[lane, c] + pending[lane, held[c]]`, where `held`
    has a bit for each held set that the component is in. `default` is a new vertex's weight.
    """

    def __init__(self, weight: Array, default: Sequence[int], spans: tuple[Span, ...]) -> None:
        self.lanes, vertices = weight.shape
        self.spans = spans
        self.default = int64s(self.lanes)
        self.weight = int64s((self.lanes, max(vertices, 1)))
        self.own = int64s((self.lanes, max(vertices, 1)))
        self.stored = int64s((self.lanes, max(vertices, 1)))
        self.pending = int64s((self.lanes, 1 << HELD_SETS))
        self.held = uint8s(max(vertices, 1))
        array_of(self.default)[:] = default
        array_of(self.weight)[:, :vertices] = weight

    def reserve(self, vertices: int) -> None:
        self.weight = extended(self.weight, vertices)
        self.own = extended(self.own, vertices)
        self.stored = extended(self.stored, vertices)
        self.held = extended(self.held, vertices)

    def count(self, component: int) -> int:
        return self.stored[0, component] + self.pending[0, self.held[component]]

    def reach(self, lane: int, component: int) -> int:
        return self.stored[lane, component] + self.pending[lane, self.held[component]]

    def set_reach(self, lane: int, component: int, value: int) -> None:
        self.stored[lane, component] = value - self.pending[lane, self.held[component]]

    def reach_table(self, components: Array, first: int, lanes: int) -> Array:
        """Return some lanes of these components' sums, indexed `[lane, position]`."""
        table = array_of(self.stored)[first : first + lanes].take(components, axis=1)
        masks = array_of(self.held).take(components)
        table += array_of(self.pending)[first : first + lanes].take(masks, axis=1)
        return table

    def rearranged(
        self, origins: list[int], default: Sequence[int], spans: tuple[Span, ...]
    ) -> "Sums":
        """Return a copy whose lane k is lane `origins[k]` of this one, or zero for -1."""
        copy = Sums(_moved(self.weight, origins), default, spans)
        copy.own = _moved(self.own, origins).data
        copy.stored = _moved(self.stored, origins).data
        copy.pending = _moved(self.pending, origins).data
        copy.held = self.held
        return copy


def _moved(table: memoryview, origins: list[int]) -> Array:
    old = array_of(table)
    new = array_of(int64s((len(origins), old.shape[1])))
    for lane, origin in enumerate(origins):
        if origin >= 0:
            new[lane] = old[origin]
    return new
