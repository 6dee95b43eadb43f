"""A graph with its sums: the edits, their undoing, and counting from scratch."""

from collections.abc import Callable
from typing import Any

from .batch.solve import Method, solve
from .batch.workers import Threads, Workers
from .editor import Editor
from .invariants import check_batch, check_invariants, check_rows
from .planning.planner import Planner
from .rounds.searches import Searches
from .structures.buffers import Array, array_of
from .structures.changes import ChangeLog, Comparison, Watchers
from .structures.condensation import Condensation
from .structures.graph import Graph
from .structures.held import HeldSets
from .structures.meter import Meter
from .structures.sums import Sums

_ADD_VERTEX, _REVIVE, _REMOVE_VERTEX, _ADD_EDGE, _REMOVE_EDGE = 0, 1, 2, 3, 4


class Engine:
    """Call `rebuild` or `restore` before anything else.

    Edits may leave the sums *stale*, and `catch_up` then counts for all of them at once.

    A change that raises leaves the engine `unfinished`, with anything but the graph's facts half
    done. The next call must then be `undo`. Every change goes through `_edit` or `change`, which
    keep that flag. They also raise `version`, for the sake of readers that take no lock.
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
        self.unfinished = False
        self.version = 0
        self.rebuilds = 0
        self._sums_lost = False

    # Updates

    def add_vertex(self) -> int:
        return self._edit(_ADD_VERTEX, -1, -1)

    def add_edge(self, tail: int, head: int) -> bool:
        return self._edit(_ADD_EDGE, tail, head) != 0

    def remove_edge(self, edge: int) -> None:
        self._edit(_REMOVE_EDGE, edge, -1)

    def remove_vertex(self, vertex: int) -> None:
        self._edit(_REMOVE_VERTEX, vertex, -1)

    def set_weight(self, vertex: int, first: int, digits: list[int]) -> None:
        self.change(self.editor.set_weight, (vertex, first, digits))

    def set_cache_limit(self, limit: int) -> None:
        self.change(self.planner.set_cache_limit, (limit,))

    def write_out_gains(self) -> None:
        """Let go of the held sets, so that every sum is stored as it is."""
        self.change(self._release_held_sets, ())

    def change(self, step: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        """Take a step that leaves the structures at odds with each other until it returns."""
        self.unfinished = True
        self.version += 1
        result = step(*arguments)
        self.unfinished = False
        return result

    # Several updates as one

    def is_stale(self) -> bool:
        return self.editor.need_sweep or self.editor.batch.edges.size > 0

    def expect(self, updates: int) -> None:
        """Leave the sums to a rebuild from the start, if these updates would cost as much."""
        if self.editor.budget.is_too_small_for(updates):
            self.defer()

    def defer(self) -> None:
        """Leave the sums to the next `catch_up`."""
        self.change(self.editor.defer, ())

    def catch_up(self, meter: Meter | None) -> None:
        """Make the sums true, and log what that changes."""
        if self.is_stale():
            self.catch_up_on(self.workers, meter or Meter())
        self.editor.budget.renew()

    def catch_up_on(self, workers: Workers, meter: Meter) -> None:
        if self.is_stale():
            self.change(self._recount, (workers, meter))

    def undo(self, size: int) -> None:
        """Take the graph's history back to this size, by inverse updates. Safe to repeat."""
        if self.unfinished:
            self._sums_lost = True
            self.change(self.editor.start_again, ())
        self.editor.budget.renew()
        history = self.graph.history
        while history.size > size:
            top = history.size - 2
            self._invert(history.items[top], history.items[top + 1])
            history.size = top

    # From scratch

    def rebuild(self, method: Method, meter: Meter, workers: Workers) -> None:
        """Derive the components and the sums from the facts. No set may be held."""
        tails, heads = self.graph.edges()
        weight = array_of(self.condensation.sums.weight)[:, : self.graph.vertex_top]
        solution = solve(tails, heads, weight, method, meter, workers)
        self.restore(solution.representatives(), solution.reach)
        if method != "replay":
            self.editor.budget.note_sweep(solution.work)
        self.editor.budget.renew()
        self.rebuilds += 1

    def restore(self, representatives: Array, reach: Array) -> None:
        """Take each vertex's component and sums as given."""
        self.planner.forget()
        self.condensation.assign(representatives)
        array_of(self.condensation.sums.stored)[:, : self.graph.vertex_top] = reach
        self.editor.refresh_weak_components()
        self.watchers.note_regrouping()

    # Reading

    def count(self, vertex: int) -> int:
        return self.condensation.sums.count(self.condensation.component[vertex])

    def reach_table(self, vertices: Array, first: int, lanes: int) -> Array:
        """Return some lanes of these vertices' sums, indexed `[lane, position]`."""
        components = array_of(self.condensation.component).take(vertices)
        return self.condensation.sums.reach_table(components, first, lanes)

    def watch(self, log: ChangeLog) -> None:
        """Note the changes from now on in this log."""
        if log not in self.watchers.logs:
            log.reserve(len(self.graph.birth))
            self.watchers.logs.append(log)

    def _check(self) -> None:
        """Assert the invariants, in time about linear. For tests."""
        assert not self.unfinished
        check_invariants(self.condensation, self.held, self.watchers, self.is_stale())
        check_batch(self.condensation, self.editor.batch)
        check_rows(self.condensation, self.planner)

    def _edit(self, kind: int, first: int, second: int) -> int:
        """Do as `change` does, with no call through Python."""
        self.unfinished = True
        self.version += 1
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
        self.unfinished = False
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
            self._edit(_REVIVE, vertex, -1)

    def _release_held_sets(self) -> None:
        self.held.release_all()

    def _recount(self, workers: Workers, meter: Meter) -> None:
        if not self.editor.need_sweep:
            self.editor.count_batch()
            return
        comparison = Comparison(self.condensation, self.watchers)
        self.rebuild("auto", meter, workers)
        comparison.report(self._sums_lost)
        self.editor.need_sweep = self._sums_lost = False
