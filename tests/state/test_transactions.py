"""What the state machine cannot see: what transactions cost, threads, and calls in calls."""

import asyncio
import copy
import pickle
import random
import threading
import weakref
from contextlib import suppress

import pytest
from graphs import DIAMOND, DIAMOND_COUNTS, diamonds, history, shuffled
from internals import engine_of
from oracle import Model, assert_agrees

from incremental_reach import CycleError, ReachabilityIndex

pytestmark = pytest.mark.core


def test_undoing_costs_what_the_updates_cost():
    edges = [*diamonds(2000), *DIAMOND]
    index = ReachabilityIndex(edges)
    before = index.drain_changes()
    with suppress(LookupError), index.transaction(5):
        index.remove_vertex("b")
        index.add_edges([("d", "a"), ("b", "c")])
        index.set_weight("c", 0.5)
        raise LookupError
    assert (list(index.counts().items()), index.drain_changes()) == (list(before.items()), {})
    assert (index.position, repr(index.total("a"))) == (None, "4")
    assert (engine_of(index).rebuilds, engine_of(index).condensation.work < 500) == (1, True)


@pytest.mark.parametrize("acyclic", [False, True])
@pytest.mark.parametrize("keep", [False, True])
def test_a_large_transaction_that_reads_no_count_takes_one_sweep(keep, acyclic):
    edges = sorted(set(history(random.Random(0), 2000)))
    late = shuffled(edges, 0)[:500]
    early = sorted(set(edges) - set(late))
    index = ReachabilityIndex(early, vertices=range(2000), acyclic=acyclic)
    before = index.drain_changes()
    with suppress(LookupError), index.transaction():
        for edge in late:
            index.add_edge(*edge)
        assert not engine_of(index).lag.is_none()
        if not keep:
            raise LookupError
    after = ReachabilityIndex(edges if keep else early, vertices=range(2000)).counts()
    assert (index.counts(), engine_of(index).rebuilds) == (after, 2)
    assert index.drain_changes() == {v: n for v, n in after.items() if n != before[v]}


def test_a_cycle_is_refused_at_once_while_the_counts_are_left_for_later():
    index = ReachabilityIndex(acyclic=True)
    with index.transaction():
        index.add_measure("fee")
        index.add_edge("a", "b")
        assert not engine_of(index).lag.is_none()
        with pytest.raises(CycleError, match="'b' -> 'a' -> 'b'"):
            index.add_edge("b", "a")
        index.add_edge("b", "c")
    assert index.counts() == {"a": 3, "b": 2, "c": 1}


@pytest.mark.parametrize("in_a_call", [False, True])
def test_other_threads_wait(in_a_call):
    def start_reader(*_):
        if not reader.ident:
            reader.start()
            reader.join(0.05)

    seen = []
    index = ReachabilityIndex(DIAMOND)
    reader = threading.Thread(target=lambda: seen.append(index.count("a")))
    if in_a_call:
        index.add_edges([("d", v) for v in range(5000)], progress=start_reader)
    else:
        with index.transaction():
            index.remove_vertex("d")
            start_reader()
            index.add_edges([("b", v) for v in range(5001)])
    reader.join()
    assert seen == [5004]


def test_transactions_that_overlap_are_both_undone():
    index = ReachabilityIndex(DIAMOND)
    blocks = [index.transaction(), index.transaction()]
    for vertex, block in enumerate(blocks):
        block.__enter__()
        index.add_vertex(vertex)
    for block in blocks:
        with pytest.raises(RuntimeError, match="order"):
            block.__exit__(None, None, None)
    assert_agrees(index, Model(DIAMOND))


def test_a_transaction_decorates_a_function():
    index = ReachabilityIndex()

    @index.transaction()
    def link(source, target):
        index.add_vertex(source)
        index.add_edge(source, target)

    link("a", "b")
    with pytest.raises(ValueError, match="missing"):
        link("c", None)
    assert index.counts() == {"a": 2, "b": 1}


