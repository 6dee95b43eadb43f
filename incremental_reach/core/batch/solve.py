"""Compute all sums from scratch, by the method asked for."""

from functools import partial
from typing import Literal, NamedTuple

from ..planning.sweep_limits import interval_limit, replay_limit
from ..structures.buffers import UNLIMITED, Array, array_of
from ..structures.meter import Meter
from .bitsets import BitsetSweep
from .condense import NumberedDag
from .intervals import IntervalSweep
from .replay import Replay
from .spine import SpinePlan
from .workers import Job, Workers

Method = Literal["auto", "replay", "sweep"]


class Solution(NamedTuple):
    dag: NumberedDag
    reach: Array
    """The sums, indexed `[lane, vertex]`."""
    work: int
    """Steps taken beyond the linear ones."""

    def representatives(self) -> Array:
        leaders: Array = array_of(self.dag.leader).take(array_of(self.dag.component))
        return leaders


def solve(
    tails: Array, heads: Array, weight: Array, method: Method, meter: Meter, workers: Workers
) -> Solution:
    """Sum `weight[lane, vertex]` over what each vertex reaches. Ids are contiguous int32."""
    meter.phase(0.2)
    dag = NumberedDag(weight.shape[1], tails, heads, meter)
    if dag.size == 0:
        return Solution(dag, weight, 0)
    own = array_of(dag.sum_by_component(weight.data))
    reach, work = _solve_dag(dag, own, method, meter, workers)
    return Solution(dag, array_of(reach).take(array_of(dag.component), axis=1), work)


def _solve_dag(
    dag: NumberedDag, own: Array, method: Method, meter: Meter, workers: Workers
) -> tuple[memoryview, int]:
    """Try the methods that can be linear first, each for a part of what bitsets would cost."""
    if method != "replay":
        meter.phase(0.2)
        intervals = IntervalSweep(dag, own)
        if intervals.run(interval_limit(dag.size, dag.edges), meter):
            return intervals.reach, intervals.work
        del intervals
    limit = UNLIMITED if method == "replay" else replay_limit(dag.size, dag.edges)
    if method != "sweep" and limit:
        meter.phase(1 if method == "replay" else 0.3)
        replay = Replay(dag, own)
        if replay.run(limit, meter):
            return replay.reach, replay.work
        del replay
    meter.phase(1)
    plan = SpinePlan(dag)
    blocks = plan.blocks(own)
    job = Job(partial(BitsetSweep, blocks), len(blocks.limits), dag.size + dag.edges)
    sums, work = workers.run(job, meter)
    return plan.completed(blocks, sums).data, work
