"""No way of calling does over three times the work of the same edits made singly.

Work is in search steps. What a pass, a sweep and a ranking take is put in steps here, from times
that were measured, and not by the planner's own prices.
"""

import pytest
from calling import (
    READS,
    SHAPES,
    WAYS,
    grouped,
    growth,
    in_a_transaction,
    rewiring,
    singly,
    started,
)
from internals import engine_of, tuned

from incremental_reach import COMPILED

pytestmark = pytest.mark.skipif(not COMPILED, reason="the default thresholds need a large graph")

VERTICES = 4000
EVENTS = {growth: 300, rewiring: 60}
AN_EDIT = 40
FOR_EACH_VERTEX_AND_EDGE = {"pass": 2, "sweep": 8}
FOR_EACH_MOVED_VERTEX = {"count": 0, "top": 8, "watch": 300}


def work_so_far(index):
    """This does not catch up on a shared file."""
    engine = index._guard.state.engine
    size = engine.graph.vertex_count + engine.graph.edge_count
    return engine.condensation.work, engine.editor.passes, engine.rebuilds, size


def work_of(way, read, groups, index, writer=None):
    """Return the work, and the counts that it has led to."""
    ask = READS[read](index)
    ask()
    work = 0
    for group in groups:
        if writer is not None:
            in_a_transaction(writer, group)
        steps, passes, sweeps, _ = work_so_far(index)
        way(index, group)
        moved = sum(log.vertices.size for log in engine_of(index).watchers.logs)
        ask()
        steps_now, passes_now, sweeps_now, size = work_so_far(index)
        work += steps_now - steps + moved * FOR_EACH_MOVED_VERTEX[read]
        work += (passes_now - passes) * size * FOR_EACH_VERTEX_AND_EDGE["pass"]
        work += (sweeps_now - sweeps) * size * FOR_EACH_VERTEX_AND_EDGE["sweep"]
        work += AN_EDIT * sum(len(removed) + len(added) for removed, added in group)
    return work, index.counts()


def ratios(shape, edits, mode, is_streamed):
    edges, events = edits(shape, VERTICES, EVENTS[edits])
    found = {}
    for size in (1, 20, len(events)):
        groups = grouped(events, size)[: 40 if size == 1 else 5]
        for read in READS:
            with started(edges, mode, is_streamed) as (index, _):
                single, expected = work_of(singly, read, groups, index)
            for name, way in WAYS.items():
                with started(edges, mode, is_streamed, name == "sharer" and "file") as indexes:
                    work, counts = work_of(way, read, groups, *indexes)
                assert counts == expected
                found[name, size, read] = round(work / single, 1)
    return found


@pytest.mark.thorough
@pytest.mark.parametrize("is_streamed", [False, True], ids=["loaded", "streamed"])
@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("edits", EVENTS)
@pytest.mark.parametrize("shape", SHAPES)
def test_each_way_does_about_the_work_of_single_edits(shape, edits, mode, is_streamed):
    found = ratios(shape, edits, mode, is_streamed)
    assert {case: ratio for case, ratio in found.items() if ratio > 3} == {}


@pytest.mark.parametrize("mode", ["out", "in"])
def test_small_transactions_on_a_loaded_network_come_to_use_rows_as_single_edges_do(mode):
    edges, events = growth("citations", 12_000, 2000)
    groups, works = grouped(events, 20), []
    for way in (singly, in_a_transaction):
        with started(edges, mode, False) as (index, _):
            work_of(way, "count", groups[:50], index)
            works.append(work_of(way, "count", groups[50:], index))
    (single, expected), (work, counts) = works
    assert counts == expected
    assert work < 1.5 * single


def test_a_pass_or_a_sweep_that_comes_too_soon_is_noticed():
    for too_cheap in ({"pass_steps": -9}, {"sweep_steps": -9, "steps_to_hold": 0}):
        with tuned(**too_cheap, sweep_overhead=0):
            assert ratios("ledger", growth, "in", False)["transaction", 1, "count"] > 10
