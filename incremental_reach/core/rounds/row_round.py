"""The round of round.py, played on rows of bits in place of searches."""

from ..structures.bits import Bits
from ..structures.buffers import IntList, VertexSet
from ..structures.changes import Watchers
from ..structures.condensation import Condensation
from ..structures.queue import RankQueue
from ..structures.rows import Rows
from .outcome import COUNTED, Outcome, counted_with


class FillPostponedError(Exception):
    """An update has computed as many missing rows as it may. Those rows are kept."""


class RowRound:
    """A component's row holds the vertices that it reaches along `outward` edges.

    Those are the graph's edges or, if the rows are *turned*, their reverse. The names here follow
    `outward`: an edge runs from its *near* end to its *far* end, and the gainers reach the near
    one. A count is the size of a row or, if turned, the number of rows that hold the vertex.

    A row that is missing is computed from its children's when it is needed. So each round is first
    prepared, which changes no sum, and then applied. Preparing may raise MemoryError or
    FillPostponedError. If the edge is then counted in another way, call `forget_above` for it.
    """

    def __init__(self, condensation: Condensation, watchers: Watchers, room: VertexSet) -> None:
        self.condensation = condensation
        self._watchers = watchers
        self.gainers = room
        self.rows = Rows()
        self._steps = 0
        self.fill_steps = 0  # the part of `steps` that went into missing rows
        self._fill_limit = 0
        self.bit_tests = 0
        self.novel_count = 0
        self._novel = Bits()
        self._gained = Bits()
        self._queue = RankQueue()
        self._path = IntList()
        self._changed = IntList()
        self._cycle = IntList()
        self._far = self._cut = -1
        self.is_turned = False
        self.outward = self.condensation.down
        self._inward = self.condensation.up

    def steps(self) -> int:
        """Return the work so far, but for `bit_tests`. A block costs about a search step."""
        return self._steps + self.rows.work

    def start(self, turned: bool) -> None:
        """Drop all rows, and let the next ones run this way."""
        self.rows.clear()
        self._changed = IntList()
        condensation = self.condensation
        self.is_turned = turned
        self.outward = condensation.up if turned else condensation.down
        self._inward = condensation.down if turned else condensation.up

    def prepare_insertion(self, source: int, target: int) -> None:
        """Find the gainers of an edge that is not in the graph yet."""
        near = self._begin(source, target)
        if not self._reaches_far(near):
            self.need(self._far)
            self.rows.members(self._far, near, self._novel)
            self._list_gainers(near)

    def prepare_removal(self, source: int, target: int) -> None:
        """Take an edge that has left the graph out of the rows, and find who would gain by it."""
        near = self._begin(source, target)
        if not self._still_reaches_far(near):
            self.need(self._far)
            self.rows.members(self._far, -1, self._novel)
            self._take_back(near, self._novel)
            self._list_losers(near)

    def prepare_cut(self, component: int) -> None:
        """Do the same for a vertex on no cycle that is about to go, with all its edges."""
        self._begin(component, component)
        self._cut = component
        self.rows.drop(component)  # an attempt that ran out of memory may have emptied it
        self.need(component)
        self.rows.members(component, -1, self._novel)
        self.rows.remove_all(component, self._novel)
        self._list_losers(component)

    def apply(self, sign: int) -> Outcome:
        """Give each gainer the novel vertices that it lacks, or for -1 take their sums away."""
        if self.gainers.size == 0:
            return COUNTED
        rows = self.rows
        cycle = self._cycle
        cycle.size = 0
        self._novel.count()
        self.novel_count = self._novel.total
        for i in range(self.gainers.size):
            gainer = self.gainers.items[i]
            gained = self._novel
            if i > 0:
                gained = self._gained
                rows.lacking(gainer, self._novel, gained)
                gained.count()
            if sign > 0:
                rows.add_all(gainer, gained)
                if rows.has(self._far, gainer):
                    cycle.push(gainer)
            self._count(gainer, gained, sign)
        if self._cut >= 0:
            rows.forget(self._cut)
        if self._watchers.logs:
            self._report()
        if cycle.size == 0:
            return COUNTED
        cycle.push(self._far)
        return counted_with(cycle)

    def _begin(self, source: int, target: int) -> int:
        vertices = self.condensation.graph.vertex_top
        self.rows.reserve(vertices)
        if len(self._gained.blocks) < (vertices >> 8) + 2:
            self._novel.reserve((vertices >> 7) + 2)
            self._gained.reserve((vertices >> 7) + 2)
        self.gainers.clear()
        self.novel_count = 0
        self._cut = -1
        self._far = source if self.is_turned else target
        return target if self.is_turned else source

    def _list_gainers(self, near: int) -> None:
        gainers = self.gainers
        inward = self._inward
        gainers.restart(near)
        done = 0
        while done < gainers.size:
            self.rows.widen(gainers.items[done], self._novel)
            edge = inward.first[gainers.items[done]]
            done += 1
            while edge >= 0:
                self._steps += 1
                parent = inward.end[edge]
                if gainers.sees_first(parent) and not self._reaches_far(parent):
                    gainers.add(parent)
                edge = inward.next[edge]

    def _list_losers(self, near: int) -> None:
        """Go up in order of count, so that a row is mended before any that is made from it."""
        self.gainers.restart(near)
        self._queue.size = 0
        self._queue_parents(near)
        while self._queue.size:
            component = self._queue.pop()
            if not self._still_reaches_far(component):
                self.gainers.add(component)
                self._take_back(component, self._gained)
                self._queue_parents(component)

    def _queue_parents(self, loser: int) -> None:
        inward = self._inward
        edge = inward.first[loser]
        while edge >= 0:
            self._steps += 1
            parent = inward.end[edge]
            if self.gainers.sees_first(parent):
                self._queue.push(inward.sign * self.condensation.sums.count(parent), parent)
            edge = inward.next[edge]

    def _reaches_far(self, component: int) -> bool:
        self.bit_tests += 1
        self.need(component)
        return self.rows.has(component, self._far)

    def _still_reaches_far(self, component: int) -> bool:
        edge = self.outward.first[component]
        while edge >= 0:
            self._steps += 1
            if self._reaches_far(self.outward.end[edge]):
                return True
            edge = self.outward.next[edge]
        return False

    def _take_back(self, loser: int, lost: Bits) -> None:
        """Find the novel vertices that no child reaches, and clear them in the loser's row."""
        unclaimed = self._novel
        edge = self.outward.first[loser]
        while edge >= 0:
            self.rows.lacking(self.outward.end[edge], unclaimed, lost)
            unclaimed = lost
            edge = self.outward.next[edge]
        self.need(loser)
        self.rows.remove_all(loser, unclaimed)

    def _count(self, gainer: int, gained: Bits, sign: int) -> None:
        """Move the sums by one gainer's pairs. `gained.total` is their number."""
        sums = self.condensation.sums
        vertices = self.condensation.graph.vertex_top
        if self.is_turned:
            for lane in range(sums.lanes):
                gained.credit(sums.stored, vertices, lane, sign * sums.own[lane, gainer])
        else:
            sums.stored[0, gainer] += sign * gained.total
            for lane in range(1, sums.lanes):
                gained.weigh(sums.weight, vertices, lane)
                sums.stored[lane, gainer] += sign * gained.total
        self._steps += 1 + (sums.lanes - 1 + self.is_turned) * 4 * gained.size

    def _report(self) -> None:
        if self.is_turned:
            self._changed.size = 0
            self._novel.list_into(self._changed)
            self._steps += self._changed.size
            for i in range(self._changed.size):
                self._changed.items[i] = self.condensation.component[self._changed.items[i]]
        self._watchers.note_components(self._changed if self.is_turned else self.gainers)

    # Missing rows

    def allow_fill(self, steps: int) -> None:
        self._fill_limit = self.fill_steps + steps

    def forget_above(self, source: int, target: int) -> None:
        """Forget the rows that a change of this edge may make untrue.

        A row is made from its children's, so none lies above a component that never had one.
        """
        near = target if self.is_turned else source
        stack = self._path
        stack.size = 0
        stack.push(near)
        while stack.size:
            component = stack.pop()
            if self.rows.had_row(component):
                self.rows.forget(component)
                edge = self._inward.first[component]
                while edge >= 0:
                    self._steps += 1
                    stack.push(self._inward.end[edge])
                    edge = self._inward.next[edge]

    def need(self, component: int) -> None:
        if not self.rows.has_row(component):
            self._fill(component)

    def _fill(self, component: int) -> None:
        """Compute the missing rows from here down, children first."""
        outward = self.outward
        path = self._path  # pairs: a component and its next edge to try
        path.size = 0
        path.push_pair(component, outward.first[component])
        while path.size:
            edge = path.items[path.size - 1]
            while edge >= 0 and self.rows.has_row(outward.end[edge]):
                edge = outward.next[edge]
            path.items[path.size - 1] = edge
            if edge >= 0:
                path.push_pair(outward.end[edge], outward.first[outward.end[edge]])
            else:
                path.size -= 2
                self._compute(path.items[path.size])

    def _compute(self, component: int) -> None:
        rows = self.rows
        condensation = self.condensation
        if self.fill_steps > self._fill_limit:
            raise FillPostponedError
        before = rows.work
        first, end = component >> 9, (component >> 9) + 1
        vertex = condensation.ring[component]
        while vertex != component:
            first, end = min(first, vertex >> 9), max(end, (vertex >> 9) + 1)
            vertex = condensation.ring[vertex]
        edge = self.outward.first[component]
        while edge >= 0:
            child = self.outward.end[edge]
            first, end = min(first, rows.first[child]), max(end, rows.end[child])
            edge = self.outward.next[edge]
        rows.create(component, first, end)
        edge = self.outward.first[component]
        while edge >= 0:
            rows.unite(component, self.outward.end[edge])
            edge = self.outward.next[edge]
        while not rows.has(component, vertex):
            rows.add(component, vertex)
            vertex = condensation.ring[vertex]
        self.fill_steps += rows.work - before
