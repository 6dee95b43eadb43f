"""An index's parts."""

import weakref
from typing import Any

from ..core.engine import Engine
from ..core.structures.buffers import UNLIMITED, Array, IntList, array_of, int64s
from ..core.structures.sums import Span
from ..errors import CycleError, UnknownAttributeError, UnknownMeasureError, shown
from ..support.checks import Options
from .attributes.attribute import Attribute
from .edge_values import EdgeValues, ends_of_key, key_of_edge
from .feed import Feed
from .journal import Journal, Turns
from .labels import Labels
from .measures import Measure, formats_of
from .notes import COMPONENT, Notes
from .order import Order
from .ranking import Ranking
from .savepoints import Savepoints
from .snapshot import Snapshot, StoredAttribute, StoredEdge


class State:
    """Everything behind one `ReachabilityIndex`.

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
        self.attributes: tuple[Attribute, ...] = ()
        self.edge_values = EdgeValues()
        self.extremes: dict[tuple[Attribute, bool], Any] = {}  # by whether they are the greatest
        self.rollups: dict[Any, Any] = {}
        self._notes: weakref.ref[Notes] | None = None  # they last for as long as they have a reader
        self.noted_history = 0  # how much of the graph's history is in them
        self.position: Any = None
        self.journal: Journal | None = None
        self.sequence = 0
        self.turns: Turns | None = None
        self.announced = int64s(1)
        """Its first number is that of the last commit that any process has begun to write."""
        self.feed: Feed | None = None  # until the first drain, every vertex is new
        self.rankings: dict[Any, Ranking] = {}
        self.orders: dict[Any, Order] = {}
        self.savepoints = Savepoints()
        self.is_untidy = False

    def keep_in(self, journal: Journal | None, sequence: int) -> None:
        """Record the updates in this journal, whose commits are in memory up to `sequence`."""
        self.journal = journal
        self.sequence = sequence
        self.turns = None if journal is None else journal.turns
        self.announced = int64s(1) if self.turns is None else self.turns.numbers

    def share(self, other: "State") -> None:
        """Become a view of another state: in its transactions, and with its edges' values."""
        self.savepoints, self.edge_values = other.savepoints, other.edge_values

    def record(self, operation: str, labels: list[Any], details: list[Any]) -> None:
        if self.is_recording():
            self.savepoints.entries.append((operation, labels, details))

    def refuse_in_transaction(self, action: str) -> None:
        if self.savepoints.depth:
            raise RuntimeError(f"{action} cannot be called inside a transaction")

    def is_at_rest(self) -> bool:
        """Tell whether the sums are true, with nothing under way and nothing left to undo."""
        return self.savepoints.open == 0 and self.engine.lag.is_none()

    def is_behind(self) -> bool:
        """Tell whether another process may have made a commit that memory lacks."""
        return self.announced[0] > self.sequence

    def is_recording(self) -> bool:
        return self.journal is not None and not self.savepoints.is_replaying()

    def refuses_cycles(self) -> bool:
        """A replayed update was tested when it was made."""
        return self._is_acyclic and not self.savepoints.is_replaying()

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

    def key_of(self, tail: int, head: int) -> int:
        """Return the key in `edge_values` of an edge of the core."""
        return key_of_edge(head, tail) if self.reversed else key_of_edge(tail, head)

    def find_measure(self, name: Any) -> int:
        if name is None or isinstance(name, str):
            for number in range(len(self.measures)):
                measure = self.measures[number]
                if measure.name == name:
                    return number
        if isinstance(name, str) and name in [attribute.name for attribute in self.attributes]:
            raise UnknownMeasureError(
                f"{shown(name)} is an attribute, which is not summed: ask for its minimum or "
                "maximum, or give the numbers to add_measure"
            )
        known = [measure.name for measure in self.measures[1:]]
        raise UnknownMeasureError(f"unknown measure {shown(name)}: the index has {shown(known)}")

    def find_attribute(self, name: Any) -> Attribute:
        if isinstance(name, str):
            for attribute in self.attributes:
                if attribute.name == name:
                    return attribute
            if name in [measure.name for measure in self.measures]:
                raise UnknownAttributeError(
                    f"{shown(name)} is a measure, which has no minimum or maximum: ask for its "
                    "total, or give the values to add_attribute"
                )
        known = [attribute.name for attribute in self.attributes]
        raise UnknownAttributeError(
            f"unknown attribute {shown(name)}: the index has {shown(known)}"
        )

    def notes(self) -> Notes:
        """Return them, complete. From now on edits are noted, while the caller keeps this."""
        self.note_edits()
        notes = None if self._notes is None else self._notes()
        if notes is None:
            notes = Notes()
            self.engine.condensation.regrouped = IntList()
            self.noted_history = self.engine.graph.history.size
            self._notes = weakref.ref(notes)
        return notes

    def note(self, first: int, second: int) -> None:
        notes = None if self._notes is None else self._notes()
        if notes is not None:
            notes.add(first, second, self._most_notes())

    def note_edits(self) -> None:
        """Note what the core has done since the last call."""
        if self._notes is None:
            return
        notes, condensation = self._notes(), self.engine.condensation
        history, regrouped = self.engine.graph.history, condensation.regrouped
        if notes is None or regrouped is None:
            self._notes = condensation.regrouped = None
            return
        most = self._most_notes()
        for i in range(self.noted_history, history.size, 2):
            notes.add(max(history.items[i], ~history.items[i]), history.items[i + 1], most)
        self.noted_history = history.size
        for i in range(regrouped.size):
            notes.add(regrouped.items[i], COMPONENT, most)
        regrouped.size = 0

    def forget_history(self) -> None:
        self.note_edits()
        self.noted_history = 0
        self.engine.graph.forget_history()

    def _most_notes(self) -> int:
        return self.engine.graph.vertex_count + self.engine.graph.edge_count + 64

    def span(self, measure: int) -> Span:
        return self.engine.sums().spans[measure]

    def cycle_error(self, cycle: list[int], problem: str = CycleError.REFUSED) -> CycleError:
        """Name a cycle of the core's ids in the given direction, keeping its first edge first."""
        along = cycle[:2][::-1] + cycle[2:][::-1] if self.reversed else cycle
        return CycleError([self.labels.names[vertex] for vertex in along], problem)

    def committed_position(self) -> Any:
        return self.savepoints.at(0).position if self.savepoints.open else self.position

    def cache_limit(self) -> int:
        return self.engine.cache_limit()

    def set_cache_limit(self, limit: int) -> None:
        self.engine.set_cache_limit(min(limit, UNLIMITED))

    def snapshot(self) -> Snapshot:
        graph = self.counted().graph
        sums = self.engine.sums()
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
            renumbered.take(self.engine.components(order)),
            array_of(sums.weight).take(order, axis=1),
            self.engine.reach_table(order, 0, sums.lanes),
            tuple([self._stored(attribute, renumbered) for attribute in self.attributes]),
            self._stored_edges(renumbered.tolist()) if not self.edge_values.is_empty() else (),
        )

    def _stored(self, attribute: Attribute, renumbered: Array) -> StoredAttribute:
        vertices = renumbered.take(list(attribute.own)).tolist()
        kept = [is_greatest for one, is_greatest in self.extremes if one is attribute]
        return StoredAttribute(attribute.name, vertices, attribute.values(), kept)

    def _stored_edges(self, renumbered: list[int]) -> tuple[StoredEdge, ...]:
        values, stored = self.edge_values, []
        for key in values.quantities | values.kinds:
            source, target = ends_of_key(key)
            tail, head = self.oriented(source, target)
            if self.engine.graph.find_edge(tail, head) >= 0:  # a view has only some
                quantity, kind = values.quantities.get(key, 1), values.kinds.get(key)
                stored.append((renumbered[source], renumbered[target], quantity, kind))
        return tuple(stored)
