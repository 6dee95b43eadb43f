"""The parts of a sweep as tasks on a Dask cluster. Dask is imported only here, and only in use."""

import sys
from importlib import import_module
from typing import Any, NamedTuple

from ..core.batch.workers import Job, Threads, Workers
from ..errors import InputError, ReachError
from ..support.checks import Array, Meter, checked_size

_PACKAGE = __name__.partition(".")[0]
_TASKS_TO_A_THREAD = 8
_SUMS_TO_A_TASK = 4
_ATTEMPTS = 3

Partial = tuple[Array, int]


def checked_workers(workers: Any) -> Workers:
    """Take None, a number of threads or a Dask client."""
    client: Any = getattr(sys.modules.get("distributed"), "Client", ())
    if isinstance(workers, client):
        if workers.asynchronous:
            raise InputError("workers is an asynchronous Dask client: pass an ordinary one")
        return Cluster(workers)
    if workers is not None and checked_size("workers", workers) == 0:
        raise InputError("workers must be None, a Dask client or at least 1, not 0")
    return Threads(workers and int(workers))


class Cluster(NamedTuple):
    client: Any

    def run(self, job: Job, meter: Meter) -> Partial:
        from concurrent.futures import CancelledError  # slow to import, and Dask has done so

        for _ in range(_ATTEMPTS):
            try:
                return self._attempt(job, meter)
            except (CancelledError, OSError) as error:
                # Dask computes a lost task again, but not the graph if every copy of it is lost.
                failure = error
        raise ReachError(f"the Dask cluster has failed {_ATTEMPTS} times: {failure!r}") from failure

    def _attempt(self, job: Job, meter: Meter) -> Partial:
        client = self.client
        self._check_versions()
        [sent] = client.scatter([job.start], broadcast=True, hash=False)
        # Few enough that sending the sums costs little, and enough that losing one does.
        threads = sum(client.nthreads().values())
        shares = job.shares(max(_TASKS_TO_A_THREAD * threads, job.parts * job.most_steps >> 33, 1))
        tasks = [client.submit(_run_share, sent, share, _version(), pure=False) for share in shares]
        finishing = import_module("distributed").as_completed(tasks, loop=client.loop)
        try:
            while len(tasks) > 1:
                groups = (
                    tasks[i : i + _SUMS_TO_A_TASK] for i in range(0, len(tasks), _SUMS_TO_A_TASK)
                )
                tasks = [client.submit(_add, *group, pure=False) for group in groups]
            for done, task in enumerate(finishing, 1):
                if task.status == "error":
                    task.result()
                meter.tick(done, len(shares))
            result: Partial = tasks[0].result()
            return result[0].copy(), result[1]
        finally:
            # Dask drops the work that nobody holds, but a traceback would hold these.
            finishing.clear()
            for future in [sent, *tasks]:
                future.release()

    def _check_versions(self) -> None:
        def version_there(package: str = _PACKAGE) -> Any:
            """Defined here so that it is sent whole, to workers that may lack this module."""
            try:
                return __import__(package).__version__
            except ImportError:
                return None

        for worker, version in self.client.run(version_there, on_error="ignore").items():
            _check_version(worker, version, _version())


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
