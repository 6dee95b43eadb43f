"""The public class: its arguments and their checks. The work is done in `state`."""

import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import partial
from types import MemberDescriptorType
from typing import IO, TYPE_CHECKING, Any, Generic, Literal, Self, TypeVar, cast, overload

from .errors import InputError, InputTypeError, shown
from .interop import graphs
from .interop.cluster import checked_workers
from .interop.graphs import ArrowTable, Frame, SparseMatrix
from .state import building, queries, ranks, rollups, updates, values
from .state.access import stream_calls
from .state.access.guard import Guard
from .state.access.transaction import Transaction
from .state.access.view_guard import ViewGuard
from .state.attributes import reading, writing
from .state.state import State
from .state.threshold import Threshold
from .state.values import COUNTS
from .support.checks import (
    Array,
    Method,
    Mode,
    Number,
    Progress,
    check_choice,
    check_method,
    check_mode,
    checked_flag,
    checked_items,
    checked_kind,
    checked_meter,
    checked_number,
    checked_options,
    checked_size,
    checked_weight,
    checked_weights,
)
from .views import tables, treemap
from .watch import Watch

if TYPE_CHECKING:
    import typing_extensions

    V = typing_extensions.TypeVar("V", bound=Hashable, default=Any)
else:
    V = TypeVar("V", bound=Hashable)
_By = Literal["count", "total"] | None
_Weights = Mapping[V, Number]
_FEW_EDGES = 32  # gathering a batch costs about as much as adding so many
_LONGEST_WAIT = 2_000_000  # seconds, since SQLite counts milliseconds in 32 bits
_Path = str | os.PathLike[str]
_Edges = Iterable[tuple[V, V]] | Iterable[Iterable[V]] | Frame | ArrowTable | SparseMatrix


