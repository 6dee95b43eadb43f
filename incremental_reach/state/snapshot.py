"""An index's whole state as plain arrays: what is copied, pickled and stored."""

from typing import Any, NamedTuple

import numpy as np

from ..core.structures.buffers import Array
from ..errors import InputError
from ..support.checks import MOST_DIGITS, Options, check_graph_size
from .digits import BINARY, DECIMAL
from .measures import Measure, MeasureFormat, measure_of

StoredEdge = tuple[int, int, Any, Any]
"""An edge's source, target, quantity and kind."""


class StoredAttribute(NamedTuple):
    name: str
    vertices: list[int]
    values: list[Any]
    kept: list[bool]
    """True if the maxima are kept, and False if the minima are. A file has neither."""


class Snapshot(NamedTuple):
    """Vertices are numbered from 0 in insertion order, and edges run as they were given."""

    options: Options
    formats: list[MeasureFormat]
    position: Any
    labels: list[Any]
    sources: Array
    targets: Array
    representatives: Array
    weight: Array
    reach: Array
    attributes: tuple[StoredAttribute, ...] = ()
    edge_values: tuple[StoredEdge, ...] = ()

    def measures(self) -> tuple[Measure, ...]:
        ends = np.cumsum([1, *(form.lanes for form in self.formats)])
        return tuple(map(measure_of, self.formats, np.split(self.weight, ends)[1:]))

    def check(self) -> None:
        """Raise InputError unless the core can take these arrays. The sums are not recomputed."""
        vertices = len(self.labels)
        check_graph_size(vertices, len(self.sources))
        _require(self.sources.shape == self.targets.shape, "edge ends that do not pair up")
        _require(self.representatives.shape == (vertices,), "a component list of the wrong length")
        for ids in (self.sources, self.targets, self.representatives):
            _require(ids.ndim == 1 and ids.dtype.kind == "i", "ids that are not integers")
            _require((ids >= 0) & (ids < vertices), "a vertex id out of range")
        pairs = np.sort(self.sources.astype(np.int64) * vertices + self.targets)
        _require(pairs[1:] != pairs[:-1], "an edge twice")
        ends = [edge[:2] for edge in self.edge_values]
        are_ids = all(type(v) is int and 0 <= v < vertices for pair in ends for v in pair)
        _require(are_ids, "a quantity or a kind out of range")
        valued = np.array([source * vertices + target for source, target in ends], np.int64)
        _require(np.isin(valued, pairs) if ends else True, "a quantity or a kind of no edge")
        self._check_formats()
        self._check_lanes(vertices)
        self._check_order(vertices)
        self._check_attributes(vertices)

    def _check_attributes(self, vertices: int) -> None:
        """Their values are checked as they are put in."""
        names = [attribute.name for attribute in self.attributes]
        is_named = all(type(name) is str for name in names) and len(set(names)) == len(names)
        _require(is_named, "impossible names of attributes")
        for _, ids, values, _ in self.attributes:
            _require(len(ids) == len(values), "values that do not pair up with vertices")
            _require(all(type(v) is int and 0 <= v < vertices for v in ids), "a value out of range")

    def _check_formats(self) -> None:
        names = [form.name for form in self.formats]
        is_named = names[:1] == [None] and all(isinstance(name, str) for name in names[1:])
        _require(is_named and len(set(names)) == len(names), "impossible names of measures")
        for name, default, floating, lowest, lanes, base, places, _ in self.formats:
            _require(type(lowest) is int and type(lanes) is int and lanes >= 0, "impossible lanes")
            _require(type(base) is int and base in (BINARY, DECIMAL), "an impossible base")
            most = 34 if base == BINARY else MOST_DIGITS // 9 + 1  # 34 hold any float
            _require(-most <= lowest <= 0 < lowest + max(lanes, 1) <= most, "impossible lanes")
            _require(lanes > 0 or (default == 1 and name is None), "a default but no weights")
            if places is None:
                _require(type(default) in ((int, float) if floating else (int,)), "a stray default")
                _require(base == BINARY or not floating, "floats in a decimal base")
            else:
                is_in_range = type(places) is int and 0 <= places <= MOST_DIGITS
                _require(is_in_range and base == DECIMAL, "impossible decimal places")

    def _check_lanes(self, vertices: int) -> None:
        shape = (1 + sum(form.lanes for form in self.formats), vertices)
        _require(self.weight.shape == self.reach.shape == shape, "sums of the wrong shape")
        _require(self.weight[0] == 1, "a vertex that does not count once")
        _require((self.weight > -BINARY) & (self.weight < BINARY), "an oversized digit")
        for measure in self.measures():
            measure.check(vertices, "some vertex", measure.default)

    def _check_order(self, vertices: int) -> None:
        """The searches rely on counts that fall along every edge between two components."""
        component = self.representatives
        counts = self.reach[0]
        _require(component[component] == component, "a component with no representative")
        _require(self.reach == self.reach[:, component], "different sums within a component")
        sizes = np.bincount(component, minlength=vertices)[component]
        _require((sizes <= counts) & (counts <= vertices), "a count out of range")
        tails, heads = self.sources, self.targets
        if self.options.mode == "in":
            tails, heads = heads, tails
        inside = component[tails] == component[heads]
        falls = counts[tails] >= counts[heads] + sizes[tails]
        _require(inside | falls, "counts that contradict an edge")
        _require(not (self.options.acyclic and inside.any()), "a cycle in an acyclic index")


def _require(condition: Any, fault: str) -> None:
    if not np.all(condition):
        raise InputError(f"the stored index has {fault}")
