"""MARK and GAIN: how much of a set of targets each source reaches, 64 bits to a pass."""

from ..structures.buffers import (
    IntList,
    VertexSet,
    int32s,
    int64s,
    power_of_two_above,
    roomier,
    words,
)
from ..structures.condensation import Condensation
from .trace import Trace


class Marks:
    """Weighs, for every source on a trace, the targets that it reaches.

    A pass gives 64 nodes a bit each and plays the trace's tape to spread the bits. The bits go
    to the targets when those are few. Otherwise they go first to the boundary, which sorts the
    sources by the paper's MARK, and then to one source of each distinct mark.

    The steps are `load`, `find_boundary`, `mark` and `weigh`. They leave a *tally* for each of
    `sources`, which are those with a path to a target.
    """

    def __init__(self, condensation: Condensation) -> None:
        self._condensation = condensation
        self.sources = IntList()
        self._targets = IntList()
        self._boundary = IntList()
        self._leaders = IntList()
        self._by_nibble = int64s((16, 16))
        self._tally = int64s((1, 1))
        self._word = words(1)
        self._leader = self._earlier_leader = self._slots = int32s(1)
        self._trace = Trace(condensation, condensation.down)
        self._source_set = self._target_set = self._trace.nodes
        self._deadline = 0
        self._takes_subtrees = False
        self._capacity = 0
        self._lanes = 0

    def clear(self) -> None:
        """Have no source, as when no path can lead to a target."""
        self.sources.size = 0

    def load(
        self,
        trace: Trace,
        sources: VertexSet,
        targets: VertexSet,
        takes_subtrees: bool,
        deadline: int,
    ) -> None:
        """Take the paths between two sets."""
        self._takes_subtrees = takes_subtrees
        self._deadline = deadline
        self._source_set = sources
        self._target_set = targets
        self.sources.size = 0
        self._targets.size = 0
        self._boundary.size = 0
        self._leaders.size = 0
        self._number_nodes(trace, sources, targets)

    def find_boundary(self) -> None:
        """List the sources that reach a target other than through another source."""
        if self.sources.size == 0 or _passes(self._targets.size) == 1:
            return
        sources = self._source_set
        nodes = self._trace.nodes
        tape = self._trace.tape
        lower = 1 if self._trace.lists.sign > 0 else 0
        self._clear_words()
        for i in range(0, tape.size, 2):
            if sources.slot[nodes.items[tape.items[i + lower]]] < sources.base:
                self._word[tape.items[i + 1 - lower]] = 1
        for i in range(self.sources.size):
            node = self.sources.items[i]
            if self._word[node] or self._target_set.has(nodes.items[node]):
                self._boundary.push(node)

    def mark(self) -> None:
        """MARK: give each source a leader, the first that reaches the same boundary nodes."""
        # Each boundary node has a mark of its own, so GAIN takes as many passes again.
        passes = 2 * _passes(self._boundary.size)
        if passes == 0 or passes > _passes(self._targets.size) or not self._can_afford(passes):
            return
        for i in range(self.sources.size):
            self._leader[self.sources.items[i]] = 0
        for start in range(0, self._boundary.size, 64):
            self._pass(self._boundary, start, True)
            self._refine()

    def weigh(self) -> bool:
        """GAIN: tally the targets that each mark reaches, or each source if that is less work.

        Returns False, with nothing tallied, if that would pass the deadline.
        """
        if self.sources.size == 0:
            return True
        by_marks = 0 < self._leaders.size < self._targets.size
        if not self._can_afford(_passes(self._leaders.size if by_marks else self._targets.size)):
            return False
        if by_marks:
            self._weigh_by_marks()
        else:
            self._weigh_by_targets()
        return True

    def source(self, i: int) -> int:
        """Return the component of source number i."""
        return self._trace.nodes.items[self.sources.items[i]]

    def tally_of(self, lane: int, i: int) -> int:
        return self._tally[lane, self.sources.items[i]]

    def add_tallies(self, sign: int) -> None:
        """Add each source's tally to its sums, or take it away."""
        sums = self._condensation.sums
        for lane in range(sums.lanes):
            for i in range(self.sources.size):
                sums.stored[lane, self.source(i)] += sign * self.tally_of(lane, i)

    def _number_nodes(self, trace: Trace, sources: VertexSet, targets: VertexSet) -> None:
        self._trace = trace
        nodes = trace.nodes
        lanes = self._condensation.sums.lanes
        if nodes.size > self._capacity or lanes != self._lanes:
            capacity = roomier(nodes.size)
            self._word = words(capacity)
            self._leader = int32s(capacity)
            self._earlier_leader = int32s(capacity)
            self._slots = int32s(2 * power_of_two_above(capacity))
            self._tally = int64s((lanes, capacity))
            self._capacity = capacity
            self._lanes = lanes
        for node in range(nodes.size):
            if sources.has(nodes.items[node]):
                self.sources.push(node)
                for lane in range(lanes):
                    self._tally[lane, node] = 0
            if targets.has(nodes.items[node]):
                self._targets.push(node)

    def _can_afford(self, passes: int) -> bool:
        return self._condensation.work + passes * self._pass_cost() <= self._deadline

    def _pass_cost(self) -> int:
        return self._trace.tape.size // 4 + self._trace.nodes.size

    def _refine(self) -> None:
        """Tell apart the sources that share a leader by their words, in an open hash table."""
        size = 2
        while size < 2 * self.sources.size:
            size *= 2
        for slot in range(size):
            self._slots[slot] = -1
        self._leaders.size = 0
        for i in range(self.sources.size):
            node = self.sources.items[i]
            word = self._word[node]
            earlier = self._leader[node]
            self._earlier_leader[node] = earlier
            slot = (word % 1_000_000_007 * 40_503 >> 8) + earlier
            while True:
                slot &= size - 1
                leader = self._slots[slot]
                if leader < 0:
                    leader = self._slots[slot] = node
                    self._leaders.push(node)
                if self._word[leader] == word and self._earlier_leader[leader] == earlier:
                    break
                slot += 1
            self._leader[node] = leader

    def _weigh_by_marks(self) -> None:
        for start in range(0, self._leaders.size, 64):
            bits = self._pass(self._leaders, start, False)
            for lane in range(self._lanes):
                self._collect_targets(lane, bits)
                for bit in range(bits):
                    total = 0
                    for nibble in range(16):
                        if nibble >> (bit & 3) & 1:
                            total += self._by_nibble[bit >> 2, nibble]
                    self._tally[lane, self._leaders.items[start + bit]] = total
        for i in range(self.sources.size):
            node = self.sources.items[i]
            for lane in range(self._lanes):
                self._tally[lane, node] = self._tally[lane, self._leader[node]]

    def _collect_targets(self, lane: int, bits: int) -> None:
        """Add each target's weight to the entry of each nibble of its word."""
        for place in range((bits + 3) >> 2):
            for nibble in range(16):
                self._by_nibble[place, nibble] = 0
        run = 0  # neighbouring targets mostly share a word
        last = self._targets.size - 1
        for i in range(last + 1):
            word = self._word[self._targets.items[i]]
            run += self._weight(lane, self._targets.items[i])
            if i == last or word != self._word[self._targets.items[i + 1]]:
                place = 0
                while word:
                    self._by_nibble[place, word & 15] += run
                    word >>= 4
                    place += 1
                run = 0

    def _weigh_by_targets(self) -> None:
        for start in range(0, self._targets.size, 64):
            bits = self._pass(self._targets, start, True)
            for lane in range(self._lanes):
                self._tabulate_targets(lane, start, bits)
                weighed = 0
                total = 0
                for i in range(self.sources.size):
                    node = self.sources.items[i]
                    if self._word[node] != weighed:
                        weighed = self._word[node]
                        total = self._look_up(weighed)
                    self._tally[lane, node] += total

    def _tabulate_targets(self, lane: int, start: int, bits: int) -> None:
        """Work out the weight of every subset of each four targets."""
        for bit in range(bits):
            weight = self._weight(lane, self._targets.items[start + bit])
            place = bit >> 2
            half = 1 << (bit & 3)
            self._by_nibble[place, 0] = 0
            for nibble in range(half):
                self._by_nibble[place, half + nibble] = self._by_nibble[place, nibble] + weight

    def _look_up(self, word: int) -> int:
        total = 0
        place = 0
        while word:
            total += self._by_nibble[place, word & 15]
            word >>= 4
            place += 1
        return total

    def _weight(self, lane: int, node: int) -> int:
        """Return what a target stands for: itself, or the whole of a subtree that is taken."""
        condensation = self._condensation
        target = self._trace.nodes.items[node]
        if self._takes_subtrees and not condensation.joins.branches[target]:
            return condensation.sums.reach(lane, target)
        return condensation.sums.own[lane, target]

    def _pass(self, holders: IntList, start: int, upward: bool) -> int:
        """Give a bit to each of up to 64 nodes, spread the bits, and return how many."""
        self._condensation.work += self._pass_cost()
        self._clear_words()
        bits = min(64, holders.size - start)
        one = 1
        for bit in range(bits):
            self._word[holders.items[start + bit]] = one << bit
        tape = self._trace.tape
        if upward == (self._trace.lists.sign > 0):
            for i in range(0, tape.size, 2):
                self._word[tape.items[i]] |= self._word[tape.items[i + 1]]
        else:
            for i in range(tape.size - 2, -1, -2):
                self._word[tape.items[i + 1]] |= self._word[tape.items[i]]
        return bits

    def _clear_words(self) -> None:
        for node in range(self._trace.nodes.size):
            self._word[node] = 0


def _passes(bits: int) -> int:
    return (bits + 63) >> 6
