"""Updates as they arrive: edge rows, or JSON Lines events."""

import zlib
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from ..errors import shown
from .driver import json_lines, read_pairs
from .layout import Layout
from .lint import Lint
from .names import EDGES, OPERATION
from .parse.cells import plain_pairs, with_single_targets
from .parse.json_lines import checked_label
from .parse.pairs import Pairs
from .raw.source import Listener, Source, open_source
from .sniff.formats import JSON_LINES, format_of
from .sniff.numerals import readings
from .sniff.operations import Cells, Logs
from .spelling.arrays import ArrayGuess
from .spelling.ends import Ends
from .spelling.numbers import NumberGuess, joined_labels

_VERTEX_OPERATIONS = ("add_vertex", "remove_vertex", "set_weight")
_OPERATIONS = (
    *("add_edge", "add_edges", "remove_edge", "remove_edges", "transaction"),
    *_VERTEX_OPERATIONS,
)
# Left unread, these would turn a removal into an insertion.
_MISTAKEN_FOR_OP = ("action", "operation", "event", "Op", "OP")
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
    with open_source(file, layout, EDGES, listener, live=True) as source:
        yield from _EventReader(source, vertices, singly).read()


class _EventReader:
    def __init__(self, source: Source, vertices: Collection[str], singly: bool) -> None:
        self._source = source
        self._vertices = vertices
        self._singly = singly
        self._format = format_of(source)
        self._json = json_lines(source) if self._format is JSON_LINES else None
        self._logs = Logs(source, self._json is not None)
        self._ends = Ends()
        self._arrays = ArrayGuess(source)
        self._numbers = NumberGuess(source, self._ends)
        self._lint = Lint(source, self._ends, has_all_rows=not (source.is_live or vertices))
        self._checksum = 0

    def read(self) -> Iterator[Event | Insertions | None]:
        next_report = 0
        for item in self._json or read_pairs(self._source, self._format):
            if isinstance(item, Pairs):
                yield from self._updates_of_rows(item)
            else:
                event = self._event_of_record(*item, 0)
                yield event._replace(position=self._position(*item))
            yield None
            if self._lint.rows >= next_report:
                next_report = self._lint.rows + 1 + self._lint.rows // 8
                self._lint.report(self._vertices, has_ended=False)
        self._lint.report(self._vertices, has_ended=True)

    def _updates_of_rows(self, rows: Pairs) -> Iterator[Event | Insertions]:
        written = self._plain(rows)
        labels = dict.fromkeys(written.firsts + written.seconds)  # in order, as notes quote one
        self._ends.see(written, labels)
        has_gap = "" in labels
        labels.pop("", None)
        joined = joined_labels(labels)
        spellings = self._numbers.spellings(labels, joined, self._vertices)
        pairs = written.respelled(spellings) if spellings else written
        self._lint.see_rows(pairs)
        suspects = self._suspects(pairs)
        if written.lines is rows.lines and not (self._singly or has_gap or spellings or suspects):
            yield Insertions(self._source.name, pairs.lines, pairs.firsts, pairs.seconds)
        else:
            for line, group in groupby(range(len(pairs.lines)), pairs.lines.__getitem__):
                at = list(group)
                extras = {name: column[at[0]] for name, column in pairs.extras.items()}
                as_written = (written.firsts[at[0]], [written.seconds[i] for i in at], extras)
                position = self._position(line, as_written)
                targets = [pairs.seconds[i] for i in at if pairs.seconds[i]]
                if pairs.firsts[at[0]] or targets:
                    extras[OPERATION] = self._operation(pairs, at[0], suspects)
                    event = self._event_of_row(line, pairs.firsts[at[0]], targets, extras)
                    yield event._replace(position=position)
        self._lint.see_labels(labels, joined, self._vertices)

    def _plain(self, rows: Pairs) -> Pairs:
        """Give each row one target. A stream can judge arrays only by the rows so far."""
        pairs = plain_pairs(self._source, rows)
        self._arrays.see(rows, pairs)
        if arrays := self._arrays.arrays_among(pairs.seconds):
            return with_single_targets(pairs, [arrays.get(cell, cell) for cell in pairs.seconds])
        return pairs

    def _suspects(self, pairs: Pairs) -> Cells:
        is_unsettled = self._json and self._source.layout.log is None
        if is_unsettled and pairs.lines and OPERATION not in pairs.extras:
            for key in _MISTAKEN_FOR_OP:
                if key in pairs.unread:
                    message = f"the kind of update goes under the key 'op', not {key!r}"
                    raise self._source.error(pairs.lines[0], message)
        # How much of a pipe has arrived is chance, so there only the earlier rows count.
        return self._logs.suspects(pairs.other_cells(), not self._source.is_live)

    def _operation(self, pairs: Pairs, row: int, suspects: Cells) -> str:
        verdicts = {
            name: self._logs.operation(pairs.lines[row], name, str(column[row]))
            for name, column in suspects.items()
            if name == OPERATION or OPERATION not in suspects
        }
        return verdicts.get(OPERATION, "add_edge")

    def _event_of_row(
        self, line: int, source: str, targets: list[str], extras: dict[Any, Any]
    ) -> Event:
        place = self._source.place(line)
        operation = extras[OPERATION]
        if operation in _VERTEX_OPERATIONS and not targets:
            return self._vertex_event(line, operation, {**extras, "vertex": source})
        if operation == "remove_edge":
            if len(targets) != 1 or not source:
                problem = "takes one target" if targets[1:] else "has no target or no source"
                raise self._source.error(line, f"remove_edge {problem}")
            return Event(place, operation, (source, targets[0]), source)
        if operation != "add_edge":
            known = f"add_edge or remove_edge, or with no target {', '.join(_VERTEX_OPERATIONS)}"
            raise self._source.error(line, f"op must be {known}, not {shown(operation)}")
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
        """Read a record that stands inside an event. It is a program's, so nothing is guessed."""
        assert self._json is not None
        selection, row = self._json.row(line, record)
        pairs = self._plain(*selection.pairs_of_rows([row]))
        if not pairs.lines:
            raise self._source.error(line, "--where cannot drop a part of an event")
        extras = {name: column[0] for name, column in pairs.extras.items()}
        extras[OPERATION] = self._operation(pairs, 0, self._suspects(pairs))
        return pairs.firsts[0], list(filter(None, pairs.seconds)), extras

    def _edges_of(self, line: int, record: Any) -> list[tuple[str, str]]:
        source, targets, extras = self._row_of(line, record)
        if not (source and targets):
            raise self._source.error(line, f"the edge {shown(record)} has no target or no source")
        if extras[OPERATION] != "add_edge":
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
