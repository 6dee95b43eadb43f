"""One attribute: its vertices' own values, and those of its extremes that are kept."""

from typing import Any

from ...core.engine import Engine
from ...core.structures.buffers import IntList
from ...errors import InputTypeError, shown
from .extremes import Extremes
from .keys import Key, kind_of


class Attribute:
    def __init__(self, name: str, engine: Engine) -> None:
        self.name = name
        self.own: dict[int, Key] = {}
        self.kept: dict[bool, Extremes] = {}  # by whether they are the greatest
        self._engine = engine
        self._kind = ""  # of the values in `own`, while there are any

    def values(self) -> list[Any]:
        """Return the values of the vertices in `own`, in the same order."""
        return [key[2] for key in self.own.values()]

    def check(self, vertex: int, key: Key | None, label: Any) -> None:
        """Raise unless a key can be compared with those of the other vertices."""
        others = len(self.own) - (vertex in self.own)
        if key is not None and others and kind_of(key) != self._kind:
            raise InputTypeError(
                f"the value {shown(key[2])} of {shown(label)} cannot be compared with the others "
                f"of the attribute {shown(self.name)}, which are {self._kind}"
            )

    def put(self, vertex: int, key: Key | None) -> None:
        """Give a vertex a checked key, or none. Safe to repeat."""
        is_of_new_kind = key is not None and kind_of(key) != self._kind
        for extremes in self.kept.values():
            extremes.note(vertex, -1)
            if is_of_new_kind:
                extremes.start_again()
        if key is None:
            self.own.pop(vertex, None)
        else:
            self._kind = kind_of(key)
            self.own[vertex] = key

    def note_edits(self, history: IntList, start: int) -> None:
        """Hear of the graph's history from this point on. Hearing of an edit twice is harmless."""
        for extremes in self.kept.values():
            for i in range(start, history.size, 2):
                extremes.note(max(history.items[i], ~history.items[i]), history.items[i + 1])

    def extremes(self, is_greatest: bool, is_fed: bool) -> Extremes:
        """Return the maxima or the minima, up to date. From now on they are kept."""
        extremes = self.kept.get(is_greatest)
        if extremes is None:
            extremes = Extremes(self._engine, self.own, is_greatest)
            extremes.refresh(False)
            self.kept[is_greatest] = extremes
        extremes.refresh(is_fed)
        return extremes
