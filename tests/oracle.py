"""The index as plain sets and graph search, and checks of an index against it."""

import copy
import math
from collections import Counter
from decimal import Context, Decimal, Inexact, localcontext
from fractions import Fraction
from itertools import pairwise

import pytest
from internals import assert_sound

from incremental_reach import CycleError


def search(neighbours, start):
    seen = {start}
    stack = [start]
    while stack:
        for vertex in neighbours[stack.pop()]:
            if vertex not in seen:
                seen.add(vertex)
                stack.append(vertex)
    return seen


def printed(number):
    return Decimal(repr(number)) if isinstance(number, float) else number


def type_of(numbers):
    types = set(map(type, numbers))
    return Decimal if Decimal in types else float if float in types else int


def as_type(number_type, exact):
    """Return a fraction as that type gives it. A decimal must need no rounding."""
    if number_type is not Decimal:
        return number_type(exact)
    with localcontext(Context(prec=9999, traps=[Inexact])):
        return Decimal(exact.numerator) / exact.denominator


class Model:
    def __init__(self, edges=(), *, vertices=(), weights=None, default_weight=1, mode="out"):
        self.mode = mode
        self.defaults, self.types, self.weights = {}, {}, {}
        self.attributes = {}
        self.quantities, self.kinds = {}, {}
        self.out = {}
        self.into = {}
        for vertex in vertices:
            self.add_vertex(vertex)
        self.add_edges(edges)
        for vertex in weights or {}:
            self.add_vertex(vertex)
        self.add_measure(None, weights, default_weight)

    def add_vertex(self, vertex, weight=None):
        is_new = vertex not in self.out
        if is_new:
            self.out[vertex], self.into[vertex] = set(), set()
            for measure, default in self.defaults.items():
                self.weights[measure][vertex] = default
        if weight is not None:
            self.set_weight(vertex, weight)
        return is_new

    def add_edge(self, source, target, quantity=None, kind=None):
        self.add_vertex(source)
        self.add_vertex(target)
        is_new = target not in self.out[source]
        self.out[source].add(target)
        self.into[target].add(source)
        if quantity is not None:
            self.quantities[source, target] = quantity
        if kind is not None:
            self.kinds[source, target] = kind
        return is_new

    def add_edges(self, edges, quantities=None, kinds=None):
        new = sum(self.add_edge(*edge) for edge in edges)
        if quantities is not None:
            for edge in edges:
                total = sum(q for one, q in zip(edges, quantities, strict=True) if one == edge)
                self.add_edge(*edge, total, kinds[edges.index(edge)])
        return new

    def remove_edge(self, source, target):
        self.out[source].remove(target)
        self.into[target].remove(source)
        self.quantities.pop((source, target), None)
        self.kinds.pop((source, target), None)

    def remove_edges(self, edges):
        for edge in set(edges):
            self.remove_edge(*edge)

    def remove_vertex(self, vertex):
        for target in list(self.out[vertex]):
            self.remove_edge(vertex, target)
        for source in list(self.into[vertex]):
            self.remove_edge(source, vertex)
        del self.out[vertex], self.into[vertex]
        for weights in self.weights.values():
            del weights[vertex]
        for values in self.attributes.values():
            values.pop(vertex, None)

    def set_weight(self, vertex, weight, measure=None):
        if self.types[measure] is int:
            self.types[measure] = type_of([weight])
        self.weights[measure][vertex] = self.taken(weight, measure)

    def add_weight(self, vertex, amount, measure=None):
        old, amount = self.weights[measure][vertex], self.taken(amount, measure)
        with localcontext(Context(prec=9999)):
            self.set_weight(vertex, old + amount, measure)

    def taken(self, weight, measure):
        if self.types[measure] is float and isinstance(weight, Decimal):
            return float(weight)
        return printed(weight) if self.types[measure] is Decimal else weight

    def add_measure(self, name, weights=None, default=0):
        self.types[name] = type_of([default, *(weights or {}).values()])
        self.defaults[name] = self.taken(default, name)
        self.weights[name] = dict.fromkeys(self.out, self.defaults[name])
        for vertex, weight in (weights or {}).items():
            self.set_weight(vertex, weight, name)

    def add_attribute(self, name, values=None):
        self.attributes[name] = {}
        for vertex, value in (values or {}).items():
            self.set_attribute(vertex, name, value)

    def set_attribute(self, vertex, name, value):
        self.attributes[name].pop(vertex, None)
        if value is not None:
            self.attributes[name][vertex] = value

    def values_in_reach(self, vertex, name):
        values = self.attributes[name]
        return [values[other] for other in self.counted(vertex) if other in values]

    def copy(self):
        return copy.deepcopy(self)

    def edges(self):
        return {(source, target) for source, targets in self.out.items() for target in targets}

    def counted(self, vertex):
        return search(self.out if self.mode == "out" else self.into, vertex)

    def counts(self):
        return {vertex: len(self.counted(vertex)) for vertex in self.out}

    def exact_sum(self, vertices, measure=None):
        weights = map(self.weights[measure].get, vertices)
        return sum(weight if isinstance(weight, int) else Fraction(weight) for weight in weights)

    def weigh(self, vertices, measure=None):
        return as_type(self.types[measure], self.exact_sum(vertices, measure))

    def totals(self, measure=None):
        return {vertex: self.weigh(self.counted(vertex), measure) for vertex in self.out}

    def values(self):
        """Return for each vertex what the feed watches: its count and its nonzero totals."""
        values = {}
        for vertex in self.out:
            counted = self.counted(vertex)
            exact = {measure: self.exact_sum(counted, measure) for measure in self.weights}
            shown = {m: (total, self.weigh(counted, m)) for m, total in exact.items() if total}
            values[vertex] = (len(counted), shown)
        return values

    def view(self, mode, kinds):
        view = self.copy()
        view.mode = mode or self.mode
        for edge in self.edges():
            if kinds is not None and self.kinds.get(edge) not in kinds:
                view.remove_edge(*edge)
        return view

    def paths(self, path):
        """Yield every path that begins so, with its edges. One into a cycle is a RecursionError."""
        if path[-1] in path[:-1]:
            raise RecursionError
        yield path[-1], [edge[:: 1 if self.mode == "out" else -1] for edge in pairwise(path)]
        for vertex in (self.out if self.mode == "out" else self.into)[path[-1]]:
            yield from self.paths([*path, vertex])

    def explode(self, start, number_type):
        """Return exact amounts, with the quantities taken as that type takes them."""
        convert = {int: int, float: float, Decimal: printed}[number_type]
        amounts = Counter()
        for end, edges in self.paths([start]):
            amounts[end] += math.prod(Fraction(convert(self.quantities.get(e, 1))) for e in edges)
        return amounts

    def union(self, vertices):
        return set().union(*map(self.counted, vertices))

    def exclusive(self, roots):
        """Remove each vertex in turn, and search again."""
        reached = self.union(roots)
        lost = {}
        for vertex in reached:
            without = self.copy()
            without.remove_vertex(vertex)
            lost[vertex] = reached - without.union(set(roots) - {vertex})
        return lost

    def distance(self, start, end):
        seen, steps = {start}, 0
        while end not in seen and steps < len(self.out):
            seen, steps = seen.union(*map(self.out.get, seen)), steps + 1
        return steps if end in seen else None

    def levels(self, vertex):
        neighbours = self.out if self.mode == "out" else self.into
        levels = [{vertex}]
        while fresh := set().union(*map(neighbours.get, levels[-1])).difference(*levels):
            levels.append(fresh)
        return levels

    def depth(self, vertex):
        """Grow the set of vertices that have a longer chain of components below them."""
        below = {v: self.counted(v) - self.component(v) for v in self.counted(vertex)}
        deep, depth = set(below), 0
        while vertex in (deep := {v for v in deep if below[v] & deep}):
            depth += 1
        return depth

    def component(self, vertex):
        return search(self.out, vertex) & search(self.into, vertex)

    def has_cycle(self):
        return any(source in search(self.out, target) for source, target in self.edges())

    def weak_component_count(self):
        either = {vertex: self.out[vertex] | self.into[vertex] for vertex in self.out}
        return len({frozenset(search(either, vertex)) for vertex in either})

    def feedback_edge_number(self):
        links = sum(s != t for s, t in self.edges())
        return links - len(self.out) + self.weak_component_count()


