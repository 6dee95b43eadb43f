"""What an edit would do to the counts."""

import numpy as np

from ..batch.solve import solve
from ..engine import Engine
from ..structures.buffers import Array, IntList
from ..structures.meter import Meter
from .reach import flood
from .subgraph import Subgraph


def preview_insertion(engine: Engine, tail: int, head: int) -> tuple[Array, Array]:
    """Return the vertices whose counts an edge would raise, and by how much."""
    component = engine.condensation.component
    gainers, by_gainer = engine.planner.round.preview(component[tail], component[head])
    vertices = IntList()
    gains = IntList()
    for i in range(gainers.size):
        engine.condensation.list_members(gainers.items[i], vertices)
        while gains.size < vertices.size:
            gains.push(by_gainer.items[i])
    return vertices.array(), gains.array()


def preview_removal(engine: Engine, edge: int) -> tuple[Array, Array]:
    """Return the vertices whose counts would fall without an edge, and by how much."""
    losses: tuple[Array, Array] = engine.change(_losses_while_unlinked, (engine, edge))
    return losses


def _losses_while_unlinked(engine: Engine, edge: int) -> tuple[Array, Array]:
    condensation = engine.condensation
    tail = engine.graph.tail[edge]
    head = engine.graph.head[edge]
    condensation.unlink(edge)
    is_inside = condensation.component[tail] == condensation.component[head]
    nobody = engine.searches.new_members()
    if is_inside and engine.searches.cut_inside(tail, head, nobody) is not None:
        losses = _losses_of_breakup(engine, tail)
    else:
        losses = preview_insertion(engine, tail, head)
    condensation.link(edge)
    return losses


def _losses_of_breakup(engine: Engine, vertex: int) -> tuple[Array, Array]:
    """Count afresh around a component that an unlinked edge would break."""
    seeds = IntList()
    seeds.push(vertex)
    region = flood(engine, seeds, False)
    engine.searches.flood(region, engine.condensation.down)
    subgraph = Subgraph(engine.searches, region, engine.condensation.down)
    vertices = subgraph.vertices.array()
    ones = np.ones((1, len(vertices)), np.int64)
    ends = subgraph.tails.array(), subgraph.heads.array()
    after = solve(*ends, ones, "auto", Meter(), engine.workers).reach
    losses = engine.reach_table(vertices, 0, 1)[0] - after[0]
    return vertices.compress(losses), losses.compress(losses)
