"""An index as built-in values and arrays, so that a pickle names none of the private classes."""

from typing import Any

import numpy as np

from ..errors import InputError, shown
from ..state.building import restore, take_apart
from ..state.feed import Backlog
from ..state.snapshot import Snapshot, StoredAttribute
from ..state.state import State
from .header import FORMAT, header_of, read_header

_ARRAYS = ("sources", "targets", "representatives", "weight", "reach")


def to_pickle(state: State) -> dict[str, Any]:
    snapshot, backlog = take_apart(state)
    return {
        "format": FORMAT,
        **header_of(snapshot),
        **{
            name: getattr(snapshot, name)
            for name in ("position", "labels", "edge_values", *_ARRAYS)
        },
        "vertex_attributes": list(map(tuple, snapshot.attributes)),
        **({"undrained": None} if backlog is None else backlog._asdict()),
    }


def from_pickle(fields: dict[str, Any]) -> State:
    version = fields.get("format")
    if version not in range(1, FORMAT + 1):
        raise InputError(f"the pickle has format {shown(version)}: upgrade to read it")
    if version == 1:
        absent = {"position": None, "reported": 0, "gone": None}
        fields = {**fields, **fields["options"], **absent, "lanes": len(fields["weight"])}
    attributes = fields.get("vertex_attributes", ())
    snapshot = Snapshot(
        *read_header(fields, fields["format"]),
        fields["position"],
        list(fields["labels"]),
        *(fields[name] for name in _ARRAYS),
    )._replace(
        attributes=tuple(StoredAttribute(*stored) for stored in attributes),
        edge_values=fields.get("edge_values", ()),
    )
    snapshot.check()
    owed = fields["undrained"]
    if owed is None:
        return restore(snapshot)
    if not np.all((owed >= 0) & (owed < len(snapshot.labels))):
        raise InputError("the stored index has a changed vertex out of range")
    return restore(snapshot, Backlog(owed, fields["reported"], fields["gone"]))
