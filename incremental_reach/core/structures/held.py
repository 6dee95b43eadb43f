"""Held sets: all the ancestors of a component, with one pending gain in place of a write to each.

docs/algorithm.md has a picture.
"""

from .buffers import UNLIMITED, IntList, VertexSet, array_of, extended, int32s
from .changes import Watchers
from .condensation import Condensation


class HeldSet:
    """The components that reach an anchor, kept by reference counts.

    `references[c]` is the number of c's edges into members, plus its entries in `anchors`. The
    condensation is acyclic, so that is positive exactly for the members. A move leaves one anchor.
    An edge that is removed makes its tail another, so that a removal alone never drops the set.
    """

    def __init__(self, number: int, vertices: int) -> None:
        self.number = number
        self.bit = 1 << number
        self.references = int32s(vertices)
        self.anchors = IntList()
        self.size = 0
        self.last_moved = 0


class HeldSets:
    """A few held sets, so that a graph can grow in several places by turns.

    `steps` counts all the work on them, and `spared` the members that lifts have not had to write.
    `peak` is the largest magnitude that a pending gain has had since all were last released.
    """

    def __init__(self, condensation: Condensation, watchers: Watchers) -> None:
        self._condensation = condensation
        self._watchers = watchers
        self._stack = IntList()
        self.steps = 0
        self.spared = 0
        self.sets: list[HeldSet] = []
        self._moves = 0
        self.peak = 0

    def reset(self) -> None:
        """Forget the sets and their pending gains. Only for sums that will be rebuilt."""
        self.sets = []
        self._stack.size = 0
        self._moves = 0
        self.peak = 0
        array_of(self._condensation.sums.held).fill(0)
        array_of(self._condensation.sums.pending).fill(0)

    def reserve(self, vertices: int) -> None:
        for held in self.sets:
            held.references = extended(held.references, vertices)

    def members(self) -> int:
        """Return the sets' sizes, added up."""
        members = 0
        for held in self.sets:
            members += held.size
        return members

    # Using a set

    def add_set(self) -> HeldSet:
        """Return one more set, which is empty. There may be HELD_SETS."""
        held = HeldSet(len(self.sets), len(self._condensation.component))
        sums = self._condensation.sums
        for lane in range(sums.lanes):  # `lift` has had no need to keep the masks with this bit
            for mask in range(held.bit):
                sums.pending[lane, held.bit + mask] = sums.pending[lane, mask]
        self.sets.append(held)
        return held

    def move(self, held: HeldSet, component: int, budget: int) -> bool:
        """Anchor a set at a component, or leave it if that takes more than these steps.

        The new anchor is held before the old is released, so that only their difference is met.
        """
        limit = self._condensation.work + budget
        if not self._refer(held, component, 1, limit):
            return False
        for i in range(held.anchors.size):
            if not self._refer(held, self.anchor(held, i), -1, limit):
                for released in range(i):
                    self._refer(held, self.anchor(held, released), 1, UNLIMITED)
                self._refer(held, component, -1, UNLIMITED)
                return False
        held.anchors.size = 0
        held.anchors.push(component)
        self._moves += 1
        held.last_moved = self._moves
        return True

    def anchor(self, held: HeldSet, i: int) -> int:
        return self._condensation.component[held.anchors.items[i]]

    def lift(self, held: HeldSet, gain: memoryview, sign: int) -> None:
        """Add a gain for each lane to the sums of all members."""
        self.spared += held.size
        sums = self._condensation.sums
        for lane in range(sums.lanes):
            change = sign * gain[lane]
            for mask in range(1 << len(self.sets)):
                sums.pending[lane, mask] += change if mask & held.bit else 0
            pending = sums.pending[lane, held.bit]
            self.peak = max(self.peak, pending, -pending)

    # Following the graph

    def add_edge(self, source: int, target: int) -> None:
        mask = self._condensation.sums.held[target]
        if mask and source != target:
            for held in self.sets:
                if mask & held.bit:
                    self._refer(held, source, 1, UNLIMITED)

    def remove_edge(self, source: int, target: int) -> None:
        mask = self._condensation.sums.held[target]
        if mask and source != target:
            for held in self.sets:
                if mask & held.bit:
                    held.anchors.push(source)

    def merge(self, one: int, other: int) -> int:
        """Merge two components of a cycle, which are in the same sets, and return the result."""
        keeper = self._condensation.merge(one, other)
        gone = one + other - keeper
        for held in self.sets:
            if held.references[gone]:
                held.references[keeper] += held.references[gone] - self._condensation.enclosed
                held.references[gone] = 0
                held.size -= 1
        self._condensation.sums.held[gone] = 0
        return keeper

    def take_out(self, component: int, leavers: VertexSet) -> None:
        """Do as `Condensation.take_out` does. Each part stays in its sets, as an anchor."""
        sums = self._condensation.sums
        mask = sums.held[component]
        self._refer_by_edges(component, leavers, -1)
        self._condensation.take_out(component, leavers)
        for i in range(leavers.size):
            sums.held[leavers.items[i]] = mask
        self._refer_by_edges(component, leavers, 1)
        for held in self.sets:
            if mask & held.bit:
                self._anchor_parts(held, component, leavers)
        if mask:
            self._watchers.note_restated(component)
            for i in range(leavers.size):
                self._watchers.note_restated(leavers.items[i])

    def release_all(self) -> None:
        for held in self.sets:
            self.release(held)
        self.peak = 0

    def release(self, held: HeldSet) -> None:
        for i in range(held.anchors.size):
            self._refer(held, self.anchor(held, i), -1, UNLIMITED)
        held.anchors.size = 0
        held.last_moved = 0
        sums = self._condensation.sums
        for lane in range(sums.lanes):
            for mask in range(1 << len(self.sets)):
                sums.pending[lane, mask] = sums.pending[lane, mask & ~held.bit]

    def _refer(self, held: HeldSet, start: int, step: int, limit: int) -> bool:
        """Add or drop a reference. Who joins or leaves by it does the same to its predecessors.

        If the condensation's work would pass the limit, takes it all back and returns False.
        """
        crossing = 1 if step > 0 else 0
        held.references[start] += step
        if held.references[start] != crossing:
            return True
        sums = self._condensation.sums
        up = self._condensation.up
        stack = self._stack
        is_watched = len(self._watchers.logs) > 0
        done = held.bit if step > 0 else 0
        allowed = limit - self._condensation.work
        steps = 0
        component = start
        while component >= 0:
            following = -1
            # When a walk is taken back, those that it had not come to are as they should be.
            if sums.held[component] & held.bit != done:
                edge = up.first[component]
                while edge >= 0 and steps < allowed:
                    steps += 1
                    predecessor = up.end[edge]
                    held.references[predecessor] += step
                    if held.references[predecessor] == crossing:
                        if following >= 0:
                            stack.push(following)
                        following = predecessor
                    edge = up.next[edge]
                if edge >= 0:
                    self._take_back_edges(held, component, edge, step)
                    break
                sums.held[component] ^= held.bit
                held.size += step
                for lane in range(sums.lanes):
                    sums.stored[lane, component] -= step * sums.pending[lane, held.bit]
                if is_watched:
                    self._watchers.note_restated(component)
            steps += 1
            component = stack.pop() if following < 0 and stack.size else following
        self._condensation.work += steps
        self.steps += steps
        if component >= 0:
            stack.size = 0
            self._refer(held, start, -step, UNLIMITED)
        return component < 0

    def _take_back_edges(self, held: HeldSet, component: int, stop: int, step: int) -> None:
        up = self._condensation.up
        edge = up.first[component]
        while edge != stop:
            held.references[up.end[edge]] -= step
            edge = up.next[edge]

    def _refer_by_edges(self, component: int, leavers: VertexSet, step: int) -> None:
        """Add or drop the references of the edges from the leavers, and from the rest to them."""
        condensation = self._condensation
        down, up = condensation.down, condensation.up
        if not condensation.sums.held[component]:
            return
        for i in range(leavers.size):
            vertex = leavers.items[i]
            edge = down.first[vertex]
            while edge >= 0:
                self._count_reference(condensation.component[vertex], down.end[edge], step)
                edge = condensation.next_in_run(down, edge)
            edge = up.first[vertex]
            while edge >= 0:
                if up.end[edge] == component:
                    self._count_reference(component, vertex, step)
                edge = condensation.next_in_run(up, edge)

    def _count_reference(self, source: int, target: int, step: int) -> None:
        for held in self.sets:
            if self._condensation.sums.held[target] & held.bit:
                held.references[source] += step

    def _anchor_parts(self, held: HeldSet, component: int, leavers: VertexSet) -> None:
        for i in range(held.anchors.size):
            if leavers.has(held.anchors.items[i]):
                held.references[component] -= 1
                held.references[held.anchors.items[i]] += 1
        self._condensation.work += held.anchors.size
        for i in range(leavers.size + 1):
            part = leavers.items[i] if i < leavers.size else component
            held.anchors.push(part)
            held.references[part] += 1
        held.size += leavers.size
