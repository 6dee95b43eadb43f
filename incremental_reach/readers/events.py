"""Updates as they arrive: edge rows, or JSON Lines events."""

import zlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby
from typing import Any, NamedTuple

from ..errors import shown
from .driver import read_pairs
from .formats import JSON_LINES, format_of
from .labels import Labels
from .layout import Layout
from .names import OPERATION
from .numerals import readings
from .pairs import Pairs
from .source import Listener, Source, open_source
from .tables.json_lines import JsonLines
from .tables.records import checked_label
from .unread import Unread

_VERTEX_OPERATIONS = ("add_vertex", "remove_vertex", "set_weight")
_OPERATIONS = (
    *("add_edge", "add_edges", "remove_edge", "remove_edges", "transaction"),
    *_VERTEX_OPERATIONS,
)
# Left unread, these would turn a removal into an insertion.
_MISTAKEN_FOR_OP = ("action", "operation", "event", "Op", "OP")
_SYNONYMS = {
    **dict.fromkeys(["", "add", "insert", "+"], "add_edge"),
    **dict.fromkeys(["remove", "delete", "del", "-"], "remove_edge"),
}
_DEEPEST_TRANSACTION = 32


class Event(NamedTuple):
    """A call of the index's method `operation`. `vertex` is the one whose count to report.

    The arguments of a transaction are its events.
    """

    place: str
    operation: str
    arguments: tuple[Any, ...]
    vertex: str | None
    position: tuple[int, int] = (0, 0)
    """The line, and a checksum of the input up to there, if positions were asked for."""


class Insertions(NamedTuple):
    """A run of rows that each add one edge. It spares making an event of each."""

    name: str
    lines: Sequence[int]
    sources: list[str]
    targets: list[str]


def read_events(
    file: Any, layout: Layout, listener: Listener, vertices: Collection[str], singly: bool
) -> Iterator[Event | Insertions | None]:
    """Yield the updates, and None whenever the next may have to be waited for.

    `vertices` are those of the index, which is given each update before the next is asked for.
    With `singly` there are no Insertions, and events have positions.
    """
    with open_source(file, replace(layout, role="stream"), listener, vertices) as source:
        yield from _EventReader(source, singly).read()


class _Vertices:
    """Those of the index, and those that some rows are about to add."""

    def __init__(self, known: Collection[str], new: Collection[str]) -> None:
        self._known, self._new = known, new

    def __contains__(self, label: object) -> bool:
        return label in self._new or label in self._known


