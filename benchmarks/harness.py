"""Run each measurement in a process of its own, under a time cap, and print tables."""

import multiprocessing
import os
import resource
import statistics
import sys
import time
import zlib
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

# A contender this slow gets one run, since noise hardly matters to it.
SLOW_SECONDS = 10
TURN_SECONDS = 0.03
# For each repeat, a contender gets a second or this many turns.
MOST_TURNS = 5
BASELINE = "baseline"


class Result(NamedTuple):
    seconds: float
    megabytes: float = 0
    capped: bool = False
    answer: int | None = None

    def __format__(self, _):
        return f"{'> ' * self.capped}{duration(self.seconds)}"

    def each(self, number):
        return self._replace(seconds=self.seconds / number)


def isolated(cap, prepare, *arguments, site=None):
    """Return `prepare(*arguments)()` from a new process, or None if that call passes the cap."""
    with _worker(site, cap, prepare, *arguments) as call:
        return call()


def in_turns(settings, jobs):
    """Time `{name: (cap, prepare, *arguments)}`, and return each one's median.

    The processes take short turns on one core, so that a drift in its speed touches all alike. The
    job named BASELINE runs on the revision given by --against.
    """
    turns = {name: [] for name in jobs}
    with ExitStack() as stack:
        calls = {}
        for name, (cap, *job) in jobs.items():
            site = settings.baseline if name == BASELINE else None
            calls[name] = stack.enter_context(_worker(site, cap, _timed, *job))
        for done in range(1, MOST_TURNS * settings.repeats + 1):
            for name, call in list(calls.items()):
                turns[name].append(call() or Result(jobs[name][0], capped=True))
                if turns[name][-1].capped or turns[name][-1].seconds > SLOW_SECONDS:
                    del calls[name]
            spent = sum(turn.seconds for name in calls for turn in turns[name])
            if done >= settings.repeats and spent >= settings.repeats * len(calls):
                break
    return {
        name: runs[0]._replace(seconds=statistics.median(run.seconds for run in runs))
        for name, runs in turns.items()
    }


def compare(settings, contenders):
    """Time the contenders in turns, and check that their answers agree."""
    results = in_turns(settings, contenders)
    answers = {name: result.answer for name, result in results.items() if not result.capped}
    if len(set(answers.values())) > 1:
        raise SystemExit(f"the contenders disagree: {answers}")
    return results


@contextmanager
def _worker(site, cap, prepare, *arguments):
    """Start a process that imports from `site` first, and yield a function that runs its job."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs, prepare, arguments))
    with patch.object(sys, "path", [str(site), *sys.path] if site else sys.path):
        process.start()
    theirs.close()

    def call():
        ours.send("go")
        return ours.recv() if ours.poll(cap) else process.kill()

    try:
        ours.recv()
        yield call
    finally:
        process.kill()
        process.join()


def _serve(pipe, prepare, arguments):
    job = prepare(*arguments)
    pipe.send("ready")
    while pipe.recv():
        pipe.send(job())


def _timed(prepare, *arguments):
    """`prepare` returns the work to time, which returns the counts or a function that does."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    work = prepare(*arguments)
    first = None

    def turn():
        nonlocal first
        times = []
        while sum(times) < TURN_SECONDS and len(times) < 25:
            counts = None  # free the last result, off the clock
            start = time.perf_counter()
            counts = work()
            times.append(time.perf_counter() - start)
        if first is None:
            megabytes = memory("VmHWM")
            counts = np.array(counts() if callable(counts) else counts, np.int64)
            first = Result(0, megabytes, answer=zlib.crc32(counts))
        return first._replace(seconds=statistics.median(times))

    return turn


def use_every_core():
    """For a contender that has threads of its own."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, os.sched_getaffinity(os.getppid()))


def memory(field):
    """Return this process's peak (VmHWM) or present (VmRSS) size in MB; off Linux, the peak."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    status = Path("/proc/self/status").read_text()
    return int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e6


def seconds_of(call, *arguments):
    start = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - start


def figure(number):
    return f"{number:,.0f}" if number >= 10 else f"{number:.1f}" if number >= 1 else f"{number:.2f}"


def median_seconds(call, *arguments):
    return statistics.median(seconds_of(call, *arguments) for _ in range(5))


def duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{figure(seconds / size)} {unit}"
    return f"{figure(seconds / 1e-6)} µs"


def ratio(one, other):
    """One result's time over another's, which is only a bound if one was stopped."""
    if one.capped and other.capped:
        return ""
    quotient = one.seconds / other.seconds
    digits = f"{quotient:.2f}" if quotient < 2 else figure(quotient)
    return f"{'> ' * one.capped}{'< ' * other.capped}{digits}x"


def table(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("|", " | ".join(map(format, cells)), "|")
