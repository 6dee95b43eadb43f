"""An index's parts."""

from typing import Any

from ..core.engine import Engine
from ..core.structures.buffers import UNLIMITED, Array, array_of, int64s
from ..core.structures.sums import Span
from ..errors import CycleError, UnknownAttributeError, UnknownMeasureError, shown
from ..support.checks import Options
from .attributes.attribute import Attribute
from .feed import Feed
from .journal import Journal, Turns
from .labels import Labels
from .measures import Measure, formats_of
from .order import Order
from .ranking import Ranking
from .savepoints import Savepoints
from .snapshot import Snapshot, StoredAttribute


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
        self.told_history = 0  # how much of the graph's history they have heard of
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

    def find_measure(self, name: Any) -> int:
        if name is None or isinstance(name, str):
            for number in range(len(self.measures)):
                measure = self.measures[number]
                if measure.name == name:
                    return number
        known = [measure.name for measure in self.measures[1:]]
        raise UnknownMeasureError(f"unknown measure {shown(name)}: the index has {shown(known)}")

    def find_attribute(self, name: Any) -> Attribute:
        if isinstance(name, str):
            for attribute in self.attributes:
                if attribute.name == name:
                    return attribute
        known = [attribute.name for attribute in self.attributes]
        raise UnknownAttributeError(
            f"unknown attribute {shown(name)}: the index has {shown(known)}"
        )

    def tell_attributes(self) -> None:
        """Tell them of the edits in the graph's history that they have not heard of."""
        history = self.engine.graph.history
        for attribute in self.attributes:
            attribute.note_edits(history, self.told_history)
        self.told_history = history.size

    def span(self, measure: int) -> Span:
        return self.engine.sums().spans[measure]

    def cycle_error(self, cycle: list[int]) -> CycleError:
        """Name a cycle of the core's ids in the given direction, keeping its first edge first."""
        along = cycle[:2][::-1] + cycle[2:][::-1] if self.reversed else cycle
        return CycleError([self.labels.names[vertex] for vertex in along])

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
            tuple([_stored(attribute, renumbered) for attribute in self.attributes]),
        )


def _stored(attribute: Attribute, renumbered: Array) -> StoredAttribute:
    vertices = renumbered.take(list(attribute.own)).tolist()
    return StoredAttribute(attribute.name, vertices, attribute.values(), list(attribute.kept))