class _EventReader:
    def __init__(self, source: Source, singly: bool) -> None:
        self._source = source
        self._singly = singly
        self._format = format_of(source)
        self._json = JsonLines(source) if self._format is JSON_LINES else None
        self._labels, self._unread = Labels(source), Unread(source)
        self._checksum = 0

    def read(self) -> Iterator[Event | Insertions | None]:
        for item in self._json or read_pairs(self._source, self._format):
            if isinstance(item, Pairs):
                yield from self._updates_of_rows(item.with_single_targets())
            else:
                event = self._event_of_record(*item, 0)
                yield event._replace(position=self._position(*item))
            yield None
        self._labels.check_pointers()

    def _updates_of_rows(self, written: Pairs) -> Iterator[Event | Insertions]:
        spellings = self._spellings(written)
        pairs = written.respelled(spellings) if spellings else written
        is_log = OPERATION in pairs.extras and self._source.layout.log is not False
        has_gap = "" in pairs.firsts or "" in pairs.seconds
        if not (self._singly or is_log or has_gap) and len(set(pairs.lines)) == len(pairs.lines):
            yield Insertions(self._source.name, pairs.lines, pairs.firsts, pairs.seconds)
            return
        rows = list(zip(pairs.lines, written.firsts, strict=True))
        for (line, first), group in groupby(range(len(rows)), rows.__getitem__):
            at = list(group)
            extras = {name: column[at[0]] for name, column in pairs.extras.items()}
            position = self._position(line, (first, [written.seconds[i] for i in at], extras))
            targets = [pairs.seconds[i] for i in at if pairs.seconds[i]]
            if pairs.firsts[at[0]] or targets:
                event = self._event_of_row(line, pairs.firsts[at[0]], targets, extras)
                yield event._replace(position=position)

    def _spellings(self, pairs: Pairs) -> dict[str, str]:
        """Judge some rows before any of them is applied."""
        source = self._source
        if self._json and source.layout.log is None and OPERATION not in pairs.extras:
            for key in _MISTAKEN_FOR_OP:
                if key in pairs.unread and pairs.lines:
                    message = f"the kind of update goes under the key 'op', not {key!r}"
                    raise source.error(pairs.lines[0], message)
        labels = dict.fromkeys(chain.from_iterable(zip(pairs.firsts, pairs.seconds, strict=True)))
        new = [label for label in labels if label and label not in source.vertices]
        vertices = _Vertices(source.vertices, labels)
        self._labels.see(pairs)
        self._unread.see(pairs)
        self._unread.check(vertices)
        return self._labels.spellings(new, vertices)

    def _operation(self, extras: dict[Any, Any]) -> str:
        word = "" if self._source.layout.log is False else extras.get(OPERATION, "")
        return _SYNONYMS.get(word.casefold(), word.casefold())

    def _event_of_row(
        self, line: int, source: str, targets: list[str], extras: dict[Any, Any]
    ) -> Event:
        place = self._source.place(line)
        operation = self._operation(extras)
        if operation in _VERTEX_OPERATIONS and not targets:
            return self._vertex_event(line, operation, {**extras, "vertex": source})
        if operation == "remove_edge":
            if len(targets) != 1 or not source:
                problem = "takes one target" if targets[1:] else "has no target or no source"
                raise self._source.error(line, f"remove_edge {problem}")
            return Event(place, operation, (source, targets[0]), source)
        if operation != "add_edge":
            known = f"add_edge or remove_edge, or with no target {', '.join(_VERTEX_OPERATIONS)}"
            choice = f"{self._source.flags(log=False)} to insert every row"
            raise self._source.ask(line, f"op must be {known}, not {shown(operation)}", choice)
        if source and len(targets) == 1:
            return Event(place, "add_edge", (source, targets[0]), source)
        if source and targets:
            return Event(place, "add_edges", ([(source, target) for target in targets],), source)
        lone = tuple(Event(place, "add_vertex", (v,), v) for v in targets or [source])
        return lone[0] if len(lone) == 1 else Event(place, "transaction", lone, None)

    def _event_of_record(self, line: int, record: Any, depth: int) -> Event:
        source = self._source
        operation = record.get(OPERATION, "add_edge") if isinstance(record, dict) else "add_edge"
        if operation not in _OPERATIONS:
            message = f"op must be one of {', '.join(_OPERATIONS)}, not {shown(operation)}"
            raise source.error(line, message)
        if operation in _VERTEX_OPERATIONS:
            return self._vertex_event(line, operation, record)
        if operation in ("add_edge", "remove_edge"):
            return self._event_of_row(line, *self._row_of(line, record))
        key = "updates" if operation == "transaction" else "edges"
        if not isinstance(record.get(key), list):
            raise source.error(line, f"{operation} needs a list under the key {key!r}")
        if operation != "transaction":
            edges = [edge for item in record[key] for edge in self._edges_of(line, item)]
            return Event(source.place(line), operation, (edges,), None)
        if depth == _DEEPEST_TRANSACTION:
            raise source.error(line, f"transactions are nested more than {depth} deep")
        events = tuple(self._event_of_record(line, item, depth + 1) for item in record[key])
        return Event(source.place(line), operation, events, None)

    def _row_of(self, line: int, record: Any) -> tuple[str, list[str], dict[Any, Any]]:
        """Read a record that stands inside an event. Its labels are a program's, and so exact."""
        assert self._json is not None
        pairs = self._json.pairs_of(line, record).with_single_targets()
        if not pairs.lines:
            raise self._source.error(line, "--where cannot drop a part of an event")
        self._unread.see(pairs)
        extras = {name: column[0] for name, column in pairs.extras.items()}
        return pairs.firsts[0], list(filter(None, pairs.seconds)), extras

    def _edges_of(self, line: int, record: Any) -> list[tuple[str, str]]:
        source, targets, extras = self._row_of(line, record)
        if not (source and targets):
            raise self._source.error(line, f"the edge {shown(record)} has no target or no source")
        if self._operation(extras) != "add_edge":
            raise self._source.error(line, "an edge in a list takes no op: use a transaction")
        return [(source, target) for target in targets]

    def _vertex_event(self, line: int, operation: str, fields: dict[Any, Any]) -> Event:
        source = self._source
        vertex = checked_label(source, line, fields.get("vertex"), "vertex")
        has_weight = operation == "set_weight" or fields.get("weight") not in (None, "")
        if operation == "remove_vertex" or not has_weight:
            return Event(source.place(line), operation, (vertex,), vertex)
        numeral = checked_label(source, line, fields.get("weight"), "weight")
        try:
            arguments: tuple[Any, ...] = (vertex, readings(numeral, ".")["."])
        except ValueError as error:
            raise source.error(line, error) from None
        if fields.get("measure") is not None:
            if operation != "set_weight":
                raise source.error(line, "only set_weight takes a measure")
            arguments += (checked_label(source, line, fields["measure"], "measure"),)
        return Event(source.place(line), operation, arguments, vertex)

    def _position(self, line: int, content: object) -> tuple[int, int]:
        if self._singly:
            self._checksum = zlib.crc32(ascii(content).encode(), self._checksum)
        return line, self._checksum
