"""Reading attributes, on labels."""

from typing import Any

from ..state import State
from .attribute import Attribute
from .extremes import Extremes
from .keys import Key


def names(state: State) -> list[str]:
    return [attribute.name for attribute in state.attributes]


def own_value(state: State, label: Any, name: Any) -> Any:
    vertex = state.labels.id_of(label)
    return _value(state.find_attribute(name).own.get(vertex))


def extreme(state: State, label: Any, name: Any, is_greatest: bool) -> Any:
    vertex = state.labels.id_of(label)
    return _value(up_to_date(state, state.find_attribute(name), is_greatest).best[vertex])


def holder(state: State, label: Any, name: Any, is_greatest: bool) -> Any:
    vertex = state.labels.id_of(label)
    extremes = up_to_date(state, state.find_attribute(name), is_greatest)
    return None if extremes.best[vertex] is None else state.labels.names[extremes.holder(vertex)]


def up_to_date(state: State, attribute: Attribute, is_greatest: bool) -> Extremes:
    """Return the maxima or the minima. From now on they are kept."""
    engine, notes = state.counted(), state.notes()
    extremes: Extremes | None = state.extremes.get((attribute, is_greatest))
    if extremes is None:
        extremes = Extremes(engine, notes, attribute, is_greatest)
        extremes.refresh(False)
        state.extremes[attribute, is_greatest] = extremes
    extremes.refresh(state.feed is not None)
    return extremes


def changed_vertices(state: State) -> list[int]:
    """Return those at which a kept extreme is not what it was at `forget_changes`."""
    changed = []
    for attribute, is_greatest in _kept(state):
        extremes = up_to_date(state, attribute, is_greatest)
        for vertex, key in extremes.replaced.items():
            if key != extremes.best[vertex]:
                changed.append(vertex)
    return changed


def forget_changes(state: State) -> None:
    for extremes in state.extremes.values():
        extremes.replaced.clear()


def kept_by_label(state: State) -> dict[tuple[str, bool], dict[Any, Key | None]]:
    """Return all the kept extremes, by their attribute's name and whether they are the greatest."""
    found = {}
    for attribute, is_greatest in _kept(state):
        best = up_to_date(state, attribute, is_greatest).best
        names, vertices = state.labels.names, state.engine.graph.vertices().tolist()
        found[attribute.name, is_greatest] = {names[v]: best[v] for v in vertices}
    return found


def _kept(state: State) -> list[tuple[Attribute, bool]]:
    """Those of an attribute that was undone go now."""
    for attribute, is_greatest in list(state.extremes):
        if attribute not in state.attributes:
            del state.extremes[attribute, is_greatest]
    return list(state.extremes)


def _value(key: Key | None) -> Any:
    return None if key is None else key[2]
