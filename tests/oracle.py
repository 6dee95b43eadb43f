"""The index as plain sets and graph search, and checks of an index against it."""

import copy
from fractions import Fraction

from internals import assert_sound


def search(neighbours, start):
    seen = {start}
    stack = [start]
    while stack:
        for vertex in neighbours[stack.pop()]:
            if vertex not in seen:
                seen.add(vertex)
                stack.append(vertex)
    return seen


class Model:
    def __init__(self, edges=(), *, vertices=(), weights=None, default_weight=1, mode="out"):
        self.mode = mode
        self.defaults = {None: default_weight}
        self.floating = {None: isinstance(default_weight, float)}
        self.weights = {None: {}}
        self.attributes = {}
        self.out = {}
        self.into = {}
        for vertex in vertices:
            self.add_vertex(vertex)
        self.add_edges(edges)
        for vertex, weight in (weights or {}).items():
            self.add_vertex(vertex, weight)

    def add_vertex(self, vertex, weight=None):
        is_new = vertex not in self.out
        if is_new:
            self.out[vertex], self.into[vertex] = set(), set()
            for measure, default in self.defaults.items():
                self.weights[measure][vertex] = default
        if weight is not None:
            self.set_weight(vertex, weight)
        return is_new

    def add_edge(self, source, target):
        self.add_vertex(source)
        self.add_vertex(target)
        is_new = target not in self.out[source]
        self.out[source].add(target)
        self.into[target].add(source)
        return is_new

    def add_edges(self, edges):
        return sum(self.add_edge(*edge) for edge in edges)

    def remove_edge(self, source, target):
        self.out[source].remove(target)
        self.into[target].remove(source)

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
        self.weights[measure][vertex] = weight
        self.floating[measure] |= isinstance(weight, float)

    def add_measure(self, name, weights=None, default=0):
        self.defaults[name] = default
        self.floating[name] = isinstance(default, float)
        self.weights[name] = dict.fromkeys(self.out, default)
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
        return (float if self.floating[measure] else int)(self.exact_sum(vertices, measure))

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
    return sorted(values.items(), key=lambda item: -item[1])[:k]


def assert_agrees(index, model):
    assert list(index.counts().items()) == list(model.counts().items())
    assert [None, *index.measures] == list(model.weights)
    for measure, floating in model.floating.items():
        totals = index.totals(measure)
        assert totals == model.totals(measure)
        assert {type(total) for total in totals.values()} <= {float if floating else int}
    assert sorted(index.edges(), key=repr) == sorted(model.edges(), key=repr)
    assert (len(index), index.edge_count) == (len(model.out), len(model.edges()))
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
        spellings[vertex] = repr(found)
    return spellings
