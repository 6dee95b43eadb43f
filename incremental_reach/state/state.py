"""An index's parts, and the savepoints that make its updates all or nothing."""

from typing import Any

from ..core.engine import Engine
from ..core.structures.buffers import UNLIMITED, IntList, array_of, int64s
from ..core.structures.sums import Span
from ..errors import CycleError, StoreError, UnknownMeasureError, shown
from ..support.checks import Options
from .digits import split
from .feed import Feed
from .journal import Entry, Journal, Turns
from .labels import Labels
from .measures import Measure, formats_of, reformatted
from .order import Order
from .ranking import Ranking
from .snapshot import Snapshot

# A history longer than this gives its memory back at once, and a graph smaller keeps its arrays.
_WORTH_TIDYING = 4096


class Savepoint:
    """Where the logs stood when an update or a transaction began."""

    def __init__(self) -> None:
        self.history = self.old_weights = self.entries = self.feed = self.sequence = 0
        self.is_replay = False
        self.measures: tuple[Measure, ...] = ()
        self.spans: tuple[Span, ...] = ()
        self.position: Any = None


class State:
    """Everything behind one `ReachabilityIndex`.

    An update or a transaction opens a savepoint, changes memory, and closes it. Closing the
    outermost one records the changes in the journal, if there is one. `depth` savepoints belong
    to running transactions. Any beyond those was left by a failure, and the next call's `settle`
    undoes it. No clean-up runs at the moment of failure, when memory may be short or Ctrl-C
    pressed again.

    `sequence` is the number of the last commit that memory holds, and is kept nowhere else.

    The core always counts downward. With mode "in" it holds each edge reversed.
    """

    def __init__(
        self, options: Options, labels: Labels, engine: Engine, measures: tuple[Measure, ...]
    ) -> None:
        self.options = options
        self.reversed = options.mode == "in"
        self._is_acyclic = options.acyclic
        self.labels = labels
        self.engine = engine
        self.measures = measures
        self.position: Any = None
        self.keep_in(None, 0)
        self.feed: Feed | None = None  # until the first drain, every vertex is new
        self.rankings: dict[Any, Ranking] = {}
        self.orders: dict[Any, Order] = {}
        self.open_savepoints = 0
        self.depth = 0
        self.is_untidy = False
        self.entries: list[Entry] = []
        self.old_weights: list[tuple[int, int, int]] = []  # vertex, measure, exact weight
        self._savepoints: list[Savepoint] = []  # the open ones first; the rest are for reuse

    def keep_in(self, journal: Journal | None, sequence: int) -> None:
        """Record the updates in this journal, whose commits are in memory up to `sequence`."""
        self.journal = journal
        self.sequence = sequence
        self.turns: Turns | None = None if journal is None else journal.turns
        self.announced = int64s(1) if self.turns is None else self.turns.numbers
        """Its first number is that of the last commit that any process has begun to write."""

    # Reading

    def is_at_rest(self) -> bool:
        """Tell whether the sums are true, with nothing under way and nothing left to undo."""
        return not (self.open_savepoints or self.engine.unfinished or self.engine.is_stale())

    def is_behind(self) -> bool:
        """Tell whether another process may have made a commit that memory lacks."""
        return self.announced[0] > self.sequence

    def is_recording(self) -> bool:
        return self.journal is not None and not self._is_replaying()

    def refuses_cycles(self) -> bool:
        """A replayed update was tested when it was made."""
        return self._is_acyclic and not self._is_replaying()

    def _is_replaying(self) -> bool:
        if self.open_savepoints == 0:
            return False
        outermost = self._savepoints[0]
        return outermost.is_replay

    def counted(self) -> Engine:
        """Return the engine, once it has counted what a transaction may have left for later."""
        self.engine.catch_up(None)
        return self.engine

    def oriented(self, source: Any, target: Any) -> tuple[Any, Any]:
        """Turn the ends of an edge from the given direction to the core's, or back."""
        return (target, source) if self.reversed else (source, target)

    def find_edge(self, source: Any, target: Any) -> int:
        tail = self.labels.find(target if self.reversed else source)
        head = self.labels.find(source if self.reversed else target)
        return self.engine.graph.find_edge(tail, head) if tail >= 0 and head >= 0 else -1

    def find_measure(self, name: Any) -> int:
        for number in range(len(self.measures) if name is None or isinstance(name, str) else 0):
            measure = self.measures[number]
            if measure.name == name:
                return number
        known = [measure.name for measure in self.measures[1:]]
        raise UnknownMeasureError(f"unknown measure {shown(name)}: the index has {shown(known)}")

    def span(self, measure: int) -> Span:
        return self.engine.condensation.sums.spans[measure]

    def cycle_error(self, cycle: list[int]) -> CycleError:
        """Name a cycle of the core's ids in the given direction, keeping its first edge first."""
        along = cycle[:2][::-1] + cycle[2:][::-1] if self.reversed else cycle
        return CycleError([self.labels.names[vertex] for vertex in along])

    def committed_position(self) -> Any:
        return self._savepoints[0].position if self.open_savepoints else self.position

    def cache_limit(self) -> int:
        return self.engine.planner.cache_limit()

    def set_cache_limit(self, limit: int) -> None:
        self.engine.set_cache_limit(min(limit, UNLIMITED))

    def snapshot(self) -> Snapshot:
        graph = self.counted().graph
        sums = self.engine.condensation.sums
        order = graph.vertices()
        sources, targets = self.oriented(*graph.edges())
        renumbered = graph.positions(order)
        return Snapshot(
            self.options,
            formats_of(self.measures, sums.spans),
            self.committed_position(),
            self.labels.of(order),
            renumbered.take(sources),
            renumbered.take(targets),
            renumbered.take(array_of(self.engine.condensation.component).take(order)),
            array_of(sums.weight).take(order, axis=1),
            self.engine.reach_table(order, 0, sums.lanes),
        )

    # Savepoints

    def begin(self) -> None:
        """Begin one update."""
        if self.journal is not None and not self._is_replaying():
            self.journal.check_open()
        self.open_savepoint(False)

    def open_savepoint(self, is_replay: bool) -> None:
        """The updates of a replay are in the journal already."""
        if self.open_savepoints == len(self._savepoints):
            self._savepoints.append(Savepoint())
        point = self._savepoints[self.open_savepoints]
        if self.open_savepoints == 0:
            self._forget_history()
            self.engine.catch_up(None)
        point.is_replay = is_replay
        point.sequence = self.sequence
        point.history = self.engine.graph.history.size
        point.old_weights = len(self.old_weights)
        point.entries = len(self.entries)
        # Changes that are not counted yet will be logged later, among those that an undo drops.
        point.feed = (
            -1 if self.feed is None or self.engine.is_stale() else self.feed.log.vertices.size
        )
        point.measures = self.measures
        point.spans = self.engine.condensation.sums.spans
        point.position = self.position
        self.open_savepoints += 1
        self.engine.version += 1

    def record(self, operation: str, labels: list[Any], details: list[Any]) -> None:
        if self.is_recording():
            self.entries.append((operation, labels, details))

    def commit(self) -> None:
        """Close the innermost savepoint, and keep its changes."""
        if self.open_savepoints == 1:
            if self.engine.is_stale():
                self.engine.catch_up(None)
            graph = self.engine.graph
            if self.journal is not None and not self._is_replaying():
                self._write(self.journal, graph.vertex_count + graph.edge_count)
            self._look_for_clutter()
        self.open_savepoints -= 1

    def begin_transaction(self) -> None:
        self.open_savepoint(False)
        self.depth += 1

    def commit_transaction(self, depth: int, position: Any) -> None:
        """End the transaction that began at this depth."""
        if self.depth != depth + 1:
            raise RuntimeError("transactions must end in the reverse of the order that they began")
        self.depth = depth
        if position is not None:
            self.position = position
        self.commit()

    def refuse_in_transaction(self, action: str) -> None:
        if self.depth:
            raise RuntimeError(f"{action} cannot be called inside a transaction")

    def close(self) -> None:
        self.refuse_in_transaction("close")
        if self.journal is not None:
            try:
                self._keep_what_was_written()
            finally:
                self.journal.close()

    def settle(self) -> None:
        """Undo whatever a failure has left half done. Safe to repeat."""
        if self.open_savepoints > self.depth:
            self._keep_what_was_written()
        if self.open_savepoints > self.depth:
            self._undo(self._savepoints[self.depth])
            self._look_for_clutter()
            self.open_savepoints = self.depth
        elif self.engine.unfinished:
            self.engine.undo(self.engine.graph.history.size)

    def tidy(self) -> bool:
        """Let go of what only an undo needed. Tell whether three quarters of the ids are free."""
        self.is_untidy = False
        self._forget_history()
        graph = self.engine.graph
        if len(graph.history.items) > _WORTH_TIDYING:
            graph.history = IntList()
            graph.retired = IntList()
        return self._is_mostly_unused()

    def _is_mostly_unused(self) -> bool:
        graph = self.engine.graph
        used = graph.vertex_count + graph.edge_count
        return graph.vertex_top + graph.edge_top > _WORTH_TIDYING + 4 * used

    def _write(self, journal: Journal, live_size: int) -> None:
        position = None if self.position is self.committed_position() else self.position
        if self.entries or position is not None:
            self.sequence += 1
            try:
                journal.record(self.sequence, (self.entries, position), live_size, self.snapshot)
            except StoreError:
                self.sequence -= 1
                raise

    def _keep_what_was_written(self) -> None:
        """Ask the file about a commit that was cut short. If it is there, memory has all of it."""
        if self.journal is not None and self.open_savepoints and not self.depth:
            point = self._savepoints[0]
            if self.sequence != point.sequence and self.journal.confirms(self.sequence):
                self.open_savepoints = 0

    def _look_for_clutter(self) -> None:
        graph = self.engine.graph
        self.is_untidy = (
            graph.retired.size > 0
            or graph.history.size > _WORTH_TIDYING
            or self._is_mostly_unused()
        )

    def _forget_history(self) -> None:
        graph = self.engine.graph
        graph.forget_history()
        if self.entries or self.old_weights:
            self.entries = []
            self.old_weights = []
        if graph.retired.size:
            self.labels.forget_retired(graph)
            graph.free_retired()

    def _undo(self, point: Savepoint) -> None:
        engine = self.engine
        self.labels.undo(engine.graph.history, point.history)
        engine.undo(point.history)
        while len(self.old_weights) > point.old_weights:
            vertex, measure, weight = self.old_weights[len(self.old_weights) - 1]
            if engine.graph.birth[vertex] > 0:
                span = self.span(measure)
                engine.set_weight(vertex, span.first, split(weight, span.lowest, span.lanes))
            self.old_weights.pop()
        self.measures = point.measures
        self.position = point.position
        self.sequence = point.sequence
        del self.entries[point.entries :]
        sums = engine.condensation.sums
        if sums.spans is not point.spans:
            engine.condensation.sums = reformatted(sums, formats_of(self.measures, point.spans))
        if self.depth == 0 or point.feed >= 0:
            engine.catch_up(None)
        if self.feed is not None and point.feed >= 0:
            self.feed.log.truncate(point.feed)
