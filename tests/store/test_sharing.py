"""Several indexes on one shared file. Each behaves as it would in a process of its own."""

import os
import random
import shutil
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
from graphs import DIAMOND, DIAMOND_COUNTS, shuffled, tangle
from internals import engine_of
from oracle import Model, assert_agrees, ranked
from updating import random_update

from incremental_reach import InputError, ReachabilityIndex, StoreError
from incremental_reach.store import database

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs shared locks")


@pytest.fixture
def share():
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(
            ReachabilityIndex.open("index", shared=True, sync=False, **options)
        )


@pytest.fixture
def _frequent_folds(monkeypatch):
    monkeypatch.setattr("incremental_reach.store.journal._SHORT_JOURNAL", 4)
    monkeypatch.setattr(database, "_COMMITS_TO_A_SECTION", 3)


@pytest.mark.usefixtures("_frequent_folds")
def test_one_that_keeps_up_never_reloads(share):
    rng, model = random.Random(0), Model()
    sharers = [share(), share()]
    engines = list(map(engine_of, sharers))
    upcoming = shuffled(tangle(rng, 60), 0)
    while upcoming:
        index = rng.choice(sharers)
        name, *arguments = random_update(rng, index, upcoming)
        assert getattr(index, name)(*arguments) == getattr(model, name)(*arguments)
        for index in sharers:
            assert_agrees(index, model)
            assert index.top(3) == ranked(model.counts(), 3)
    assert list(map(engine_of, sharers)) == engines
    assert any(
        name.startswith("folded") for name in database.read(Path("index").resolve()).sections
    )


@pytest.mark.usefixtures("_frequent_folds")
def test_one_that_has_slept_reports_exactly_what_differs(share):
    writer, sleeper = share(), share()
    writer.add_edges([*DIAMOND, ("gone", "d"), ("heavy", "light"), ("back", "d")])
    sleeper.cache_limit = 5
    sleeper.drain_changes(removed=True)
    watch = sleeper.watch(3)
    assert watch.drain() == {"a": True}
    before = engine_of(sleeper)
    with writer.transaction(position=9):
        writer.remove_vertex("gone")
        writer.remove_vertex("back")
        writer.set_weight("heavy", 3)
    for step in range(100):
        writer.add_edge("b", step)
        writer.remove_vertex(step)
    writer.add_edges([("c", "new"), ("back", "d")])
    changes = {"gone": 0, "heavy": 2, "a": 5, "c": 3, "new": 1}
    assert sleeper.drain_changes(removed=True) == changes
    assert (engine_of(sleeper) is before, sleeper.position, sleeper.cache_limit) == (False, 9, 5)
    assert watch.drain() == {"c": True}
    sleeper.remove_vertex("back")
    assert sleeper.drain_changes(removed=True) == {"back": 0}
    assert "back" not in writer


def test_a_transaction_holds_up_writers_but_no_reader(share):
    index, impatient, patient = share(), share(timeout=0.05), share()
    index.add_edges(DIAMOND)
    waiter = threading.Thread(target=patient.add_edge, args=("e", "f"))
    with index.transaction():
        index.add_edge("d", "e")
        with pytest.raises(StoreError, match=r"locked for 0\.05 s"):
            impatient.add_edge("x", "y")
        waiter.start()
        waiter.join(0.05)
        assert patient.counts() == share().counts() == DIAMOND_COUNTS
    waiter.join()
    assert impatient.count("a") == 6


def test_a_writer_catches_up_while_it_waits_and_that_is_no_part_of_its_timeout(share, monkeypatch):
    index, waiter = share(), share(timeout=0.01)
    index.add_edges(DIAMOND)
    rows_after = database.rows_after

    def slowly(*arguments):
        monkeypatch.undo()
        time.sleep(0.05)
        transaction.close()
        return rows_after(*arguments)

    with ExitStack() as transaction:
        transaction.enter_context(index.transaction())
        monkeypatch.setattr(database, "rows_after", slowly)
        waiter.add_edge("d", "e")
    assert index.count("a") == 5


def test_a_failure_gives_the_lock_back_at_once(share):
    index, other = share(acyclic=True), share(timeout=0)
    with suppress(LookupError), index.transaction():
        index.add_edge("x", "y")
        raise LookupError
    other.add_edge("a", "b")
    with pytest.raises(ValueError, match="cycle"):
        index.add_edge("b", "a")
    other.add_edge("b", "c")
    assert index.counts() == {"a": 3, "b": 2, "c": 1}


def test_shared_and_plain_exclude_each_other(share):
    with ReachabilityIndex.open("index"), pytest.raises(StoreError, match="without shared=True"):
        share()
    first, second = share(), share()
    first.close()
    for plain in (ReachabilityIndex.open, ReachabilityIndex().save):
        with pytest.raises(StoreError, match="already open"):
            plain("index")
    with pytest.raises(StoreError, match="closed"):
        first.add_edge("a", "b")
    second.add_edges(DIAMOND)
    second.close()
    assert os.listdir() == ["index"]
    with ReachabilityIndex.open("index") as index:
        assert index.counts() == DIAMOND_COUNTS


def test_a_writer_that_has_lost_the_turn_file_is_refused(share):
    index = share()
    os.unlink("index-turn")
    share().add_edge("a", "b")
    with pytest.raises(StoreError, match="deleted"):
        index.add_edge("c", "d")


@pytest.mark.parametrize("name", ["format-1", "format-2"])
def test_a_released_file_can_be_shared(share, name):
    shutil.copy(Path(__file__).parents[1] / f"fixtures/{name}.reach", "index")
    one, other = share(), share()
    one.add_edge("new", "a")
    other.add_edge("newer", "new")
    assert one.totals() == other.totals() == ReachabilityIndex.load("index").totals()
    assert one.count("new") == 2


@pytest.mark.parametrize("option", [{"timeout": -1}, {"timeout": "1"}, {"shared": 1}])
def test_bad_options(option):
    with pytest.raises(InputError, match=next(iter(option))):
        ReachabilityIndex.open("index", **option)


def test_the_stream_command_shares_its_state(run, share):
    index = share()
    run("stream edges.csv --state index --shared")
    assert index.count("a") == 4
