"""JSON Lines: an object or an array on each line."""

import json
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

from ...errors import shown
from ..description import RecordTables
from ..names import OPERATION, positions_of
from ..raw.source import Source
from ..raw.syntax import DECODER
from ..raw.text import Block, Text
from .grids import cell_of
from .pairs import Pairs, Row
from .selection import Selection

_MOST_SHAPES = 256


class JsonLines:
    """Yields the records that are rows as Pairs, and other events with their line numbers."""

    def __init__(self, text: Text, tables: RecordTables) -> None:
        self._source = text.source
        self._text = text
        self._tables = tables
        self._selections: dict[tuple[str, ...] | int, Selection] = {}

    def __iter__(self) -> Iterator[Pairs | tuple[int, dict[str, Any]]]:
        for block in self._text.blocks():
            for selection, group in groupby(self._rows_and_events(block), itemgetter(0)):
                items = map(itemgetter(1), group)
                if selection is None:
                    yield from items
                else:
                    yield from selection.pairs_of_rows(items)

    def pairs(self) -> Iterator[Pairs]:
        for item in self:
            if not isinstance(item, Pairs):
                cause = "this is an event, which only the stream command applies"
                raise self._source.error(item[0], cause)
            yield item

    def _rows_and_events(self, block: Block) -> Iterator[tuple[Selection | None, Any]]:
        for number, line in block.filled_lines():
            if line.lstrip().startswith(("#", "//")):
                continue
            record = self._parse(number, line)
            has_op = isinstance(record, dict) and self._source.layout.log is not False
            if has_op and record.get(OPERATION, "add_edge") not in ("add_edge", "remove_edge"):
                yield None, (number, record)
            else:
                yield self.row(number, record)

    def row(self, number: int, record: Any) -> tuple[Selection, Row]:
        """Return a record's cells, with those to be read checked, and which those are."""
        if isinstance(record, dict):
            for key, _, keep in self._source.layout.where:
                if not (keep or positions_of(key, list(record))):
                    record[key] = ""  # a key that is absent has none of the values
            shape: tuple[str, ...] | int = tuple(record)
            cells = list(record.values())
        elif isinstance(record, list):
            cells = record = self._array_cells(number, record)
            shape = len(cells)
        else:
            message = f"expected an object or an array, but found {shown(record)}"
            raise self._source.error(number, message)
        if (selection := self._selections.get(shape)) is None:
            if len(self._selections) >= _MOST_SHAPES:
                self._selections.clear()
            table = self._tables(number, record)
            selection = self._selections[shape] = Selection(self._source, table)
        if set(map(type, cells)) == {str} and cells[selection.table.columns.first]:
            return selection, (number, cells)
        self._check_ends(number, selection, cells)
        return selection, (number, list(map(cell_of, cells)))

    def _check_ends(self, number: int, selection: Selection, cells: list[Any]) -> None:
        first = cells[selection.table.columns.first]
        source_noun, target_noun = self._source.role.nouns
        if first not in (None, "") or not any(cells[at] for at in selection.seconds):
            checked_label(self._source, number, first, source_noun)
        for at in selection.seconds:
            labels = cells[at] if isinstance(cells[at], list) else [cells[at]]
            for label in labels:
                if label not in (None, ""):
                    checked_label(self._source, number, label, target_noun)

    def _parse(self, number: int, line: str) -> Any:
        try:
            return DECODER.decode(line)
        except json.JSONDecodeError as error:
            message = f"not JSON: {error.msg}, column {error.pos + 1}"
            raise self._source.error(number, message) from None
        except RecursionError:
            raise self._source.error(number, "the JSON is nested too deeply") from None

    def _array_cells(self, number: int, record: list[Any]) -> list[Any]:
        layout = self._source.layout
        if layout.adjacency:
            first, *targets = record or [None]
            is_nested = len(targets) == 1 and isinstance(targets[0], list)
            return [first, targets[0] if is_nested else targets]
        columns = layout.columns or (1, 2)
        fits = len(record) == 2 or layout.columns or isinstance([None, *record][-1], dict)
        if not (fits and all(isinstance(c, int) and c <= len(record) for c in columns)):
            message = f"{shown(record)} is not a pair; see {self._source.flag('columns')}"
            raise self._source.error(number, message)
        return record


def checked_label(source: Source, number: int | None, value: Any, noun: str) -> str:
    if not isinstance(value, str) or not value:
        raise source.error(number, f"the {noun} must be text or a number, not {shown(value)}")
    return value
