"""Sums that come in independent parts, and the threads that work through them."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from math import ceil
from operator import length_hint
from pathlib import Path
from typing import NamedTuple, Protocol

from ...support.helper_thread import HelperThread
from ..structures.buffers import Array
from ..structures.meter import Meter
from ..tuning import TUNING

# A thread takes parts of at most about this many steps at a time, so that Ctrl-C is soon heard.
_STEPS_AT_A_TIME = 50_000_000


class Kernel(Protocol):
    """Adds the parts that it is given to its `sums`. They are integers, so any order will do."""

    sums: Array
    work: int

    def run(self, parts: range) -> None: ...


class Job(NamedTuple):
    start: Callable[[], Kernel]
    """Makes a kernel, with scratch space of its own. It can be pickled."""
    parts: int
    most_steps: int
    """Of one part."""

    def shares(self, count: int) -> list[range]:
        """Deal out the parts as cards are dealt, so that all shares cost about the same."""
        return [range(first, self.parts, count) for first in range(min(count, self.parts))]


class Workers(Protocol):
    def run(self, job: Job, meter: Meter) -> tuple[Array, int]:
        """Return the sums of all parts, and the steps that they took."""


class Threads(NamedTuple):
    """The calling thread and some helpers, which start only once the job has proved long."""

    most: int | None
    """Or None, for the cores that the process may use."""

    def run(self, job: Job, meter: Meter) -> tuple[Array, int]:
        process = os.getpid()
        shares = job.shares(max(64, job.parts * job.most_steps // _STEPS_AT_A_TIME))
        shares.sort(key=lambda share: share.start * 0.618 % 1)  # so that the progress is even
        crew = _Crew(job, iter(shares))
        try:
            for share in crew.shares:
                crew.kernels[0].run(share)
                meter.tick(len(shares) - length_hint(crew.shares), len(shares))
                if not crew.helpers and crew.kernels[0].work > TUNING.steps_alone:
                    crew.hire(min((self.most or usable_cores()) - 1, length_hint(crew.shares)))
        finally:
            crew.finish()
        if os.getpid() != process:  # a callback has forked, and the child has lost the helpers
            return self.run(job, meter)
        for helper in crew.helpers:
            if helper.error is not None:
                raise helper.error
        first, *others = crew.kernels
        for other in others:
            first.sums += other.sums
        return first.sums, sum(kernel.work for kernel in crew.kernels)


class _Crew:
    """Threads that take shares from one iterator, which needs no lock."""

    def __init__(self, job: Job, shares: Iterator[range]) -> None:
        self._job = job
        self.shares = shares
        self.kernels = [job.start()]
        self.helpers: list[HelperThread] = []

    def hire(self, count: int) -> None:
        with suppress(RuntimeError, MemoryError):  # the others will do their work
            for _ in range(count):
                self.kernels.append(self._job.start())
                self.helpers.append(HelperThread(partial(self._help, self.kernels[-1])))
                self.helpers[-1].start()

    def finish(self) -> None:
        """Take the shares that a failure has left, and wait for the helpers."""
        with ExitStack() as waits:  # for all of them, even if one wait raises
            for helper in self.helpers:
                waits.callback(helper.wait)
            list(self.shares)

    def _help(self, kernel: Kernel) -> None:
        for share in self.shares:
            kernel.run(share)


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with suppress(OSError, ValueError):  # a container's quota, if it has one
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        return min(cores or 1, ceil(quota / period))
    return cores or 1
