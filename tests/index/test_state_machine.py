"""Every update and query, in random order, against plain graph search."""

import copy
import pickle
import random
import tempfile
from contextlib import ExitStack
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from internals import (
    EAGER,
    FILLING_SLOWLY,
    IMPATIENT,
    IN_PASSES,
    ON_ROWS,
    RACING,
    SHORT_CUTS,
    engine_of,
    state_of,
    tuned,
)
from oracle import (
    Model,
    assert_agrees,
    assert_rollups_agree,
    checked_extremes,
    printed,
    ranked,
    search,
)

from incremental_reach import CycleError, ReachabilityIndex, UnknownEdgeError, UnknownVertexError

pytestmark = pytest.mark.core

vertices = st.sampled_from([0, 1, 2, 3, 4, "a", "b", "1", b"a", (0, "a")])
edges = st.tuples(vertices, vertices)
decimals = st.sampled_from([2, 12, 30]).flatmap(lambda n: st.decimals(-(10**11), 10**11, places=n))
weights = st.integers(-5, 5) | st.integers(-(2**58), 2**58) | st.floats(-1e12, 1e12) | decimals
quantities = st.sampled_from([0, 1, 2, 3, 3, 10**20, 0.1, Decimal("2.50")])
KINDS = [None, "optional", ("build", 1)]
values = st.none() | st.integers(-3, 3) | st.sampled_from([1.0, -0.0, Decimal(1), Decimal("2.50")])
picks = st.integers(0, 1000)
several = st.lists(picks, max_size=3)
in_transaction = precondition(lambda self: self.transactions)
between_transactions = precondition(lambda self: not self.transactions)
with_a_vertex = precondition(lambda self: self.model.out)
with_an_edge = precondition(lambda self: self.model.edges())


def changed(before, after):
    old = before.values()
    return {vertex for vertex, value in after.values().items() if old.get(vertex) != value}


