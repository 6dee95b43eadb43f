"""The updates of attributes, on labels."""

from typing import Any

from ...errors import InputError, InputTypeError, shown
from ..atomic import begin, commit
from ..notes import VALUE
from ..state import State
from .attribute import Attribute
from .keys import Key, key_of


def add_attribute(state: State, name: Any, values: list[tuple[Any, Any]]) -> None:
    if not isinstance(name, str):
        raise InputTypeError(f"an attribute's name must be text, not {shown(name)}")
    if name in [attribute.name for attribute in state.attributes]:
        raise InputError(f"the index already has an attribute named {shown(name)}")
    attribute = Attribute(str(name))
    for label, value in values:
        vertex = state.labels.id_of(label)
        attribute.put(vertex, _checked_key(state, attribute, vertex, value))
    begin(state)
    state.savepoints.inverses.append((_restore_attributes, state.attributes))
    state.attributes = (*state.attributes, attribute)
    if state.is_recording():
        labels = [state.labels.names[vertex] for vertex in attribute.own]
        state.record("add_attribute", labels, [attribute.name, attribute.values()])
    commit(state)


def set_attribute(state: State, label: Any, name: Any, value: Any) -> None:
    vertex = state.labels.id_of(label)
    attribute = state.find_attribute(name)
    key = _checked_key(state, attribute, vertex, value)
    begin(state)
    _replace(state, attribute, vertex, key)
    details = [attribute.name, None if key is None else key[2]]
    state.record("set_attribute", [state.labels.names[vertex]], details)
    commit(state)


def remove_values(state: State, vertex: int) -> None:
    """As a part of an update, take away the values of a vertex that is about to go."""
    for attribute in state.attributes:
        if vertex in attribute.own:
            _replace(state, attribute, vertex, None)


def _checked_key(state: State, attribute: Attribute, vertex: int, value: Any) -> Key | None:
    label = state.labels.names[vertex]
    key = key_of(value, label)
    attribute.check(vertex, key, label)
    if key is not None and state.journal is not None:
        state.journal.check_value(key[2])
    return key


def _replace(state: State, attribute: Attribute, vertex: int, key: Key | None) -> None:
    state.savepoints.inverses.append((_put, attribute, vertex, attribute.own.get(vertex)))
    _put(state, attribute, vertex, key)


def _put(state: State, attribute: Attribute, vertex: int, key: Key | None) -> None:
    state.note(vertex, VALUE)
    attribute.put(vertex, key)


def _restore_attributes(state: State, attributes: tuple[Attribute, ...]) -> None:
    state.attributes = attributes
