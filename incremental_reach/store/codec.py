"""Labels, snapshots and journal entries as bytes."""

import json
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..state.journal import Commit, Entry
from ..state.snapshot import Snapshot, StoredAttribute
from ..support.checks import Array
from ..support.label_forms import decode_label, encode_label
from .attribute_values import decode_value, encode_value
from .header import header_of, read_header

_Convert = Callable[[Any], Any]

_PLAIN = {str, int}
_ARRAYS = {
    "sources": "<i4",
    "targets": "<i4",
    "representatives": "<i4",
    "weight": "<i8",
    "reach": "<i8",
}


def encode_snapshot(snapshot: Snapshot, sequence: int) -> Iterator[tuple[str, bytes]]:
    position = _encode_optional(snapshot.position)
    header = {**header_of(snapshot), "position": position, "sequence": sequence}
    header["measures"] = [_with_default(encode_value, form) for form in header["measures"]]
    yield "header", _dump(header)
    yield "labels", _dump(_encode_labels(snapshot.labels))
    for name, dtype in _ARRAYS.items():
        yield name, np.asarray(getattr(snapshot, name), dtype).tobytes()
    yield "attributes", _dump(list(map(_encode_attribute, snapshot.attributes)))
    edges = [[s, t, encode_value(q), _encode_optional(k)] for s, t, q, k in snapshot.edge_values]
    yield "edge values", _dump(edges)


def decode_snapshot(sections: dict[str, bytes], version: int) -> tuple[Snapshot, int]:
    """Return a checked snapshot, and the number of the last commit in it."""
    header = _parse(sections["header"])
    if version > 1:
        header["measures"] = [_with_default(decode_value, form) for form in header["measures"]]
    options, formats = read_header(header, version)
    if type(header["sequence"]) is not int:
        raise ValueError("its sequence is no integer")
    position = None if version == 1 else _decode_optional(header["position"])
    labels = _decode_labels(_parse(sections["labels"]))
    arrays: dict[str, Array] = {
        name: np.frombuffer(sections[name], dtype) for name, dtype in _ARRAYS.items()
    }
    for name in ("weight", "reach"):
        arrays[name] = arrays[name].reshape(1 + sum(form.lanes for form in formats), len(labels))
    attributes = map(_decode_attribute, _parse(sections["attributes"]) if version > 2 else [])
    edges = _parse(sections["edge values"]) if version > 3 else []
    values = tuple((s, t, decode_value(q), _decode_optional(k)) for s, t, q, k in edges)
    parts: list[Any] = [options, formats, position, labels, *arrays.values()]
    snapshot = Snapshot._make([*parts, tuple(attributes), values])
    snapshot.check()
    return snapshot, header["sequence"]


def encode_commit(entries: list[Entry], position: Any) -> bytes:
    updates = [
        [name, _encode_labels(labels), *_with_values(encode_value, _encode_optional, name, details)]
        for name, labels, details in entries
    ]
    if len(updates) == 1 and position is None:
        return _dump(updates[0])
    return _dump(["transaction", _encode_optional(position), updates])


def decode_commit(data: bytes) -> Commit:
    """Return a row's updates, and its position or None."""
    row = _parse(data)
    _, position, updates = row if row[0] == "transaction" else (None, None, [row])
    entries = [
        (name, _decode_labels(labels), _with_values(decode_value, _decode_optional, name, details))
        for name, labels, *details in updates
    ]
    return entries, _decode_optional(position)


def _with_values(value: _Convert, label: _Convert, operation: str, details: list[Any]) -> list[Any]:
    """Convert the numbers, the values and the kind among an update's arguments."""
    if operation in ("add_vertex", "set_weight"):
        return [value(details[0]), *details[1:]]
    if operation == "set_attribute":
        return [details[0], value(details[1])]
    if operation in ("add_attribute", "add_measure"):
        return [details[0], list(map(value, details[1])), *map(value, details[2:])]
    if operation == "set_edge":
        return [value(details[0]), label(details[1])]
    return details


def _with_default(value: _Convert, measure: dict[str, Any]) -> dict[str, Any]:
    return {**measure, "default": value(measure["default"])}


def _encode_attribute(attribute: StoredAttribute) -> dict[str, Any]:
    values = list(map(encode_value, attribute.values))
    return {"name": attribute.name, "vertices": attribute.vertices, "values": values}


def _decode_attribute(form: dict[str, Any]) -> StoredAttribute:
    values = list(map(decode_value, form["values"]))
    return StoredAttribute(form["name"], form["vertices"], values, [])


def _encode_optional(label: Any) -> Any:
    return None if label is None else encode_label(label)


def _decode_optional(value: Any) -> Any:
    return None if value is None else decode_label(value)


def _encode_labels(labels: list[Any]) -> list[Any]:
    return [label if type(label) is str else encode_label(label) for label in labels]


def _decode_labels(values: Any) -> list[Any]:
    if type(values) is not list:
        raise ValueError("its labels are not a list")
    return [value if type(value) in _PLAIN else decode_label(value) for value in values]


# Escaping would fuse two lone surrogates into one character, so they are written as they are.
_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False)
_DECODER = json.JSONDecoder()


def _dump(value: Any) -> bytes:
    return _ENCODER.encode(value).encode("utf-8", "surrogatepass")


def _parse(data: bytes) -> Any:
    return _DECODER.decode(data.decode("utf-8", "surrogatepass"))
