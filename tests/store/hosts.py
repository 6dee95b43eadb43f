"""Host programs that fork, catch signals and exit. test_hosts.py runs each in its own process."""

import _thread
import atexit
import itertools
import json
import multiprocessing
import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from graphs import random_dag
from internals import tuned
from oracle import Model, assert_agrees

from incremental_reach import COMPILED, ReachabilityIndex, StoreError, count_reachable
from incremental_reach.store import forking, journal
from incremental_reach.support.helper_thread import HelperThread

CHAIN = [(v, v + 1) for v in range(49)]


def fork(child):
    """Run a function in a child, which then exits as a Python program does."""
    process = os.fork()
    if process == 0:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(60)  # a hang ends the child
        child()
        sys.exit(0)
    return process


def succeeds(process):
    return os.waitpid(process, 0)[1] == 0


def write_and_die():
    index = ReachabilityIndex.open("index")
    for edge in CHAIN:
        index.add_edge(*edge)
    os.kill(os.getpid(), signal.SIGKILL)


def an_idle_child_leaves_a_later_writers_log_alone():
    wait, go = os.pipe()
    with ReachabilityIndex.open("index") as index:
        index.add_vertex(0)
        child = fork(lambda: os.read(wait, 1))
    subprocess.run([sys.executable, __file__, "write_and_die"])
    os.write(go, b".")
    assert succeeds(child)
    assert ReachabilityIndex.load("index").count(0) == 50


def edges_in_the_file(_):
    return ReachabilityIndex.load("index").edge_count


def a_pool_worker_loads_the_file_as_it_is_now():
    index = ReachabilityIndex.open("index", sync=False)
    index.add_edge("first", "edge")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        for batch in range(1, 6):
            index.add_edges(((batch, s), (batch, t)) for s, t in CHAIN * 20)
            assert pool.map(edges_in_the_file, [0]) == [index.edge_count]
            index.close()
            index = ReachabilityIndex.open("index", sync=False)
    index.close()


def a_child_does_not_keep_a_killed_writers_lock():
    (wait, go), (hear, say) = os.pipe(), os.pipe()

    def writer():
        with ReachabilityIndex.open("index") as index:
            fork(lambda: (os.write(say, b"."), os.read(wait, 1)))
            index.add_edge("after", "the fork")
            os.kill(os.getpid(), signal.SIGKILL)

    assert not succeeds(fork(writer))
    os.read(hear, 1)
    try:
        with ReachabilityIndex.open("index") as index:
            assert index.count("after") == 2
    finally:
        os.write(go, b".")


def a_child_queries_its_copy_but_has_none_of_the_files():
    def child():
        for descriptor in Path("/proc/self/fd").glob("*"):
            assert not descriptor.resolve().name.startswith("index")
        assert index.count(0) == 50
        for call in (lambda: index.add_edge("x", "y"), lambda: index.save("index")):
            with suppress(StoreError):
                call()
                sys.exit("the child has written")
        index.close()

    with ReachabilityIndex.open("index") as index:
        index.add_edges(CHAIN)
        assert succeeds(fork(child))
        index.add_edge(49, 50)
    assert (ReachabilityIndex.load("index").count(0), os.listdir()) == (51, ["index"])


def a_fork_while_a_thread_is_inside_undoes_its_call_in_the_child():
    def pause(*_):
        inside.set()
        forked.wait()

    def in_a_call():
        index.add_edges([(49, "new")], progress=pause)

    def in_a_transaction():
        with index.transaction(1):
            index.remove_vertex(3)
            pause()

    for work, durable in itertools.product([in_a_call, in_a_transaction], [False, True]):
        inside, forked = threading.Event(), threading.Event()
        ReachabilityIndex(CHAIN).save("index")
        with (ReachabilityIndex.open if durable else ReachabilityIndex.load)("index") as index:
            thread = threading.Thread(target=work)
            thread.start()
            inside.wait()
            child = fork(lambda: assert_agrees(index, Model(CHAIN)))
            forked.set()
            thread.join()
            assert succeeds(child)
            assert index.count(0) in (3, 51)


def forks_beside_a_writing_thread_see_whole_transactions():
    def write():
        for step in itertools.count():
            with index.transaction(step):
                index.add_edge("root", (step, "a"))
                index.add_edge((step, "a"), (step, "b"))
            if done.is_set():
                return

    def child():
        assert index.count("root") == len(index) == 2 * (index.position + 1) + 1

    done = threading.Event()
    with ReachabilityIndex.open("index", sync=False) as index:
        thread = threading.Thread(target=write)
        thread.start()
        while index.position is None:
            time.sleep(0.001)
        results = [succeeds(fork_and_leave(child)) for _ in range(30)]
        done.set()
        thread.join()
    assert all(results)
    assert ReachabilityIndex.load("index").counts() == index.counts()


def fork_and_leave(child):
    return fork(lambda: (child(), os._exit(0)))


