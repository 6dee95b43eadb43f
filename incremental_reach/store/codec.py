"""Labels, snapshots and journal entries as bytes."""

import json
from collections.abc import Callable, Iterator
from typing import Any
from uuid import UUID

import numpy as np

from ..errors import UnstorableLabelError, shown
from ..state.journal import Commit, Entry
from ..state.snapshot import Snapshot, StoredAttribute
from ..support.checks import Array
from .attribute_values import LARGEST_DECIMAL, decode_value, encode_value
from .header import ATTRIBUTES, FORMAT_WITHOUT_ATTRIBUTES, header_of, read_header

_DEEPEST_TUPLE = 32
_PLAIN = {str, int}
_ARRAYS = {
    "sources": "<i4",
    "targets": "<i4",
    "representatives": "<i4",
    "weight": "<i8",
    "reach": "<i8",
}


def encode_label(label: Any, noun: str = "vertex") -> Any:
    """Return a label's JSON form, or raise if no equal label would come back."""
    try:
        return _encode(label, _DEEPEST_TUPLE)
    except TypeError as error:
        raise UnstorableLabelError(
            f"the {noun} {shown(label)} cannot be stored, because of {error}: "
            "a stored label is a str, an int, bytes, a UUID, or a tuple of those"
        ) from None


def storable(position: Any) -> Any:
    """Return a position as it will come back from a file, or raise."""
    return _decode(encode_label(position, "position"))


def encode_snapshot(snapshot: Snapshot, sequence: int) -> Iterator[tuple[str, bytes]]:
    position = _encode_position(snapshot.position)
    header = {**header_of(snapshot), "position": position, "sequence": sequence}
    yield "header", _dump(header)
    yield "labels", _dump(_encode_labels(snapshot.labels))
    for name, dtype in _ARRAYS.items():
        yield name, np.asarray(getattr(snapshot, name), dtype).tobytes()
    if snapshot.attributes:
        yield ATTRIBUTES, _dump(list(map(_encode_attribute, snapshot.attributes)))


def decode_snapshot(sections: dict[str, bytes], version: int) -> tuple[Snapshot, int]:
    """Return a checked snapshot, and the number of the last commit in it."""
    header = _parse(sections["header"])
    options, formats = read_header(header, version)
    if type(header["sequence"]) is not int:
        raise ValueError("its sequence is no integer")
    position = None if version == 1 else _decode_position(header["position"])
    labels = _decode_labels(_parse(sections["labels"]))
    arrays: dict[str, Array] = {
        name: np.frombuffer(sections[name], dtype) for name, dtype in _ARRAYS.items()
    }
    for name in ("weight", "reach"):
        arrays[name] = arrays[name].reshape(1 + sum(form.lanes for form in formats), len(labels))
    stored = _parse(sections[ATTRIBUTES]) if version > FORMAT_WITHOUT_ATTRIBUTES else []
    attributes = tuple(map(_decode_attribute, stored))
    snapshot = Snapshot(options, formats, position, labels, **arrays, attributes=attributes)
    snapshot.check()
    return snapshot, header["sequence"]


def encode_commit(entries: list[Entry], position: Any) -> bytes:
    updates = [
        [name, _encode_labels(labels), *_with_values(encode_value, name, details)]
        for name, labels, details in entries
    ]
    if len(updates) == 1 and position is None:
        return _dump(updates[0])
    return _dump(["transaction", _encode_position(position), updates])


def decode_commit(data: bytes) -> Commit:
    """Return a row's updates, and its position or None."""
    row = _parse(data)
    _, position, updates = row if row[0] == "transaction" else (None, None, [row])
    entries = [
        (name, _decode_labels(labels), _with_values(decode_value, name, details))
        for name, labels, *details in updates
    ]
    return entries, _decode_position(position)


def _with_values(convert: Callable[[Any], Any], operation: str, details: list[Any]) -> list[Any]:
    """Convert the attribute's values among an update's arguments, if it has any."""
    if operation == "set_attribute":
        name, value = details
        return [name, convert(value)]
    if operation == "add_attribute":
        name, values = details
        return [name, list(map(convert, values))]
    return details


def _encode_attribute(attribute: StoredAttribute) -> dict[str, Any]:
    values = list(map(encode_value, attribute.values))
    return {"name": attribute.name, "vertices": attribute.vertices, "values": values}


def _decode_attribute(form: dict[str, Any]) -> StoredAttribute:
    values = list(map(decode_value, form["values"]))
    return StoredAttribute(form["name"], form["vertices"], values, [])


def _encode_position(position: Any) -> Any:
    return None if position is None else encode_label(position, "position")


def _decode_position(value: Any) -> Any:
    return None if value is None else _decode(value)


def _encode_labels(labels: list[Any]) -> list[Any]:
    return [label if type(label) is str else encode_label(label) for label in labels]


def _decode_labels(values: Any) -> list[Any]:
    if type(values) is not list:
        raise ValueError("its labels are not a list")
    return [value if type(value) in _PLAIN else _decode(value) for value in values]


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


def _decode(value: Any) -> Any:
    kind = type(value)
    if kind in _PLAIN:
        return value
    if kind is list:
        return tuple(map(_decode, value))
    if "uuid" in value:
        return UUID(hex=str(value["uuid"]))
    return bytes.fromhex(value["bytes"]) if "bytes" in value else int(value["int"], 16)


# Escaping would fuse two lone surrogates into one character, so they are written as they are.
_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False)
_DECODER = json.JSONDecoder()


def _dump(value: Any) -> bytes:
    return _ENCODER.encode(value).encode("utf-8", "surrogatepass")


def _parse(data: bytes) -> Any:
    return _DECODER.decode(data.decode("utf-8", "surrogatepass"))