class IndexMachine(RuleBasedStateMachine):
    """The feed must report `owed`, and may report `touched`. Only transactions part the two."""

    def __init__(self):
        super().__init__()
        self.cleanup = ExitStack()
        self.path = Path(self.cleanup.enter_context(tempfile.TemporaryDirectory()), "index")
        self.index = ReachabilityIndex()
        self.transactions = []
        self.position = self.next_position = None
        self.mirror = None
        self.watches, self.views = [], []
        self.extremes = {}  # for each kind that is kept, each vertex's at the last drain

    def teardown(self):
        while self.transactions:
            self.undo()
        self.index.close()
        self.cleanup.close()

    @initialize(
        start=st.lists(edges, max_size=12),
        start_weights=st.none() | st.dictionaries(vertices, weights, max_size=4),
        default_weight=st.sampled_from([1, 1, 0, -3, 0.1, Decimal("0.10")]),
        mode=st.sampled_from(["out", "in"]),
        acyclic=st.sampled_from([False, False, True]),
        method=st.sampled_from(["auto", "replay", "sweep"]),
        thresholds=st.sampled_from(
            [EAGER, EAGER, IMPATIENT, IN_PASSES, ON_ROWS, FILLING_SLOWLY, RACING, {}]
        ),
    )
    def build(self, start, start_weights, default_weight, mode, acyclic, method, thresholds):
        self.cleanup.enter_context(tuned(**thresholds))
        for twins in ("a", b"a"), (1, "1"):
            if start_weights and start_weights.keys() & twins:  # one alone looks like a mistake
                start_weights = dict.fromkeys(twins, 1) | start_weights
        options = {"weights": start_weights, "default_weight": default_weight, "mode": mode}
        self.acyclic = acyclic
        if acyclic and Model(start).has_cycle():
            with pytest.raises(CycleError):
                ReachabilityIndex(start, acyclic=True, method=method, **options)
            start = []
        self.model = Model(start, **options)
        self.index = ReachabilityIndex(start, acyclic=acyclic, method=method, **options)
        self.start_feed()

    @rule(off=st.sets(st.sampled_from(SHORT_CUTS)))
    def switch_short_cuts(self, off):
        self.cleanup.enter_context(tuned(**{name: name not in off for name in SHORT_CUTS}))

    def start_feed(self):
        self.owed, self.touched, self.mirror = set(self.model.out), set(self.model.out), None

    def update(self, name, *arguments, **options):
        after = self.model.copy()
        expected = getattr(after, name)(*arguments, **options)
        if self.acyclic and after.has_cycle():
            with pytest.raises(CycleError) as refusal:
                getattr(self.index, name)(*arguments, **options)
            cycle = refusal.value.cycle
            assert len(set(cycle)) == len(cycle) > 0
            assert set(zip(cycle, cycle[1:] + cycle[:1], strict=True)) <= after.edges()
            return
        assert getattr(self.index, name)(*arguments, **options) == expected
        self.touched |= changed(self.model, after)
        if not self.transactions:
            self.owed |= changed(self.model, after)
        self.model = after

    def known(self, pick):
        return list(self.model.out)[pick % len(self.model.out)]

    def known_edge(self, pick):
        present = sorted(self.model.edges(), key=repr)
        return present[pick % len(present)]

    def measure(self, pick):
        return list(self.model.weights)[pick % len(self.model.weights)]

    @precondition(lambda self: len(self.transactions) < 3)
    @rule(position=st.none() | vertices)
    def begin(self, position):
        block = self.index.transaction(position)
        block.__enter__()
        self.transactions.append((block, position, self.model, self.next_position, {*self.touched}))

    @in_transaction
    @rule()
    def commit(self):
        block, position, before, *_ = self.transactions.pop()
        block.__exit__(None, None, None)
        self.next_position = self.next_position if position is None else position
        if not self.transactions:
            self.position = self.next_position
            self.owed |= changed(before, self.model)

    @in_transaction
    @rule()
    def undo(self):
        block, _, self.model, self.next_position, touched = self.transactions.pop()
        assert not block.__exit__(LookupError, LookupError(), None)
        self.extremes = {k: v for k, v in self.extremes.items() if k[0] in self.model.attributes}
        if not self.transactions:
            self.touched = touched

    @between_transactions
    @rule(
        batch=st.lists(edges, max_size=8), doomed=st.lists(vertices, max_size=2), keep=st.booleans()
    )
    def transaction_that_reads_nothing(self, batch, doomed, keep):
        self.begin(None)
        for edge in batch:
            self.update("add_edge", *edge)
        for vertex in doomed:
            self.remove_vertex(vertex)
        engine_of(self.index)._check()
        self.commit() if keep else self.undo()

    @in_transaction
    @rule()
    def refuse_inside(self):
        for call in (
            self.index.drain_changes,
            self.index.close,
            lambda: self.index.save(self.path),
        ):
            with pytest.raises(RuntimeError, match="inside a transaction"):
                call()

    @precondition(lambda self: len(self.model.weights) < 3)
    @rule(
        given=st.dictionaries(vertices, weights, max_size=3), default=st.sampled_from([0, 2, 0.5])
    )
    def add_measure(self, given, default):
        given = {vertex: weight for vertex, weight in given.items() if vertex in self.model.out}
        self.update("add_measure", f"measure {len(self.model.weights)}", given, default)

    @precondition(lambda self: len(self.model.attributes) < 2)
    @rule(given=st.dictionaries(vertices, values, max_size=8))
    def add_attribute(self, given):
        given = {vertex: value for vertex, value in given.items() if vertex in self.model.out}
        self.update("add_attribute", f"attribute {len(self.model.attributes)}", given)

    @precondition(lambda self: self.model.attributes and self.model.out)
    @rule(given=st.lists(st.tuples(picks, values), max_size=4), attribute=picks)
    def set_attributes(self, given, attribute):
        for pick, value in given:
            self.update("set_attribute", self.known(pick), self.attribute(attribute), value)

    @precondition(lambda self: self.model.attributes and self.model.out)
    @rule(attribute=picks, which=st.sampled_from(["minimum", "maximum"]))
    def ask_for_extremes(self, attribute, which):
        kind = self.attribute(attribute), which
        self.extremes.setdefault(kind, checked_extremes(self.index, self.model, *kind))

    def attribute(self, pick):
        return list(self.model.attributes)[pick % len(self.model.attributes)]

    @rule(edge=edges)
    def add_edge(self, edge):
        self.update("add_edge", *edge)

    @rule(
        edge=edges,
        pick=st.none() | picks,
        quantity=st.none() | quantities,
        kind=st.sampled_from(KINDS),
    )
    def add_valued_edge(self, edge, pick, quantity, kind):
        edge = self.known_edge(pick) if pick is not None and self.model.edges() else edge
        self.update("add_edge", *edge, quantity=quantity, kind=kind)

    @rule(batch=st.lists(edges, max_size=6), kind=st.sampled_from(KINDS))
    def add_valued_edges(self, batch, kind):
        batch += batch[:1]
        amounts = list(range(len(batch)))
        self.update("add_edges", batch, quantities=amounts, kinds=[kind] * len(batch))

    @with_a_vertex
    @rule(chosen=several, measure=picks)
    def roll_up(self, chosen, measure):
        for index, model in [(self.index, self.model), *self.modelled_views()]:
            for vertex in map(self.known, chosen):
                given = self.model.quantities.values()
                assert_rollups_agree(index, model, vertex, self.measure(measure), given)

    @rule(
        mode=st.sampled_from([None, "out", "in"]),
        kinds=st.none() | st.lists(st.sampled_from(KINDS), max_size=2),
    )
    def make_a_view(self, mode, kinds):
        view = self.index.view(mode, kinds)
        self.views = [*self.views[-1:], (view, (mode, kinds), view.watch(2), {}, set())]

    def modelled_views(self):
        return [(view, self.model.view(*options)) for view, options, *_ in self.views]

    @precondition(lambda self: self.views)
    @rule()
    def read_the_views(self):
        for view, options, watch, mirror, above in self.views:
            model = self.model.view(*options)
            assert_agrees(view, model)
            assert view.top(3) == ranked(model.counts(), 3)
            above ^= set(watch.drain())
            assert above == {vertex for vertex, count in model.counts().items() if count >= 2}
            for name in model.attributes:
                checked_extremes(view, model, name, "maximum")
            if not self.transactions:
                mirror.update(view.drain_changes(removed=True))
                assert {vertex: n for vertex, n in mirror.items() if n} == model.counts()

    @with_a_vertex
    @rule(pick=picks, amount=st.integers(-5, 5) | decimals | st.just(0.1), measure=picks)
    def add_weight(self, pick, amount, measure):
        self.update("add_weight", self.known(pick), amount, self.measure(measure))

    @rule(batch=st.lists(edges, max_size=4))
    def add_edges_one_by_one(self, batch):
        for edge in batch:
            self.update("add_edge", *edge)

    @rule(
        batch=st.lists(edges, max_size=6) | st.lists(edges, min_size=60, max_size=70, unique=True)
    )
    def add_edges(self, batch):
        self.update("add_edges", batch)

    @rule(limit=st.sampled_from([0, 500, 1400, 1 << 20]))
    def limit_cache(self, limit):
        self.index.cache_limit = limit

    @rule(seed=picks, at_counted_end=st.booleans())
    def braid(self, seed, at_counted_end=True):
        """Grow and thin a deep graph, as ten vertices picked at random seldom make one."""
        rng = random.Random(seed)
        for step in range(24):
            low = step // 2 + rng.randrange(2)
            edge = (low + rng.randint(1, 3), low)
            edge = edge[::-1] if (self.index.mode == "out") == at_counted_end else edge
            self.update("add_edge", *edge)
            if rng.random() < 0.3 and self.model.edges():
                self.remove_edge(rng.randrange(1000))
            if rng.random() < 0.2 and not self.transactions:
                self.drain(False)
                self.top(3, 0)
            if rng.random() < 0.3:
                self.drain_watches()
                self.read_the_views()
                self.ranks_and_ranges(seed, (step, step + 3), 0)
            engine_of(self.index)._check()

    @rule(seed=picks)
    def wear_down_a_cycle(self, seed):
        """Make a large cycle with chords and trees around it, and break it again and again."""
        rng = random.Random(seed)
        ring = [(v, (v + 1) % 8) for v in range(8)]
        self.update("add_edges", ring + [tuple(rng.sample(range(12), 2)) for _ in range(7)])
        for _ in range(5):
            if self.model.edges() and rng.random() < 0.8:
                self.remove_edge(rng.randrange(1000))
            else:
                self.remove_vertex(rng.randrange(8))
            if self.model.out:
                self.set_weight(rng.randrange(99), rng.randrange(9), 0)
            assert_agrees(self.index, self.model)
            self.read_the_views()
        self.ask_about_steps(2, seed)

    @with_an_edge
    @rule(pick=picks)
    def flicker(self, pick):
        edge = self.known_edge(pick)
        for _ in range(8):
            self.update("remove_edge", *edge)
            self.update("add_edge", *edge)

    @rule(vertex=vertices, weight=st.none() | weights)
    def add_vertex(self, vertex, weight):
        self.update("add_vertex", vertex, weight)

    @with_an_edge
    @rule(pick=picks)
    def remove_edge(self, pick):
        self.update("remove_edge", *self.known_edge(pick))

    @with_an_edge
    @rule(chosen=several, spoilt=st.booleans())
    def remove_edges(self, chosen, spoilt):
        doomed = list(map(self.known_edge, chosen))
        if spoilt:
            with pytest.raises(UnknownEdgeError):
                self.index.remove_edges([*doomed, ("no", "edge")])
        else:
            self.update("remove_edges", doomed)

    @rule(vertex=vertices)
    def remove_vertex(self, vertex):
        if vertex in self.model.out:
            self.update("remove_vertex", vertex)
        else:
            with pytest.raises(UnknownVertexError):
                self.index.remove_vertex(vertex)

    @with_a_vertex
    @rule(pick=picks, weight=weights, measure=picks)
    def set_weight(self, pick, weight, measure):
        self.update("set_weight", self.known(pick), weight, self.measure(measure))

    @rule(edge=edges)
    def look_for_edge(self, edge):
        assert self.index.has_edge(*edge) == (edge in self.model.edges())
        assert (edge[0] in self.index) == (edge[0] in self.model.out)
        if edge not in self.model.edges():
            with pytest.raises(UnknownEdgeError):
                self.index.remove_edge(*edge)

    @with_a_vertex
    @rule(pick=picks)
    def ask_about_vertex(self, pick):
        index, model, vertex = self.index, self.model, self.known(pick)
        below = search(model.out, vertex)
        assert index.count(vertex) == len(model.counted(vertex))
        for measure in model.weights:
            assert index.total(vertex, measure) == model.totals(measure)[vertex]
            assert index.weight(vertex, measure) == model.weigh([vertex], measure)
        assert index.successors(vertex) == model.out[vertex]
        assert index.predecessors(vertex) == model.into[vertex]
        for other in model.out:
            path = index.path(vertex, other)
            assert (path and len(path) - 1) == model.distance(vertex, other)
            assert not path or (path[0], path[-1]) == (vertex, other)
            assert set(pairwise(path or ())) <= model.edges()
        assert index.descendants(vertex) == below - {vertex}
        assert index.ancestors(vertex) == search(model.into, vertex) - {vertex}
        assert {other for other in model.out if index.reaches(vertex, other)} == below

    @with_a_vertex
    @rule(tail=picks, head=picks)
    def preview(self, tail, head):
        edge = self.known(tail), self.known(head)
        after = self.model.copy()
        after.add_edge(*edge)
        if self.acyclic and after.has_cycle():
            with pytest.raises(CycleError):
                self.index.preview_edge(*edge)
            return
        before = self.model.counts()
        gains = {v: count - before[v] for v, count in after.counts().items() if count > before[v]}
        assert self.index.preview_edge(*edge) == gains

    @with_an_edge
    @rule(pick=picks)
    def preview_removal(self, pick):
        edge, after = self.known_edge(pick), self.model.copy()
        after.remove_edge(*edge)
        counts = after.counts()
        losses = {v: old - counts[v] for v, old in self.model.counts().items() if old > counts[v]}
        assert self.index.preview_removal(*edge) == losses

    @with_a_vertex
    @rule(chosen=several, measure=picks)
    def ask_about_several(self, chosen, measure):
        index, model, measure = self.index, self.model, self.measure(measure)
        roots = list(map(self.known, chosen))
        assert index.count_union(roots) == len(model.union(roots))
        assert index.total_union(iter(roots), measure) == model.weigh(model.union(roots), measure)
        lost = model.exclusive(roots)
        assert index.exclusive_counts(roots) == {v: len(gone) for v, gone in lost.items()}
        totals = {v: model.weigh(gone, measure) for v, gone in lost.items()}
        assert index.exclusive_totals(roots, measure) == totals
        above = {v: [d for d in lost if d != v and v in lost[d]] for v in lost}
        nearest = {v: min(above[v], key=lambda d: len(lost[d]), default=None) for v in lost}
        assert index.immediate_dominators(roots) == nearest

    @rule(steps=st.sampled_from([0, 1, 2, 3, 10**30]), measure=picks)
    def ask_about_steps(self, steps, measure):
        index, model, measure = self.index, self.model, self.measure(measure)
        near = {vertex: set().union(*model.levels(vertex)[: steps + 1]) for vertex in model.out}
        assert [*index.counts_within(steps).items()] == [(v, len(near[v])) for v in model.out]
        totals = {vertex: model.weigh(near[vertex], measure) for vertex in near}
        assert index.totals_within(steps, measure) == totals
        assert index.depths() == {vertex: model.depth(vertex) for vertex in model.out}
        for vertex in model.out:
            assert index.levels(vertex) == model.levels(vertex)
            assert index.levels(vertex, steps) == model.levels(vertex)[: steps + 1]

    @rule()
    def ask_about_graph(self):
        components = {frozenset(self.model.component(vertex)) for vertex in self.model.out}
        assert self.index.strong_component_count == len(components)
        assert self.index.weak_component_count == self.model.weak_component_count()
        assert self.index.closure_size == sum(self.model.counts().values())
        assert self.index.feedback_edge_number == self.model.feedback_edge_number()
        assert self.index.counts_array().tolist() == list(self.model.counts().values())
        assert self.index.totals_array().tolist() == list(self.model.totals().values())

    @rule(k=st.integers(0, 12), measure=picks)
    def top(self, k, measure):
        measure = self.measure(measure)
        assert self.index.top(k) == ranked(self.model.counts(), k)
        assert self.index.top(k, "total", measure) == ranked(self.model.totals(measure), k)

    def ranked_values(self, pick):
        """Return the arguments that name the counts or some totals, and those values."""
        if pick % 2:
            return ("count", None), self.model.counts()
        return ("total", self.measure(pick // 2)), self.model.totals(self.measure(pick // 2))

    @rule(pick=picks, ends=st.tuples(picks, picks), nudge=st.sampled_from([0, 0, 0.5, -1]))
    def ranks_and_ranges(self, pick, ends, nudge):
        by, values = self.ranked_values(pick)
        for vertex, value in values.items():
            assert self.index.rank(vertex, *by) == 1 + sum(v > value for v in values.values())
        nudged = (v + nudge if type(v) is not Decimal else v + int(nudge) for v in values.values())
        choices = [None, *nudged]
        low, high = (choices[end % len(choices)] for end in ends)
        inside = [
            (vertex, value)
            for vertex, value in ranked(values, None)
            if (low is None or low <= value) and (high is None or value <= high)
        ]
        assert self.index.between(low, high, *by) == inside
        assert self.index.count_between(low, high, *by) == len(inside)

    @between_transactions
    @rule(pick=picks, at=picks)
    def start_a_watch(self, pick, at):
        by, values = self.ranked_values(pick)
        threshold = [2, *values.values()][at % (len(values) + 1)]
        self.watches = [
            *self.watches[-2:],
            (self.index.watch(threshold, *by), threshold, by, set()),
        ]
        self.drain_watches()

    @rule()
    def drain_watches(self):
        for watch, threshold, (by, measure), above in self.watches:
            values = self.model.counts() if by == "count" else self.model.totals(measure)
            if isinstance(next(iter(values.values()), 0), Decimal):
                threshold = printed(threshold)
            elif isinstance(next(iter(values.values()), 0), float) and type(threshold) is Decimal:
                threshold = float(threshold)
            now = {vertex for vertex, value in values.items() if value >= threshold}
            assert watch.drain() == {vertex: vertex in now for vertex in now ^ above}
            above ^= now ^ above

    @between_transactions
    @rule(removed=st.booleans())
    def drain(self, removed):
        counts = self.model.counts()
        changes = self.index.drain_changes(removed=removed)
        live = {vertex: count for vertex, count in changes.items() if count}
        assert live.items() <= counts.items()
        for kind, before in self.extremes.items():
            now = self.extremes[kind] = checked_extremes(self.index, self.model, *kind)
            moved = {vertex for vertex in now if now[vertex] != before.get(vertex)}
            self.owed |= moved & set(before)
            self.touched |= moved
        assert self.owed & set(counts) <= set(live) <= self.touched
        self.owed, self.touched = set(), set()
        if self.mirror is not None:
            self.mirror.update(live)
        for vertex in set(changes) - set(live):
            assert removed
            del self.mirror[vertex]
        if removed:
            self.mirror = dict(counts) if self.mirror is None else self.mirror
            assert self.mirror == counts

    @between_transactions
    @rule(how=st.sampled_from(["copy", "pickle", "deepcopy"]))
    def duplicate(self, how):
        self.watches, self.views = [], []
        with self.index as old:
            if how == "pickle":
                self.index = pickle.loads(pickle.dumps(old))
            else:
                self.index = old.copy() if how == "copy" else copy.deepcopy(old)

    @between_transactions
    @rule(durable=st.booleans())
    def save_and_come_back(self, durable):
        self.watches, self.views = [], []
        with self.index as old:
            old.save(self.path)
        if durable:
            self.index = ReachabilityIndex.open(self.path, sync=False)
        else:
            self.index = ReachabilityIndex.load(self.path)
        self.extremes = {}
        self.start_feed()

    @invariant()
    def agrees_with_search(self):
        assert_agrees(self.index, self.model)
        assert all(self.index.component(v) == self.model.component(v) for v in self.model.out)
        assert self.index.position == self.position
        if state_of(self.index).journal is not None:
            stored = ReachabilityIndex.load(self.path)
            assert_agrees(stored, self.transactions[0][2] if self.transactions else self.model)
            assert stored.position == self.position


TestIndexMachine = IndexMachine.TestCase


def test_the_machine_takes_up_turns_outgrows_and_drops_rows():
    machine = IndexMachine()
    try:
        machine.build([], None, 1, "out", False, "auto", ON_ROWS)
        planner = engine_of(machine.index).planner
        has_rows, directions = {}, set()
        for seed, limit in enumerate([1 << 20] * 4 + [1400, 500, 0]):
            machine.limit_cache(limit)
            machine.braid(seed, at_counted_end=seed % 2 == 0)
            machine.agrees_with_search()
            has_rows[limit] = planner.by_rows is not None
            directions.add(planner.row_policy.wants_turned)
            machine.update("remove_edges", list(machine.model.edges())[::2])
        assert directions == {False, True}
        assert has_rows == {1 << 20: True, 1400: True, 500: False, 0: False}
    finally:
        machine.teardown()


def test_the_machine_breaks_cycles_and_counts_batches_from_both_sides():
    machine = IndexMachine()
    try:
        machine.build([], None, 1, "out", False, "auto", IN_PASSES)
        engine, sides, takes_subtrees = engine_of(machine.index), set(), False
        for seed in range(20):
            machine.wear_down_a_cycle(seed)
            machine.update("add_edges", [((seed, 0), (seed, 1)), ((seed, 1), (seed, 2))])
            machine.update("remove_vertex", (seed, 1))
            takes_subtrees |= engine.planner.round._novel.tops.size > 0
            passes = engine.editor.passes
            fresh = [(("new", seed, v), v)[:: -1 if seed % 2 else 1] for v in range(5)]
            machine.transaction_that_reads_nothing(fresh, [], True)
            if engine.editor.passes > passes:
                sides.add(engine.editor.sides.narrow_side().is_above())
            machine.agrees_with_search()
        assert (sides, takes_subtrees) == ({False, True}, True)
        assert engine.editor.breakups > 0
    finally:
        machine.teardown()
