"""Which labels can be stored, and their forms in JSON."""

from typing import Any
from uuid import UUID

import numpy as np

from ..errors import UnstorableLabelError, shown

# Python refuses to write very long integers in decimal.
LARGEST_DECIMAL = 1 << 64
_DEEPEST_TUPLE = 32


def encode_label(label: Any, noun: str = "vertex") -> Any:
    """Return a label's JSON form, or raise if no equal label would come back."""
    try:
        return _encode(label, _DEEPEST_TUPLE)
    except TypeError as error:
        raise UnstorableLabelError(
            f"the {noun} {shown(label)} cannot be stored, because of {error}: "
            "a stored label is a str, an int, bytes, a UUID, or a tuple of those"
        ) from None


def storable(label: Any, noun: str) -> Any:
    """Return a label as it will come back from a file, or raise."""
    return decode_label(encode_label(label, noun))


def decode_label(value: Any) -> Any:
    kind = type(value)
    if kind is str or kind is int:
        return value
    if kind is list:
        return tuple(map(decode_label, value))
    if "uuid" in value:
        return UUID(hex=str(value["uuid"]))
    return bytes.fromhex(value["bytes"]) if "bytes" in value else int(value["int"], 16)


def _encode(label: Any, depth: int) -> Any:
    kind = type(label)
    if kind is str:
        return label
    if kind is int:
        return label if abs(label) <= LARGEST_DECIMAL else {"int": hex(label)}
    if kind is bytes:
        return {"bytes": label.hex()}
    if kind is UUID:
        return {"uuid": label.hex}
    if isinstance(label, np.generic) and label.dtype.kind in "iuU":
        return str(label) if isinstance(label, str) else label.item()
    if kind is not tuple:
        raise TypeError(f"the type {kind.__name__}")
    if depth == 0:
        raise TypeError(f"tuples nested more than {_DEEPEST_TUPLE} deep")
    return [_encode(item, depth - 1) for item in label]
