"""Live views in the other direction, or over some kinds of edge."""

import gc
import pickle
import random
import subprocess
import sys

import pytest
from graphs import DIAMOND, SHAPES
from internals import EAGER, IMPATIENT, ON_ROWS, state_of, tuned
from oracle import Model, assert_agrees
from updating import random_update, undone

from incremental_reach import COMPILED, InputError, ReachabilityIndex

pytestmark = pytest.mark.core


@pytest.mark.parametrize("thresholds", [EAGER, IMPATIENT, ON_ROWS], ids=["eager", "sweeps", "rows"])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_view_and_its_feed_follow_updates_however_seldom_they_are_read(shape, thresholds):
    rng = random.Random(shape.__name__)
    upcoming = shape(rng, 60 if COMPILED else 20)
    index, model = ReachabilityIndex(), Model()
    view = index.view("in", [None])
    mirror = view.drain_changes(removed=True)
    with tuned(**thresholds):
        while upcoming:
            name, *arguments = update = random_update(rng, index, upcoming)
            undone(index, update)
            options = {"kind": "x"} if name == "add_edge" and rng.random() < 0.2 else {}
            for one in (index, model):
                getattr(one, name)(*arguments, **options)
            if rng.random() < (0.5 if len(upcoming) < 40 else 0.01):
                assert_agrees(view, model.view("in", [None]))
                mirror.update(view.drain_changes(removed=True))
                assert {v: n for v, n in mirror.items() if n} == view.counts()


def test_a_view_follows_another_process_and_an_index_that_moves_to_smaller_arrays():
    with ReachabilityIndex.open("file", shared=True) as index:
        index.add_edges([*DIAMOND, *((0, v) for v in range(1, 6000))])
        view = index.view("in")
        watch, mirror, first = view.watch(5), view.drain_changes(removed=True), state_of(index)
        with index.transaction():
            for vertex in range(6000):
                index.remove_vertex(vertex)
        code = "import incremental_reach as r; i = r.ReachabilityIndex.open('file', shared=True)"
        code += "; i.add_edge('e', 'b', quantity=4); i.close()"
        subprocess.run([sys.executable, "-W", "ignore", "-c", code], check=True)
        assert (view.rollup("b"), watch.drain()) == (6, {"d": True})
        assert state_of(index) is not first
        mirror.update(view.drain_changes(removed=True))
        assert {v: n for v, n in mirror.items() if n} == {"a": 1, "b": 3, "c": 2, "d": 5, "e": 1}
        view.close()
        index.add_edge("f", "e")


def test_a_view_is_read_only_and_its_copy_is_an_index():
    index = ReachabilityIndex(DIAMOND, quantities=[2, 3, 4, 5], kinds=["x", "y", "x", None])
    view = index.view("in", ["x", "y"]).view(kinds=["x", None])
    for call in (
        lambda: view.add_edge("a", "e"),
        lambda: view.set_weight("a", 2),
        lambda: view.remove_vertex("a"),
        lambda: view.save("file"),
        view.transaction,
    ):
        with pytest.raises(InputError, match="a view is read-only"):
            call()
    with pytest.raises(InputError, match="must be a collection"):
        index.view(kinds="x")
    with index.transaction(), pytest.raises(RuntimeError, match="inside a transaction"):
        view.drain_changes()
    for twin in (view.copy(), pickle.loads(pickle.dumps(view))):
        assert twin.add_edge("a", "c")
        assert (twin.explode("d"), twin.quantity("a", "c")) == ({"d": 1, "b": 4, "a": 8}, 1)


def test_edits_are_noted_only_while_somebody_reads_the_notes():
    index = ReachabilityIndex(DIAMOND)
    view = index.view()
    index.add_edge("d", "e")
    assert state_of(index).notes().pairs.size == 4
    del view
    gc.collect()
    index.add_edge("e", "f")
    assert state_of(index).notes().pairs.size == 0
