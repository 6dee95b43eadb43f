"""The least, or the greatest, value that each vertex reaches. It takes nothing from the rounds."""

from contextlib import nullcontext
from decimal import Context, localcontext
from typing import Any

import numpy as np

from ...core.engine import Engine
from ...core.queries.reach import list_members, list_neighbours
from ...core.structures.buffers import IntList
from ...core.structures.queue import RankQueue
from ...core.structures.sorting import sorted_by
from ..notes import COMPONENT, LOST, WEIGHT, Notes
from .attribute import Attribute
from .candidates import Candidates
from .keys import Key

# A component with this many candidates keeps them in order, once it has had to look at them all.
_MANY = 64
# With this many it does so from the start, so that no later read has to sort them.
_VERY_MANY = 4096
_DOUBTED = object()
_NO_CONTEXT = nullcontext()


class Extremes:
    """`best[v]` is the best key among the vertices that v reaches, as of the last `refresh`.

    That settles each component once, from the leaves up. One that is only offered a better key
    takes it. One that is *doubted*, as it may have lost its best, looks at its candidates.

    `replaced` has the earlier best of each vertex that has changed since the feed last cleared it.
    """

    def __init__(
        self, engine: Engine, notes: Notes, attribute: Attribute, is_greatest: bool
    ) -> None:
        self._engine = engine
        self._notes = notes
        self._position = self._era = LOST
        self._attribute = attribute
        self._is_greatest = is_greatest
        self.best: list[Key | None] = []
        self.replaced: dict[int, Key | None] = {}
        self._is_fed = False
        self._candidates = Candidates(engine, attribute.own, self.best, is_greatest)
        self._queue = RankQueue()
        self._pending: dict[int, Any] = {}  # for each in the queue, its best offer or a doubt
        self._newcomers: dict[int, list[int]] = {}  # members that may have another best
        self._members, self._found = IntList(), IntList()

    def refresh(self, is_fed: bool) -> None:
        """Bring `best` up to date. The sums must not lag, and the notes must be complete."""
        is_same_era = self._era == self._attribute.era
        if is_same_era and self._position == self._notes.end():
            return
        start = self._notes.first_unread(self._position) if is_same_era else LOST
        self._position = LOST  # so that an interrupted call is mended by the next
        self._is_fed = is_fed
        self.best.extend([None] * (self._engine.graph.vertex_top - len(self.best)))
        with self._comparing():
            if start < 0:
                self._work_out_all()
            else:
                self._read_notes(start)
            while self._queue.size:
                self._settle(self._queue.pop())
        self._era, self._position = self._attribute.era, self._notes.end()

    def holder(self, vertex: int) -> int:
        """Return a vertex whose own key is this one's best, which must not be None."""
        with self._comparing():
            while vertex >= 0:
                self._candidates.find_best(self._engine.component(vertex), _MANY)
                vertex = self._candidates.child
        return self._candidates.member

    def _comparing(self) -> Any:
        """The user's context may forbid comparing a `Decimal` with a float."""
        return localcontext(Context(traps=[])) if self._attribute.has_had_decimals else _NO_CONTEXT

    def _work_out_all(self) -> None:
        """Counts rise from the leaves, so each component comes after its children."""
        engine, members = self._engine, self._members
        self._candidates = Candidates(engine, self._attribute.own, self.best, self._is_greatest)
        self._queue.size, self._pending, self._newcomers = 0, {}, {}
        vertices = engine.graph.vertex_top
        everyone = np.arange(vertices, dtype=np.int32)
        counts = engine.reach_table(everyone, 0, 1)[0].clip(0, vertices).astype(np.int32)
        order = sorted_by(everyone.data, counts.data)
        for i in range(vertices):
            vertex = order[i]
            if engine.graph.birth[vertex] <= 0:
                self._set(vertex, None)
            elif engine.component(vertex) == vertex:
                key = self._candidates.find_best(vertex, _VERY_MANY)
                members.size = 0
                list_members(engine, vertex, members)
                for member in range(members.size):
                    self._set(members.items[member], key)

    def _read_notes(self, start: int) -> None:
        graph, pairs = self._engine.graph, self._notes.pairs
        for i in range(start, pairs.size, 2):
            vertex, other = pairs.items[i], pairs.items[i + 1]
            if graph.birth[vertex] <= 0 or other == WEIGHT:
                continue
            if other == COMPONENT:
                self._regroup(vertex)
            elif other < 0:
                self._candidates.offer(vertex, -1)
                self._queue_up(vertex, _DOUBTED)
            elif graph.find_edge(vertex, other) >= 0:
                self._candidates.offer(vertex, other)
                if self._candidates.beats(self.best[other], self.best[vertex]):
                    self._queue_up(vertex, _DOUBTED)  # as that child may not be settled
            elif self.best[vertex] is not None and self.best[vertex] == self.best[other]:
                self._queue_up(vertex, _DOUBTED)
        for i in range(start, pairs.size, 2):
            if graph.birth[pairs.items[i]] <= 0:
                self._set(pairs.items[i], None)
                self._candidates.forget(pairs.items[i])

    def _regroup(self, vertex: int) -> None:
        """Any edge of a vertex in another component may now be inside one, or no longer."""
        self._candidates.forget(vertex)
        self._newcomers.setdefault(self._engine.component(vertex), []).append(vertex)
        self._candidates.offer(vertex, -1)
        self._queue_up(vertex, _DOUBTED)
        children = self._neighbours(vertex, True)
        for i in range(children.size):
            self._candidates.offer(vertex, children.items[i])
            if self.best[children.items[i]] == self.best[vertex]:  # it may be what it has left
                self._queue_up(children.items[i], _DOUBTED)
        parents = self._neighbours(vertex, False)
        for i in range(parents.size):
            self._candidates.offer(parents.items[i], vertex)

    def _queue_up(self, vertex: int, offer: Any) -> None:
        component = self._engine.component(vertex)
        earlier = self._pending.get(component)
        if earlier is None:
            self._queue.push(-self._engine.count(component), component)
        if earlier is not _DOUBTED and (
            offer is _DOUBTED or self._candidates.beats(offer, earlier)
        ):
            self._pending[component] = offer

    def _settle(self, component: int) -> None:
        key = self._pending.pop(component)
        if key is _DOUBTED:
            key = self._candidates.find_best(component, _MANY)
        newcomers, members = self._newcomers.pop(component, ()), self._members
        members.size = 0
        if key != self.best[component]:
            list_members(self._engine, component, members)
        else:
            for member in newcomers:
                members.push(member)
        for i in range(members.size):
            if self.best[members.items[i]] != key:
                self._hand_up(members.items[i], key)

    def _hand_up(self, vertex: int, key: Key | None) -> None:
        engine, old = self._engine, self.best[vertex]
        self._set(vertex, key)
        parents = self._neighbours(vertex, False)
        for i in range(parents.size):
            parent = parents.items[i]
            if engine.component(parent) != engine.component(vertex):
                self._candidates.offer(parent, vertex)
                if self._candidates.beats(key, self.best[parent]):
                    self._queue_up(parent, key)
                elif old is not None and self.best[parent] == old:
                    self._queue_up(parent, _DOUBTED)

    def _set(self, vertex: int, key: Key | None) -> None:
        if self._is_fed and self.best[vertex] is not key:
            self.replaced.setdefault(vertex, self.best[vertex])
        self.best[vertex] = key

    def _neighbours(self, vertex: int, downward: bool) -> IntList:
        """The list lasts until the next call."""
        self._found.size = 0
        list_neighbours(self._engine, vertex, downward, self._found)
        return self._found
