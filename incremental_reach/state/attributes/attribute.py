"""One attribute: its vertices' own values."""

from decimal import Decimal
from typing import Any

from ...errors import InputTypeError, shown
from .keys import Key, kind_of


class Attribute:
    """`era` rises when the values come to be of another kind than the earlier ones."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.own: dict[int, Key] = {}
        self.era = 0
        self.has_had_decimals = False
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
        if key is None:
            self.own.pop(vertex, None)
            return
        self.era += kind_of(key) != self._kind
        self._kind = kind_of(key)
        self.has_had_decimals |= isinstance(key[2], Decimal)
        self.own[vertex] = key
