"""A real Dask scheduler and workers, each a process that listens on loopback alone."""

import json
import os
import random
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from distributed import Client
from graphs import pedigree
from internals import engine_of

from incremental_reach import (
    ReachabilityIndex,
    ReachError,
    count_reachable,
    estimate_reachable,
)
from incremental_reach.core.batch.workers import Threads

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
            summed = ReachabilityIndex.from_file(sized_edges(), sum="size", workers=client)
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
