"""A real Dask scheduler and workers, each a process that listens on loopback alone."""

import json
import os
import random
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from distributed import Client, LocalCluster, WorkerPlugin
from graphs import pedigree
from internals import engine_of

from incremental_reach import (
    ReachabilityIndex,
    ReachError,
    count_reachable,
    estimate_reachable,
)
from incremental_reach.core.batch.workers import Threads
from incremental_reach.interop import cluster

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")

EDGES = np.array(pedigree(random.Random(0), 60_000, 5000))
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def dask(*arguments, path=None):
    environment = {**os.environ, **({"PYTHONPATH": path} if path else {})}
    command = [sys.executable, "-m", "dask", *arguments, *LOCAL]
    with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def worker(client, path=None):
    return dask("worker", client.scheduler.address, "--nthreads", "1", "--no-nanny", path=path)


@pytest.fixture
def client():
    with dask("scheduler", "--port", "0", "--scheduler-file", "scheduler.json"):
        for _ in range(600):
            if Path("scheduler.json").exists() and Path("scheduler.json").stat().st_size:
                break
            time.sleep(0.1)
        with Client(json.loads(Path("scheduler.json").read_text())["address"]) as client:
            yield client


def sized_edges():
    rows = [*EDGES.tolist(), *((v, "") for v in range(60_000))]
    Path("sized.csv").write_text("source,target,size\n" + "".join(f"{s},{t},2\n" for s, t in rows))
    return "sized.csv"


def test_a_cluster_counts_right_and_outlives_a_worker(client, run):
    def kill_one(done, total):
        if done > total * 0.55 and not killed:
            killed.append(done / total)
            workers[0].kill()

    expected, killed = count_reachable(EDGES, workers=1), []
    with ExitStack() as stack:
        workers = [stack.enter_context(worker(client)) for _ in range(2)]
        client.wait_for_workers(2, timeout=120)
        index = ReachabilityIndex(EDGES, vertices=range(60_000), workers=client)
        assert np.array_equal(index.counts_array(), expected)
        assert engine_of(index).workers == (None,)
        estimates = [estimate_reachable(EDGES, error=0.1, workers=w) for w in (client, 1)]
        assert np.array_equal(*estimates)
        line = "count edges.csv --estimate 0.1"
        assert run(f"{line} --scheduler {client.scheduler.address}") == run(line)

        with patch.object(Threads, "run", side_effect=AssertionError("counted here")):
            summed = ReachabilityIndex.from_file(
                sized_edges(), sum="size", repeats="once", workers=client
            )
        assert summed.totals("size") == {v: 2 * count for v, count in summed.counts().items()}
        assert engine_of(summed).workers == (None,)

        assert np.array_equal(count_reachable(EDGES, workers=client, progress=kill_one), expected)
        assert killed[0] < 0.9


@pytest.mark.parametrize(
    ("package", "cause"),
    [("raise ImportError", "has no incremental-reach"), ("__version__ = '0.0.1'", "has .* 0.0.1")],
)
def test_a_worker_without_this_version_is_named(client, package, cause):
    Path("site").mkdir()
    Path("site/incremental_reach.py").write_text(package)
    with worker(client, "site"):
        client.wait_for_workers(1, timeout=120)
        with pytest.raises(ReachError, match=f"worker tcp://127.0.0.1.* {cause}.*install"):
            count_reachable(EDGES, workers=client)


@contextmanager
def local_cluster(workers):
    anywhere = "127.0.0.1:0"
    with (
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=anywhere,
            worker_dashboard_address=anywhere,
            scheduler_kwargs={"dashboard": False},
        ) as local,
        Client(local) as client,
    ):
        yield local, client


def test_an_adaptive_cluster_is_asked_for_its_first_worker():
    with local_cluster(0) as (local, client):
        local.adapt(minimum=0, maximum=1, interval="100 ms", wait_count=1000)
        assert np.array_equal(count_reachable(EDGES, workers=client), count_reachable(EDGES))


def test_a_worker_may_die_as_it_receives_the_graph(client):
    class DiesOnReceipt(WorkerPlugin):
        def transition(self, key, start, finish, **_):
            if str(key).startswith("partial") and finish == "memory":
                arrivals = Path("arrivals")
                arrivals.write_text(arrivals.read_text() + ".")
                if arrivals.read_text() == "..":
                    os.kill(os.getpid(), 9)

    Path("arrivals").touch()
    with worker(client) as one, worker(client) as other:
        client.wait_for_workers(2, timeout=120)
        client.register_plugin(DiesOnReceipt())
        assert np.array_equal(count_reachable(EDGES, workers=client), count_reachable(EDGES))
        assert {one.poll(), other.poll()} == {None, -9}


def test_the_callers_own_error_stops_the_count(client):
    def stop(done, total):
        if total * 0.6 < done < total:
            calls.append(done)
            raise TimeoutError("mine")

    calls = []
    with worker(client), pytest.raises(TimeoutError, match="mine"):
        count_reachable(EDGES, workers=client, progress=stop)
    assert len(calls) == 1


def test_a_task_that_kills_its_workers_is_a_reach_error(client):
    with worker(client), patch.object(cluster, "_run_share", lambda *_: os._exit(1)):
        client.wait_for_workers(1, timeout=120)
        client.run_on_scheduler(
            lambda dask_scheduler: setattr(dask_scheduler, "allowed_failures", 0)
        )
        with (
            Client(client.scheduler.address, timeout=2) as impatient,
            pytest.raises(ReachError, match="Dask cluster has failed"),
        ):
            count_reachable(EDGES, workers=impatient)


def test_no_workers_and_a_closed_client_are_reach_errors(client):
    def close_it(done, total):
        if done > total * 0.55:
            client.close()

    with (
        Client(client.scheduler.address, timeout=2) as impatient,
        pytest.raises(ReachError, match="No valid workers"),
    ):
        count_reachable(EDGES, workers=impatient)
    with worker(client), pytest.raises(ReachError, match="Dask cluster has failed"):
        count_reachable(EDGES, workers=client, progress=close_it)
    with pytest.raises(ReachError, match="closed"):
        count_reachable(EDGES, workers=client)


def test_a_small_graph_that_the_interpreted_core_can_count_too(client):
    edges = np.array(pedigree(random.Random(0), 1200, 100))
    with worker(client):
        for count in (partial(estimate_reachable, error=0.3), count_reachable):
            with patch("incremental_reach.core.batch.solve.IntervalSweep") as intervals:
                intervals.return_value.run.return_value = False
                assert np.array_equal(count(edges, workers=client), count(edges))
