"""Sums that count a vertex once for each path to it, times the quantities along that path."""

import math
from collections.abc import Iterable
from decimal import Context, Decimal, DecimalException, Inexact, Overflow, localcontext
from typing import Any

from ..core.queries.reach import list_neighbours
from ..core.structures.buffers import IntList
from ..errors import LimitError, shown
from .digits import INTEGERS, Kind
from .measures import as_decimal
from .notes import LOST, PRESENCE, WEIGHT
from .state import State
from .weighing import exact_weight

MOST_DIGITS = 4000  # which Python still prints
_LARGEST = 10**MOST_DIGITS
_EXACT = Context(MOST_DIGITS, Emin=-MOST_DIGITS, Emax=MOST_DIGITS - 1, traps=[Inexact, Overflow])
_HUB = 64  # a vertex with this many children keeps what each of them adds
_FLOAT_BITS = 1074  # every float is a whole number of units this many bits after the point


class Hub:
    """`total` is the exact sum of `terms`, which are true for all children but the `changed`."""

    def __init__(self) -> None:
        self.terms: dict[int, Any] = {}
        self.total: Any = 0
        self.changed: set[int] = set()


class Rollups:
    """`values[v]` is v's roll-up in one measure, or None if it is *stale*.

    An edit makes its ancestors stale, and a read works out just the stale vertices below it. The
    numbers are of one `type`. A float is the rounded sum of rounded products, so it does not depend
    on their order.
    """

    def __init__(self, state: State) -> None:
        self._notes = state.notes()
        self._position = LOST
        self._span: object = None
        self.type: Any = int
        self.values: list[Any] = []
        self.hubs: dict[int, Hub] = {}
        self._found, self._stack = IntList(), IntList()

    def refresh(self, state: State, position: int, starts: IntList) -> None:
        """Make the values of these vertices true. The notes must be complete."""
        number_type = _type_for(state, state.measures[position].kind)
        start = self._notes.first_unread(self._position)
        self._position = LOST  # so that an interrupted call is mended by the next
        if start < 0 or number_type is not self.type or state.span(position) is not self._span:
            self.values, self.hubs, start = [], {}, self._notes.pairs.size
            self._stack.size = 0
            self.type, self._span = number_type, state.span(position)
        self.values.extend([None] * (state.engine.graph.vertex_top - len(self.values)))
        self._read_notes(state, start)
        self._position = self._notes.end()
        order = _children_first(state, starts, self)
        if order.size == 0:
            return
        with localcontext(_EXACT):
            for i in range(order.size):
                try:
                    self._work_out(state, position, order.items[i])
                except (OverflowError, DecimalException):
                    raise _too_large(state, order.items[i], self.type) from None

    def list_children(self, state: State, vertex: int, found: IntList) -> None:
        """Add those that a stale vertex has to look at."""
        if self.hubs and vertex in self.hubs:
            for child in self.hubs[vertex].changed:
                if state.engine.graph.find_edge(vertex, child) >= 0:
                    found.push(child)
        else:
            list_neighbours(state.engine, vertex, True, found)

    def _read_notes(self, state: State, start: int) -> None:
        pairs = self._notes.pairs
        for i in range(start, pairs.size, 2):
            vertex, other = pairs.items[i], pairs.items[i + 1]
            if other == PRESENCE:
                self.hubs.pop(vertex, None)
            if other >= 0 or other in (PRESENCE, WEIGHT):
                self._make_stale(vertex, other)
        while self._stack.size:
            child = self._stack.pop()
            self._found.size = 0
            if state.engine.graph.birth[child] > 0:
                list_neighbours(state.engine, child, False, self._found)
            for i in range(self._found.size):
                self._make_stale(self._found.items[i], child)

    def _make_stale(self, vertex: int, child: int) -> None:
        if self.hubs and child >= 0 and vertex in self.hubs:
            self.hubs[vertex].changed.add(child)
        if self.values[vertex] is not None:
            self.values[vertex] = None
            self._stack.push(vertex)

    def _work_out(self, state: State, position: int, vertex: int) -> None:
        children, quantities = self._found, state.edge_values.quantities
        children.size = 0
        self.list_children(state, vertex, children)
        terms = []
        for i in range(children.size):
            term = self.values[children.items[i]]
            quantity = quantities.get(state.key_of(vertex, children.items[i]))
            terms.append(term if quantity is None else term * _as(self.type, quantity))
        weight = _as(self.type, exact_weight(state, vertex, position))
        if children.size < _HUB and not (self.hubs and vertex in self.hubs):
            terms.append(weight)
            self.values[vertex] = _summed(self.type, terms)
            return
        hub = self.hubs.pop(vertex, None) or Hub()  # it is back once it is whole
        for child in hub.changed:
            hub.total -= _exactly(hub.terms.pop(child, 0))
        for i in range(children.size):
            hub.terms[children.items[i]] = terms[i]
            hub.total += _exactly(terms[i])
        hub.changed = set()
        total = hub.total + _exactly(weight)
        self.hubs[vertex] = hub
        is_float = self.type is float
        self.values[vertex] = (
            total / (1 << _FLOAT_BITS) if is_float else _summed(self.type, [total])
        )


