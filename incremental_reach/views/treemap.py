"""The tree of dominators as nested boxes. Plotly is imported only here."""

import heapq
import math
from collections import Counter
from decimal import Decimal
from itertools import count
from typing import Any, NamedTuple

from ..errors import InputError, shown
from ..state import queries, values
from ..state.state import State
from ..support.extras import optional
from .tables import field_of, html_text

_MOST_BOXES = 3000
# In a tree this deep, such as a river's, the boxes would all go to the main stem.
_DEEP = 200
_COLOURS = ["#7ea6d4", "#e8a87c", "#86bf9a", "#d98c9a", "#a99bd1", "#d6c26b", "#79bfc4", "#b9a48f"]


class Tree(NamedTuple):
    """`dominators` maps a vertex to its parent, or to None, and `sizes` to its subtree's weight."""

    dominators: dict[Any, Any]
    sizes: dict[Any, float]
    weights: dict[Any, float]
    unit: str


class Box(NamedTuple):
    parent: int
    label: str
    size: float
    level: int


def weighed_tree(state: State, roots: list[Any] | None, measure: str | None) -> Tree:
    roots = queries.unreached(state) if roots is None else roots
    sizes = queries.exclusive(state, roots, measure)
    weights = {vertex: values.weight(state, vertex, measure) for vertex in sizes}
    for vertex, weight in weights.items():
        if weight < 0:
            raise InputError(
                f"a treemap has no negative areas, but {shown(vertex)} weighs {weight}"
            )
    if Decimal in map(type, sizes.values()):  # which a picture needs no more exactly
        sizes, weights = ({v: float(w) for v, w in given.items()} for given in (sizes, weights))
    is_count = measure is None and not values.has_weights(state)
    unit = "count" if is_count else field_of(measure)
    return Tree(queries.dominators(state, roots), sizes, weights, unit)


def figure(tree: Tree) -> Any:
    graphs = optional("plotly.graph_objects", "a treemap", "plots")
    boxes = _boxes(tree)
    trace = graphs.Treemap(
        ids=[str(at) for at in range(len(boxes))],
        parents=["" if box.parent < 0 else str(box.parent) for box in boxes],
        labels=[html_text(box.label) for box in boxes],
        values=[box.size for box in boxes],
        branchvalues="total",
        maxdepth=min(max(sorted(box.level for box in boxes)[:150][-1] + 1, 4), 14),
        meta=[html_text(tree.unit)],
        texttemplate="%{label}<br>%{value:,.10~r}",
        hovertemplate="%{label}<br>exclusive %{meta[0]}: %{value:,.10~r}<extra></extra>",
        marker_pad={"t": 18, "b": 2, "l": 2, "r": 2},
        root_color="#eceff3",
    )
    return graphs.Figure(
        trace, {"margin": {"t": 30, "b": 5, "l": 5, "r": 5}, "treemapcolorway": _COLOURS}
    )


def _boxes(tree: Tree) -> list[Box]:
    """Give boxes to the largest vertices, and in each box one more to all the others in it."""
    children: dict[Any, list[Any]] = {}
    depths = {None: 0}
    for vertex, dominator in tree.dominators.items():  # a dominator comes first
        children.setdefault(dominator, []).append(vertex)
        depths[vertex] = depths[dominator] + 1
    skips_stems = len(tree.sizes) > _MOST_BOXES and max(depths.values()) > _DEEP
    tops = [tree.sizes[vertex] for vertex in children.get(None, ())]
    boxes = [] if len(tops) == 1 else [Box(-1, "all", _sum(tops), 0)]
    waiting: list[tuple[float, int, int, Any]] = []  # minus the size, a tie-break, a box, a vertex
    others: dict[int, list[float]] = {}
    unplaced: Counter[int] = Counter()  # for each box, its waiting children
    arrivals = count()

    def open_up(vertex: Any, box: int) -> None:
        for child in children.get(vertex, ()):
            heapq.heappush(waiting, (-tree.sizes[child], next(arrivals), box, child))
            unplaced[box] += 1

    open_up(None, len(boxes) - 1)
    most = _MOST_BOXES if len(tree.sizes) > _MOST_BOXES else math.inf
    while waiting and len(boxes) + len(unplaced) < most:
        *_, parent, vertex = heapq.heappop(waiting)
        size = tree.sizes[vertex]
        if skips_stems and parent >= 0 and 3 * size > 2 * boxes[parent].size:
            others.setdefault(parent, []).append(tree.weights[vertex])
            open_up(vertex, parent)  # it stays counted as unplaced, for its box of others
            continue
        unplaced[parent] -= 1
        if not unplaced[parent]:
            del unplaced[parent]
        boxes.append(Box(parent, str(vertex), size, boxes[parent].level + 1 if boxes else 0))
        open_up(vertex, len(boxes) - 1)
    for negated, _, parent, _ in waiting:
        others.setdefault(parent, []).append(-negated)
    return boxes + [
        Box(at, "others", _sum(sizes), boxes[at].level + 1) for at, sizes in others.items()
    ]


def _sum(sizes: list[float]) -> float:
    return math.fsum(sizes) if sizes and isinstance(sizes[0], float) else sum(sizes)
