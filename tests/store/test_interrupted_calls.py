"""After an interrupt of a call around the updates, anybody can use the file at once."""

import gc
import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from tracing import at_line, lines_of

from incremental_reach import COMPILED, InputError, ReachabilityIndex

pytestmark = [
    pytest.mark.core,
    pytest.mark.thorough,
    pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork"),
    # An interrupt between opening a file and noting that leaves it unlocked, to the collector.
    pytest.mark.filterwarnings("ignore::ResourceWarning"),
]

PATH = "folder/index"
ANOTHER_PROCESS = f"""
import sys
from incremental_reach import ReachabilityIndex
for _ in sys.stdin:
    with ReachabilityIndex.open({PATH!r}, sync=False) as index:
        index.add_edge("other", 0)
    index.copy().save({PATH!r})
    print(flush=True)
"""


def opened(shared):
    return ReachabilityIndex.open(PATH, shared=shared, sync=False, timeout=5)


def prepared(name, shared, indexes):
    """Return a call. `indexes` gets those that the user has, and so has to close."""
    shutil.rmtree("folder", ignore_errors=True)
    os.mkdir("folder")
    graph = ReachabilityIndex([(0, 1)])
    if name != "create":
        graph.save(PATH)
    if name == "close":
        indexes.append(opened(shared))
        indexes[0].add_edge(1, 2)
        return indexes[0].close
    if name in ("open", "create"):
        return lambda: indexes.append(opened(shared))
    return partial(graph.save if name == "save" else ReachabilityIndex.load, PATH)


def interrupted(point, call, kind, times):
    """Return the exception. Each further one comes as the next function starts."""

    def again(frame, event, _):
        is_finalizer = frame.f_code.co_name == "attempts"  # Python drops what that raises
        if event == "call" and "incremental_reach" in frame.f_code.co_filename and not is_finalizer:
            raise kind

    def interrupt():
        if times == 2:
            sys.setprofile(again)
        raise kind

    try:
        at_line(point, interrupt, call)
    except kind as error:
        return error
    finally:
        sys.setprofile(None)
    raise AssertionError("the interrupt was swallowed")


@pytest.fixture(autouse=True)
def no_collections():
    """Nothing may depend on the collector, whose finalizers would also shift the lines."""
    gc.disable()
    yield
    gc.enable()
    gc.collect()


@pytest.fixture
def use_from_another_process():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", ANOTHER_PROCESS], **pipes) as process:

        def use():
            print(file=process.stdin, flush=True)
            assert process.stdout.readline() == "\n"

        yield use


@pytest.mark.parametrize(
    ("name", "shared"),
    [
        ("load", False),
        ("save", False),
        ("open", False),
        ("create", True),
        ("close", False),
        ("close", True),
    ],
)
@pytest.mark.parametrize(("kind", "times"), [(TimeoutError, 1), (KeyboardInterrupt, 2)])
def test_an_interrupt_at_every_line(name, shared, kind, times, use_from_another_process):
    if times == 2 and not COMPILED:
        pytest.skip("only a compiled clean-up cannot be cut short")
    indexes = []
    for _ in range(2):  # the first call imports modules and fills caches
        lines = lines_of(prepared(name, shared, indexes))
        while indexes:
            indexes.pop().close()
    watched = [at for at, (file, _) in enumerate(lines) if is_watched(file)]
    firsts, lasts = ({lines[at]: at for at in order} for order in (watched[::-1], watched))
    points = sorted({*firsts.values(), *lasts.values()})
    for point in points:
        print(lines[point])
        error = interrupted(point, prepared(name, shared, indexes), kind, times)
        while indexes:
            index = indexes.pop()
            if index._guard.state.journal.is_open:  # the close had not begun
                index.close()
        use_from_another_process()
        with opened(shared) as index:
            assert index.add_edge(0, "this")
            assert index.count("other") == {"create": 3, "close": 5}.get(name, 4)
        index.copy().save(PATH)
        assert error.__traceback__ is not None
    assert len(points) > 10


def is_watched(file):
    """The others only compute."""
    names = "index files lock turns connection owning journal sharing side_files database"
    return Path(file).stem in names.split()


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")  # by the test runner
@pytest.mark.parametrize("shared", [False, True])
def test_an_interrupt_at_every_line_of_a_fork(shared, monkeypatch):
    def fork():
        process = os.fork()
        if os.getpid() != parent:
            os._exit(0)
        os.waitpid(process, 0)

    def interrupt():
        if os.getpid() == parent:
            raise KeyboardInterrupt

    os.mkdir("folder")
    dropped, parent = [], os.getpid()
    monkeypatch.setattr(sys, "unraisablehook", dropped.append)
    with opened(shared) as index:
        lines = lines_of(fork)
        closing = [at for at, (file, _) in enumerate(lines) if file.endswith("connection.py")]
        for point in closing:
            index.add_edge(0, (point, 1))
            at_line(point, interrupt, fork)
            index.add_edge(0, (point, 2))
    assert len(dropped) == len(closing) > 5
    assert ReachabilityIndex.load(PATH).count(0) == 1 + 2 * len(closing)


def test_a_transaction_decorates_nothing_that_runs_later():
    async def coroutine():
        pass

    def generator():
        yield

    async def both():
        yield

    for function in (coroutine, generator, both):
        with pytest.raises(InputError, match="coroutine or a generator"):
            ReachabilityIndex().transaction()(function)