def test_only_the_tasks_that_start_inside_a_transaction_may_join_it():
    async def link(*edge):
        index.add_edge(*edge)

    async def begin():
        index.transaction().__enter__()

    async def main():
        outsiders = [asyncio.create_task(work) for work in (link("x", "y"), begin())]
        with index.transaction():
            await asyncio.create_task(link("a", "b"))
        for outsider in outsiders:
            with pytest.raises(RuntimeError, match=r"another task.*asyncio\.Lock"):
                await outsider
        await link("b", "c")

    index = ReachabilityIndex()
    asyncio.run(main())
    assert index.counts() == {"a": 3, "b": 2, "c": 1}


CALLS = {
    "add_edge": lambda index, v: index.add_edge("a", v),
    "remove_vertex": lambda index, v: index.remove_vertex(v),
    "descendants": lambda index, v: index.descendants(v),
    "exclusive_counts": lambda index, v: index.exclusive_counts([v]),
    "drain_changes": lambda index, _: index.drain_changes(),
    "counts": lambda index, _: index.counts(),
}


@pytest.mark.parametrize("inner", [*CALLS, "close", "transaction"])
@pytest.mark.parametrize("outer", CALLS)
def test_a_call_from_inside_a_labels_hash_is_refused(outer, inner):
    class Label:
        def __hash__(self):
            for call in armed:
                with pytest.raises(RuntimeError, match="inside"):
                    call(index, "b")
                refused.append(call)
            return 1

    armed, refused, label = [], [], Label()
    index = ReachabilityIndex([*DIAMOND, ("d", label)])
    others = {
        "close": lambda i, _: i.close(),
        "transaction": lambda i, _: i.transaction().__enter__(),
    }
    armed.append({**CALLS, **others}[inner])
    CALLS[outer](index, label)
    armed.clear()
    assert refused
    assert_agrees(index, Model(index.edges(), vertices=index))


def test_a_removal_succeeds_even_if_shrinking_fails(monkeypatch):
    def fail(_):
        tries.append(1)
        raise SystemError

    tries = []
    monkeypatch.setattr("incremental_reach.state.access.guard.clone", fail)
    index = ReachabilityIndex([*DIAMOND, *(("hub", leaf) for leaf in range(3000))])
    for vertex in ["hub", *range(3000)]:
        index.remove_vertex(vertex)
    assert (index.counts(), len(tries) > 0) == (DIAMOND_COUNTS, True)


def test_a_removed_label_is_let_go():
    label = type("Label", (), {})()
    index = ReachabilityIndex()
    index.add_edge(label, "a")
    index.remove_vertex(label)
    label = weakref.ref(label)
    assert label() is None


class Named(ReachabilityIndex):
    __slots__ = ("__slot", "unset")

    def __init__(self, name):
        super().__init__(DIAMOND)
        self.name = [name]
        self.__slot = name

    def slot(self):
        return self.__slot


@pytest.mark.parametrize(
    "duplicate", [Named.copy, copy.copy, copy.deepcopy, lambda i: pickle.loads(pickle.dumps(i))]
)
def test_a_subclass_keeps_its_attributes(duplicate):
    index = Named("x")
    twin = duplicate(index)
    twin.remove_vertex("b")
    assert (type(twin), twin.name, twin.slot(), index.count("a")) == (Named, ["x"], "x", 4)


@pytest.mark.parametrize("weight", [5, 2**40, 0.5])
def test_an_undone_weight_leaves_no_weights_in_use(weight):
    index = ReachabilityIndex([("a", "b")])
    with suppress(LookupError), index.transaction():
        index.set_weight("a", weight)
        assert index.has_weights
        raise LookupError
    assert (index.has_weights, index.copy().has_weights) == (False, False)
    assert repr(index.totals()) == "{'a': 2, 'b': 1}"