def a_signal_handler_acts_wholly_or_is_refused():
    """The main loop and the handler use the same vertices, and a mirror is kept by the feed."""
    rng = random.Random(0)
    outcomes = {"acted": 0, "refused": 0}

    class Label(int):
        def __hash__(self):  # interpreted, so that a signal can land inside a compiled call
            return int(self)

    def handler(*_):
        try:
            vertex = rng.randrange(12)
            index.remove_vertex(vertex) if rng.random() < 0.5 else index.add_vertex(vertex)
            outcomes["acted"] += 1
        except RuntimeError:
            outcomes["refused"] += 1
        except KeyError:
            pass
        signal.setitimer(signal.ITIMER_REAL, rng.uniform(1e-5, 3e-4))

    mirror = {}
    with ReachabilityIndex.open("index", sync=False) as index:
        signal.signal(signal.SIGALRM, handler)
        handler()
        while min(outcomes.values()) < 300:
            with suppress(StoreError):  # a new Label cannot be stored
                index.add_edge(Label(rng.randrange(12)), Label(rng.randrange(12)))
            index.add_edge(rng.randrange(12), rng.randrange(12))
            mirror.update(index.drain_changes(removed=True))
        # With SIG_IGN, Python would report a signal that has come but is not handled yet.
        signal.signal(signal.SIGALRM, lambda *_: None)
        signal.setitimer(signal.ITIMER_REAL, 0)
        mirror.update(index.drain_changes(removed=True))
    model = Model(index.edges(), vertices=index)
    assert_agrees(index, model)
    assert_agrees(ReachabilityIndex.load("index"), model)
    assert {vertex: count for vertex, count in mirror.items() if count} == model.counts()


def a_ctrl_c_at_any_moment_leaves_no_transaction_open():
    rng = random.Random(0)
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for shared in (False, True):
        with (
            ReachabilityIndex.open("index", sync=False, shared=True)
            if shared
            else ReachabilityIndex() as index
        ):
            other = ReachabilityIndex.open("index", shared=True, timeout=0) if shared else index
            for attempt in range(1000):
                try:
                    signal.setitimer(signal.ITIMER_REAL, rng.uniform(1e-5, 3e-4))
                    while True:
                        with index.transaction():
                            index.add_edge(rng.randrange(99), rng.randrange(99))
                except KeyboardInterrupt:
                    other.add_edge("kept", -attempt)
                    index.drain_changes()  # which a transaction would refuse
            assert len(index.successors("kept")) == 1000
            assert index.counts() == other.counts()
            other.close()


@contextmanager
def forks_by_a_signal_handler():
    """Give a list that tells for each fork whether its child did well. Some children unwind."""

    def handler(*_):
        outcomes.append(succeeds((fork_and_leave if rng.random() < 0.9 else fork)(bool)))
        signal.setitimer(signal.ITIMER_REAL, rng.uniform(1e-5, 2e-3) * is_on)

    def leave(unraisable):
        # Python swallows the child's exit if the handler has interrupted a finalizer.
        if unraisable.exc_type is SystemExit:
            os._exit(0)
        sys.__unraisablehook__(unraisable)

    rng, outcomes, is_on = random.Random(0), [], True
    sys.unraisablehook = leave
    signal.signal(signal.SIGALRM, handler)
    handler()
    try:
        yield outcomes
    finally:
        is_on = False
        signal.setitimer(signal.ITIMER_REAL, 0)
    assert all(outcomes)


def a_signal_handler_that_forks_disturbs_no_call():
    rng = random.Random(0)
    journal._SHORT_JOURNAL = 5
    for shared in (False, True):
        index = ReachabilityIndex.open(f"{shared}", sync=False, shared=shared)
        with index, forks_by_a_signal_handler() as forks:
            while len(forks) < 150:
                for _ in range(20):
                    index.add_edge(rng.randrange(30), rng.randrange(30))
                    index.set_weight(next(iter(index)), rng.randrange(9))
                index.save("copy")
                assert ReachabilityIndex.load("copy").totals() == index.totals()
        assert ReachabilityIndex.load(f"{shared}").totals() == index.totals()


def a_fork_at_any_step_of_a_helpers_life_hangs_nobody():
    """A tracer stands in for a signal, so that each place is tried for certain."""

    def trace(frame, *_):
        frame.f_trace_opcodes = True
        if next(steps) == chosen:
            children.append(os.fork())
            signal.alarm(60)
        return trace

    chosen = 0
    while True:
        steps, children = itertools.count(), []
        helper = HelperThread(lambda: time.sleep(0.002) or "done")
        sys.settrace(trace)
        helper.start()
        helper.wait()
        sys.settrace(None)
        if children == [0]:
            os._exit(0)
        assert helper.result == "done"
        assert all(map(succeeds, children))
        if not children:
            break
        chosen += 1
    assert chosen > 20


def a_thread_that_waits_to_fork_holds_up_no_handler():
    def as_a_handler_would():
        assert succeeds(fork_and_leave(bool))

    signal.alarm(60)
    thread = threading.Thread(target=as_a_handler_would)
    with forking.no_fork():  # as inside a write
        thread.start()
        time.sleep(0.1)
        as_a_handler_would()
        assert thread.is_alive()
    thread.join()


