"""JSON Lines: an object or an array on each line, each with keys of its own."""

import json
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from typing import Any

from ...errors import InputError, shown
from ..names import OPERATION, known_ends, positions_of
from ..pairs import Pairs, Reading
from ..source import Source
from ..text import Block, Text
from .readings import Readings
from .records import DECODER, checked_label, keys_in_use
from .rows import cell_of
from .selection import Selection

_MOST_SHAPES = 256


class JsonLines:
    """Yields the records that are rows as Pairs, and other events with their line numbers."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._text = Text(source)
        self._shapes: dict[tuple[str, ...] | int, tuple[Selection, Reading, int]] = {}

    def __iter__(self) -> Iterator[Pairs | tuple[int, dict[str, Any]]]:
        for block in self._text.blocks():
            for selection, group in groupby(self._rows_and_events(block), itemgetter(0)):
                if selection is None:
                    yield from ((number, record) for _, number, record in group)
                    continue
                taken: list[tuple[Any, int, Any]] = []
                try:
                    taken.extend(group)
                finally:  # the rows before a bad one come before its error
                    _, lines, rows = zip(*taken, strict=True)
                    yield selection.pairs(lines, list(map(list, zip(*rows, strict=True))), True)

    def pairs(self) -> Iterator[Pairs]:
        for item in self:
            if not isinstance(item, Pairs):
                cause = "this is an event, which only the command stream applies"
                raise self._source.error(item[0], cause)
            yield item

    def pairs_of(self, number: int, record: Any) -> Pairs:
        selection, cells = self._row(number, record)
        return selection.pairs([number], [[cell] for cell in cells], True)

    def _rows_and_events(self, block: Block) -> Iterator[tuple[Selection | None, int, Any]]:
        for number, line in block.filled_lines():
            if not line.lstrip().startswith(("#", "//")):
                record = self._parse(number, line)
                if self._is_event(record):
                    yield None, number, record
                else:
                    selection, cells = self._row(number, record)
                    yield selection, number, cells

    def _is_event(self, record: Any) -> bool:
        has_op = isinstance(record, dict) and self._source.layout.log is not False
        return has_op and record.get(OPERATION, "add_edge") not in ("add_edge", "remove_edge")

    def _row(self, number: int, record: Any) -> tuple[Selection, list[Any]]:
        if isinstance(record, dict):
            shape: tuple[str, ...] | int = tuple(record)
            cells = list(record.values())
        elif isinstance(record, list):
            cells = self._array_cells(number, record)
            shape = len(cells)
        else:
            message = f"expected an object or an array, but found {shown(record)}"
            raise self._source.error(number, message)
        if shape not in self._shapes:
            if len(self._shapes) >= _MOST_SHAPES:
                self._shapes.clear()
            names, reading = self._columns_of(number, shape)
            self._shapes[shape] = (
                Selection(self._source, names, reading, False),
                reading,
                len(names),
            )
        selection, reading, width = self._shapes[shape]
        cells += [""] * (width - len(cells))
        if set(map(type, cells)) != {str}:
            for at in (reading.first, *reading.seconds):
                if isinstance(cells[at], bool):
                    checked_label(self._source, number, cells[at], "label")
            cells = list(map(cell_of, cells))
        return selection, cells

    def _columns_of(self, number: int, shape: tuple[str, ...] | int) -> tuple[list[str], Reading]:
        """A record may leave out its target, as a root does. A typo leaves a strange key."""
        source, layout = self._source, self._source.layout
        if isinstance(shape, int):
            first, *seconds = (column - 1 for column in layout.columns or (1, 2))
            return [""] * shape, Reading(first, tuple(seconds), is_named=True)
        names = list(shape)
        absent = [c for c in layout.further_columns() if not positions_of(c, names)]
        names += [column for column in absent if isinstance(column, str)]
        if set(shape) - {OPERATION} == {"source"}:
            names.append("target")
        if not known_ends(names) or layout.asked_columns() or layout.role == "weights":
            keys, reading = self._of_the_sample(number, names)
            ends = [keys[at] for at in (reading.first, *reading.seconds)]
            if ends[0] in names and (set(ends) <= set(names) or set(names) <= set(keys)):
                names += [end for end in ends if end not in names]
                first, *seconds = map(names.index, ends)
                own = None if reading.own is None else names.index(keys[reading.own])
                return names, reading._replace(first=first, seconds=tuple(seconds), own=own)
        try:
            return names, Readings(source, names, [], False).only_one()
        except InputError:
            evidence = f"the keys {shown(list(shape))} do not say which are the ends"
            choice = f"{source.flags(columns=('source', 'target'))} or whichever are"
            raise source.ask(number, evidence, choice) from None

    def _of_the_sample(self, number: int, names: list[str]) -> tuple[list[str], Reading]:
        keys, reading = self._sampled
        if reading is None:
            raise self._source.error(number, f"expected an edge, but found the keys {shown(names)}")
        return keys, reading

    @cached_property
    def _sampled(self) -> tuple[list[str], Reading | None]:
        records = []
        for _, line in self._text.sample:
            with suppress(ValueError, RecursionError):
                records.append(DECODER.decode(line))
        records = [r for r in records if isinstance(r, dict) and not self._is_event(r)]
        if not records:
            return [], None
        keys = keys_in_use(self._source, records)
        keys += [c.column for c in self._source.layout.where if not positions_of(c.column, keys)]
        rows = [list(map(cell_of, map(record.get, keys))) for record in records]
        return keys, Readings(self._source, keys, rows, False).only_one()

    def _parse(self, number: int, line: str) -> Any:
        try:
            return DECODER.decode(line)
        except json.JSONDecodeError as error:
            message = f"not JSON: {error.msg}, column {error.pos + 1}"
            raise self._source.error(number, message) from None
        except RecursionError:
            raise self._source.error(number, "the JSON is nested too deeply") from None

    def _array_cells(self, number: int, record: list[Any]) -> list[Any]:
        source, layout = self._source, self._source.layout
        if layout.adjacency:
            first, *targets = record or [None]
            is_nested = len(targets) == 1 and isinstance(targets[0], list)
            return [first, targets[0] if is_nested else targets]
        columns = layout.columns or (1, 2)
        fits = len(record) == 2 or layout.columns or (record[2:] and isinstance(record[-1], dict))
        if not (fits and all(isinstance(c, int) and c <= len(record) for c in columns)):
            choices = source.flags(columns=(1, 2)), source.flags(adjacency=True)
            raise source.ask(number, f"{shown(record)} is not a pair", *choices)
        return list(record)
