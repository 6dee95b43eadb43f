"""The least and the greatest value in reach."""

import enum
import itertools
import pickle
import random
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from graphs import DIAMOND, SHAPES
from internals import EAGER, IN_PASSES, state_of, tuned
from oracle import Model, assert_agrees, checked_extremes
from tracing import at_line

from incremental_reach import (
    COMPILED,
    InputError,
    ReachabilityIndex,
    StoreError,
    UnknownVertexError,
)

pytestmark = pytest.mark.core

WHICH = ("minimum", "maximum")
BERLIN = ZoneInfo("Europe/Berlin")
NOON = datetime(2024, 5, 1, 12)
# Each rises. The aware times are in the hour in which Berlin's clocks were set back.
KINDS = {
    "numbers": [-np.inf, -(10**5000), -0.0, True, Decimal("1.50"), 2.0, 2**70],
    "text": ["", "Z", "a", "\ud800"],
    "dates": [date.min, date(2024, 2, 29)],
    "naive": [NOON, NOON + timedelta(microseconds=1)],
    "aware": [
        datetime(2024, 10, 27, 2, 45, tzinfo=BERLIN),
        datetime(2024, 10, 27, 0, 50, tzinfo=UTC),
        datetime(2024, 10, 27, 2, 15, tzinfo=BERLIN, fold=1),
    ],
}


def priced(**prices):
    index = ReachabilityIndex(DIAMOND)
    index.add_attribute("price", prices)
    return index


def hubs(rng, n):
    """Three vertices with many children, which now and then point back."""
    return [(rng.randrange(3), v) for v in range(1, n) for _ in range(3)] + [(9, 1), (1, 1)]


def random_update(rng, model, edges):
    kind, vertex = rng.random(), rng.choice(list(model.out))
    if kind < 0.3:
        value = rng.choice([None, rng.randrange(6), float(rng.randrange(6)), rng.random() * 6])
        return "set_attribute", vertex, "x", value
    if kind < 0.35:
        return "remove_vertex", vertex
    edge = rng.choice(edges)[:: -1 if kind < 0.38 else 1]
    return "remove_edge" if edge in model.edges() else "add_edge", *edge


@pytest.mark.parametrize("thresholds", [{}, EAGER, IN_PASSES], ids=["plain", "eager", "passes"])
@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("shape", [*SHAPES, hubs])
def test_random_updates_and_the_feed_agree_with_search(shape, mode, thresholds):
    rng = random.Random(f"{shape.__name__} {mode} {thresholds}")
    edges = shape(rng, 110 if shape is hubs else 30)
    index, model = ReachabilityIndex(edges, mode=mode), Model(edges, mode=mode)
    values = {vertex: rng.randrange(6) for vertex in model.out if rng.random() < 0.4}
    index.add_attribute("x", values)
    model.add_attribute("x", values)

    def extremes(model):
        return [checked_extremes(index, model, "x", which) for which in WHICH]

    before = extremes(model)
    index.drain_changes()
    with tuned(**thresholds):
        for _ in range(60 if COMPILED else 10):
            after, is_kept, recounted = model.copy(), rng.random() < 0.8, set()
            with suppress(LookupError), index.transaction():
                for _ in range(rng.choice([1, 1, 3, 12])):
                    old = after.counts()
                    name, *arguments = random_update(rng, after, edges)
                    assert getattr(index, name)(*arguments) == getattr(after, name)(*arguments)
                    recounted |= {v for v, count in after.counts().items() if count != old.get(v)}
                    if rng.random() < 0.2:
                        extremes(after)
                if not is_kept:
                    raise LookupError
            model = after if is_kept else model
            reported = set(index.drain_changes())
            now = extremes(model)
            moved = {v for v in model.out if any(now[i][v] != before[i].get(v) for i in (0, 1))}
            assert moved <= reported <= moved | (recounted if is_kept else set())
            before = now
    assert_agrees(index, model)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("way", ["memory", "copy", "pickle", "snapshot", "journal", "sharer"])
