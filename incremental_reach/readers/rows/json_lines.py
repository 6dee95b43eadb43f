"""JSON Lines: an object or an array on each line."""

import json
from collections.abc import Iterator
from typing import Any

from ...errors import InputError, shown
from ..columns.names import WEIGHTS, Columns, Role, positions_of, vertex_column
from ..columns.selection import OPERATION, Pairs, Selection, report_direction
from ..raw.source import Source
from ..raw.text import Text
from .grids import cell_of

# Numbers are kept as they are spelled, because labels are text.
DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)

_MOST_SHAPES = 256
_EDGE_OPERATIONS = ("add_edge", "remove_edge")


def is_json_lines(text: str) -> bool:
    line = text.partition("\n")[0].strip()
    if not line.startswith(("{", "[")):
        return False
    try:
        DECODER.decode(line)
    except (ValueError, RecursionError):
        return line[1:].lstrip().startswith('"')  # broken JSON, rather than a label in brackets
    return True


def has_content(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith(("#", "//"))


def json_pairs(source: Source, role: Role) -> Iterator[Pairs]:
    for item in JsonLines(source, role):
        if not isinstance(item, Pairs):
            raise source.error(item[0], "this is an event, which only the stream command applies")
        yield item


class JsonLines:
    """Yields the records that are rows as Pairs, and other events with their line numbers."""

    def __init__(self, source: Source, role: Role) -> None:
        self._source = source
        self._role = role
        self._text = Text(source)
        self._selections: dict[tuple[str, ...] | int, Selection] = {}

    def __iter__(self) -> Iterator[Pairs | tuple[int, dict[str, Any]]]:
        for block in self._text.blocks:
            rows: list[tuple[int, list[Any]]] = []
            shared = None
            try:
                for number, line in block.filled_lines():
                    if not has_content(line):
                        continue
                    record = self._parse(number, line)
                    selection, cells = (None, []) if _is_event(record) else self.row(number, record)
                    if rows and shared and selection is not shared:
                        yield shared.pairs_of_rows(rows)
                        rows = []
                    shared = selection
                    if selection is None:
                        yield number, record
                    else:
                        rows.append((number, cells))
            except InputError:
                if rows and shared:  # a stream applies the lines before a bad one
                    yield shared.pairs_of_rows(rows)
                raise
            if rows and shared:
                yield shared.pairs_of_rows(rows)

    def row(self, number: int, record: Any) -> tuple[Selection, list[Any]]:
        """Return a record's cells, with those to be read checked, and which those are."""
        if isinstance(record, dict):
            for key, _, keep in self._source.layout.where:
                if not (keep or positions_of(key, list(record))):
                    record[key] = ""  # a key that is absent has none of the values
            shape: tuple[str, ...] | int = tuple(record)
            cells = list(record.values())
        elif isinstance(record, list):
            cells = self._array_cells(number, record)
            shape = len(cells)
        else:
            message = f"expected an object or an array, but found {shown(record)}"
            raise self._source.error(number, message)
        selection = self._selections.get(shape) or self._select(number, shape)
        first = selection.columns.first
        if set(map(type, cells)) == {str} and cells[first]:
            return selection, cells
        source_noun, target_noun = self._role.nouns
        if cells[first] not in (None, "") or not any(cells[at] for at in selection.seconds):
            checked_label(self._source, number, cells[first], source_noun)
        for at in selection.seconds:
            for label in cells[at] if isinstance(cells[at], list) else [cells[at]]:
                if label not in (None, ""):
                    checked_label(self._source, number, label, target_noun)
        return selection, list(map(cell_of, cells))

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

    def _select(self, number: int, shape: tuple[str, ...] | int) -> Selection:
        source, nouns = self._source, self._role.nouns
        names = [""] * shape if isinstance(shape, int) else list(shape)
        given = source.layout.columns or ((1, 2) if isinstance(shape, int) else None)
        columns = self._find_columns(names, given) or self._find_lone(names, given)
        if columns is None:
            raise source.error(
                number,
                f"expected the keys {nouns[0]!r} and {nouns[1]!r}, but found {shown(names)}; "
                f"{source.flag('columns')} chooses others",
            )
        if columns.second >= 0:
            report_direction(source, number, names, columns)
        if len(self._selections) >= _MOST_SHAPES:
            self._selections.clear()
        selection = self._selections[shape] = Selection(source, self._role, number, names, columns)
        return selection

    def _find_columns(self, names: list[str], given: Any) -> Columns | None:
        nouns = self._role.nouns
        if given is None and self._role is WEIGHTS and self._source.layout.sums:
            return vertex_column(names, self._source.layout.sums)
        if given is None and not set(nouns) <= set(names):
            columns = self._role.find(names)
            return columns if columns is not None and not columns.rivals else None
        found = [positions_of(column, names) for column in given or nouns]
        if all(len(at) == 1 and at[0] < len(names) for at in found):
            return Columns(found[0][0], found[1][0])
        return None

    def _find_lone(self, names: list[str], given: Any) -> Columns | None:
        """Know a record that leaves out its target, as a root may. A typo leaves a strange key."""
        keys = [name for name in names if name != OPERATION]
        if keys == [self._role.nouns[0]] and given is None:
            return Columns(names.index(keys[0]), -1)
        for _, line in self._text.sample[:200]:
            try:
                other = DECODER.decode(line)
            except (ValueError, RecursionError):
                continue
            full = list(other) if isinstance(other, dict) else []
            columns = self._find_columns(full, given) if set(keys) < set(full) else None
            if columns and full[columns.first] in names and full[columns.second] not in names:
                return Columns(names.index(full[columns.first]), -1)
        return None


def checked_label(source: Source, number: int | None, value: Any, noun: str) -> str:
    if not isinstance(value, str) or not value:
        raise source.error(number, f"the {noun} must be text or a number, not {shown(value)}")
    return value


def _is_event(record: Any) -> bool:
    return isinstance(record, dict) and record.get(OPERATION, "add_edge") not in _EDGE_OPERATIONS
