"""Programs whose processes share one index. test_hosts.py runs each in its own process."""

import itertools
import json
import os
import random
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from hosts import fork, fork_and_leave, succeeds
from oracle import Model, assert_agrees

from incremental_reach import CycleError, ReachabilityIndex
from incremental_reach.store import journal


def shared(**options):
    return ReachabilityIndex.open("index", shared=True, sync=False, **options)


def advance(step, graph, has_edge):
    """Make the update of this number, which depends on all before it."""
    one, other = random.Random(step).sample(range(14), 2)
    if step % 17 == 0 and not graph.add_vertex(one):
        graph.remove_vertex(one)
    elif has_edge(one, other):
        graph.remove_edge(one, other)
    else:
        graph.add_edge(one, other)


def take_part(inherited, seed):
    """Write and read at random, and log each answer with the clock before and after it."""
    rng = random.Random(seed)
    index = shared() if rng.random() < 0.3 else inherited
    mirror = index.drain_changes(removed=True)
    log = os.open("log", os.O_WRONLY | os.O_APPEND | os.O_CREAT)
    while True:
        start = time.monotonic_ns()
        if rng.random() < 0.5:
            with index.transaction():
                step = index.weight("clock") + 1
                advance(step, index, index.has_edge)
                index.set_weight("clock", step)
            seen = {"wrote": step}
        else:
            mirror.update(index.drain_changes(removed=True))
            counts = [[v, count] for v, count in mirror.items() if count and v != "clock"]
            seen = {"counts": counts, "by": index.weight("clock")}
        line = json.dumps({**seen, "start": start, "end": time.monotonic_ns()})
        os.write(log, f"\n{line}\n".encode())
        if rng.random() < 0.02:
            time.sleep(0.03)  # through several folds
        elif rng.random() < 0.005:
            assert succeeds(fork_and_leave(lambda: index.count("clock")))


def a_crowd_that_is_killed_200_times_agrees_on_one_history():
    journal._SHORT_JOURNAL = 10
    rng, index = random.Random(0), shared()
    index.add_vertex("clock", 0)
    crowd = []
    for seed in itertools.count():
        is_last = seed >= 203 and index.weight("clock") > 1000 + seed + 1  # a kill may lose a line
        crowd.append(fork_and_leave(lambda seed=seed: take_part(index, seed)))
        time.sleep(rng.uniform(0, 0.03))
        while len(crowd) > 3 or (crowd and is_last):
            os.kill(victim := crowd.pop(rng.randrange(len(crowd))), signal.SIGKILL)
            assert os.WTERMSIG(os.waitpid(victim, 0)[1]) == signal.SIGKILL
        if is_last:
            break

    model, history = Model(), [{}]
    for step in range(1, index.weight("clock") + 1):
        advance(step, model, lambda s, t: t in model.out.get(s, ()))
        history.append(model.counts())
    assert {v: n for v, n in index.counts().items() if v != "clock"} == history[-1]
    assert ReachabilityIndex.load("index").totals() == index.totals()

    lines = Path("log").read_text().splitlines()
    answers = [json.loads(line) for line in lines if line.endswith("}")]
    written = [answer["wrote"] for answer in answers if "wrote" in answer]
    assert len(set(written)) == len(written) > 1000
    moments = [(a[side], side, at) for at, a in enumerate(answers) for side in ("start", "end")]
    returned, floors = 0, {}
    for _, side, at in sorted(moments):
        answer = answers[at]
        if side == "start":
            floors[at] = returned
        elif "wrote" in answer:
            assert floors[at] < answer["wrote"] < len(history)
            returned = max(returned, answer["wrote"])
        else:
            assert dict(answer["counts"]) in history[floors[at] : answer["by"] + 1]
            returned = max(returned, answer["by"])


def a_race_to_close_cycles_leaves_none():
    def link(seed):
        rng = random.Random(seed)
        with shared(acyclic=True) as index:  # they race to make the file too
            for _ in range(300):
                with suppress(CycleError):
                    index.add_edge(*rng.sample(range(40), 2))

    children = [fork(lambda seed=seed: link(seed)) for seed in range(4)]
    assert all(list(map(succeeds, children)))
    index = ReachabilityIndex.load("index")
    assert index.edge_count > 300
    assert not Model(index.edges()).has_cycle()
    assert os.listdir() == ["index"]


def a_writer_gets_its_turn_beside_two_that_never_pause():
    def hog():
        for step in itertools.count():
            with index.transaction():
                index.add_vertex("hog", step)
                time.sleep(0.002)

    index = shared(timeout=10)
    hogs = [fork_and_leave(hog) for _ in range(2)]
    try:
        for step in range(50):
            time.sleep(0.003)
            index.add_edge(step, step + 1)
    finally:
        for child in hogs:
            os.kill(child, signal.SIGKILL)
    assert (index.count(0), index.weight("hog") > 0) == (51, True)


def a_wait_for_the_lock_can_be_interrupted():
    index, other = shared(), shared(timeout=600)
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    with index.transaction(), suppress(KeyboardInterrupt):
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        other.add_edge("never", "added")
        sys.exit("the lock was taken twice")
    assert other.add_edge("a", "b")
    assert_agrees(index, Model([("a", "b")]))


def a_fork_inside_a_transaction_leaves_it_to_the_parent():
    def child():
        assert index.edges() == []
        os.write(say, b".")
        index.add_edge("b", "c")  # once the parent is done
        thread = threading.Thread(target=index.add_edge, args=("x", "y"))
        thread.start()
        thread.join()
        assert index.count("a") == 3

    (hear, say), index = os.pipe(), shared()
    with index.transaction():
        index.add_edge("a", "b")
        process = fork_and_leave(child)
        os.read(hear, 1)
    assert succeeds(process)
    assert index.count("a") == 3


if __name__ == "__main__":
    globals()[sys.argv[1]]()