class ReachabilityIndex(Generic[V]):
    """The exact number, and total weight, of the vertices that each vertex reaches.

    The main job takes two methods. `add_edge(s, t)` adds an edge, and `count(v)` tells at once how
    many vertices v reaches, itself included.

    >>> index = ReachabilityIndex([("app", "web"), ("app", "db"), ("web", "log")])
    >>> index.add_edge("db", "log")
    True
    >>> index.count("app")  # itself, web, db, and log once
    4

    Every call is atomic: other threads wait for it, and one that raises changes nothing.

    Parameters
    ----------
    edges
        Pairs (source, target), an (m, 2) array, a SciPy sparse matrix, or a two-column table of
        pandas, Polars, Arrow or DuckDB.
        A vertex is any hashable but None and NaN.
    vertices
        Vertices to add first, with or without edges.
    weights
        A number for each vertex. Those it names are added.
    default_weight
        The weight of every other vertex, now and later. Without it `weights` must cover them all,
        and later ones weigh 0. With neither, every vertex weighs 1.
    quantities, kinds
        One value for each edge, in order. The quantities of an edge that repeats add up.
    mode
        "out" counts what a vertex reaches, and "in" what reaches it.
    acyclic
        Refuse an edge that closes a cycle, a self-loop included.
    method
        How to count `edges`: "replay", "sweep" or "auto". All give the same index.
    workers
        What counts a large dense graph: a number of threads, which later sweeps use too, or a
        Dask `distributed.Client`, for this build alone. None is the cores that the process may use.
    progress
        Called as `progress(done, total)` during the build. It may raise to stop it.
    cache_limit
        The bytes that the index may spend on speed, as the property of that name.

    Raises
    ------
    InputError, CycleError, OverflowError
    """

    if TYPE_CHECKING:

        def add_edge(
            self, s: V, t: V, *, quantity: Number | None = None, kind: Hashable = None
        ) -> bool: ...

        def count(self, v: V) -> int: ...

    else:  # a stream calls these two for each edge, so they are compiled
        add_edge = stream_calls.add_edge
        count = stream_calls.count

    def __init__(
        self,
        edges: _Edges[V] = (),
        *,
        vertices: Iterable[V] = (),
        weights: _Weights[V] | None = None,
        default_weight: Number | None = None,
        quantities: Iterable[Number | None] | None = None,
        kinds: Iterable[Hashable] | None = None,
        mode: Mode = "out",
        acyclic: bool = False,
        method: Method = "auto",
        workers: Any = None,
        progress: Progress | None = None,
        cache_limit: int | None = None,
    ) -> None:
        options = checked_options(mode, acyclic)
        default = None if default_weight is None else checked_weight(default_weight, None)
        check_method(method)
        limit = _checked_limit(cache_limit)
        meter, crew = checked_meter(progress), checked_workers(workers)
        meter.phase(0.4)
        gathered = graphs.gather(edges, vertices, meter, quantities, kinds)
        weighed = None if weights is None else checked_weights(weights)
        state = building.build(gathered, weighed, default, options, method, meter, crew)
        self._guard: Guard | ViewGuard = Guard(_limited(state, limit))

    # Updates

    def add_edges(
        self,
        edges: _Edges[V],
        *,
        quantities: Iterable[Number | None] | None = None,
        kinds: Iterable[Hashable] | None = None,
        progress: Progress | None = None,
    ) -> int:
        """Add all the edges or none, and return how many were new.

        Takes what the constructor does, and recounts once where that is cheaper than rounds. Raises
        as `add_edge` does.

        >>> ReachabilityIndex([("a", "b")]).add_edges([("a", "b"), ("b", "c")])
        1
        """
        is_plain = quantities is None and kinds is None and progress is None
        if is_plain and isinstance(edges, list | tuple) and len(edges) <= _FEW_EDGES:
            return self._guard.update(updates.add_few_edges, edges)
        meter = checked_meter(progress)
        meter.phase(0.3)
        batch = graphs.gather(edges, (), meter, quantities, kinds)
        return self._guard.update(updates.add_edges, batch, meter)

    def add_vertex(self, v: V, weight: Number | None = None) -> bool:
        """Add a vertex, and return True if it is new. A weight is set on a known vertex too.

        Raises InputError for a bad label or weight.

        >>> index = ReachabilityIndex([("a", "b")])
        >>> index.add_vertex("c", 2.5), index.total("c")
        (True, 2.5)
        """
        return self._guard.update(updates.add_vertex, v, weight)

    def remove_edge(self, s: V, t: V) -> None:
        """Remove an edge and keep its ends. Costs about what adding it would.

        Raises UnknownEdgeError.

        >>> index = ReachabilityIndex([("a", "b"), ("b", "c")])
        >>> index.remove_edge("b", "c")
        >>> index.count("a")
        2
        """
        self._guard.update(updates.remove_edge, s, t)

    def remove_edges(self, edges: _Edges[V]) -> None:
        """Remove all the edges, or if one is unknown none. Takes what the constructor does.

        Raises UnknownEdgeError.

        >>> index = ReachabilityIndex([("a", "b"), ("b", "c")])
        >>> index.remove_edges([("a", "b"), ("b", "c")])
        >>> index.count("a")
        1
        """
        self._guard.update(updates.remove_edges, graphs.gather(edges, (), checked_meter(None)))

    def remove_vertex(self, v: V) -> None:
        """Remove a vertex and its edges.

        Raises UnknownVertexError.

        >>> index = ReachabilityIndex([("a", "b"), ("b", "c")])
        >>> index.remove_vertex("b")
        >>> index.counts()
        {'a': 1, 'c': 1}
        """
        self._guard.update(updates.remove_vertex, v)

    def set_weight(self, v: V, w: Number, measure: str | None = None) -> None:
        """Set a known vertex's weight.

        Raises UnknownVertexError, or InputError for a bad weight or an unknown measure.

        >>> index = ReachabilityIndex([("a", "b")])
        >>> index.set_weight("b", 5)
        >>> index.total("a")
        6
        """
        self._guard.update(updates.set_weight, v, w, measure)

    def add_weight(self, v: V, amount: Number, measure: str | None = None) -> None:
        """Add to a known vertex's weight, in one atomic call. Raises as `set_weight` does.

        >>> index = ReachabilityIndex([("a", "b")], weights={"a": 2, "b": 5})
        >>> index.add_weight("b", 3)
        >>> index.total("a")
        10
        """
        self._guard.update(updates.add_weight, v, amount, measure)

    def add_measure(
        self, name: str, weights: _Weights[V] | None = None, default: Number = 0
    ) -> None:
        """Add a further weight with a name, given for some or all known vertices. Costs a sweep.

        Raises UnknownVertexError, or InputError for a bad weight or a name that is in use.

        >>> index = ReachabilityIndex([("child", "parent")])
        >>> index.add_measure("fee", {"child": 30, "parent": 12})
        >>> index.total("child", "fee")
        42
        """
        self._guard.update(updates.add_measure, name, checked_weights(weights), default)

    def add_attribute(self, name: str, values: Mapping[V, Any] | None = None) -> None:
        """Add a named value that a vertex may have, given for some or all known vertices.

        One attribute holds numbers, or text, or dates, or naive datetimes, or aware ones. Raises
        UnknownVertexError, or InputError for a bad value or a name that is in use.

        >>> index = ReachabilityIndex([("app", "tls"), ("app", "log")])
        >>> index.add_attribute("severity", {"tls": 9.8, "log": 4})
        >>> index.maximum("app", "severity")
        9.8
        """
        self._guard.update(writing.add_attribute, name, checked_items("values", "values", values))

    def set_attribute(self, v: V, name: str, value: Any) -> None:
        """Set a known vertex's value of an attribute. None takes it away.

        Raises UnknownVertexError, or InputError for an unknown name, a NaN, or a value that cannot
        be compared with the attribute's others.

        >>> index = ReachabilityIndex([("app", "tls")])
        >>> index.add_attribute("severity")
        >>> index.set_attribute("tls", "severity", 7)
        >>> index.maximum("app", "severity")
        7
        """
        self._guard.update(writing.set_attribute, v, name, value)

    def transaction(self, position: Any = None) -> AbstractContextManager[None]:
        """Make the updates in a `with` block one: all are kept or, if it raises, none.

        Queries in the block see its updates, and other threads wait for it. `position`, such as a
        queue's offset, is kept with the updates. Raises StoreError if the position cannot be
        stored, or a durable index cannot be written.

        >>> index = ReachabilityIndex([("app", "old")])
        >>> with index.transaction(position=17):
        ...     index.remove_edge("app", "old")
        ...     _ = index.add_edge("app", "new")
        >>> index.position, index.descendants("app")
        (17, {'new'})
        """
        if position is not None:
            from .support.label_forms import storable

            position = storable(position, "position")
        return Transaction(self._own_guard(), position)

    @property
    def position(self) -> Any:
        """The last position that a transaction committed, or None.

        >>> ReachabilityIndex([("a", "b")]).position is None
        True
        """
        return self._guard.run(State.committed_position)

    @property
    def cache_limit(self) -> int:
        """The bytes that the index may spend on speed, beyond its linear memory.

        It is 256 MiB at first, and 0 allows none. Only dense graphs use much. Lowering it frees
        memory at once. A copy keeps it, but a file or a pickle does not. Setting it raises
        InputError for anything but a whole number from 0.

        >>> index = ReachabilityIndex([("a", "b")])
        >>> index.cache_limit = 32 * 2**20
        """
        return self._guard.run(State.cache_limit)

    @cache_limit.setter
    def cache_limit(self, limit: int) -> None:
        self._guard.run(State.set_cache_limit, checked_size("cache_limit", limit))

    # Counts and totals. A `measure` of None is the unnamed weight.

    def total(self, v: V, measure: str | None = None) -> Any:
        """Return the summed weight of the vertices that `count` counts, in constant time.

        An int while every weight has been one. With `Decimal`s it is an exact one, and with floats
        the exact sum, rounded. Raises UnknownVertexError, or InputError for an unknown measure.

        >>> ReachabilityIndex([("a", "b")], weights={"a": 2, "b": 0.5}).total("a")
        2.5
        """
        return self._guard.run(values.total, v, measure)

    def weight(self, v: V, measure: str | None = None) -> Any:
        """Return v's own weight.

        Raises UnknownVertexError, or InputError for an unknown measure.

        >>> ReachabilityIndex([("a", "b")], weights={"a": 2, "b": 5}).weight("a")
        2
        """
        return self._guard.run(values.weight, v, measure)

    @property
    def measures(self) -> list[str]:
        """The names given to `add_measure`, in order.

        >>> index = ReachabilityIndex([("a", "b")])
        >>> index.add_measure("fee")
        >>> index.measures
        ['fee']
        """
        return self._guard.run(values.measure_names)

    @property
    def has_weights(self) -> bool:
        """Whether the unnamed weight is in use. If not, its totals are the counts.

        >>> ReachabilityIndex([("a", "b")], weights={"a": 2, "b": 5}).has_weights
        True
        """
        return self._guard.run(values.has_weights)

    def minimum(self, v: V, name: str) -> Any:
        """Return an attribute's least value among the vertices that `count` counts, or None.

        The first call works out every vertex's, and later ones only what has changed. From then on
        `drain_changes` reports them too. Raises UnknownVertexError, or InputError for an unknown
        name.

        >>> index = ReachabilityIndex([("tools", "saw"), ("tools", "file")])
        >>> index.add_attribute("price", {"saw": 25, "file": 6})
        >>> index.minimum("tools", "price")
        6
        """
        return self._guard.run(reading.extreme, v, name, False)

    def maximum(self, v: V, name: str) -> Any:
        """Do as `minimum` does, for the greatest value.

        >>> index = ReachabilityIndex([("tools", "saw"), ("tools", "file")])
        >>> index.add_attribute("price", {"saw": 25, "file": 6})
        >>> index.maximum("tools", "price")
        25
        """
        return self._guard.run(reading.extreme, v, name, True)

    def argmin(self, v: V, name: str) -> V | None:
        """Return a vertex whose own value is v's `minimum`, or None. Raises as that does.

        >>> index = ReachabilityIndex([("tools", "saw"), ("tools", "file")])
        >>> index.add_attribute("price", {"saw": 25, "file": 6})
        >>> index.argmin("tools", "price")
        'file'
        """
        return cast("V | None", self._guard.run(reading.holder, v, name, False))

    def argmax(self, v: V, name: str) -> V | None:
        """Do as `argmin` does, for the greatest value.

        >>> index = ReachabilityIndex([("tools", "saw"), ("tools", "file")])
        >>> index.add_attribute("price", {"saw": 25, "file": 6})
        >>> index.argmax("tools", "price")
        'saw'
        """
        return cast("V | None", self._guard.run(reading.holder, v, name, True))

    def attribute(self, v: V, name: str) -> Any:
        """Return v's own value of an attribute, or None.

        Raises UnknownVertexError, or InputError for an unknown name.

        >>> index = ReachabilityIndex([("tools", "saw")])
        >>> index.add_attribute("price", {"saw": 25})
        >>> index.attribute("saw", "price"), index.attribute("tools", "price")
        (25, None)
        """
        return self._guard.run(reading.own_value, v, name)

    @property
    def attributes(self) -> list[str]:
        """The names given to `add_attribute`, in order.

        >>> index = ReachabilityIndex([("a", "b")])
        >>> index.add_attribute("price")
        >>> index.attributes
        ['price']
        """
        return self._guard.run(reading.names)

    def counts(self) -> dict[V, int]:
        """Return every vertex's count, in insertion order.

        >>> ReachabilityIndex([("a", "b")]).counts()
        {'a': 2, 'b': 1}
        """
        return self._guard.run(values.as_dict, COUNTS)

    def totals(self, measure: str | None = None) -> dict[V, Any]:
        """Return every vertex's total, in insertion order.

        Raises InputError for an unknown measure.

        >>> ReachabilityIndex([("a", "b")], weights={"a": 2, "b": 5}).totals()
        {'a': 7, 'b': 5}
        """
        return self._guard.run(values.as_dict, measure)

    def counts_array(self) -> Array:
        """Return the counts as a new int64 array, in the order of `iter(index)`.

        >>> ReachabilityIndex([("a", "b")]).counts_array().tolist()
        [2, 1]
        """
        return self._guard.run(values.as_array, COUNTS)

    def totals_array(self, measure: str | None = None) -> Array:
        """Return the totals as a new array, in the order of `iter(index)`.

        It has int64, float64 or `Decimal` objects. Raises InputError for an unknown measure.

        >>> ReachabilityIndex([("a", "b")], weights={"a": 2, "b": 5}).totals_array().tolist()
        [7, 5]
        """
        return self._guard.run(values.as_array, measure)

    def totals_without_self(self, measure: str | None = None, within: int | None = None) -> Array:
        """Return `totals_array` less each vertex's own weight, subtracted before any rounding.

        With `within`, the totals are those of `totals_within`. Raises InputError for an unknown
        measure.

        >>> index = ReachabilityIndex([("a", "b")], weights={"a": 2, "b": 5})
        >>> index.totals_without_self().tolist()
        [5, 0]
        """
        if within is None:
            return self._guard.run(values.as_array, measure, True)
        return self._guard.run(queries.sums_within, checked_size("within", within), measure, True)

    @overload
    def top(
        self, k: int, by: Literal["count"] | None = ..., measure: None = ...
    ) -> list[tuple[V, int]]: ...
    @overload
    def top(self, k: int, by: _By = ..., measure: str | None = ...) -> list[tuple[V, Any]]: ...
    def top(self, k: int, by: _By = None, measure: str | None = None) -> list[tuple[V, Any]]:
        """Return the k largest as (vertex, value) pairs, ties in insertion order.

        Counts are ranked, unless `by` is "total" or a measure is named. The first calls take linear
        time, and later ones move only the vertices that changed. Raises InputError for a bad
        number, `by` or `measure`.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")]).top(2)
        [('a', 3), ('b', 2)]
        """
        return self._guard.run(values.top, checked_size("k", k), _ranked_by(by, measure))

    def rank(self, v: V, by: _By = None, measure: str | None = None) -> int:
        """Return one more than the number of vertices with a larger value than v's.

        The first call of this or of the next three sorts the vertices. Later ones take logarithmic
        time for each stored number that changed. `by` and `measure` are as for `top`. Raises
        UnknownVertexError, or InputError for a bad `by` or `measure`.

        >>> ReachabilityIndex([("a", "b"), ("a", "c")]).rank("c")
        2
        """
        return self._guard.run(ranks.rank, v, _ranked_by(by, measure))

    def between(
        self,
        low: Number | None = None,
        high: Number | None = None,
        by: _By = None,
        measure: str | None = None,
    ) -> list[tuple[V, Any]]:
        """Return the (vertex, value) pairs with values from low to high, ordered as by `top`.

        Raises InputError for a bad number, `by` or `measure`.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")]).between(high=2)
        [('b', 2), ('c', 1)]
        """
        return self._guard.run(ranks.between, _limits(low, high), _ranked_by(by, measure))

    def count_between(
        self,
        low: Number | None = None,
        high: Number | None = None,
        by: _By = None,
        measure: str | None = None,
    ) -> int:
        """Return how many pairs `between` would, without listing them.

        Raises InputError for a bad number, `by` or `measure`.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")]).count_between(2, 3)
        2
        """
        return self._guard.run(ranks.count_between, _limits(low, high), _ranked_by(by, measure))

    def watch(self, threshold: Number, by: _By = None, measure: str | None = None) -> Watch[V]:
        """Return a `Watch` on the vertices whose values are at least this.

        Raises InputError for a bad number, `by` or `measure`.

        >>> index = ReachabilityIndex([("a", "b")])
        >>> watch = index.watch(2)
        >>> watch.drain(), index.add_edge("b", "c"), watch.drain()
        ({'a': True}, True, {'b': True})
        """
        name = _ranked_by(by, measure)
        self._guard.run(values.lanes_of, name)  # an unknown measure is refused now
        return Watch(self._guard, Threshold(checked_number("threshold", threshold), name))

    def drain_changes(self, removed: bool = False) -> dict[V, int]:
        """Return the count of each vertex added, or changed in count or total, since last asked.

        A change of a minimum or a maximum counts too, once any of its kind has been asked for.
        The first call returns every vertex. From the first call with `removed`, such calls also map
        to 0 each vertex that an earlier drain reported and that is gone. Raises RuntimeError inside
        a transaction.

        >>> index = ReachabilityIndex([("a", "b")], vertices=["c"])
        >>> _ = index.drain_changes(), index.add_edge("b", "c")
        >>> sorted(index.drain_changes().items())
        [('a', 3), ('b', 2)]
        """
        return self._guard.run(values.drain_changes, checked_flag("removed", removed))

    def row(self, v: V) -> dict[str, Any]:
        """Return v's row of `to_frame`, read in one atomic call.

        Raises UnknownVertexError.

        >>> ReachabilityIndex([("a", "b")], weights={"a": 2, "b": 5}).row("a")
        {'vertex': 'a', 'count': 2, 'total': 7}
        """
        return self._guard.run(tables.row, v)

    # Sums over paths, and other views of the graph

    def rollup(self, v: V, measure: str | None = None) -> Any:
        """Return v's weight, plus quantity times roll-up for each edge that the mode follows.

        So a vertex counts once for each path, where `total` counts it once. Raises CycleError if v
        counts a cycle, UnknownVertexError, or InputError for an unknown measure or too many digits.

        >>> bike = ReachabilityIndex(weights={"bike": 100, "wheel": 20})
        >>> bike.add_edge("bike", "wheel", quantity=2), bike.rollup("bike")
        (True, 140)
        """
        return self._guard.run(rollups.rollup, v, measure)

    def rollups(self, measure: str | None = None) -> dict[V, Any]:
        """Return every vertex's `rollup`, in insertion order. Raises as that does.

        >>> ReachabilityIndex([("a", "b")], quantities=[3]).rollups()
        {'a': 4, 'b': 1}
        """
        return self._guard.run(rollups.rollups, measure)

    def explode(self, v: V) -> dict[V, Any]:
        """Return how many of each vertex that v counts go into one v.

        That is the sum, over the paths to it, of the product of their quantities. Raises as
        `rollup` does.

        >>> edges = [("bike", "wheel"), ("wheel", "spoke")]
        >>> ReachabilityIndex(edges, quantities=[2, 32]).explode("bike")
        {'bike': 1, 'wheel': 2, 'spoke': 64}
        """
        return self._guard.run(rollups.explode, v)

    def view(
        self, mode: Mode | None = None, kinds: Iterable[Hashable] | None = None
    ) -> "ReachabilityIndex[V]":
        """Return a live, read-only index that counts in this mode, over the edges of these kinds.

        What is left out is as here. A view has its own feed and watches, and no file. Making one
        costs a sweep, and it follows the edits when it is read. Raises InputError for a bad mode or
        kind.

        >>> index = ReachabilityIndex([("app", "log")])
        >>> dependents = index.view("in")
        >>> index.add_edge("web", "log"), dependents.count("log")
        (True, 3)
        """
        mode = self.mode if mode is None else mode
        check_mode(mode)
        chosen = None
        if kinds is not None:
            chosen = frozenset(map(checked_kind, graphs.listed("kinds", kinds)))
        view: ReachabilityIndex[V] = ReachabilityIndex.__new__(ReachabilityIndex)
        if isinstance(self._guard, ViewGuard):
            view._guard = self._guard.narrowed(mode, chosen)
        else:
            view._guard = ViewGuard(self._guard, mode, chosen)
        return view

    # Further questions that follow the mode

    def count_union(self, vertices: Iterable[V]) -> int:
        """Return how many vertices these reach together, each counted once.

        Raises UnknownVertexError.

        >>> ReachabilityIndex([("a", "c"), ("b", "c")]).count_union(["a", "b"])
        3
        """
        return int(self._guard.run(queries.union, graphs.listed("vertices", vertices), COUNTS))

    def total_union(self, vertices: Iterable[V], measure: str | None = None) -> Any:
        """Return the summed weight of the vertices that `count_union` counts.

        Raises UnknownVertexError, or InputError for an unknown measure.

        >>> ReachabilityIndex([("a", "b")], weights={"a": 2, "b": 5}).total_union(["a", "b"])
        7
        """
        return self._guard.run(queries.union, graphs.listed("vertices", vertices), measure)

    def levels(self, v: V, within: int | None = None) -> list[set[V]]:
        """Return what v reaches, by distance: item k has the vertices that are k edges away.

        The list ends at the last level that has a vertex, or at the level `within`. Raises
        UnknownVertexError, or InputError if `within` is no whole number from 0.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")]).levels("a", within=1)
        [{'a'}, {'b'}]
        """
        most = None if within is None else checked_size("within", within)
        return self._guard.run(queries.levels, v, most)

    def counts_within(self, steps: int) -> dict[V, int]:
        """Return `counts` over paths of at most this many edges. It searches from each vertex.

        Raises InputError if `steps` is no whole number from 0.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")]).counts_within(1)
        {'a': 2, 'b': 2, 'c': 1}
        """
        return self._guard.run(queries.within, checked_size("steps", steps), COUNTS)

    def totals_within(self, steps: int, measure: str | None = None) -> dict[V, Any]:
        """Return the summed weights of the vertices that `counts_within` counts.

        Raises InputError for bad `steps` or an unknown measure.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")], default_weight=5).totals_within(1)
        {'a': 10, 'b': 10, 'c': 5}
        """
        return self._guard.run(queries.within, checked_size("steps", steps), measure)

    def depths(self) -> dict[V, int]:
        """Return the number of edges on the longest path from each vertex, in insertion order.

        A strong component is one vertex of such a path. This takes linear time.

        >>> ReachabilityIndex([("a", "b"), ("b", "a"), ("b", "c")]).depths()
        {'a': 1, 'b': 1, 'c': 0}
        """
        return self._guard.run(queries.depths)

    def exclusive_counts(self, roots: Iterable[V]) -> dict[V, int]:
        """For each vertex that the roots reach, count what they reach only through it.

        That is its subtree in the dominator tree, itself included. The cost follows what the roots
        reach. Raises UnknownVertexError.

        >>> index = ReachabilityIndex([("app", "web"), ("web", "tls"), ("web", "log")])
        >>> _ = index.add_edge("app", "log")
        >>> index.exclusive_counts(["app"])["web"]  # web and tls go, and log stays
        2
        """
        return self._guard.run(queries.exclusive, graphs.listed("roots", roots), COUNTS)

    def exclusive_totals(self, roots: Iterable[V], measure: str | None = None) -> dict[V, Any]:
        """Return the summed weights of the vertices that `exclusive_counts` counts.

        Raises UnknownVertexError, or InputError for an unknown measure.

        >>> ReachabilityIndex([("a", "b")], weights={"a": 2, "b": 5}).exclusive_totals(["a"])
        {'a': 7, 'b': 5}
        """
        return self._guard.run(queries.exclusive, graphs.listed("roots", roots), measure)

    def immediate_dominators(self, roots: Iterable[V]) -> dict[V, V | None]:
        """Map all that the roots reach to the nearest other vertex on every path to it, or None.

        Raises UnknownVertexError.

        >>> ReachabilityIndex([("app", "web"), ("web", "tls")]).immediate_dominators(["app"])
        {'app': None, 'web': 'app', 'tls': 'web'}
        """
        return self._guard.run(queries.dominators, graphs.listed("roots", roots))

    def treemap(self, roots: Iterable[V] | None = None, measure: str | None = None) -> Any:
        """Return a Plotly figure of the tree of dominators, sized by `exclusive_totals`.

        The roots are by default the vertices that no other one counts, and one of each such cycle.
        Past 3,000 boxes, the smallest are folded into boxes named "others". This needs the extra
        `plots`. Raises UnknownVertexError, or InputError for an unknown measure or a negative
        weight.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")]).treemap().show()  # doctest: +SKIP
        """
        chosen = None if roots is None else graphs.listed("roots", roots)
        return treemap.figure(self._guard.run(treemap.weighed_tree, chosen, measure))

    def preview_edge(self, s: V, t: V) -> dict[V, int]:
        """Return the gain in count that an edge between known vertices would bring to each.

        Raises UnknownVertexError, or CycleError if `add_edge` would.

        >>> ReachabilityIndex([("a", "b"), ("a", "c"), ("c", "d")]).preview_edge("b", "c")
        {'b': 2}
        """
        return self._guard.run(queries.preview_edge, s, t)

    def preview_removal(self, s: V, t: V) -> dict[V, int]:
        """Return the loss in count that removing an edge would bring to each vertex.

        Raises UnknownEdgeError.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")]).preview_removal("a", "b")
        {'a': 2}
        """
        return self._guard.run(queries.preview_removal, s, t)

    # The graph, along the edges as given whatever the mode

    def reaches(self, u: V, v: V) -> bool:
        """Tell whether a path leads from u to v. A vertex reaches itself.

        Raises UnknownVertexError.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")]).reaches("a", "c")
        True
        """
        return self._guard.run(queries.reaches, u, v)

    def path(self, u: V, v: V) -> list[V] | None:
        """Return a shortest path from u to v, both included, or None if there is none.

        Raises UnknownVertexError.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")]).path("a", "c")
        ['a', 'b', 'c']
        """
        return self._guard.run(queries.path, u, v)

    def successors(self, v: V) -> set[V]:
        """Return the targets of v's edges.

        Raises UnknownVertexError.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")]).successors("a")
        {'b'}
        """
        return self._guard.run(queries.neighbours, v, True)

    def predecessors(self, v: V) -> set[V]:
        """Return the sources of the edges to v.

        Raises UnknownVertexError.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")]).predecessors("c")
        {'b'}
        """
        return self._guard.run(queries.neighbours, v, False)

    def descendants(self, v: V) -> set[V]:
        """Return the vertices that v reaches, v left out.

        Raises UnknownVertexError.

        >>> sorted(ReachabilityIndex([("a", "b"), ("b", "c")]).descendants("a"))
        ['b', 'c']
        """
        return self._guard.run(queries.reached, v, True)

    def ancestors(self, v: V) -> set[V]:
        """Return the vertices that reach v, v left out.

        Raises UnknownVertexError.

        >>> sorted(ReachabilityIndex([("a", "b"), ("b", "c")]).ancestors("c"))
        ['a', 'b']
        """
        return self._guard.run(queries.reached, v, False)

    def component(self, v: V) -> set[V]:
        """Return v's strongly connected component, v included.

        Raises UnknownVertexError.

        >>> sorted(ReachabilityIndex([("a", "b"), ("b", "a"), ("b", "c")]).component("a"))
        ['a', 'b']
        """
        return self._guard.run(queries.component, v)

    def edges(self) -> list[tuple[V, V]]:
        """Return the edges as they are now, in no promised order.

        >>> ReachabilityIndex([("a", "b")]).edges()
        [('a', 'b')]
        """
        return self._guard.run(queries.edges)

    def has_edge(self, s: V, t: V) -> bool:
        """Tell whether the edge is there. False if either end is unknown.

        >>> ReachabilityIndex([("a", "b")]).has_edge("b", "a")
        False
        """
        return self._guard.run(queries.has_edge, s, t)

    def quantity(self, s: V, t: V) -> Any:
        """Return an edge's quantity, which is 1 unless it was given.

        Raises UnknownEdgeError.

        >>> ReachabilityIndex([("wheel", "spoke")], quantities=[32]).quantity("wheel", "spoke")
        32
        """
        return self._guard.run(queries.quantity, s, t)

    def kind(self, s: V, t: V) -> Any:
        """Return an edge's kind, which is None unless it was given.

        Raises UnknownEdgeError.

        >>> ReachabilityIndex([("bike", "bell")], kinds=["optional"]).kind("bike", "bell")
        'optional'
        """
        return self._guard.run(queries.kind, s, t)

    @property
    def mode(self) -> Mode:
        """What is counted: "out" for what a vertex reaches, "in" for what reaches it.

        >>> ReachabilityIndex(mode="in").mode
        'in'
        """
        return self._guard.run(queries.mode)

    @property
    def edge_count(self) -> int:
        """The number of distinct edges, self-loops included.

        >>> ReachabilityIndex([("a", "b"), ("a", "b")]).edge_count
        1
        """
        return self._guard.run(queries.size)[1]

    @property
    def closure_size(self) -> int:
        """The sum of all counts. Takes linear time.

        >>> ReachabilityIndex([("a", "b"), ("b", "c")]).closure_size
        6
        """
        return int(self.counts_array().sum())

    @property
    def strong_component_count(self) -> int:
        """The number of strongly connected components. Takes linear time.

        >>> ReachabilityIndex([("a", "b"), ("b", "a"), ("b", "c")]).strong_component_count
        2
        """
        return self._guard.run(queries.strong_component_count)

    @property
    def weak_component_count(self) -> int:
        """The number of pieces that the graph is in. Takes linear time after a removal.

        >>> ReachabilityIndex([("a", "b"), ("x", "y")]).weak_component_count
        2
        """
        return self._guard.run(queries.weak_component_count)

    @property
    def feedback_edge_number(self) -> int:
        """How many edges a spanning forest leaves out, loops aside. Takes linear time.

        >>> ReachabilityIndex([("a", "b"), ("b", "c"), ("a", "c")]).feedback_edge_number
        1
        """
        return self._guard.run(queries.feedback_edge_number)

    def __len__(self) -> int:
        return self._guard.run(queries.size)[0]

    def __contains__(self, v: object) -> bool:
        return self._guard.run(queries.has_vertex, v)

    def __iter__(self) -> Iterator[V]:
        """Iterate over the vertices as they are now, in insertion order."""
        return iter(self._guard.run(queries.vertices))

    def __repr__(self) -> str:
        vertices, edges = self._guard.run(queries.size)
        mode = self._guard.run(queries.mode)
        view = " view" if isinstance(self._guard, ViewGuard) else ""
        return f"<{type(self).__name__}{view}: {vertices} vertices, {edges} edges, mode={mode!r}>"

    def _repr_html_(self) -> str:
        return self._guard.run(tables.notebook_table)

    # Copies, files and other libraries

    def copy(self) -> Self:
        """Return an independent in-memory index, with the same undrained changes.

        >>> index = ReachabilityIndex([("a", "b")])
        >>> index.copy().add_edge("b", "c"), index.count("a")
        (True, 2)
        """
        twin = self._around(self._guard.run(building.clone))
        _set_fields(twin, _fields_of(self))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        from . import store

        return {**self._guard.run(store.to_pickle), "attributes": _fields_of(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        from . import store

        self._guard = Guard(store.from_pickle(state))
        _set_fields(self, state.get("attributes", {}))

    def save(self, path: _Path) -> None:
        """Write the index to a file. An index file that is there is replaced in one step.

        Raises StoreError if any other file is there, if the file cannot be written or is open
        elsewhere, or if a label is not a str, an int, bytes, a UUID or a tuple of those. Raises
        RuntimeError inside a transaction.

        >>> ReachabilityIndex([("a", "b")]).save("graph.reach")
        """
        from . import store

        self._own_guard().run(store.save, path)

    @classmethod
    def load(cls, path: _Path, *, cache_limit: int | None = None) -> Self:
        """Read a file of `save` or `open` into memory. The file is not changed or kept open.

        Raises StoreError if it is missing, or is no sound index file.

        >>> ReachabilityIndex([("a", "b")]).save("graph.reach")
        >>> ReachabilityIndex.load("graph.reach").count("a")
        2
        """
        from . import store

        limit = _checked_limit(cache_limit)
        return cls._around(_limited(store.load(path), limit))

    @classmethod
    def open(
        cls,
        path: _Path,
        *,
        default_weight: Number | None = None,
        mode: Mode | None = None,
        acyclic: bool | None = None,
        sync: bool = True,
        shared: bool = False,
        timeout: float = 30.0,
        cache_limit: int | None = None,
    ) -> Self:
        """Open a durable index, creating its file if there is none.

        Parameters
        ----------
        default_weight, mode, acyclic
            As for the constructor. Those left out are taken from the file.
        sync
            An update that has returned survives a crash of the program, and with True a power
            cut too. False is much faster.
        shared
            Let any number of processes, forked children included, query and update the file. A
            call sees every commit that returned before it began.
        timeout
            How many seconds an update of a shared file waits for another process's.
        cache_limit
            As for the constructor. A file does not keep it.

        Raises
        ------
        StoreError
            If the file is open elsewhere, is no sound index file, or contradicts an option.

        Examples
        --------
        >>> with ReachabilityIndex.open("live.reach", mode="in") as index:
        ...     index.add_edge("app", "log")
        True
        """
        from . import store

        given = {"default_weight": default_weight, "mode": mode, "acyclic": acyclic}
        wanted = {name: value for name, value in given.items() if value is not None}
        flags = checked_flag("sync", sync), checked_flag("shared", shared)
        if (seconds := checked_number("timeout", timeout)) < 0:
            raise InputError(f"timeout must not be negative, but is {shown(timeout)}")
        limit, patience = _checked_limit(cache_limit), float(min(seconds, _LONGEST_WAIT))
        opening = partial(store.open_durable, path, wanted, *flags, patience)
        # Nothing may run after this call: an interrupt there would leave the file locked.
        return store.owning(lambda held: cls._around(_limited(opening(held), limit)), True)

    def close(self) -> None:
        """Release a durable index's file. It still answers queries, but refuses updates.

        Raises RuntimeError inside a transaction.

        >>> index = ReachabilityIndex.open("graph.reach")
        >>> index.close()
        """
        self._guard.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @classmethod
    def from_file(
        cls,
        file: V | os.PathLike[str] | IO[bytes] | None = None,  # as V, a str gives the labels' type
        /,
        *,
        weights: _Path | IO[bytes] | Mapping[str, Number] | None = None,
        default_weight: Number | None = None,
        header: bool | None = None,
        columns: Sequence[str | int] | None = None,
        separator: str | None = None,
        encoding: str | None = None,
        skip: int = 0,
        comment: str | None = None,
        adjacency: bool = False,
        missing: str | int | Iterable[str | int] = (),
        exact_labels: bool = False,
        list_separator: str | None = None,
        where: Mapping[Any, Any] | Iterable[str] = (),
        sum: str | Iterable[str] = (),
        quantity: str | int | None = None,
        path: _Path | int | Sequence[str | int] | None = None,
        path_separator: str = "/",
        repeats: Literal["once", "add"] | None = None,
        ignore_case: bool = False,
        log: str | Literal[False] | None = None,
        sheet: str | int | None = None,
        weights_sheet: str | int | None = None,
        weights_header: bool | None = None,
        weights_columns: tuple[str | int, str | int] | None = None,
        weights_separator: str | None = None,
        weights_encoding: str | None = None,
        decimal: Literal[".", ","] | None = None,
        mode: Mode = "out",
        acyclic: bool = False,
        method: Method = "auto",
        workers: Any = None,
        progress: Progress | None = None,
    ) -> Self:
        """Build an index from an edge file, as the command does. Labels are text.

        Parameters
        ----------
        file
            A table or a graph in any format of docs/input-formats.md. "-" is standard input.
        weights
            A file of vertices and weights, or a mapping. It must cover every vertex unless
            `default_weight` is given.
        header, columns, separator, encoding, skip, comment
            Answer a question about the edge file. A column is a name, or a number from 1.
        adjacency
            Each line is a vertex followed by its targets.
        missing, exact_labels, list_separator
            The labels that stand for no vertex; take labels as they are written; what parts the
            targets in one cell.
        ignore_case
            Labels that differ only in letter case are one vertex.
        path, path_separator
            The column of paths, or the columns of levels from the top down. Each prefix is a
            vertex with an edge to its parent. With no `file`, `path` is the file.
        quantity
            The column or the attribute that has each edge's quantity, for `rollup`.
        repeats
            Whether several weights of one vertex count "once", or "add" up.
        where
            `{column: value}`, or several values, keeps only the edges that have them. So does a
            list of texts "COLUMN=VALUE", where "COLUMN!=VALUE" keeps the others.
        log
            False says that no column holds operations, so a row with `remove` is an edge too.
        sheet, weights_sheet
            Which sheet of a workbook to read, by name or by number from 1.
        sum
            Columns to add as measures: of the weights file or, without one, of the edge table.
        weights_header, weights_columns, weights_separator, weights_encoding, decimal
            Answer a question about the weights file.
        mode, acyclic, method, workers, progress
            As for the constructor.

        Raises
        ------
        InputError
            With the file, the line and the cause. If the file can be read in several ways, it
            has the keywords to choose between.

        Examples
        --------
        >>> import io
        >>> ReachabilityIndex.from_file(io.BytesIO(b"source,target\\na,b")).count("a")
        2
        """
        from .readers.layout import Layout
        from .readers.loading import read_graph
        from .readers.source import Listener

        checked_options(mode, acyclic)
        checked_weight(1 if default_weight is None else default_weight, None)
        check_method(method)
        checked_workers(workers)
        if file is None:
            file, path = path, None  # type: ignore[assignment]
        layout = Layout(
            *(header, columns, separator, encoding, skip, comment, adjacency, decimal),
            *(missing, exact_labels, list_separator, where, sum, sheet, log),
            *(quantity, path, path_separator, repeats, ignore_case),
        )
        weights_layout = Layout(
            weights_header,
            weights_columns,
            weights_separator,
            weights_encoding,
            sheet=weights_sheet,
        )
        graph = read_graph(file, layout, weights, weights_layout, default_weight, Listener())
        graph.round_quantities()
        index: Self = graph.to_index(
            cls, mode=mode, acyclic=acyclic, method=method, progress=progress, workers=workers
        )
        index._guard.update(updates.round_totals)
        return index

    @classmethod
    def from_adjacency(cls, mapping: Mapping[V, Iterable[V]], **options: Any) -> Self:
        """Build an index from `{vertex: targets}`. The options are the constructor's.

        Raises as the constructor does.

        >>> ReachabilityIndex.from_adjacency({"app": ["web", "log"], "web": ["log"]}).count("app")
        3
        """
        gathered: Any = graphs.gather_adjacency(mapping, options.pop("vertices", ()))
        return cls(gathered, **options)

    @classmethod
    def from_networkx(
        cls,
        g: Iterable[V],
        weight: str | None = None,
        *,
        quantity: str | None = "quantity",
        kind: str | None = "kind",
        **options: Any,
    ) -> Self:
        """Build an index from a directed NetworkX graph, with its nodes in their order.

        `weight` names a node attribute, and `quantity` and `kind` name edge attributes. The other
        options are the constructor's. Raises InputError for an undirected graph or a missing
        weight.

        >>> import networkx
        >>> ReachabilityIndex.from_networkx(networkx.DiGraph([("a", "b")])).count("a")
        2
        """
        graph: Any = g
        found = {
            "weights": graphs.networkx_weights(graph, weight),
            "quantities": graphs.networkx_values(graph, quantity),
            "kinds": graphs.networkx_values(graph, kind),
        }
        options |= {name: value for name, value in found.items() if value is not None}
        return cls(graph.edges(), vertices=graph.nodes, **options)

    def to_frame(self, backend: Literal["pandas", "polars", "pyarrow"] = "pandas") -> Any:
        """Return a table of each vertex with its count, its totals and its own attributes.

        For Polars and Arrow, a column becomes text if no other type holds all its values.
        Raises InputError if the backend is unknown or is not installed.

        >>> list(ReachabilityIndex([("a", "b")]).to_frame()["count"])
        [2, 1]
        """
        check_choice("backend", backend, tables.BACKENDS)
        return tables.frame(self._guard.run(tables.columns), backend)

    def to_networkx(self, weight: str = "weight") -> Any:
        """Return a NetworkX DiGraph. Its nodes have their own weights and attributes, by name.

        `weight` names the unnamed one. Edges have their `quantity` and `kind`, if there are any.
        Raises InputError if two names clash, and ImportError if NetworkX is not installed.

        >>> list(ReachabilityIndex([("a", "b")]).to_networkx().edges)
        [('a', 'b')]
        """
        if not isinstance(weight, str):
            raise InputTypeError(f"weight must be a name, not {shown(weight)}")
        return graphs.networkx_graph(*self._guard.run(queries.nodes_and_edges, weight))

    @classmethod
    def _around(cls, state: State) -> Self:
        index = cls.__new__(cls)
        index._guard = Guard(state)
        return index

    def _default_roots(self) -> list[V]:
        return self._guard.run(queries.unreached)

    def _own_guard(self) -> Guard:
        if isinstance(self._guard, ViewGuard):
            self._guard.update()  # which refuses
        return self._guard

    def _add_measures(self, measures: Mapping[str, Any], default: Number, workers: Any) -> None:
        """Finish a new index with one more sweep, on the workers that it was built with."""
        with self.transaction():
            for name, weights in measures.items():
                self.add_measure(name, weights, default)
            if workers is not None:
                self._guard.update(updates.count_on, checked_workers(workers))


def _checked_limit(cache_limit: int | None) -> int | None:
    return None if cache_limit is None else checked_size("cache_limit", cache_limit)


def _limited(state: State, cache_limit: int | None) -> State:
    if cache_limit is not None:
        state.set_cache_limit(cache_limit)
    return state


def _ranked_by(by: _By, measure: str | None) -> Any:
    if by is not None:
        check_choice("by", by, ("count", "total"))
    if by == "count" and measure is not None:
        raise InputError(f"by='count' ranks counts, and not the measure {shown(measure)}: drop one")
    return COUNTS if by != "total" and measure is None else measure


def _limits(low: Number | None, high: Number | None) -> tuple[Any, Any]:
    return (
        None if low is None else checked_number("low", low),
        None if high is None else checked_number("high", high),
    )


def _fields_of(index: ReachabilityIndex[Any]) -> dict[str, Any]:
    """Return what a subclass or a user has put on an index, in slots too."""
    slots = {
        name: getattr(index, name)
        for cls in type(index).__mro__
        for name, member in vars(cls).items()
        if isinstance(member, MemberDescriptorType) and hasattr(index, name)
    }
    ours = ("_guard", "__orig_class__")
    return {name: value for name, value in (vars(index) | slots).items() if name not in ours}


def _set_fields(index: ReachabilityIndex[Any], fields: dict[str, Any]) -> None:
    for name, value in fields.items():
        if isinstance(getattr(type(index), name, None), property):
            vars(index)[name] = value  # a pickle's field, from before there was such a property
        else:
            object.__setattr__(index, name, value)
