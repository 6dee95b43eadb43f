"""Benchmark incremental-reach beside its peers, and print the results as Markdown."""

import argparse
import platform
import sys
import tempfile
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import attributes
import baseline
import batch
import calling_ways
import command
import cores
import dense
import edits
import extras
import files
import following
import growth
import hard_updates
import rollups
import scale
import sharing
import short_cuts
import soak
import streams
import transactions
import workloads

import incremental_reach

SECTIONS = {
    "streams": streams.against_peers,
    "shuffled": streams.shuffled,
    "dense": dense.measure,
    "directions": growth.by_direction,
    "shapes": growth.by_shape,
    "ledger": growth.by_size,
    "latency": streams.latencies,
    "edits": edits.measure,
    "calling": calling_ways.measure,
    "hard": hard_updates.measure,
    "short-cuts": short_cuts.measure,
    "attributes": attributes.measure,
    "rollups": rollups.measure,
    "extras": extras.of_a_stream,
    "exclusive": extras.exclusive_counts,
    "within": extras.within_three_steps,
    "transactions": transactions.measure,
    "batch": batch.against_peers,
    "cores": cores.measure,
    "methods": batch.by_method,
    "scale": scale.by_size,
    "feedback": scale.by_feedback_edges,
    "files": files.measure,
    "sharing": sharing.measure,
    "following": following.measure,
    "command": command.measure,
    "soak": soak.measure,
    "baseline": baseline.measure,
}


def installed(package):
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:
        return f"no {package}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all by default")
    add("--graphs", type=Path, metavar="FOLDER", help="use the edge files here, not generated ones")
    add("--against", metavar="REVISION", help="the baseline: a commit, or a folder it is built in")
    add("--plots", type=Path, metavar="FOLDER", help="draw the plots here")
    add("--cap", type=float, default=180, help="seconds for a run of ours, igraph or NetworKit")
    add("--short-cap", type=float, default=20, help="seconds for NetworkX, the paper and replay")
    add("--repeats", type=int, default=3, help="the fewest runs of a contender that is not slow")
    add("--size", type=float, default=1, help="scale all generated graphs by this factor")
    settings = parser.parse_args()
    if unknown := set(settings.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    if "baseline" in settings.sections and not settings.against:
        parser.error("the section baseline needs --against")
    sys.stdout.reconfigure(line_buffering=True)
    core = "compiled" if incremental_reach.COMPILED else "INTERPRETED"
    peers = ", ".join(map(installed, ["numpy", "igraph", "networkit", "networkx", "pyroaring"]))
    print(f"Python {platform.python_version()} on {platform.machine()}, {core} core, {peers}")
    with tempfile.TemporaryDirectory() as folder:
        settings.scratch = Path(folder)
        settings.workloads = workloads.prepare(settings)
        settings.baseline = settings.against and baseline.install(settings)
        for name in settings.sections or SECTIONS:
            SECTIONS[name](settings)


if __name__ == "__main__":
    main()
