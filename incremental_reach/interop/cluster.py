"""The parts of a sweep as tasks on a Dask cluster. Dask is imported only here, and only in use."""

import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple, TypeVar, cast

from ..core.batch.workers import Job, Threads, Workers
from ..errors import InputError, ReachError
from ..support.checks import Array, Meter, checked_size
from ..support.extras import is_instance
from ..support.helper_thread import HelperThread

_PACKAGE = __name__.partition(".")[0]
_TASKS_TO_A_THREAD = 8
_SUMS_TO_A_TASK = 4
_ATTEMPTS = 3
_SECONDS_BETWEEN_LOOKS = 0.01

_Result = TypeVar("_Result")
Partial = tuple[Array, int]


def checked_workers(workers: Any) -> Workers:
    """Take None, a number of threads or a Dask client."""
    if is_instance(workers, "distributed", "Client"):
        if workers.status in ("closing", "closed"):
            raise InputError("workers is a Dask client that is closed")
        if workers.asynchronous:
            raise InputError("workers is an asynchronous Dask client: pass an ordinary one")
        return Cluster(workers)
    if workers is not None and checked_size("workers", workers) == 0:
        raise InputError("workers must be None, a Dask client or at least 1, not 0")
    return Threads(workers and int(workers))


class _LostWorkError(ReachError):
    """The cluster has lost the graph or a connection, which another attempt may mend."""


class Cluster(NamedTuple):
    """An error of the cluster becomes a ReachError. One of `progress` or a signal handler, which
    may be of the very same type, passes as it is."""

    client: Any

    def run(self, job: Job, meter: Meter) -> Partial:
        for _ in range(_ATTEMPTS):
            # Dask drops the work that nobody holds, but a traceback would hold these.
            futures: list[Any] = []
            try:
                return self._attempt(job, meter, futures)
            except _LostWorkError as error:
                failure = error
            finally:
                for future in futures:
                    future.release()
        raise ReachError(f"{failure}, {_ATTEMPTS} times") from failure.__cause__

    def _attempt(self, job: Job, meter: Meter, futures: list[Any]) -> Partial:
        shares, total = _ask(partial(self._submit, job, futures))
        # Statuses, unlike Dask's own waits, raise nothing and outlast a closed client.
        waiting = shares
        while waiting and total.status == "pending" and self.client.status == "running":
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            before = len(shares) - len(waiting)
            waiting = [share for share in waiting if share.status == "pending"]
            for done in range(before, len(shares) - len(waiting)):
                meter.tick(done + 1, len(shares))
        sums, work = _ask(total.result)
        return sums.copy(), work

    def _submit(self, job: Job, futures: list[Any]) -> tuple[list[Any], Any]:
        """Return a future for each share of the job, and one for their sum."""

        def submit(*call: Any) -> Any:
            futures.append(self.client.submit(*call, pure=False))
            return futures[-1]

        submit(int)  # an adaptive cluster starts a worker for a task, but not for data
        self._check_versions()
        # The workers fetch it from each other. A broadcast never ends if one of them dies.
        [sent] = self.client.scatter([job.start], hash=False)
        futures.append(sent)
        # Few enough that sending the sums costs little, and enough that losing one does.
        threads = sum(self.client.nthreads().values())
        count = max(_TASKS_TO_A_THREAD * threads, job.parts * job.most_steps >> 33, 1)
        tasks = shares = [submit(_run_share, sent, part, _version()) for part in job.shares(count)]
        while len(tasks) > 1:
            starts = range(0, len(tasks), _SUMS_TO_A_TASK)
            tasks = [submit(_add, *tasks[i : i + _SUMS_TO_A_TASK]) for i in starts]
        return shares, tasks[0]

    def _check_versions(self) -> None:
        def version_there(package: str = _PACKAGE) -> Any:
            """Defined here so that it is sent whole, to workers that may lack this module."""
            try:
                return __import__(package).__version__
            except ImportError:
                return None

        for worker, version in self.client.run(version_there, on_error="ignore").items():
            _check_version(worker, version, _version())


def _ask(call: Callable[[], _Result]) -> _Result:
    """Call Dask in a thread where no signal handler runs, so that any error there is Dask's."""
    import asyncio
    from concurrent.futures import CancelledError

    helper = HelperThread(call)
    helper.start()
    helper.join()
    error = helper.error
    if not helper.is_done:
        raise ReachError("the Dask client belongs to another process, before a fork")
    if error is None:
        return cast(_Result, helper.result)
    if isinstance(error, ReachError):
        raise error
    is_lost = isinstance(error, CancelledError | OSError | asyncio.TimeoutError)
    kind = _LostWorkError if is_lost else ReachError
    raise kind(f"the Dask cluster has failed with {type(error).__name__}: {error}") from error


def _version() -> str:
    return str(import_module(_PACKAGE).__version__)


def _check_version(worker: str, there: str | None, here: str) -> None:
    if there != here:
        has = "no incremental-reach" if there is None else f"incremental-reach {there}"
        raise ReachError(f"the Dask worker {worker} has {has}: install version {here} on each")


def _run_share(start: Any, share: range, version: str) -> Partial:
    _check_version("that joined late", _version(), version)
    kernel = start()
    kernel.run(share)
    return kernel.sums, kernel.work


def _add(*partials: Partial) -> Partial:
    sums, work = zip(*partials, strict=True)
    return sum(sums[1:], sums[0]), sum(work)
