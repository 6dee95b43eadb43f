"""The least, or the greatest, value that each vertex reaches. It takes nothing from the rounds."""

from typing import Any

import numpy as np

from ...core.engine import Engine
from ...core.queries.reach import list_members, list_neighbours
from ...core.structures.buffers import IntList
from ...core.structures.queue import RankQueue
from ...core.structures.sorting import sorted_by
from .keys import Key

# A vertex with this many children keeps their keys in order, once it has had to look at them all.
_MANY_CHILDREN = 64
# With this many it does so from the start, so that no later read has to sort them.
_VERY_MANY_CHILDREN = 4096


class Extremes:
    """`best[v]` is the best key among the vertices that v reaches, as of the last `refresh`.

    An edit is only noted, as a pair: an edge's ends, or a vertex and -1. A refresh then has two
    phases. First those who may have lost their best are worked out again, from the leaves up. Then
    each better key spreads to the ancestors that lack it, which needs no look at any sibling.

    `replaced` has the earlier best of each vertex that has changed since the feed last cleared it.
    """

    def __init__(self, engine: Engine, own: dict[int, Key], is_greatest: bool) -> None:
        self._engine = engine
        self._own = own
        self._is_greatest = is_greatest
        self.best: list[Key | None] = []
        self.replaced: dict[int, Key | None] = {}
        self._is_fed = False
        self._is_whole = False  # apart from the notes
        self._notes = IntList()
        self._doubted = RankQueue()
        self._found = IntList()
        self._members = IntList()
        self._stack = IntList()
        # For a hub, a SortedList of (key, child) that has every child, among outdated entries.
        self._ranked_children: dict[int, Any] = {}
        self._most_ranked: dict[int, int] = {}
        self._witnesses: dict[int, int] = {}  # for a cycle, the member that last had its best

    def note(self, first: int, second: int) -> None:
        if not self._is_whole:
            return
        graph = self._engine.graph
        if self._notes.size > graph.vertex_count + graph.edge_count + _MANY_CHILDREN:
            self.start_again()
        else:
            self._notes.push_pair(first, second)

    def start_again(self) -> None:
        self._is_whole = False

    def refresh(self, is_fed: bool) -> None:
        """Bring `best` up to date. The sums must not lag."""
        if self._is_whole and self._notes.size == 0:
            return
        was_whole = self._is_whole
        self._is_whole = False  # so that an interrupted call is mended by the next
        self._is_fed = is_fed
        missing = self._engine.graph.vertex_top - len(self.best)
        if missing > 0:
            self.best += [None] * missing
        if was_whole:
            self._doubt_the_noted()
            self._worsen_the_doubted()
            self._improve_the_noted()
        else:
            self._work_out_all()
        self._notes.size = 0
        self._is_whole = True

    # From scratch

    def _work_out_all(self) -> None:
        """Counts rise from the leaves, so each component comes after its children."""
        engine = self._engine
        self._ranked_children, self._most_ranked, self._witnesses = {}, {}, {}
        vertices = engine.graph.vertex_top
        everyone = np.arange(vertices, dtype=np.int32)
        counts = engine.reach_table(everyone, 0, 1)[0].clip(0, vertices).astype(np.int32)
        order = sorted_by(everyone.data, counts.data)
        members = self._members
        for i in range(vertices):
            vertex = order[i]
            if engine.graph.birth[vertex] <= 0:
                self._set(vertex, None)
            elif engine.component(vertex) == vertex:
                key = self._best_of_members(vertex, None, _VERY_MANY_CHILDREN)
                for member in range(members.size):
                    self._set(members.items[member], key)

    # Losses

    def _doubt_the_noted(self) -> None:
        engine, notes = self._engine, self._notes
        self._doubted.size = 0
        for i in range(0, notes.size, 2):
            tail, head = notes.items[i], notes.items[i + 1]
            if head < 0:
                self._doubt(tail)
            elif engine.graph.find_edge(tail, head) >= 0:
                self._tell_hub(tail, head)
            elif self.best[tail] == self.best[head] and not self._are_together(tail, head):
                self._doubt(tail)
        for i in range(0, notes.size, 2):
            if engine.graph.birth[notes.items[i]] <= 0:
                self._set(notes.items[i], None)

    def _are_together(self, one: int, other: int) -> bool:
        engine = self._engine
        is_live = engine.graph.birth[one] > 0 and engine.graph.birth[other] > 0
        return is_live and engine.component(one) == engine.component(other)

    def _doubt(self, vertex: int) -> None:
        if self.best[vertex] is not None and self._engine.graph.birth[vertex] > 0:
            self._doubted.push(-self._engine.count(vertex), vertex)

    def _worsen_the_doubted(self) -> None:
        reached: dict[int, Key | None] = {}  # a key that each component is now known to reach
        members = self._members
        while self._doubted.size:
            vertex = self._doubted.pop()
            claim = self.best[vertex]
            component = self._engine.component(vertex)
            if not self._beats(claim, reached.get(component)):
                continue
            key = reached[component] = self._best_of_component(component, claim)
            if self._beats(claim, key):
                for i in range(members.size):
                    if self._beats(self.best[members.items[i]], key):
                        self._worsen(members.items[i], key)

    def _worsen(self, vertex: int, key: Key | None) -> None:
        lost = self.best[vertex]
        self._set(vertex, key)
        parents = self._neighbours(vertex, False)
        for i in range(parents.size):
            parent = parents.items[i]
            self._tell_hub(parent, vertex)
            if self.best[parent] == lost and not self._are_together(parent, vertex):
                self._doubt(parent)

    def _best_of_component(self, component: int, enough: Key | None) -> Key | None:
        witness = self._witnesses.get(component, -1)
        if witness >= 0 and self._are_together(witness, component):
            key = self._best_at(witness, False, 0)
            if not self._beats(enough, key):
                return key
        return self._best_of_members(component, enough, _MANY_CHILDREN)

    def _best_of_members(self, component: int, enough: Key | None, many: int) -> Key | None:
        """List a component in `_members`, and return its best key or one that is good enough."""
        members = self._members
        members.size = 0
        list_members(self._engine, component, members)
        if members.size == 1:
            return self._best_at(component, True, many)
        best = None
        for i in range(members.size):
            key = self._best_at(members.items[i], False, 0)
            if self._beats(key, best):
                best = key
                self._witnesses[component] = members.items[i]
                if enough is not None and not self._beats(enough, best):
                    break
        return best

    def _best_at(self, vertex: int, is_alone: bool, many: int) -> Key | None:
        """Return the best of a vertex's own key and its children's outside its component."""
        engine = self._engine
        best = self._own.get(vertex)
        if is_alone and self._ranked_children and vertex in self._ranked_children:
            key = self._best_ranked_child(vertex)
            return key if self._beats(key, best) else best
        component = engine.component(vertex)
        children = self._neighbours(vertex, True)
        for i in range(children.size):
            child = children.items[i]
            if engine.component(child) != component and self._beats(self.best[child], best):
                best = self.best[child]
        if is_alone and children.size >= many:
            self._rank_children(vertex, children)
        return best

    # Gains

    def _improve_the_noted(self) -> None:
        """The best offers go first, so no vertex is improved twice."""
        notes = self._notes
        offers = []
        for i in range(0, notes.size, 2):
            tail, head = notes.items[i], notes.items[i + 1]
            key = self._own.get(tail) if head < 0 else self.best[head]
            is_there = head < 0 or self._engine.graph.find_edge(tail, head) >= 0
            if is_there and self._beats(key, self.best[tail]):
                offers.append((key, tail))
        offers.sort(reverse=self._is_greatest)
        for key, tail in offers:
            self._spread(tail, key)

    def _spread(self, start: int, key: Key | None) -> None:
        stack = self._stack
        stack.size = 0
        stack.push(start)
        while stack.size:
            vertex = stack.pop()
            if self._beats(key, self.best[vertex]):
                self._set(vertex, key)
                parents = self._neighbours(vertex, False)
                for i in range(parents.size):
                    self._tell_hub(parents.items[i], vertex)
                    stack.push(parents.items[i])

    # Hubs

    def _rank_children(self, hub: int, children: IntList) -> None:
        from sortedcontainers import SortedList

        entries = []
        for i in range(children.size):
            if self.best[children.items[i]] is not None and children.items[i] != hub:
                entries.append((self.best[children.items[i]], children.items[i]))
        self._most_ranked[hub] = 2 * children.size
        self._ranked_children[hub] = SortedList(entries)

    def _tell_hub(self, parent: int, child: int) -> None:
        if not self._ranked_children or parent == child or self.best[child] is None:
            return
        ranked = self._ranked_children.get(parent)
        if ranked is not None:
            ranked.add((self.best[child], child))
            if len(ranked) > self._most_ranked[parent]:
                del self._ranked_children[parent]

    def _best_ranked_child(self, hub: int) -> Key | None:
        ranked = self._ranked_children[hub]
        end = -1 if self._is_greatest else 0
        while ranked:
            entry: tuple[Key, int] = ranked[end]
            key, child = entry
            if self.best[child] == key and self._engine.graph.find_edge(hub, child) >= 0:
                return self.best[child]
            ranked.pop(end)
        return None

    # Parts

    def _beats(self, one: Key | None, other: Key | None) -> bool:
        if one is None or one is other:
            return False
        if other is None:
            return True
        return other < one if self._is_greatest else one < other

    def _set(self, vertex: int, key: Key | None) -> None:
        if self._is_fed and self.best[vertex] is not key:
            self.replaced.setdefault(vertex, self.best[vertex])
        self.best[vertex] = key

    def _neighbours(self, vertex: int, downward: bool) -> IntList:
        """The list lasts until the next call."""
        self._found.size = 0
        list_neighbours(self._engine, vertex, downward, self._found)
        return self._found
