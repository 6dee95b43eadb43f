"""What each way of calling costs, as a multiple of the same edits made singly.

The shapes and the ways are those whose work tests/core/test_ways_of_calling.py counts.
"""

import gc
import math
import multiprocessing
import sys
import time
from collections import Counter
from contextlib import ExitStack
from functools import partial
from itertools import product
from pathlib import Path

from harness import duration, figure, isolated, row, table
from workloads import MODES, scaled

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import calling

EVENTS = {calling.growth: 1000, calling.rewiring: 100}
GROUPS = (1, 20, 100, 1000)
# For each run, the ratio that gets another.
DOUBTED = (1.5, 1.5, 1.5, *[2.5] * 8, math.inf)


def measure(settings):
    table(
        "Ways of calling: the worst against single edits, less a call's fixed cost",
        *("shape", "edits", "mode", "start", "an event, singly", *calling.WAYS, "the worst of all"),
    )
    n = scaled(settings, 20_000)
    for shape, edits, mode, is_streamed in product(calling.SHAPES, EVENTS, MODES, (False, True)):
        case = shape, edits, mode, is_streamed
        each, ratios = isolated(None, ratios_of, *case, n, settings.scratch / "calling")
        by_way = [max(v for key, v in ratios.items() if key[0] == way) for way in calling.WAYS]
        way, size, read = max(ratios, key=ratios.get)
        worst = f"{way} of {size:,}, then {read}"
        start = "streamed" if is_streamed else "loaded"
        cells = [f"{figure(ratio)}x" for ratio in by_way]
        row(shape, edits.__name__, mode, start, duration(each), *cells, worst)


def ratios_of(shape, edits, mode, is_streamed, n, path):
    edges, events = edits(shape, n, min(EVENTS[edits], n // 10))
    sizes = [size for size in GROUPS if size <= len(events)]
    trivial = _trivial(events)

    def job():
        with _Runs(edges, events, mode, is_streamed, path) as real:
            with _Runs(*trivial, mode, False, path) as fixed:
                cases = product(calling.WAYS, sizes, calling.READS)
                ratios = {case: _ratio(real, fixed, *case) for case in cases}
            return real.best["singly", sizes[-1], "count"] / len(events), ratios

    return job


def _ratio(real, fixed, way, size, read):
    """Noise only adds time, so a ratio that looks high gets further runs of each of its parts."""
    for runs, doubted in enumerate(DOUBTED, 1):
        (ours, single), (bare, bare_single) = (
            [part.seconds(name, size, read, runs) for name in (way, "singly")]
            for part in (real, fixed)
        )
        ratio = (ours - max(0, bare - bare_single)) / single
        if ratio < doubted:
            break
    return ratio


def _trivial(events):
    """Return a graph and as many edits of it, none of which takes a search."""
    pairs = iter((2 * k, 2 * k + 1) for k in range(1, 1 << 30))
    alike = [[[next(pairs) for _ in edges] for edges in event] for event in events]
    bystanders = [next(pairs) for event in events for edges in event for _ in [*edges] * 4]
    return [(0, 1), *bystanders, *(edge for removed, _ in alike for edge in removed)], alike


class _Runs(ExitStack):
    """Times some events, each time from the same start and with the same caches."""

    def __init__(self, edges, events, mode, is_streamed, path):
        super().__init__()
        self._start = partial(calling.started, edges, mode, is_streamed)
        self._events, self._path = events, path
        self._readers = {}
        self._runs = Counter()
        self.best = {}

    def seconds(self, way, size, read, runs):
        """Return the shortest of at least this many runs."""
        case = way, size, read
        while self._runs[case] < runs:
            self._runs[case] += 1
            self.best[case] = min(self.best.get(case, math.inf), self._run(*case))
        return self.best[case]

    def _run(self, way, size, read):
        groups = calling.grouped(self._events, size)
        if way == "sharer":
            with self._start(self._path) as (index, writer):
                return _seconds(index, writer, calling.by_a_sharer, _asked(index, read), groups)
        if read not in self._readers:
            index, _ = self.enter_context(self._start())
            self._readers[read] = index, _asked(index, read)
        index, ask = self._readers[read]
        return _in_a_fork(index, None, calling.WAYS.get(way, calling.singly), ask, groups)


def _asked(index, read):
    """The first answer sorts all the vertices, whichever way the edits are made."""
    ask = calling.READS[read](index)
    ask()
    return ask


def _in_a_fork(*run):
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=lambda: theirs.send(_seconds(*run)))
    child.start()
    theirs.close()
    seconds = ours.recv()
    child.join()
    return seconds


def _seconds(index, writer, way, ask, groups):
    gc.disable()
    seconds = 0
    for group in groups:
        if writer is not None:
            calling.in_a_transaction(writer, group)
        start = time.process_time()
        way(index, group)
        ask()
        seconds += time.process_time() - start
    return seconds
