"""A hash table from the users' labels to their ids.

A dictionary would keep an integer object for each id. It takes several times the memory, and
makes a stream's update up to a quarter slower.
"""

from typing import Any

from ..core.structures.buffers import int64s, power_of_two_above
from ..core.structures.machine import address_of, fetch_line

_EMPTY, _REMOVED = 0, -1
_LOW_BITS = 0x7FFFFFFF
_SCATTER = 1_518_500_249


class Ids:
    """Finds the ids that have been entered, by their labels in `names`, as a dictionary would.

    A slot holds a label's *code*, which is 31 bits made from its hash, above its id plus one. So
    one store enters or removes a label, and growing looks at none.

    A label's `__eq__` may let another thread replace the slots, so no method keeps their number.
    """

    def __init__(self, names: list[Any], expected: int) -> None:
        self._names = names
        slots = int64s(power_of_two_above(2 * expected + 8))
        self._slots, self._lines = slots, address_of(slots)
        self._taken = 0  # the slots that are not empty

    def find(self, label: Any) -> int:
        """Return a label's id, or -1."""
        full_hash = hash(label)
        code = _code_of(full_hash)
        place = code
        while True:
            slot = self._slots[place & (len(self._slots) - 1)]
            if slot == _EMPTY:
                return -1
            if slot >> 32 == code:
                vertex = (slot & _LOW_BITS) - 1
                if _is_same(self._names[vertex], label, full_hash):
                    return vertex
            place = _next_place(place, code)

    def prefetch(self, label: Any) -> None:
        """Start to bring a label's slot into the cache."""
        place = _code_of(hash(label)) & (len(self._slots) - 1)
        fetch_line(self._lines, place >> 3)

    def enter(self, vertex: int) -> None:
        """No other id may be there with an equal label. Safe to repeat."""
        slot = self._slot_of(vertex)
        if 3 * self._taken >= 2 * len(self._slots):
            self._make_room()
        place = self._place_of(slot)
        self._taken += self._slots[place] == _EMPTY
        self._slots[place] = slot

    def remove(self, vertex: int) -> None:
        """Safe to repeat."""
        slot = self._slot_of(vertex)
        place = self._place_of(slot)
        if self._slots[place] == slot:
            self._slots[place] = _REMOVED

    def _slot_of(self, vertex: int) -> int:
        return _code_of(hash(self._names[vertex])) << 32 | vertex + 1

    def _place_of(self, slot: int) -> int:
        """Return where a slot is or, if it is absent, where it should go."""
        code = slot >> 32
        place = code & (len(self._slots) - 1)
        free = -1
        while self._slots[place] != _EMPTY:
            if self._slots[place] == slot:
                return place
            if self._slots[place] == _REMOVED and free < 0:
                free = place
            place = _next_place(place, code) & (len(self._slots) - 1)
        return place if free < 0 else free

    def _make_room(self) -> None:
        """Fill new slots aside, so that an interruption or a reader finds the old ones whole."""
        entered = 0
        for place in range(len(self._slots)):
            entered += self._slots[place] > _EMPTY
        new = Ids(self._names, entered)
        for place in range(len(self._slots)):
            if self._slots[place] > _EMPTY:
                new._slots[new._place_of(self._slots[place])] = self._slots[place]
        self._slots, self._lines = new._slots, new._lines
        self._taken = entered


def _code_of(full_hash: int) -> int:
    """Consecutive integers keep consecutive codes, and so lie side by side."""
    return ((full_hash & _LOW_BITS) + (full_hash >> 31) * _SCATTER) & _LOW_BITS


def _next_place(place: int, code: int) -> int:
    """Try four neighbours, which mostly share a cache line, and then jump an odd number of fours.

    So a search comes to every slot, and codes that begin at one slot soon part.
    """
    if (place + 1 - code) & 3:
        return place + 1
    return place + 1 + 8 * ((code * _SCATTER) >> 30)


def _is_same(known: Any, label: Any, full_hash: int) -> bool:
    """Labels other than text may fail to compare, so they must agree in the whole hash first."""
    if known is label:
        return True
    is_text = type(known) is str and type(label) is str
    if not is_text and hash(known) != full_hash:
        return False
    return bool(known == label)
