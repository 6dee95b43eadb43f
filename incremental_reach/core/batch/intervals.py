"""The sweep, with each reachable set held as a few intervals of post-order numbers."""

from ..structures.buffers import Array, int32s, int64s, scratch
from ..structures.meter import Meter
from ..tuning import TUNING
from .condense import NumberedDag

# Intervals that may be stored for each component and edge.
_ROOM = 12
# The interval from begin up to end is begin << 32 | end, so intervals sort by their beginnings.
_END = (1 << 32) - 1
_LAST = (1 << 63) - 1  # it sorts after every interval


class IntervalSweep:
    """Sums `own` over what each component reaches, children first.

    A set is a sorted run of intervals in `_pool`, and its weight is a sum of differences of prefix
    sums. Sets are built only at and below a fork, since a component with one child just adds.
    """

    def __init__(self, dag: NumberedDag, own: Array) -> None:
        self._dag = dag
        self._own = own.data
        self._lanes = len(own)
        self.reach = scratch((self._lanes, dag.size))
        self._prefix = int64s((self._lanes, dag.size + 1))
        self._pool = scratch(_ROOM * (dag.size + dag.edges) + 256)
        self._set_at = int64s(dag.size + 1)
        self._runs = int64s((64, 2))  # a stack of runs being merged: where each starts and stops
        self._below_fork = int32s(dag.size)
        self._top = self._depth = 0
        self.work = 0

    def run(self, limit: int, meter: Meter) -> bool:
        """Fill `reach`, or return False once the sets outgrow their room or `limit` steps."""
        dag = self._dag
        self._flag_below_forks()
        next_tick = 0
        for component in range(dag.size):
            first = dag.start[component]
            children = dag.start[component + 1] - first
            stop = self._set_at[component]
            if children > 1 or self._below_fork[component]:
                stop = self._build_set(component)
                if stop < 0 or self._is_hopeless(first + children, stop, limit):
                    return False
            for lane in range(self._lanes):
                total = self._own[lane, component]
                self._prefix[lane, component + 1] = self._prefix[lane, component] + total
                if children == 1:
                    total += self.reach[lane, dag.child[first]]
                elif children > 1:
                    total = self._weigh(lane, self._set_at[component], stop)
                self.reach[lane, component] = total
            kept = self._below_fork[component]
            self._set_at[component + 1] = stop if kept else self._set_at[component]
            if self.work + component >= next_tick:
                next_tick += 1 << 20
                meter.tick(component, dag.size)
        return True

    def _is_hopeless(self, edges_done: int, used: int, limit: int) -> bool:
        """Tell whether the room or the steps would run out, at the rate of the edges so far."""
        share = max(1.0 * used / len(self._pool), 1.0 * self.work / limit)
        if 100 * share <= TUNING.interval_trial_percent:
            return False
        return share * self._dag.edges > edges_done

    def _flag_below_forks(self) -> None:
        dag = self._dag
        for component in range(dag.size - 1, -1, -1):
            if self._below_fork[component] or dag.start[component + 1] - dag.start[component] > 1:
                for edge in range(dag.start[component], dag.start[component + 1]):
                    self._below_fork[dag.child[edge]] = 1

    def _build_set(self, component: int) -> int:
        """Write a component's set after the last kept one. Return where it stops, or -1."""
        out = self._top = self._set_at[component]
        begin = self._dag.subtree[component]
        if not self._unite_children(component, begin << 32):
            return -1
        at, stop = self._runs[0, 0], self._runs[0, 1]
        if out + stop - at >= len(self._pool):
            return -1
        self.work += (stop - at) >> 2
        while at < stop and self._pool[at] & _END < begin:
            self._pool[out] = self._pool[at]
            out += 1
            at += 1
        if at < stop:
            begin = min(begin, self._pool[at] >> 32)
        self._pool[out] = begin << 32 | (component + 1)
        return out + 1

    def _unite_children(self, component: int, subtree: int) -> bool:
        """Leave as run 0 the union of the children's sets that reach outside the subtree."""
        dag = self._dag
        self._runs[0, 0] = self._runs[0, 1] = self._depth = 0
        # The largest set goes first, as it is the likeliest to hold the other children.
        largest = -1
        most = 0
        for edge in range(dag.start[component], dag.start[component + 1]):
            child = dag.child[edge]
            if self._pool[self._set_at[child]] < subtree and self.reach[0, child] > most:
                largest = child
                most = self.reach[0, child]
        if largest < 0:
            return True
        self._push(largest)
        for edge in range(dag.start[component], dag.start[component + 1]):
            child = dag.child[edge]
            if child == largest or self._pool[self._set_at[child]] >= subtree or self._holds(child):
                continue
            self._push(child)
            # Merging runs of like length keeps a hub's cost near linear.
            while self._depth > 1 and 2 * self._length(1) >= self._length(2):
                if not self._merge():
                    return False
        while self._depth > 1:
            if not self._merge():
                return False
        return True

    def _push(self, component: int) -> None:
        self._runs[self._depth, 0] = self._set_at[component]
        self._runs[self._depth, 1] = self._set_at[component + 1]
        self._depth += 1

    def _length(self, from_top: int) -> int:
        return self._runs[self._depth - from_top, 1] - self._runs[self._depth - from_top, 0]

    def _holds(self, component: int) -> bool:
        """Tell by bisection whether run 0 covers the component, and so all that it reaches."""
        at = self._runs[0, 0]
        count = self._runs[0, 1] - at
        while count > 1:
            half = count >> 1
            at += half if self._pool[at + half] >> 32 <= component else 0
            count -= half
        return self._pool[at] >> 32 <= component < self._pool[at] & _END

    def _merge(self) -> bool:
        """Replace the two top runs by their union, written at the top of the pool."""
        length = self._length(1) + self._length(2)
        if self._top + length >= len(self._pool):
            return False
        self.work += length
        self._depth -= 1
        one, one_stop = self._runs[self._depth, 0], self._runs[self._depth, 1]
        other, other_stop = self._runs[self._depth - 1, 0], self._runs[self._depth - 1, 1]
        out = self._top - 1
        begin, end = 0, -1
        pool = self._pool
        first, second = pool[one], pool[other]
        # These choices compile to no branch, which would be hard to predict.
        for _ in range(length):
            next_first, next_second = pool[one + 1], pool[other + 1]
            next_first = next_first if one + 1 < one_stop else _LAST
            next_second = next_second if other + 1 < other_stop else _LAST
            interval = min(first, second)
            takes_first = first < second
            one += takes_first
            other += 1 - takes_first
            first += (next_first - first) & -takes_first
            second += (next_second - second) & (takes_first - 1)
            is_apart = interval >> 32 > end
            out += is_apart
            begin = max(begin, (interval >> 32) * is_apart)
            end = max(end, interval & _END)
            pool[out] = begin << 32 | end
        self._runs[self._depth - 1, 0] = self._top
        self._top = self._runs[self._depth - 1, 1] = out + 1
        return True

    def _weigh(self, lane: int, start: int, stop: int) -> int:
        total = 0
        for at in range(start, stop):
            interval = self._pool[at]
            total += self._prefix[lane, interval & _END] - self._prefix[lane, interval >> 32]
        return total
