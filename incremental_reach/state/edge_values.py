"""The quantities and kinds of the edges that have any."""

from decimal import Decimal
from typing import Any


class EdgeValues:
    """Each is kept under its edge's key, which goes by the ids of its source and its target.

    `floats` and `decimals` have the keys of the quantities of those types.
    """

    def __init__(self) -> None:
        self.quantities: dict[int, Any] = {}
        self.kinds: dict[int, Any] = {}
        self.floats: set[int] = set()
        self.decimals: set[int] = set()

    def is_empty(self) -> bool:
        return not (self.quantities or self.kinds)

    def put(self, key: int, quantity: Any, kind: Any) -> None:
        """Set both. Safe to repeat."""
        self.floats.discard(key)
        self.decimals.discard(key)
        if type(quantity) is int and quantity == 1:
            self.quantities.pop(key, None)
        else:
            self.quantities[key] = quantity
        if type(quantity) is float:
            self.floats.add(key)
        elif type(quantity) is Decimal:
            self.decimals.add(key)
        if kind is None:
            self.kinds.pop(key, None)
        else:
            self.kinds[key] = kind


def key_of_edge(source: int, target: int) -> int:
    return source << 32 | target


def ends_of_key(key: int) -> tuple[int, int]:
    return key >> 32, key & 0x7FFFFFFF