def rollup(state: State, label: Any, name: Any) -> Any:
    return _of_vertices(state, state.labels.ids_of([label]), name)[0]


def rollups(state: State, name: Any) -> dict[Any, Any]:
    labels = state.labels.of(state.engine.graph.vertices())
    values = _of_vertices(state, state.labels.ids_of(labels), name)
    return dict(zip(labels, values, strict=True))


def explode(state: State, label: Any) -> dict[Any, Any]:
    starts = state.labels.ids_of([label])
    state.counted()
    order = _children_first(state, starts, None)
    number_type, quantities = _type_for(state, INTEGERS), state.edge_values.quantities
    terms: dict[int, list[Any]] = {starts.items[0]: [number_type(1)]}
    amounts, children = {}, IntList()
    with localcontext(_EXACT):
        for i in range(order.size - 1, -1, -1):
            vertex, children.size = order.items[i], 0
            list_neighbours(state.engine, vertex, True, children)
            try:
                amount = _summed(number_type, terms.pop(vertex))
                for j in range(children.size):
                    quantity = quantities.get(state.key_of(vertex, children.items[j]), 1)
                    term = amount * _as(number_type, quantity)
                    terms.setdefault(children.items[j], []).append(term)
            except (OverflowError, DecimalException):
                raise _too_large(state, vertex, number_type) from None
            amounts[state.labels.names[vertex]] = amount
    return amounts


def _of_vertices(state: State, vertices: IntList, name: Any) -> list[Any]:
    position = state.find_measure(name)
    state.counted()
    state.note_edits()
    kept = state.rollups.get(name)
    if kept is None:
        kept = state.rollups[name] = Rollups(state)
    kept.refresh(state, position, vertices)
    values = [kept.values[vertices.items[i]] for i in range(vertices.size)]
    if kept.type is Decimal and state.measures[position].kind.floating:
        values = [float(value) for value in values]
        for i in range(vertices.size):
            if math.isinf(values[i]):
                raise _too_large(state, vertices.items[i], float)
    return values


def _children_first(state: State, starts: IntList, kept: Rollups | None) -> IntList:
    """List what these reach, or just the stale ones, each after its children. Refuse a cycle."""
    done = state.engine.searches.new_members()  # one that is only seen is on the path
    path, waiting = IntList(), IntList()  # in `waiting`, an inverted vertex marks its own end
    for i in range(starts.size):
        waiting.push(starts.items[i])
        while waiting.size:
            vertex = waiting.pop()
            if vertex < 0:
                done.add(path.pop())
            elif done.has(vertex) or (kept is not None and kept.values[vertex] is not None):
                continue
            elif done.sees_first(vertex):
                path.push(vertex)
                first = waiting.push(~vertex) + 1
                if kept is None:
                    list_neighbours(state.engine, vertex, True, waiting)
                    _reverse_from(waiting, first)  # so that `explode` has the earliest edge first
                else:
                    kept.list_children(state, vertex, waiting)
            else:
                vertices = path.array().tolist()
                raise state.cycle_error(vertices[vertices.index(vertex) :], "a roll-up has met")
    return done


def _reverse_from(items: IntList, first: int) -> None:
    last = items.size - 1
    while first < last:
        items.items[first], items.items[last] = items.items[last], items.items[first]
        first, last = first + 1, last - 1


def _type_for(state: State, kind: Kind) -> Any:
    """The measure decides, as it does for a weight. For one of integers the quantities do."""
    if not kind.is_integer:
        return float if kind.places is None else Decimal
    if state.edge_values.decimals:
        return Decimal
    return float if state.edge_values.floats else int


def _as(number_type: Any, number: Any) -> Any:
    if type(number) is number_type:
        return number
    return Decimal(as_decimal(number)) if number_type is Decimal else float(number)


def _summed(number_type: Any, terms: Iterable[Any]) -> Any:
    """Raise OverflowError, or an error of the context's, if that is too large."""
    if number_type is float:
        try:
            total = math.fsum(terms)
        except ValueError:  # infinities of both signs
            raise OverflowError from None
        if not math.isfinite(total):
            raise OverflowError
        return total
    total = sum(terms)
    if number_type is int and abs(total) >= _LARGEST:
        raise OverflowError
    return total


def _exactly(term: Any) -> Any:
    """Return a float as a whole number of the smallest units, and anything else as it is."""
    if type(term) is not float:
        return term
    if not math.isfinite(term):
        raise OverflowError
    numerator, denominator = term.as_integer_ratio()
    return numerator << (_FLOAT_BITS + 1 - denominator.bit_length())


def _too_large(state: State, vertex: int, number_type: Any) -> LimitError:
    limit = "the largest float" if number_type is float else f"the limit of {MOST_DIGITS:,} digits"
    return LimitError(
        f"the sum over the paths at {shown(state.labels.names[vertex])} is past {limit}"
    )
