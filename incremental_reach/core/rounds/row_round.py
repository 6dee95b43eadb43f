"""The round of round.py, played on rows of bits in place of searches."""

from ..structures.buffers import IntList
from ..structures.queue import RankQueue
from ..tuning import TUNING
from .closure import Closure
from .flood import Flood
from .outcome import COUNTED, Outcome
from .round import Round
from .row_sums import RowSums

_AHEAD = 4  # how many gainers ahead a row is fetched
_LISTS = 4  # how many of the gainers' lists there is room for, if all are as wide as can be


class RowRound:
    """The rows run along the graph's edges or, if they are *turned*, against them.

    The names here follow the rows: an edge runs from its *near* end to its *far* end, and the
    gainers reach the near one.

    `play` always keeps true the rows that there are. If it `may_count`, and the round `is_complete`
    in that every gainer has a row, it moves the sums too. Otherwise it returns None.
    """

    def __init__(self, by_search: Round, is_turned: bool, limit: int, may_fill: bool) -> None:
        self._condensation = condensation = by_search.searches.condensation
        self._searches = by_search.searches
        self.is_turned = is_turned
        self.outward = condensation.up if is_turned else condensation.down
        self.inward = condensation.down if is_turned else condensation.up
        self.closure = Closure(condensation, self.outward, limit, may_fill)
        self._rows = self.closure.rows
        self._sums = RowSums(condensation, by_search.watchers, is_turned)
        self.is_complete, self._closes_cycle = True, False
        self.gainers = IntList()
        self.novel_count = self._steps = 0
        self._near = self._far = self._place = -1  # the place is that of the far end's bit
        self._flood = Flood(self.inward, 1)  # the gainers and their parents
        self._finders = IntList()  # for each gainer, the position of a child among the gainers
        self._queue = RankQueue()
        self._bits = self.closure.new_bits(0)
        self._lists = IntList()  # for each gainer, the start and end of a list with all its gain

    def steps(self) -> int:
        return self._steps + self.closure.steps() + self._sums.steps

    def reserve(self) -> bool:
        """Make room for the graph as it is, if the limit allows. Each round needs this first."""
        if self._condensation.graph.vertex_top > self.closure.vertices:
            if not self.closure.reserve():
                return False
            self._bits = self.closure.new_bits(_LISTS)
            self._flood = Flood(self.inward, self.closure.vertices)
        return True

    def play(self, source: int, target: int, sign: int, may_count: bool) -> Outcome | None:
        """Take in an edge that is not in the graph yet, or for -1 take out one that has left it."""
        self._begin(source, target)
        if sign > 0:
            self._list_gainers()
        else:
            self._list_losers()
        if self.gainers.size:
            self._hand_out(sign, may_count)
        if not (may_count and self.is_complete):
            return None
        return Outcome(False, self._find_cycle()) if self._closes_cycle else COUNTED

    def forget(self, component: int) -> None:
        if component < self.closure.vertices:
            self._rows.forget(component)

    def forget_above(self, component: int) -> None:
        """Forget the rows that hold a component."""
        above, start = self._searches.new_ancestors(), self._condensation.work
        above.add(component)
        self._searches.flood(above, self.inward)
        self._steps += self._condensation.work - start
        for i in range(above.size):
            self.forget(above.items[i])

    def retire(self, vertex: int) -> None:
        """Hear that a vertex on no cycle is about to go, with its edges."""
        self.forget(vertex)
        if self.outward.first[vertex] >= 0:
            self.forget_above(vertex)
        elif self.inward.first[vertex] >= 0 and vertex < self.closure.columns.vertices:
            self.closure.columns.retire(vertex)

    def _begin(self, source: int, target: int) -> None:
        self.closure.begin_update()
        self._near = target if self.is_turned else source
        self._far = source if self.is_turned else target
        self._rows.expect(self._far)
        self._place = self.closure.columns.place_of[self._far]
        self._steps += TUNING.steps_to_change_row
        self.gainers.size = self._finders.size = self._lists.size = self.novel_count = 0
        self.is_complete, self._closes_cycle = True, False
        self._flood.start(self._near)

    def _reaches_far(self, component: int) -> bool:
        """Answer no if there is no row to tell."""
        if self._rows.has_row(component) or self.closure.has_row(component):
            return self._rows.has(component, self._place, self._far)
        return component == self._far

    # Who gains

    def _list_gainers(self) -> None:
        """List them, and what they may gain."""
        if not self.closure.has_row(self._near):
            self.closure.compute_row(self._near, self._bits)
        flood, done = self._flood, 0
        while done < flood.size:
            for i in range(done, flood.size):
                if (i - done) & 15 == 0:
                    self._rows.expect_place(flood.items, i, min(i + 16, flood.size), self._place)
                component = flood.items[i]
                if not self._reaches_far(component):
                    self._finders.push(flood.tags[i])
                    flood.go_on_from(component, self.gainers.push(component))
                self._closes_cycle |= component == self._far
            done = flood.size
            self._steps += flood.spread()
        if self.gainers.size:
            self.closure.find(self._far, self._near, self._bits)

    def _find_cycle(self) -> IntList:
        """List the edge's ends, and the gainers that are novel too."""
        cycle = IntList()
        cycle.push_pair(self._far, self._near)
        gainers, novel = self._searches.new_members(), self._searches.new_list()
        for i in range(1, self.gainers.size):
            gainers.add(self.gainers.items[i])
        self._bits.list_vertices(self._lists.items[1], novel)
        for i in range(novel.size):
            if gainers.has(novel.items[i]):
                cycle.push(novel.items[i])
        return cycle

    # Who loses

    def _list_losers(self) -> None:
        """Go up in order of count, so that a row is mended before any that is made from it."""
        if self._keeps_far(self._near):
            return
        self.closure.find(self._far, -1, self._bits)
        self._queue.size = 0
        self._take_back(self._near, 0)
        self._queue_parents(self._near)
        novel_end = self._bits.size
        while self._queue.size:
            component = self._queue.pop()
            if not self._keeps_far(component):
                self._take_back(component, novel_end)
                self._bits.size = novel_end
                self._queue_parents(component)

    def _keeps_far(self, component: int) -> bool:
        edge = self.outward.first[component]
        while edge >= 0:
            self._steps += TUNING.steps_to_change_row
            if self._reaches_far(self.outward.end[edge]):
                return True
            edge = self.outward.next[edge]
        return False

    def _take_back(self, loser: int, to: int) -> None:
        """Clear in its row what no child has of the first list. That is written from `to` on."""
        self.gainers.push(loser)
        self._finders.push(0)
        bits = self._bits
        start, end = 0, bits.size
        edge = self.outward.first[loser]
        while edge >= 0 and self._rows.has_row(self.outward.end[edge]):
            bits.size = to
            self._rows.lacking(self.outward.end[edge], bits, start, end)
            start, end = to, bits.size
            edge = self.outward.next[edge]
        if edge >= 0:
            self._rows.forget(loser)
        elif self.closure.has_row(loser):
            self._rows.remove(loser, bits, start, end)

    def _queue_parents(self, loser: int) -> None:
        flood, done = self._flood, self._flood.size
        flood.go_on_from(loser, 0)
        self._steps += flood.spread()
        for i in range(done, flood.size):
            count = self._condensation.sums.count(flood.items[i])
            self._queue.push(self.inward.sign * count, flood.items[i])

    # The gains

    def _hand_out(self, sign: int, may_count: bool) -> None:
        """Give each gainer what it lacks of the first list, or for -1 only take those sums away.

        A gainer can gain only what its finder has gained, so it tries just that shorter list.
        """
        rows, bits, lists, gainers = self._rows, self._bits, self._lists, self.gainers
        for i in range(gainers.size):
            self.is_complete &= rows.has_row(gainers.items[i])
        may_count &= self.is_complete
        self._steps += TUNING.steps_to_change_row * gainers.size
        self._try_list(self._near, 0, bits.size, sign)
        lists.push_pair(0, bits.size)
        self.novel_count = rows.lacked
        if may_count:
            self._sums.begin(bits, self.novel_count, sign)
            self._sums.give(self._near, bits, 0, self.novel_count)
        for i in range(1, gainers.size):
            if i + _AHEAD < gainers.size and self._finders.items[i + _AHEAD] < i:
                finder = self._finders.items[i + _AHEAD]
                start, end = lists.items[2 * finder], lists.items[2 * finder + 1]
                rows.expect_list(gainers.items[i + _AHEAD], bits, start, end)
            finder = self._finders.items[i]
            start, end, gained = lists.items[2 * finder], lists.items[2 * finder + 1], bits.size
            if self._try_list(gainers.items[i], start, end, sign):
                if may_count:
                    self._sums.give(gainers.items[i], bits, gained, rows.lacked)
                has_room = bits.size + self.closure.columns.places < len(bits.places)
                if has_room and bits.size - gained < end - start:
                    start, end = gained, bits.size
                else:
                    bits.size = gained
            lists.push_pair(start, end)
        if may_count:
            self._sums.finish(bits, gainers)

    def _try_list(self, gainer: int, start: int, end: int, sign: int) -> bool:
        """List what a gainer lacks of a list, if it has a row. The near end's comes first."""
        if not self._rows.has_row(gainer):
            return False
        if gainer == self._near:
            self._bits.size = 0
        if sign > 0:
            self._rows.unite(gainer, self._bits, start, end)
        else:
            self._rows.lacking(gainer, self._bits, start, end)
        return True
