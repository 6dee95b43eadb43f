"""Disturb a call on a shared file at each line in turn. test_every_line.py runs this program."""

import os
import shutil
import signal
import sys
import threading
import traceback
from contextlib import ExitStack, suppress
from functools import partial

from graphs import DIAMOND
from oracle import Model, assert_agrees, ranked
from tracing import at_line, lines_of

from incremental_reach import ReachabilityIndex, StoreError
from incremental_reach.store import forking, journal

EDGES = [*DIAMOND, ("d", "e"), ("e", "d")]


def share():
    return ReachabilityIndex.open("folder/index", shared=True, sync=False, timeout=10)


def transaction(graph, is_kept=True):
    if isinstance(graph, Model):
        return is_kept and (graph.add_edge("x", "a"), graph.set_weight("a", 3))
    with suppress(LookupError), graph.transaction(position=7):
        graph.add_edge("x", "a")
        with graph.transaction():
            graph.set_weight("a", 3)
        if not is_kept:
            raise LookupError


def refused_update(index):
    with suppress(KeyError):
        index.remove_edge("no", "edge")


UPDATES = {
    "add_edge": lambda graph: graph.add_edge("x", "a"),
    "add_edges": lambda graph: graph.add_edges([("x", "a"), ("e", "y")]),
    "remove_edge": lambda graph: graph.remove_edge("e", "d"),
    "remove_vertex": lambda graph: graph.remove_vertex("b"),
    "set_weight": lambda graph: graph.set_weight("d", 0.5),
    "add_measure": lambda graph: graph.add_measure("fee", {"d": 2}),
    "transaction": transaction,
    "rollback": partial(transaction, is_kept=False),
}
OTHER_CALLS = {
    "refused": refused_update,
    "count": lambda index: index.count("a"),
    "top": lambda index: index.top(2),
    "rank": lambda index: index.rank("a"),
    "drain_changes": lambda index: index.drain_changes(),
    "preview_removal": lambda index: index.preview_removal("b", "d"),
    "copy": lambda index: index.copy(),
    "save": lambda index: index.save("folder/copy"),
    "open": lambda _: share().close(),
    "close": lambda index: index.close(),
}
# For each commit that another process has made before the call, whether it was a fold. After two
# folds the file must be read again. The last says whether the call's own commit is one.
SITUATIONS = {
    "current": [False],
    "behind": [False, False],
    "behind a fold": [True, False],
    "far behind": [True, True, False],
    "folding": [True],
}
CASES = [(call, "current") for call in UPDATES | OTHER_CALLS]
CASES += [("count", "behind"), ("count", "behind a fold"), ("count", "far behind")]
CASES += [("add_edge", "behind"), ("add_edge", "folding"), ("transaction", "folding")]


def set_folding(is_on):
    journal._SHORT_JOURNAL = -1000 if is_on else 1000


def prepared(stack, situation):
    """Return the index to disturb, another on the same file, and the graph that the file has."""
    shutil.rmtree("folder", ignore_errors=True)
    os.mkdir("folder")
    shutil.copy("start", "folder/index")
    index, other, model = stack.enter_context(share()), stack.enter_context(share()), Model(EDGES)
    index.drain_changes()
    *earlier, own = SITUATIONS[situation]
    for number, is_fold in enumerate(earlier):
        set_folding(is_fold)
        other.add_edge(number, "c")
        model.add_edge(number, "c")
    set_folding(own)
    return index, other, model


def assert_all_go_on(index, other, call, before):
    """The call has happened for everyone or for nobody, and each can still update."""
    set_folding(False)
    after = before.copy()
    UPDATES.get(call, id)(after)
    other.add_edge("other", "a")  # first, so that a write lock which is still held would show
    for model in (before, after):
        model.add_edge("other", "a")
    seen = (other.totals(), set(other.edges()), other.measures)
    model = before if seen == (before.totals(), before.edges(), []) else after
    if call == "close":
        index.close()
        index = share()
    thread = threading.Thread(target=index.add_edge, args=("e", "thread"), daemon=True)
    thread.start()
    thread.join(30)
    assert not thread.is_alive()
    assert index.add_edge("a", "last")
    model.add_edges([("e", "thread"), ("a", "last")])
    for view in (index, other, ReachabilityIndex.load("folder/index")):
        assert {vertex: view.count(vertex) for vertex in model.out} == model.counts()
        assert_agrees(view, model)
        assert (view.position, view.has_weights) == (other.position, other.has_weights)
    assert index.top(3) == ranked(model.counts(), 3)
    assert index.rank("other") == 1 + sum(n > index.count("other") for n in model.counts().values())
    index.drain_changes()  # which an open transaction would refuse
    index.close()


def interrupt(point, index, call):
    def ctrl_c():
        raise KeyboardInterrupt

    with suppress(KeyboardInterrupt):
        at_line(point, ctrl_c, call)


def fork(point, index, call):
    """The child waits for the parent's call to end, and then makes an update and undoes it."""

    def child():
        os.read(wait, 1)
        with suppress(*[StoreError] * (sys.argv[2] == "close")):
            thread = threading.Thread(target=index.add_edge, args=("child", "a"))
            if sys.argv[2] != "close":
                thread.start()
                thread.join()
            index.add_edge("child", "d")
            stored = ReachabilityIndex.load("folder/index")
            assert index.totals() == stored.totals()
            assert sorted(map(repr, index.edges())) == sorted(map(repr, stored.edges()))
            index.remove_vertex("child")

    def fork_and_wait():
        process = os.fork()
        if process == 0:
            signal.alarm(60)
            try:
                child()
            except BaseException:
                traceback.print_exc()
                os._exit(1)
            os._exit(0)
        forked.set()
        statuses.append(os.waitpid(process, 0)[1])

    def start():
        forker.start()
        if not forking.no_fork()._is_owned():  # or else the fork has to wait for this thread
            forked.wait()

    (wait, go), forked, statuses = os.pipe(), threading.Event(), []
    forker = threading.Thread(target=fork_and_wait)
    if at_line(point, start, call):
        os.write(go, b".")
        forker.join()
        assert statuses == [0]
    os.close(wait)
    os.close(go)


def main(disturbance, call, situation):
    ReachabilityIndex(EDGES).save("start")
    act = (UPDATES | OTHER_CALLS)[call]
    for _ in range(2):  # the first call imports modules and fills caches
        with ExitStack() as stack:
            index, _, _ = prepared(stack, situation)
            lines = lines_of(partial(act, index))
    points = chosen_points(lines)
    if disturbance == "fork":
        points = thinned(points, lines)
    for point in points:
        signal.alarm(60)
        with ExitStack() as stack:
            index, other, model = prepared(stack, situation)
            try:
                globals()[disturbance](point, index, partial(act, index))
                assert_all_go_on(index, other, call, model)
            except BaseException:
                print("at", lines[point], file=sys.stderr)
                raise
    print(len(points))


def chosen_points(lines):
    """Choose the first visit to each line, and the last too where locks and numbers are kept."""
    last = {line: at for at, line in enumerate(lines)}
    first = {line: at for at, line in reversed(list(enumerate(lines)))}
    keepers = ("access", "state.py", "atomic.py", "journal.py", "sharing.py")
    kept = [at for (file, _), at in last.items() if any(part in file for part in keepers)]
    return sorted({*first.values(), *kept})


def thinned(points, lines):
    """A fork is slow. In the core it finds the same locks held at every line, so few will do."""
    core = [point for point in points if f"core{os.sep}" in lines[point][0]]
    return sorted(set(points).difference(core).union(core[::10]))


if __name__ == "__main__":
    main(*sys.argv[1:])
