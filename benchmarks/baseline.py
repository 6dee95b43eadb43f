"""The same work on this build and on an earlier revision, in turns."""

import subprocess
import sys
from pathlib import Path

import command
import contenders
import scale
from harness import BASELINE, compare, ratio, row, table
from streams import sample
from workloads import MODES, ORDERS, write_csv

from incremental_reach import ReachabilityIndex

REMOVALS = 500
DURABLE_EDGES = 20_000


def install(settings):
    """Return a folder that the revision can be imported from."""
    if Path(settings.against, "incremental_reach").is_dir():
        return Path(settings.against).resolve()
    site = settings.scratch / "baseline"
    source = f"git+{Path(__file__).resolve().parents[1].as_uri()}@{settings.against}"
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--target", site, source]
    subprocess.run(pip, check=True, stdout=sys.stderr)
    return site


def measure(settings):
    if not settings.baseline:
        return
    table("Against the baseline", "graph", "work", "now", "then", "ratio", "of peak memory")
    for workload in settings.workloads:
        for work, job in _jobs(settings, workload):
            jobs = dict.fromkeys(["now", BASELINE], (settings.cap, *job))
            now, then = compare(settings, jobs).values()
            memory = "" if now.capped or then.capped else f"{now.megabytes / then.megabytes:.2f}x"
            row(workload.name, work, now, then, ratio(now, then), memory)


def _jobs(settings, workload):
    for mode in MODES:
        yield f"count_reachable, {mode}", (contenders.ours, workload, mode)
    yield "constructor", (scale.built, workload)
    yield "from_file", (command.from_file, write_csv(settings, workload))
    if workload.streamed:
        for mode in MODES:
            for order in ORDERS:
                yield f"stream, {mode}, {order}", (contenders.our_stream, workload, mode, order)
        yield "removals", (_removals, workload)
        yield "a tenth goes at once, and comes back in a transaction", (_tenth, workload)
        yield "durable stream", (_durable, workload, settings.scratch / "durable")
        yield "shared stream", (_durable, workload, settings.scratch / "shared", True)
        yield "save and load", (_save_and_load, workload, settings.scratch / "stored")


def _removals(workload):
    index, edges = sample(workload, REMOVALS)

    def work():
        for edge in edges:
            index.remove_edge(*edge)
            index.add_edge(*edge)
        return index.counts_array

    return work


def _tenth(workload):
    index, edges = sample(workload, max(1, workload.edges // 10))

    def work():
        index.remove_edges(edges)
        with index.transaction():
            for edge in edges:
                index.add_edge(*edge)
        return index.counts_array

    return work


def _durable(workload, path, shared=False):
    edges = workload.labelled()[:DURABLE_EDGES]

    def work():
        with ReachabilityIndex.open(path, sync=False, shared=shared) as index:
            contenders.stream(index, edges)
        path.unlink()
        return index.counts_array

    return work


def _save_and_load(workload, path):
    index = ReachabilityIndex(workload.labelled())

    def work():
        index.save(path)
        return ReachabilityIndex.load(path).counts_array

    return work
