"""The command `stream`: apply updates as they arrive, and answer each."""

import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable
from json.encoder import encode_basestring_ascii
from typing import Any

from ..errors import InputError, ReachError, UnknownEdgeError, UnknownVertexError, shown
from ..index import ReachabilityIndex
from ..readers.events import Event, Insertions, read_events
from .console import Console
from .loading import layout_of
from .output import json_of, text_of

Answer = dict[str, Any]

_INTEGER = re.compile("0|-?[1-9][0-9]{0,3999}")


def stream(arguments: Namespace, console: Console) -> None:
    for flag in ("resume", "shared"):
        if getattr(arguments, flag) and arguments.state is None:
            arguments.refuse(f"argument --{flag}: needs --state")
    console.shows_progress = False  # the answers are the progress
    layout = layout_of(arguments)
    with _open(arguments) as index:
        if arguments.cache_limit is not None:
            index.cache_limit = arguments.cache_limit << 20
        if arguments.changes:
            index.drain_changes()
        watch = None if arguments.watch is None else index.watch(arguments.watch)
        if watch is not None:
            watch.drain()
        resumption = _Resumption(index.position if arguments.resume else None, arguments.state)
        singly = arguments.changes or watch is not None or arguments.state is not None
        label_of = _labeller(index, arguments.state)
        for update in read_events(arguments.edges, layout, console, index, singly):
            if update is None:
                sys.stdout.flush()
            elif isinstance(update, Insertions):
                _insert(index, update)
            elif not resumption.skips(update):
                answer = _answer_event(index, _relabelled(update, label_of), arguments)
                if watch is not None:
                    answer["crossings"] = {str(v): side for v, side in watch.drain().items()}
                print(json_of(answer), flush=singly)
        resumption.finish()


class _Resumption:
    """Skips the input up to the position that the state file has, if it is the same input."""

    def __init__(self, position: Any, state: str) -> None:
        self._position = position
        self._state = state
        is_ours = isinstance(position, tuple) and list(map(type, position)) == [int, int]
        if position is not None and not is_ours:
            raise InputError(f"{state} has the position {shown(position)}, which is no stream's")

    def skips(self, event: Event) -> bool:
        if self._position is None:
            return False
        if event.position == self._position:
            self._position = None
        elif event.position[0] > self._position[0]:
            self.finish()
        return True

    def finish(self) -> None:
        if self._position is not None:
            raise InputError(
                f"the input is not the one that {self._state} has applied up to line "
                f"{self._position[0]}: send that from its start, or leave out --resume"
            )


def _open(arguments: Namespace) -> ReachabilityIndex[Any]:
    if arguments.edges != "-":
        os.stat(arguments.edges)  # a mistyped name should leave no new state file
    given = {name: getattr(arguments, name) for name in ("mode", "acyclic", "default_weight")}
    options = {name: value for name, value in given.items() if value is not None}
    if arguments.state is None:
        return ReachabilityIndex(**options)
    return ReachabilityIndex.open(
        arguments.state, sync=not arguments.no_sync, shared=arguments.shared, **options
    )


def _labeller(index: ReachabilityIndex[Any], state: str) -> Callable[[str], Any] | None:
    """Return what makes a label of text, if Python has given the state file any of another type."""
    types = set(map(type, index))
    if types <= {str}:
        return None
    known = {str(vertex): vertex for vertex in index if type(vertex) is not str}

    def label_of(text: str) -> Any:
        if text in known or text in index:
            return text if text in index else known[text]
        if types == {int} and _INTEGER.fullmatch(text):
            return int(text)
        if str not in types:
            names = " and ".join(sorted(kind.__name__ for kind in types))
            raise InputError(f"{shown(text)} is text, but the labels in {state} are {names}")
        return text

    return label_of


def _relabelled(event: Event, label_of: Callable[[str], Any] | None) -> Event:
    if label_of is None:
        return event
    given = event.arguments
    try:
        if event.operation.endswith("_edges"):
            given = ([tuple(map(label_of, edge)) for edge in given[0]],)
        elif event.operation != "transaction":
            labels = 2 if event.operation.endswith("_edge") else 1
            given = (*map(label_of, given[:labels]), *given[labels:])
        vertex = event.vertex and label_of(event.vertex)
    except InputError as error:
        raise InputError(f"{event.place}: {error}") from None
    if event.operation == "transaction":
        given = tuple(_relabelled(update, label_of) for update in given)
    return event._replace(arguments=given, vertex=vertex)


def _insert(index: ReachabilityIndex[Any], rows: Insertions) -> None:
    """Answer as `_answer` does, with no dictionary for each row."""
    add_edge, count, quoted = index.add_edge, index.count, encode_basestring_ascii
    has_weights = index.has_weights
    answers: list[str] = []
    try:
        for s, t in zip(rows.sources, rows.targets, strict=True):
            add_edge(s, t)
            total = f', "total": {text_of(index.total(s))}' if has_weights else ""
            answers.append(
                f'{{"op": "add_edge", "source": {quoted(s)}, "target": {quoted(t)}, '
                f'"count": {count(s)}{total}}}\n'
            )
    except ReachError as error:
        raise InputError(f"{rows.name}, line {rows.lines[len(answers)]}: {error}") from error
    finally:
        sys.stdout.write("".join(answers))


def _answer_event(index: ReachabilityIndex[Any], event: Event, arguments: Namespace) -> Answer:
    try:
        if arguments.state is None and event.operation != "transaction":
            result = _apply(index, event, arguments.ignore_missing)
        else:
            with index.transaction(None if arguments.state is None else event.position):
                result = _apply(index, event, arguments.ignore_missing)
    except ReachError as error:
        raise InputError(f"{event.place}: {error}") from error
    answer = _answer(index, event, result)
    if arguments.changes:
        answer["changes"] = {str(v): count for v, count in index.drain_changes().items()}
    return answer


def _apply(index: ReachabilityIndex[Any], event: Event, ignore_missing: bool) -> Any:
    if event.operation == "transaction":
        return [_apply(index, update, ignore_missing) for update in event.arguments]
    arguments = event.arguments
    if event.operation == "remove_edges" and ignore_missing:
        arguments = ([edge for edge in arguments[0] if index.has_edge(*edge)],)
    try:
        return getattr(index, event.operation)(*arguments)
    except (UnknownEdgeError, UnknownVertexError):
        if ignore_missing and event.operation.startswith("remove"):
            return None
        raise


def _answer(index: ReachabilityIndex[Any], event: Event, result: Any) -> Answer:
    answer: Answer = {"op": event.operation}
    if event.operation == "transaction":
        results = zip(event.arguments, result, strict=True)
        answer["updates"] = [_answer(index, *outcome) for outcome in results]
    elif event.operation.endswith("_edge"):
        answer["source"], answer["target"] = event.arguments
    elif event.vertex is not None:
        answer["source" if event.operation == "add_edges" else "vertex"] = event.vertex
    if event.operation == "add_edges":
        answer["added"] = result
    if event.vertex is not None:
        is_live = event.vertex in index
        answer["count"] = index.count(event.vertex) if is_live else None
        if index.has_weights:
            answer["total"] = index.total(event.vertex) if is_live else None
    return answer
