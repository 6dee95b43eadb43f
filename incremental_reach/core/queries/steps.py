"""Questions about the lengths of paths. They search on demand, so updates pay nothing for them."""

from ..batch.condense import NumberedDag, grouped_by_tail
from ..engine import Engine
from ..structures.buffers import Array, IntList, array_of, int32s, int64s
from ..structures.graph import Graph
from ..structures.meter import Meter
from .reach import list_neighbours

_VERTICES_TO_A_TICK = 1 << 16


def breadth_first(engine: Engine, start: int, steps: int) -> tuple[Array, Array]:
    """Return what lies within some steps, nearest first, and where each level ends."""
    found = engine.searches.new_members()
    ends = IntList()
    heads = IntList()
    meter = Meter()
    found.add(start)
    done = 0
    while done < found.size:
        ends.push(found.size)
        if ends.size > steps:
            break
        for position in range(done, ends.items[ends.size - 1]):
            heads.size = 0
            list_neighbours(engine, found.items[position], True, heads)
            for i in range(heads.size):
                found.add(heads.items[i])
            if position & 0xFFFF == 0:
                meter.tick()
        done = ends.items[ends.size - 1]
    return found.array(), ends.array()


def sums_within(engine: Engine, steps: int, first: int, lanes: int) -> Array:
    """Return some lanes of the weight within some steps of each vertex, by id."""
    vertices = engine.graph.vertex_top
    tails, heads = engine.graph.edges()
    starts, ends = grouped_by_tail(vertices, tails.data, heads.data)
    weight = engine.condensation.sums.weight
    sums = int64s((lanes, vertices + 1))
    seen_from = int32s(vertices + 1, -1)
    queue = int32s(vertices + 1)
    meter = Meter()
    work = 0
    for origin in range(vertices):
        queue[0] = seen_from[origin] = origin
        size = 1
        done = 0
        level = 0
        while level < steps and done < size:
            level_end = size
            for i in range(done, level_end):
                for edge in range(starts[queue[i]], starts[queue[i] + 1]):
                    # Written first and kept if new, since a branch here is hard to predict.
                    queue[size] = head = ends[edge]
                    size += seen_from[head] != origin
                    seen_from[head] = origin
            done = level_end
            level += 1
        if first == 0:  # the lane of the counts
            sums[0, origin] = size
        else:
            for lane in range(lanes):
                for i in range(size):
                    sums[lane, origin] += weight[first + lane, queue[i]]
        work += size
        if work >= _VERTICES_TO_A_TICK:
            work = 0
            meter.tick()
    return array_of(sums)


def depths(graph: Graph) -> Array:
    """Return the edges on the longest path of components from each vertex, in insertion order."""
    tails, heads = graph.edges()
    dag = NumberedDag(graph.vertex_top, tails, heads, Meter())
    depth = int32s(dag.size + 1)
    for component in range(dag.size):
        for edge in range(dag.start[component], dag.start[component + 1]):
            depth[component] = max(depth[component], depth[dag.child[edge]] + 1)
    return array_of(depth).take(array_of(dag.component).take(graph.vertices()))