def a_fork_during_a_sweep_leaves_both_with_the_right_counts():
    def fork_once(*_):
        if _thread._count() and not children:
            children.append(os.fork())

    edges, children = random_dag(random.Random(0), 40_000 if COMPILED else 3000, 5), []
    with tuned(steps_alone=0):
        counts = count_reachable(edges, workers=3, progress=fork_once)
    assert counts.tolist() == count_reachable(edges, workers=1).tolist()
    assert children[0] == 0 or succeeds(children[0])


def a_greenlet_waits_for_anothers_transaction():
    early = ReachabilityIndex([("a", "b")])  # as with gunicorn's --preload
    from gevent import joinall, monkey, sleep, spawn

    monkey.patch_all()

    def undone():
        with suppress(LookupError), index.transaction():
            index.add_edge("b", "undone")
            sleep(0.02)
            raise LookupError

    for index in (early, ReachabilityIndex([("a", "b")])):
        jobs = [spawn(undone), spawn(index.count, "a"), spawn(index.add_edge, "x", "y")]
        joinall(jobs, raise_error=True)
        assert (jobs[1].value, index.edges()) == (2, [("a", "b"), ("x", "y")])


def another_user_loads_the_file_and_leaves_it_writable():
    def become(user):
        os.setgid(user)
        os.setuid(user)

    def reader():
        become(2002)
        for edges in itertools.count():
            if not os.read(wait, 1):
                return
            assert ReachabilityIndex.load("index").edge_count == edges
            os.write(say, b".")

    def writer():
        become(2001)
        os.close(say)
        with ReachabilityIndex.open("index") as index:
            for step in range(4):
                os.write(go, b".")
                assert os.read(hear, 1)
                index.add_edge(step, step + 1)
                assert succeeds(fork_and_leave(bool))

    ReachabilityIndex.open("warm").close()  # imports what the users may not be able to read
    for mode in (0o755, 0o777):
        with tempfile.TemporaryDirectory() as folder:
            os.chown(folder, 2001, 2001)
            os.chmod(folder, mode)
            os.chdir(folder)
            (wait, go), (hear, say) = os.pipe(), os.pipe()
            children = [
                fork_and_leave(writer),
                fork_and_leave(lambda go=go: (os.close(go), reader())),
            ]
            list(map(os.close, (go, say)))
            assert all([succeeds(child) for child in children])  # noqa: C419


def add_an_edge_at_exit():
    global last_index
    atexit.register(lambda: last_index.add_edge("at", "exit"))
    last_index = ReachabilityIndex.open("index")


def an_earlier_exit_handler_finds_the_index_open():
    subprocess.run([sys.executable, __file__, "add_an_edge_at_exit"], check=True)
    assert (os.listdir(), ReachabilityIndex.load("index").count("at")) == (["index"], 2)


def consume(say):
    """Each event swaps the last one's edge for its own, so a repeat or a gap makes one fail."""
    index = ReachabilityIndex.open("index", sync=False)
    for event in itertools.count(0 if index.position is None else index.position + 1):
        with index.transaction(event):
            if event:
                index.remove_vertex(("head", event - 1))
            index.add_edge(("head", event), "tally")
            index.set_weight("tally", index.weight("tally") + event)
        os.write(say, b".")


def a_consumer_that_is_killed_200_times_applies_each_event_once():
    rng = random.Random(0)
    answered = 0
    for kill in range(200):
        hear, say = os.pipe()
        child = fork_and_leave(lambda say=say: consume(say))
        os.close(say)
        with open(hear, "rb", buffering=0) as pipe:
            heard = pipe.read(1) + pipe.read(1) if kill % 4 or not kill else b""
            time.sleep(rng.uniform(0, 0.01))
            os.kill(child, signal.SIGKILL)
            assert os.WTERMSIG(os.waitpid(child, 0)[1]) == signal.SIGKILL
            answered += len(heard + pipe.readall())
        index = ReachabilityIndex.load("index")
        last = index.position
        assert answered <= last + 1 <= answered + 1
        assert index.edges() == [(("head", last), "tally")]
        assert (len(index), index.weight("tally")) == (2, 1 + last * (last + 1) // 2)
        answered = last + 1
    assert answered > 200


def a_stream_that_is_killed_resumes_exactly():
    def swap(event):
        updates = [{"op": "remove_vertex", "vertex": event - 1}] * (event > 0)
        return {"op": "transaction", "updates": [*updates, [event, "hub"]]}

    Path("events").write_text("".join(json.dumps(swap(event)) + "\n" for event in range(3000)))
    command = [sys.executable, "-m", "incremental_reach", "stream", "events", "--state", "index"]
    for lines in (1, 40, 300):
        with subprocess.Popen([*command, "--resume"], stdout=subprocess.PIPE) as child:
            assert all(child.stdout.readline() for _ in range(lines))
            child.kill()
    subprocess.run([*command, "--resume", "--no-sync"], stdout=subprocess.DEVNULL, check=True)
    assert ReachabilityIndex.load("index").counts() == {"hub": 1, "2999": 2}


if __name__ == "__main__":
    globals()[sys.argv[1]]()
