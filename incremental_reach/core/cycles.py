"""Find the cycles that some changes have left among a few components."""

from .batch.condense import NumberedDag
from .structures.adjacency import Adjacency
from .structures.buffers import IntList, VertexSet
from .structures.meter import Meter


def strong_parts(components: VertexSet, lists: Adjacency) -> list[list[int]]:
    """Group these by the cycles among them alone. A group comes after those that it reaches."""
    tails = IntList()
    heads = IntList()
    for i in range(components.size):
        edge = lists.first[components.items[i]]
        while edge >= 0:
            if components.has(lists.end[edge]):
                tails.push(i)
                heads.push(components.position(lists.end[edge]))
            edge = lists.next[edge]
    dag = NumberedDag(components.size, tails.array(), heads.array(), Meter())
    parts: list[list[int]] = [[] for _ in range(dag.size)]
    for i in range(components.size):
        parts[dag.component[i]].append(components.items[i])
    return parts
