"""A graph with its sums: the edits, their undoing, and counting from scratch."""

from collections.abc import Callable
from typing import Any

from .batch.solve import Method, solve
from .batch.workers import Threads, Workers
from .editing.editor import Editor
from .invariants import check_invariants, check_rows, check_sums
from .planning.planner import Planner
from .rounds.searches import Searches
from .structures.buffers import Array, array_of
from .structures.changes import ChangeLog, Comparison, ValueLog, Watchers
from .structures.condensation import Condensation
from .structures.graph import Graph
from .structures.held import HeldSets
from .structures.meter import Meter
from .structures.sums import Sums
from .tuning import TUNING

_ADD_VERTEX, _REVIVE, _REMOVE_VERTEX, _ADD_EDGE, _REMOVE_EDGE = 0, 1, 2, 3, 4


class Engine:
    """Call `rebuild` or `restore` before anything else. Outside the core, use only the methods,
    `graph`, `lag`, `version` and `workers`.

    Edits may leave the sums to `lag`, and `catch_up` then counts for all of them at once.

    A change that raises is *unfinished*, with anything but the graph's facts half done. The next
    call must then be `undo`. Every change goes through `_edit` or `change`, which record that in
    `lag`. They also raise `version`, for the sake of readers that take no lock.
    """

    def __init__(self, graph: Graph, sums: Sums) -> None:
        self.graph = graph
        self.condensation = Condensation(graph, sums)
        self.watchers = Watchers()
        self.held = HeldSets(self.condensation, self.watchers)
        self.searches = Searches(self.condensation)
        self.planner = Planner(self.searches, self.held, self.watchers)
        self.editor = Editor(self.searches, self.held, self.watchers, self.planner)
        self.workers: Workers = Threads(None)
        self.lag = self.editor.lag
        self.version = 0
        self.rebuilds = 0

    # Updates

    def add_vertex(self) -> int:
        return self._edit(_ADD_VERTEX, -1, -1)

    def add_edge(self, tail: int, head: int) -> bool:
        return self._edit(_ADD_EDGE, tail, head) != 0

    def remove_edge(self, edge: int) -> None:
        self._edit(_REMOVE_EDGE, edge, -1)

    def remove_vertex(self, vertex: int) -> None:
        self._edit(_REMOVE_VERTEX, vertex, -1)

    def revive(self, vertex: int) -> None:
        self._edit(_REVIVE, vertex, -1)

    def set_weight(self, vertex: int, first: int, digits: list[int]) -> None:
        self.change(self.editor.set_weight, (vertex, first, digits))

    def replace_sums(self, sums: Sums) -> None:
        """Take the same sums in other lanes."""
        self.condensation.sums = sums

    def recount_in(self, sums: Sums) -> None:
        """Take the same weights in other digits. The sums must be true, and no log hears of it."""
        self.change(self._recount_in, (sums,))

    def cache_limit(self) -> int:
        return self.planner.row_policy.limit

    def set_cache_limit(self, limit: int) -> None:
        self.change(self.planner.set_cache_limit, (limit,))

    def write_out_gains(self) -> None:
        """Let go of the held sets, so that every sum is stored as it is."""
        self.change(self._release_held_sets, ())

    def change(self, step: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        """Take a step that leaves the structures at odds with each other until it returns."""
        start = self._begin_change()
        result = step(*arguments)
        self._end_change(start)
        return result

    # Several updates as one

    def expect(self, updates: int) -> None:
        """Hear of updates to come. If they would cost as much as a sweep, leave them to one."""
        self.planner.budget.expect(updates)
        if self.planner.budget.favours_sweep_for(updates):
            self.defer()

    def defer(self) -> None:
        """Leave the sums to the next `catch_up`."""
        self.change(self.editor.defer, ())

    def catch_up(self, meter: Meter | None) -> None:
        """Make the sums true, and log what that changes."""
        if not self.lag.is_none():
            self.catch_up_on(self.workers, meter or Meter())
        self.planner.budget.begin_stretch()

    def catch_up_on(self, workers: Workers, meter: Meter) -> None:
        if not self.lag.is_none():
            self.change(self._recount, (workers, meter))

    def undo(self, size: int) -> None:
        """Take the graph's history back to this size, by inverse updates. Safe to repeat."""
        if self.lag.is_unfinished():
            self.change(self.editor.start_again, ())
        self.planner.budget.begin_stretch()
        history = self.graph.history
        while history.size > size:
            top = history.size - 2
            self._invert(history.items[top], history.items[top + 1])
            history.size = top

    # From scratch

    def rebuild(self, method: Method, meter: Meter, workers: Workers) -> None:
        """Derive the components and the sums from the facts."""
        self._sweep(method, meter, workers)
        self.editor.refresh_weak_components()

    def restore(self, representatives: Array, reach: Array) -> None:
        """Take each vertex's component and sums as given."""
        self._assign(representatives, reach)
        self.editor.refresh_weak_components()

    # Reading

    def count(self, vertex: int) -> int:
        return self.condensation.sums.count(self.condensation.component[vertex])

    def sums(self) -> Sums:
        return self.condensation.sums

    def component(self, vertex: int) -> int:
        """Return the vertex that stands for this one's component, and has its sums."""
        return self.condensation.component[vertex]

    def components(self, vertices: Array) -> Array:
        return array_of(self.condensation.component).take(vertices)

    def reach_table(self, vertices: Array, first: int, lanes: int) -> Array:
        """Return some lanes of these vertices' sums, indexed `[lane, position]`."""
        return self.condensation.sums.reach_table(self.components(vertices), first, lanes)

    def held_masks(self) -> int:
        """Return a number above every mask in `Sums.held`."""
        return 1 << len(self.held.sets)

    # Logs of what changes from now on

    def log_values(self) -> ValueLog:
        log = ValueLog(self.condensation)
        self._watch(log)
        return log

    def log_for_heaps(self) -> ChangeLog:
        return self._watch(ChangeLog(self.condensation, TUNING.heap_steps))

    def log_for_sorted_lists(self) -> ChangeLog:
        return self._watch(ChangeLog(self.condensation, TUNING.order_steps))

    def _check(self) -> None:
        """Assert the invariants, in time about linear. For tests."""
        assert not self.lag.is_unfinished()
        waiting = self.editor.waiting.array().tolist() if self.lag.do_edges_wait() else []
        check_invariants(self.condensation, self.held, self.watchers, waiting)
        if self.lag.is_sweep_due():
            assert self.held.members() == 0, "a sweep takes no pending gain into account"
        else:
            check_sums(self.condensation, waiting)
        check_rows(self.condensation, self.planner, waiting)

    def _begin_change(self) -> int:
        self.lag.begin_change()
        self.version += 1
        return self.condensation.work

    def _end_change(self, start: int) -> None:
        self.editor.close_subtrees(start)
        self.lag.end_change()

    def _edit(self, kind: int, first: int, second: int) -> int:
        """Do as `change` does, with no call through Python."""
        start = self._begin_change()
        result = 0
        if kind == _ADD_EDGE:
            result = self.editor.add_edge(first, second)
        elif kind == _ADD_VERTEX:
            result = self.editor.add_vertex()
        elif kind == _REMOVE_EDGE:
            self.editor.remove_edge(first)
        elif kind == _REMOVE_VERTEX:
            self.editor.remove_vertex(first)
        else:
            self.editor.revive(first)
        self._end_change(start)
        return result

    def _invert(self, first: int, second: int) -> None:
        """Undo one entry of the history. It was written before its fact, which may not be there."""
        vertex = max(first, ~first)
        if second >= 0:
            edge = self.graph.find_edge(vertex, second)
            if first < 0:
                self.add_edge(vertex, second)
            elif edge >= 0:
                self.remove_edge(edge)
        elif first >= 0 and self.graph.birth[vertex] > 0:
            self.remove_vertex(vertex)
        elif first < 0 and self.graph.birth[vertex] < 0:
            self.revive(vertex)

    def _release_held_sets(self) -> None:
        self.held.release_all()

    def _recount(self, workers: Workers, meter: Meter) -> None:
        self.editor.count_waiting(meter)
        if not self.lag.is_sweep_due():
            return
        comparison = Comparison(self.condensation, self.watchers)
        self._sweep("auto", meter, workers)
        comparison.report(self.lag.are_sums_lost())
        self.lag.note_counted()

    def _recount_in(self, sums: Sums) -> None:
        self.editor.defer()
        self.replace_sums(sums)
        self._sweep("auto", Meter(), self.workers)
        self.lag.note_counted()

    def _sweep(self, method: Method, meter: Meter, workers: Workers) -> None:
        """No set may be held."""
        tails, heads = self.graph.edges()
        weight = array_of(self.condensation.sums.weight)[:, : self.graph.vertex_top]
        solution = solve(tails, heads, weight, method, meter, workers)
        self._assign(solution.representatives(), solution.reach)
        if method != "replay":
            self.planner.budget.note_sweep(solution.work)
        self.planner.budget.begin_stretch()
        self.rebuilds += 1

    def _assign(self, representatives: Array, reach: Array) -> None:
        self.condensation.assign(representatives)
        array_of(self.condensation.sums.stored)[:, : self.graph.vertex_top] = reach
        self.watchers.note_regrouping()

    def _watch(self, log: ChangeLog) -> ChangeLog:
        log.reserve(len(self.graph.birth))
        self.watchers.logs.append(log)
        return log