def test_values_come_back_as_they_were_given(kind, way):
    values = KINDS[kind]
    chain = [(v, v + 1) for v in range(len(values))]
    with ReachabilityIndex.open("file", shared=True) as index:
        sharer = ReachabilityIndex.open("file", shared=True)
        index.add_edges(chain)
        index.add_attribute("x", {0: values[0]})
        for vertex, value in enumerate(values[1:], 1):
            index.set_attribute(vertex, "x", value)
        index.save("saved")
        back = {
            "memory": lambda: index,
            "copy": index.copy,
            "pickle": lambda: pickle.loads(pickle.dumps(index)),
            "snapshot": lambda: ReachabilityIndex.load("saved"),
            "journal": lambda: ReachabilityIndex.load("file"),
            "sharer": lambda: sharer,
        }[way]()
        for vertex, value in enumerate(values):
            for found in (back.minimum(vertex, "x"), back.attribute(vertex, "x")):
                assert (type(found), found) == (type(value), value)
                assert isinstance(value, int) or repr(found) == repr(value)
        assert (back.maximum(0, "x"), back.maximum(len(values), "x")) == (values[-1], None)
        sharer.close()


def test_an_equal_value_of_another_type_is_not_returned_once_it_has_gone():
    index = priced(b=1, c=1.0)
    for gone, left in (("b", 1.0), ("c", 1)):
        twin = index.copy()
        twin.minimum("a", "price")
        twin.remove_vertex(gone)
        assert repr(twin.minimum("a", "price")) == repr(left)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (float("nan"), "give None for no value"),
        (Decimal("sNaN"), "give None for no value"),
        (np.float32("nan"), "give None for no value"),
        ("cheap", "'cheap' of 'c' cannot be compared .* 'price', which are numbers"),
        (NOON, "cannot be compared"),
        (1j, "must be a number, text, a date or a datetime"),
        ([1], "must be a number"),
    ],
)
def test_a_bad_value_is_named_and_changes_nothing(value, cause):
    index = priced(b=5, c=7)
    with pytest.raises(InputError, match=cause):
        index.set_attribute("c", "price", value)
    with pytest.raises(InputError, match=cause.replace("price", "cost")):
        index.add_attribute("cost", {"b": 1, "c": value})
    assert (index.attributes, index.maximum("a", "price")) == (["price"], 7)


def test_no_two_kinds_mix_but_an_attribute_may_change_its_kind():
    for one, other in itertools.permutations(KINDS.values(), 2):
        index = priced(d=one[0])
        assert index.minimum("a", "price") == one[0]
        with pytest.raises(TypeError, match="cannot be compared"):
            index.set_attribute("b", "price", other[0])
        with suppress(LookupError), index.transaction():
            index.set_attribute("d", "price", other[0])
            assert index.minimum("a", "price") == other[0]
            raise LookupError
        index.set_attribute("b", "price", one[-1])
        assert (index.minimum("a", "price"), index.maximum("a", "price")) == (one[0], one[-1])


def test_unknown_names_and_vertices_are_refused():
    index = priced(b=5)
    calls = (index.minimum, index.maximum, index.attribute, lambda *a: index.set_attribute(*a, 1))
    for call in calls:
        with pytest.raises(KeyError, match=r"unknown attribute 'cost': the index has \['price'\]"):
            call("a", "cost")
        with pytest.raises(UnknownVertexError):
            call("nobody", "price")
    for name, values, cause in [
        ("price", None, "already has"),
        (5, None, "must be text"),
        ("cost", [1], "must map vertices"),
        ("cost", {"nobody": 1}, "unknown vertex"),
    ]:
        with pytest.raises((InputError, UnknownVertexError), match=cause):
            index.add_attribute(name, values)
    assert index.attributes == ["price"]


def test_numpy_values_become_pythons_and_a_subclass_stays_out_of_files():
    severe = enum.IntEnum("Severity", "low high").high
    index = priced(b=np.int8(1), c=np.float32(0.5), d=severe)
    assert [type(index.attribute(v, "price")) for v in "bc"] == [int, float]
    assert index.maximum("a", "price") is severe
    with pytest.raises(StoreError, match="type Severity"):
        index.save("file")
    priced(b=1).save("file")
    with ReachabilityIndex.open("file") as stored:
        with pytest.raises(StoreError, match="type Severity"):
            stored.set_attribute("b", "price", severe)
        assert stored.maximum("a", "price") == 1


@pytest.mark.parametrize("way", ["copy", "pickle", "smaller arrays"])
def test_the_feed_goes_on_reporting_extremes_in_a_copy(way):
    index = priced(b=5, c=7)
    index.add_edges((0, v) for v in range(1, 6000))
    index.minimum("a", "price")
    index.drain_changes()
    index.set_attribute("c", "price", 6)
    if way == "smaller arrays":
        for vertex in range(6000):
            index.remove_vertex(vertex)
    else:
        index = index.copy() if way == "copy" else pickle.loads(pickle.dumps(index))
    assert index.drain_changes() == {"c": 2}
    index.set_attribute("d", "price", 5)
    assert index.drain_changes() == {"c": 2, "d": 1}


