"""Where a component's best value lies: at one of its members, or below a child of one."""

from typing import Any

from ...core.engine import Engine
from ...core.queries.reach import list_members, list_neighbours
from ...core.structures.buffers import IntList
from .keys import Key

_OWN = -1  # in place of a child


class Candidates:
    """A component's candidates are its members' own keys, and the `best` of each child outside it.

    One that has many keeps them in a sorted list of (key, member, child). That must hear of every
    new candidate. Those that are outdated stay until they come to the top.
    """

    def __init__(self, engine: Engine, own: dict[int, Key], best: Any, is_greatest: bool) -> None:
        self._engine = engine
        self._own = own
        self._best: list[Key | None] = best
        self._is_greatest = is_greatest
        self._sorted: dict[int, Any] = {}
        self._longest: dict[int, int] = {}  # past which a list is mostly outdated
        self._members, self._children = IntList(), IntList()
        self.member = self.child = _OWN

    def beats(self, one: Key | None, other: Key | None) -> bool:
        if one is None or one is other:
            return False
        if other is None:
            return True
        return other < one if self._is_greatest else one < other

    def offer(self, member: int, child: int) -> None:
        """Hear of a new candidate. A child of -1 stands for the member's own key."""
        if not self._sorted:
            return
        component, key = self._engine.component(member), self._key_of(member, child)
        entries = self._sorted.get(component)
        if entries is not None and key is not None:
            entries.add((key, member, child))
            if len(entries) > self._longest[component]:
                self.forget(component)

    def forget(self, component: int) -> None:
        self._sorted.pop(component, None)
        self._longest.pop(component, None)

    def find_best(self, component: int, many: int) -> Key | None:
        """Return the best, and leave its `member` and `child`. Sort them if they are this many."""
        if self._sorted and component in self._sorted:
            return self._best_of_sorted(component)
        best, looked = self._scan(component, None)
        if looked >= many:
            from sortedcontainers import SortedList

            entries: list[Any] = []
            self._scan(component, entries)
            self._longest[component] = 2 * looked
            self._sorted[component] = SortedList(entries)
        return best

    def _scan(self, component: int, entries: list[Any] | None) -> tuple[Key | None, int]:
        members, children = self._members, self._children
        members.size = looked = 0
        list_members(self._engine, component, members)
        best = None
        for i in range(members.size):
            member = members.items[i]
            children.size = 0
            children.push(_OWN)
            list_neighbours(self._engine, member, True, children)
            looked += children.size
            for j in range(children.size):
                key = self._key_of(member, children.items[j])
                if key is not None and entries is not None:
                    entries.append((key, member, children.items[j]))
                if self.beats(key, best):
                    best, self.member, self.child = key, member, children.items[j]
        return best, looked

    def _best_of_sorted(self, component: int) -> Key | None:
        engine, entries = self._engine, self._sorted[component]
        end = -1 if self._is_greatest else 0
        while entries:
            key, member, child = entries[end]
            is_there = child == _OWN or engine.graph.find_edge(member, child) >= 0
            if is_there and engine.component(member) == component:
                present = self._key_of(member, child)
                if present == key:
                    self.member, self.child = member, child
                    return present
            entries.pop(end)
        return None

    def _key_of(self, member: int, child: int) -> Key | None:
        if child == _OWN:
            return self._own.get(member)
        is_inside = self._engine.component(child) == self._engine.component(member)
        return None if is_inside else self._best[child]