def ranked(values, k):
    return sorted(values.items(), key=lambda item: item[1], reverse=True)[:k]


def assert_agrees(index, model):
    assert list(index.counts().items()) == list(model.counts().items())
    assert [None, *index.measures] == list(model.weights)
    for measure, number_type in model.types.items():
        totals = index.totals(measure)
        assert totals == model.totals(measure)
        assert {type(total) for total in totals.values()} <= {number_type}
    assert sorted(index.edges(), key=repr) == sorted(model.edges(), key=repr)
    assert (len(index), index.edge_count) == (len(model.out), len(model.edges()))
    for edge in model.edges():
        assert index.quantity(*edge) == model.quantities.get(edge, 1)
        assert index.kind(*edge) == model.kinds.get(edge)
    assert index.attributes == list(model.attributes)
    for name, values in model.attributes.items():
        assert all(repr(index.attribute(v, name)) == repr(values.get(v)) for v in model.out)
    assert_sound(index)


def checked_extremes(index, model, name, which):
    """Return each vertex's `which`, "minimum" or "maximum", spelled as a value in its reach is."""
    spellings = {}
    for vertex in model.out:
        values, found = model.values_in_reach(vertex, name), getattr(index, which)(vertex, name)
        assert found == (min if which == "minimum" else max)(values, default=None)
        assert found is None or repr(found) in map(repr, values)
        holder = getattr(index, "arg" + which[:3])(vertex, name)
        assert (holder is None) == (found is None)
        if holder is not None:
            assert holder in model.counted(vertex)
            assert model.attributes[name][holder] == found
        spellings[vertex] = repr(found)
    return spellings


def assert_rollups_agree(index, model, vertex, measure, quantities):
    """`quantities` are those of the whole index, whose types count for a view too."""
    of_amounts = type_of(quantities)
    of_rollup = of_amounts if model.types[measure] is int else model.types[measure]
    try:
        amounts = model.explode(vertex, of_amounts)
    except RecursionError:
        for call in (lambda: index.rollup(vertex, measure), lambda: index.explode(vertex)):
            with pytest.raises(CycleError) as refusal:
                call()
            cycle = refusal.value.cycle
            assert set(pairwise([*cycle, cycle[0]])) <= model.edges()
            assert cycle[0] in model.counted(vertex)
        return
    found = index.explode(vertex)
    assert found.keys() == amounts.keys()
    for end, amount in amounts.items():
        _assert_near(found[end], [amount], of_amounts)
    weights = model.weights[measure]
    terms = [n * Fraction(weights[end]) for end, n in model.explode(vertex, of_rollup).items()]
    _assert_near(index.rollup(vertex, measure), terms, of_rollup)


def _assert_near(found, terms, number_type):
    """No quantity may be negative, or floats could be further off."""
    assert type(found) is number_type
    allowed = sum(map(abs, terms)) / 10**12 + Fraction(1e-300) if number_type is float else 0
    assert abs(Fraction(found) - sum(terms)) <= allowed
