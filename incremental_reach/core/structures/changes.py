"""Logs of the vertices whose sums have changed since a reader last looked."""

from .buffers import UNLIMITED, Array, IntList, VertexSet, array_of, extended, uint8s
from .condensation import Condensation
from .sums import HELD_SETS


class ChangeLog:
    """The vertices whose stored sums or held sets have changed, removed ones among them.

    It is a set, so it never outgrows the graph however long nobody reads it.
    `reader_steps` is what its reader spends on a vertex that is only stored in another way. A log
    that would pass `most` vertices notes only that it `has_overflowed`.
    """

    def __init__(self, condensation: Condensation, reader_steps: int) -> None:
        self._condensation = condensation
        self.reader_steps = reader_steps
        self.most = UNLIMITED
        self.has_overflowed = False
        self.vertices = VertexSet()
        self._whole = VertexSet()  # components all of whose vertices are logged

    def reserve(self, vertices: int) -> None:
        self.vertices.reserve(vertices)
        self._whole.reserve(vertices)

    def wants(self, more: int) -> bool:
        self.has_overflowed |= self.vertices.size + more > self.most
        return not self.has_overflowed

    def note_component(self, component: int) -> None:
        vertex = self._condensation.ring[component]
        if vertex != component and self._whole.has(component):
            return
        self.vertices.add(component)
        if vertex != component:
            while vertex != component:
                self.vertices.add(vertex)
                vertex = self._condensation.ring[vertex]
            self._whole.add(component)

    def note_restated(self, component: int) -> None:
        """Hear that a component's sums are the same, but stored in another way."""
        self.note_component(component)

    def note_lift(self, number: int, spared: VertexSet) -> None:
        """Hear that a held set's pending gain has changed all its members' sums but these."""

    def clear(self) -> None:
        self._whole.clear()
        self.vertices.clear()
        self.has_overflowed = False


class ValueLog(ChangeLog):
    """The vertices whose counts or totals have changed, however those are stored.

    A held set's members that are not logged yet *wait* in a list. So a pending gain logs those
    alone, and costs nothing for the members that the last one logged.
    """

    def __init__(self, condensation: Condensation) -> None:
        ChangeLog.__init__(self, condensation, 0)
        self._waiting = [IntList() for _ in range(HELD_SETS)]
        self.waits_in = uint8s(1)  # a bit for each list that a component is in

    def reserve(self, vertices: int) -> None:
        ChangeLog.reserve(self, vertices)
        self.waits_in = extended(self.waits_in, vertices)

    def note_restated(self, component: int) -> None:
        if self._condensation.ring[component] != component or not self.vertices.has(component):
            self._let_wait(component)

    def note_lift(self, number: int, spared: VertexSet) -> None:
        waiting = self._waiting[number]
        bit = 1 << number
        # Backwards, so that the last entry can fill the place of one that goes.
        for i in range(waiting.size - 1, -1, -1):
            entry = waiting.items[i]
            component = self._condensation.component[entry]
            if self._condensation.sums.held[component] & bit:
                if spared.has(component):
                    continue
                self.note_component(component)
            self.waits_in[entry] &= ~bit
            waiting.items[i] = waiting.items[waiting.size - 1]
            waiting.size -= 1

    def clear(self) -> None:
        self._let_wait_from(0)
        ChangeLog.clear(self)

    def truncate(self, size: int) -> None:
        """Forget all but the first vertices logged."""
        self._let_wait_from(size)
        self._whole.clear()
        self.vertices.truncate(size)

    def _let_wait_from(self, start: int) -> None:
        for i in range(start, self.vertices.size):
            self._let_wait(self._condensation.component[self.vertices.items[i]])

    def _let_wait(self, component: int) -> None:
        missing = self._condensation.sums.held[component] & ~self.waits_in[component]
        if missing == 0:
            return
        for number in range(HELD_SETS):
            if missing >> number & 1:
                waiting = self._waiting[number]
                waiting.push(component)
                self.waits_in[component] |= 1 << number


class Watchers:
    """The logs in use. Each hears all."""

    def __init__(self) -> None:
        self.logs: list[ChangeLog] = []

    def reserve(self, vertices: int) -> None:
        for log in self.logs:
            log.reserve(vertices)

    def reader_steps(self) -> int:
        steps = 0
        for log in self.logs:
            steps += log.reader_steps
        return steps

    def note_vertex(self, vertex: int) -> None:
        for log in self.logs:
            log.vertices.add(vertex)

    def wants(self, more: int) -> bool:
        """Tell whether any log would take in so many more vertices. The others overflow."""
        is_wanted = False
        for log in self.logs:
            is_wanted |= log.wants(more)
        return is_wanted

    def note_components(self, members: IntList) -> None:
        """Hear of the components that these vertices are in."""
        for log in self.logs:
            if log.wants(members.size):
                for i in range(members.size):
                    log.note_component(log._condensation.component[members.items[i]])

    def note_restated(self, component: int) -> None:
        for log in self.logs:
            log.note_restated(component)

    def note_lift(self, number: int, spared: VertexSet) -> None:
        for log in self.logs:
            log.note_lift(number, spared)

    def note_regrouping(self) -> None:
        """Hear that components have merged or split."""
        for log in self.logs:
            log._whole.clear()


class Comparison:
    """Tells the watchers which vertices have other sums than when this was made."""

    def __init__(self, condensation: Condensation, watchers: Watchers) -> None:
        self._condensation = condensation
        self._watchers = watchers
        self._vertices = condensation.graph.vertex_top if watchers.logs else 0
        self._before = self._sums()

    def report(self, is_all_new: bool) -> None:
        differs = (self._before != self._sums()).any(axis=0) | is_all_new
        for vertex in differs.nonzero()[0].tolist():
            self._watchers.note_vertex(vertex)

    def _sums(self) -> Array:
        sums = self._condensation.sums
        components = array_of(self._condensation.component)[: self._vertices]
        return sums.reach_table(components, 0, sums.lanes)
