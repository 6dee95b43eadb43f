"""Record the paths between two sets of components, for the mark passes to replay."""

from ..structures.adjacency import Adjacency
from ..structures.buffers import IntList, VertexSet
from ..structures.condensation import Condensation
from ..tuning import TUNING
from .cone import Cone


class Trace:
    """A depth-first search from `seeds` that can be paused, and keeps what leads to `goals`.

    `nodes` are the components on such paths and `tape` holds their edges, as pairs of positions
    in `nodes`: the end nearer the seeds, then the farther. An edge is recorded only once its far
    end is finished, so the tape is in topological order.
    """

    def __init__(self, condensation: Condensation, lists: Adjacency) -> None:
        self._condensation = condensation
        self.lists = lists
        self.nodes = VertexSet()
        self.tape = IntList()
        self._path = IntList()
        self._seeds = self.nodes
        self._next_seed = 0
        self._goals: VertexSet | None = None
        self._lowest_goal = 0
        self._fence = Cone(condensation, lists, lists)

    def start(self, seeds: VertexSet, skip: int, goals: VertexSet | None, fence: Cone) -> None:
        """Begin at all but the first `skip` seeds.

        With goals, `fence` is a hint: no goal lies beyond it. Without, every component outside
        the fence is a goal.
        """
        self.nodes.clear()
        self.tape.size = 0
        self._path.size = 0
        self._seeds = seeds
        self._next_seed = skip
        self._goals = goals
        self._fence = fence
        if goals is not None:
            self._lowest_goal = self._rank(goals.items[goals.size - 1])
            for i in range(1, goals.size):
                self._lowest_goal = min(self._lowest_goal, self._rank(goals.items[i]))

    def advance(self, steps: int) -> bool:
        """Search for about this many more steps, and tell whether the trace is complete."""
        path = self._path  # pairs: a component and the edge that it is trying
        stop = self._condensation.work + steps
        while self._condensation.work < stop:
            self._condensation.work += 1
            if path.size:
                self._follow_edges(stop - self._condensation.work + 1)
            elif self._next_seed < self._seeds.size:
                seed = self._seeds.items[self._next_seed]
                self._next_seed += 1
                if self.nodes.slot[seed] < self.nodes.base - 1 and self._opens(seed):
                    path.push_pair(seed, self.lists.first[seed])
            else:
                return True
        return False

    def _follow_edges(self, most: int) -> None:
        """Go on with the deepest component until it is finished, or a deeper one opens."""
        top = self._path.size - 2
        edge = self._path.items[top + 1]
        steps = 0
        while edge >= 0 and steps < most:
            steps += 1
            far = self.lists.end[edge]
            if self.nodes.slot[far] < self.nodes.base - 1 and self._opens(far):
                self._path.push_pair(far, self.lists.first[far])
                break  # and come back to this edge when `far` is finished
            position = self.nodes.slot[far] - self.nodes.base
            if position >= 0:
                self.tape.push_pair(self.nodes.add(self._path.items[top]), position)
            edge = self.lists.next[edge]
        self._condensation.work += steps
        self._path.items[top + 1] = edge
        if edge < 0:
            self._path.size = top

    def _opens(self, component: int) -> bool:
        """Record a component as seen, and tell whether a goal may lie beyond it."""
        self.nodes.slot[component] = self.nodes.base - 1
        if self._goals is None:
            if self._fence.contains(component):
                return False
            self.nodes.add(component)
        elif self._goals.slot[component] >= self._goals.base:
            self.nodes.add(component)
        elif self._rank(component) <= self._lowest_goal or self._is_fenced(component):
            return False
        return self.lists.first[component] >= 0

    def _is_fenced(self, component: int) -> bool:
        """Tell whether the fence is known to hold a component, without a search."""
        if self._fence.held_bit:
            return self._condensation.sums.held[component] & self._fence.held_bit != 0
        return self._fence.stamp[component] == self._fence.inside

    def _rank(self, component: int) -> int:
        sums = self._condensation.sums  # `sums.count`, written out to spare a call
        count = sums.stored[0, component] + sums.pending[0, sums.held[component]]
        return self.lists.sign * count


class TraceRace:
    """Two traces of the same paths, from either end. One can cost a thousand times the other."""

    def __init__(self, condensation: Condensation) -> None:
        self._condensation = condensation
        self.downward = Trace(condensation, condensation.down)
        self.upward = Trace(condensation, condensation.up)
        self._upward_lead = 0

    def reserve(self, vertices: int) -> None:
        for nodes in (self.downward.nodes, self.upward.nodes):
            nodes.emptied(vertices)

    def race(self, deadline: int) -> Trace | None:
        """Advance both in turns. Return the first that is complete before the deadline, if any."""
        steps = 2 * TUNING.search_turn
        while self._condensation.work < deadline:
            # A graph's shape tends to favour one side, so the recent winner gets more steps.
            favoured = TUNING.favourite_factor * steps
            if self.upward.advance(favoured if self._upward_lead > 0 else steps):
                self._upward_lead = min(self._upward_lead + 1, TUNING.longest_lead)
                return self.upward
            if self.downward.advance(favoured if self._upward_lead < 0 else steps):
                self._upward_lead = max(self._upward_lead - 1, -TUNING.longest_lead)
                return self.downward
            steps += steps >> 2
        return None
