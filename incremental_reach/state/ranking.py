"""The vertices in order of count or total, brought up to date only when asked."""

import numpy as np

from ..core.engine import Engine
from ..core.structures.buffers import array_of, extended, int32s, scratch
from ..core.structures.sums import HELD_SETS, Span
from .digits import INTEGERS, Kind, largest_first, numbers, total_of, units_at
from .heap import Heap, Keys

_LONG_TIE = 16


class Ranking:
    """Vertices that are in the same held sets share a pending gain, so it leaves them in order.

    Each such group has a heap, keyed by the stored sums. Where placing the changed vertices would
    cost more than looking at all, a call scans them, and the heaps wait for a quieter time.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._log = engine.log_for_heaps()
        self._is_whole = self._is_tied = False
        self._kind = INTEGERS
        self._quiet_scans = 0
        self._span = Span(0, 1, 0)
        self._keys = Keys(False)
        self._heaps: list[Heap] = []
        self._heap_of = int32s(1, -1)
        self._frontier = Heap(self._keys, False)

    def top(self, k: int, span: Span, kind: Kind) -> list[tuple[int, float]] | None:
        """Return the first k vertices with their values, in O((changes + k) log n).

        Or return None, if the last of them is in a tie of floats that is too long to walk.
        """
        was_whole = self._is_whole and span is self._span and kind.floating == self._kind.floating
        self._is_whole = False  # so that an interrupted call is mended by the next
        self._kind = kind
        if kind.places is None and self._favours_scan(was_whole):  # decimals are slow to make
            self._log.clear()
            return self._scan(k, span, kind)
        if was_whole and not self._log.has_overflowed:
            self._place_changed()
        else:
            self._place_all(span, kind)
        self._log.clear()
        self._is_whole = True
        leaders: list[tuple[int, float]] = []
        groups = 0
        self._is_tied = False
        for mask in range(self._engine.held_masks()):
            groups += self._add_leaders(mask, k, leaders)
        if self._is_tied:
            return None
        if groups > 1 or kind.floating:
            birth = self._engine.graph.birth
            ordered = sorted([(value, -birth[v], v) for v, value in leaders], reverse=True)
            leaders = [(vertex, value) for value, _, vertex in ordered[:k]]
        return leaders

    def _favours_scan(self, has_heaps: bool) -> bool:
        """Building the heaps costs as much as `reader_steps` scans, so that many go before it."""
        log = self._log
        log.most = self._engine.graph.vertex_count // max(log.reader_steps, 1)
        if log.has_overflowed or log.vertices.size > log.most:
            self._quiet_scans = 0
            return True
        self._quiet_scans += 1
        return not has_heaps and self._quiet_scans <= log.reader_steps

    def _scan(self, k: int, span: Span, kind: Kind) -> list[tuple[int, float]]:
        if k == 0:
            return []
        graph, sums = self._engine.graph, self._engine.sums()
        live, table = int32s(graph.vertex_count), scratch((span.lanes, graph.vertex_count))
        component = self._engine.condensation.component
        for lane in range(span.lanes):
            size, row = 0, span.first + lane
            for vertex in range(graph.vertex_top):
                if graph.birth[vertex] > 0:
                    pending = sums.pending[row, sums.held[component[vertex]]]
                    live[size], table[lane, size] = (
                        vertex,
                        sums.stored[row, component[vertex]] + pending,
                    )
                    size += 1
        values = numbers(array_of(table), span, kind)
        chosen = np.flatnonzero(values >= np.partition(values, -k)[len(values) - k])
        chosen = chosen.take(np.argsort(array_of(graph.birth).take(array_of(live).take(chosen))))
        chosen = chosen.take(largest_first(values.take(chosen))[:k])
        vertices, values = array_of(live).take(chosen), values.take(chosen)
        return list(zip(vertices.tolist(), values.tolist(), strict=True))

    def _place_all(self, span: Span, kind: Kind) -> None:
        graph = self._engine.graph
        self._span = span
        self._keys = Keys(kind.floating or span.lanes > 1)
        self._heaps = [Heap(self._keys, True) for _ in range(1 << HELD_SETS)]
        self._heap_of = int32s(1, -1)
        self._frontier = Heap(self._keys, False)
        self._reserve()
        for vertex in range(graph.vertex_top):
            self._place(vertex)

    def _place_changed(self) -> None:
        if len(self._heap_of) < self._engine.graph.vertex_top:
            self._reserve()
        for i in range(self._log.vertices.size):
            self._place(self._log.vertices.items[i])

    def _reserve(self) -> None:
        self._keys.reserve(len(self._engine.graph.birth))
        self._heap_of = extended(self._heap_of, len(self._engine.graph.birth), -1)

    def _place(self, vertex: int) -> None:
        component = self._engine.component(vertex)
        is_live = self._engine.graph.birth[vertex] > 0
        mask = self._engine.sums().held[component] if is_live else -1
        before = self._heap_of[vertex]
        if before not in (-1, mask):
            heap = self._heaps[before]
            heap.drop(self._keys.position[vertex])
        self._heap_of[vertex] = mask
        if is_live:
            self._set_key(vertex, component)
            heap = self._heaps[mask]
            if before == mask:
                heap.settle(self._keys.position[vertex], vertex)
            else:
                heap.push(vertex)

    def _set_key(self, vertex: int, component: int) -> None:
        sums = self._engine.sums()
        keys = self._keys
        keys.birth[vertex] = self._engine.graph.birth[vertex]
        if not keys.are_large:
            keys.small[vertex] = sums.stored[self._span.first, component]
        elif (
            self._kind.floating and not sums.held[component]
        ):  # nothing pending can change the rounding
            keys.large[vertex] = total_of(sums, self._span, component, self._kind)
        else:
            keys.large[vertex] = units_at(sums.stored, self._span, component)

    def _add_leaders(self, mask: int, k: int, leaders: list[tuple[int, float]]) -> bool:
        """Walk one heap from its top, best first. Tell whether it has any vertex."""
        heap = self._heaps[mask]
        if heap.vertices.size == 0:
            return False
        engine = self._engine
        frontier = self._frontier
        frontier.vertices.size = 0
        frontier.push(heap.vertices.items[0])
        # Sums that differ may round to the same float, which makes them a tie.
        hides_ties = self._kind.floating and mask != 0
        last = None
        while frontier.vertices.size and (k > 0 or hides_ties):
            vertex = frontier.vertices.items[0]
            value = total_of(engine.sums(), self._span, engine.component(vertex), self._kind)
            if k <= 0 and value != last:
                break
            if k < -_LONG_TIE:
                self._is_tied = True
                break
            leaders.append((vertex, value))
            last = value
            k -= 1
            frontier.drop(0)
            first = 2 * self._keys.position[vertex] + 1
            for child in range(first, min(first + 2, heap.vertices.size)):
                frontier.push(heap.vertices.items[child])
        return True