def test_a_sharer_that_reads_the_file_again_reports_the_extremes_that_differ():
    priced(b=5, c=7).save("file")
    with ReachabilityIndex.open("file", shared=True) as idle:
        assert idle.maximum("a", "price") == 7
        idle.drain_changes()
        state = state_of(idle)
        with ReachabilityIndex.open("file", shared=True) as busy:
            busy.set_attribute("c", "price", 6)
            for _ in range(3):  # each folds the file
                with busy.transaction():
                    for _ in range(1200):
                        busy.set_attribute("c", "price", 6)
        assert idle.drain_changes() == {"a": 4, "c": 2}
        assert state_of(idle) is not state


def test_updates_that_no_read_follows_keep_few_notes():
    index = priced(b=5, d=7)
    index.maximum("a", "price")
    for _ in range(1000):
        index.remove_edge("b", "d")
        index.add_edge("b", "d")
    index.remove_edge("b", "d")
    assert state_of(index).notes().pairs.size < 200
    assert index.maximum("b", "price") == 5


class Counted(int):
    comparisons = 0

    def __lt__(self, other):
        Counted.comparisons += 1
        return int(self) < int(other)

    def __eq__(self, other):
        Counted.comparisons += 1
        return int(self) == int(other)

    __hash__ = int.__hash__


@pytest.mark.parametrize("back", [[], [("x", "hub")]], ids=["alone", "on a cycle"])
def test_a_hub_that_loses_its_least_child_compares_few_values(back):
    index = ReachabilityIndex([*(("hub", v) for v in range(5000)), ("hub", "x"), *back])
    index.add_attribute("x", {v: Counted(v) for v in range(5000)})
    index.minimum("hub", "x")
    Counted.comparisons = 0
    for least in range(100):
        index.remove_vertex(least)
        assert index.minimum("hub", "x") == least + 1
    assert 0 < Counted.comparisons < 10_000


def test_a_large_cycle_with_tied_flags_compares_few_values():
    index = ReachabilityIndex(edge for v in range(1, 3000) for edge in ((0, v), (v, 0)))
    index.add_attribute("flag", {v: Counted(1) for v in range(3000)})
    index.maximum(0, "flag")
    Counted.comparisons = 0
    for _ in range(50):
        index.set_attribute(holder := index.argmax(0, "flag"), "flag", Counted(0))
        index.remove_edge(0, holder)
        assert index.maximum(holder, "flag") == 1
    assert 0 < Counted.comparisons < 20_000


def test_a_swap_that_changes_no_maximum_visits_no_ancestor():
    index = ReachabilityIndex([*((v, "app") for v in range(500)), ("app", "old"), ("old", "tls")])
    index.add_attribute("severity", {"tls": 9})
    index.maximum(0, "severity")
    index.drain_changes()
    index.add_edges([("app", "new"), ("new", "tls")])
    index.remove_vertex("old")
    assert index.maximum(0, "severity") == 9
    [extremes] = state_of(index).extremes.values()
    assert len(extremes.replaced) == 2


@pytest.mark.parametrize(
    "update",
    [
        ("add_attribute", "y", {"a": 1}),
        ("set_attribute", "d", "price", None),
        ("set_attribute", "d", "price", 99),
        ("remove_vertex", "d"),
        ("add_edge", "d", "b"),
    ],
    ids=lambda update: update[0],
)
def test_ctrl_c_at_every_line_of_an_update_and_the_next_read(update):
    def ctrl_c():
        raise KeyboardInterrupt

    def update_and_read():
        getattr(index, update[0])(*update[1:])
        index.maximum("a", "price")

    before = Model(DIAMOND)
    before.add_attribute("price", {"b": 8, "c": 6, "d": 7})
    after = before.copy()
    getattr(after, update[0])(*update[1:])
    for point in itertools.count():
        index = priced(**before.attributes["price"])
        old = checked_extremes(index, before, "price", "maximum")
        index.drain_changes()
        with suppress(KeyboardInterrupt):
            if not at_line(point, ctrl_c, update_and_read):
                break
        seen = index.counts(), index.attributes, "d" in index and index.attribute("d", "price")
        model = before if seen == (before.counts(), ["price"], 7) else after
        assert_agrees(index, model)
        now = checked_extremes(index, model, "price", "maximum")
        assert {v for v in now if now[v] != old[v]} <= set(index.drain_changes())
    assert point > (0 if COMPILED else 50)
