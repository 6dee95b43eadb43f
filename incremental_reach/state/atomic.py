"""Make a state's updates all or nothing.

An update or a transaction opens a savepoint, changes memory, and closes it. Closing the outermost
one records the changes in the journal, if there is one. A failure leaves its savepoint open, and
the next call's `settle` undoes it. No clean-up runs at the moment of failure, when memory may be
short or Ctrl-C pressed again.
"""

from typing import Any

from ..core.structures.buffers import IntList
from ..errors import StoreError
from .journal import Journal
from .measures import formats_of, reformatted
from .savepoints import Savepoint
from .state import State

# A history longer than this gives its memory back at once, and a graph smaller keeps its arrays.
_WORTH_TIDYING = 4096


def begin(state: State) -> None:
    """Begin one update."""
    if state.journal is not None and state.is_recording():
        state.journal.check_open()
    open_savepoint(state, False)


def open_savepoint(state: State, is_replay: bool) -> None:
    """The updates of a replay are in the journal already."""
    savepoints, engine = state.savepoints, state.engine
    point = savepoints.at(savepoints.open)
    if savepoints.open == 0:
        _forget_history(state)
        engine.catch_up(None)
    point.is_replay = is_replay
    point.sequence = state.sequence
    point.history = engine.graph.history.size
    point.inverses = len(savepoints.inverses)
    point.entries = len(savepoints.entries)
    # Changes that are not counted yet will be logged later, among those that an undo drops.
    if state.feed is not None and engine.lag.is_none():
        point.undrained = state.feed.log.vertices.size
    else:
        point.undrained = -1
    point.measures = state.measures
    point.position = state.position
    savepoints.open += 1
    engine.version += 1


def commit(state: State) -> None:
    """Close the innermost savepoint, and keep its changes."""
    if state.savepoints.open == 1:
        if not state.engine.lag.is_none():
            state.engine.catch_up(None)
        if state.journal is not None and state.is_recording():
            _write(state, state.journal)
        _look_for_clutter(state)
    state.savepoints.open -= 1


def begin_transaction(state: State) -> None:
    open_savepoint(state, False)
    state.savepoints.depth += 1


def commit_transaction(state: State, depth: int, position: Any) -> None:
    """End the transaction that began at this depth."""
    if state.savepoints.depth != depth + 1:
        raise RuntimeError("transactions must end in the reverse of the order that they began")
    state.savepoints.depth = depth
    if position is not None:
        state.position = position
    commit(state)


def close_journal(state: State) -> None:
    state.refuse_in_transaction("close")
    if state.journal is not None:
        try:
            _keep_what_was_written(state)
        finally:
            state.journal.close()


def settle(state: State) -> None:
    """Undo whatever a failure has left half done. Safe to repeat."""
    savepoints = state.savepoints
    if savepoints.open > savepoints.depth:
        _keep_what_was_written(state)
    if savepoints.open > savepoints.depth:
        _undo(state, savepoints.at(savepoints.depth))
        _look_for_clutter(state)
        savepoints.open = savepoints.depth
    elif state.engine.lag.is_unfinished():
        state.engine.undo(state.engine.graph.history.size)


def tidy(state: State) -> bool:
    """Let go of what only an undo needed. Tell whether three quarters of the ids are free."""
    state.is_untidy = False
    _forget_history(state)
    graph = state.engine.graph
    if len(graph.history.items) > _WORTH_TIDYING:
        graph.history = IntList()
        graph.retired = IntList()
    return _is_mostly_unused(state)


def _is_mostly_unused(state: State) -> bool:
    graph = state.engine.graph
    used = graph.vertex_count + graph.edge_count
    return graph.vertex_top + graph.edge_top > _WORTH_TIDYING + 4 * used


def _write(state: State, journal: Journal) -> None:
    entries = state.savepoints.entries
    position = None if state.position is state.committed_position() else state.position
    if entries or position is not None:
        live_size = state.engine.graph.vertex_count + state.engine.graph.edge_count
        state.sequence += 1
        try:
            journal.record(state.sequence, (entries, position), live_size, state.snapshot)
        except StoreError:
            state.sequence -= 1
            raise


def _keep_what_was_written(state: State) -> None:
    """Ask the file about a commit that was cut short. If it is there, memory has all of it."""
    savepoints = state.savepoints
    if state.journal is None or not savepoints.open or savepoints.depth:
        return
    if state.sequence != savepoints.at(0).sequence and state.journal.confirms(state.sequence):
        savepoints.open = 0


def _look_for_clutter(state: State) -> None:
    graph = state.engine.graph
    state.is_untidy = (
        graph.retired.size > 0 or graph.history.size > _WORTH_TIDYING or _is_mostly_unused(state)
    )


def _forget_history(state: State) -> None:
    graph, savepoints = state.engine.graph, state.savepoints
    state.forget_history()
    if savepoints.entries or savepoints.inverses:
        savepoints.entries = []
        savepoints.inverses = []
    if graph.retired.size:
        state.labels.forget_retired(graph)
        graph.free_retired()


def _undo(state: State, point: Savepoint) -> None:
    engine, savepoints = state.engine, state.savepoints
    state.labels.undo(engine.graph.history, point.history)
    # An edit that is undone is noted again, whether or not it has been.
    state.noted_history = min(state.noted_history, point.history)
    state.note_edits()
    state.noted_history = point.history
    engine.undo(point.history)
    inverses = savepoints.inverses
    while len(inverses) > point.inverses:
        inverse, *arguments = inverses[len(inverses) - 1]
        inverse(state, *arguments)
        inverses.pop()
    state.measures = point.measures
    state.position = point.position
    state.sequence = point.sequence
    del savepoints.entries[point.entries :]
    sums = engine.sums()
    if len(sums.spans) > len(state.measures):  # the others keep their lanes, for the next what-if
        engine.replace_sums(reformatted(sums, formats_of(state.measures, sums.spans)))
    if savepoints.depth == 0 or point.undrained >= 0:
        engine.catch_up(None)
    if state.feed is not None and point.undrained >= 0:
        state.feed.log.truncate(point.undrained)
