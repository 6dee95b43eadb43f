"""Which keys of JSON Lines are the ends of an edge."""

from functools import cached_property
from typing import Any

from ...errors import shown
from ..description import Note, Table
from ..names import EDGES, OPERATION, WEIGHTS, Columns, positions_of, vertex_column
from ..raw.syntax import decoded_or_none
from ..raw.text import SAMPLE_ROWS, Text
from .direction import with_pointers
from .json_shapes import keys_in_use, remedy_by_key
from .readings import advice, evidence_of, possible_readings
from .rows import Rows


class RecordKeys:
    """Describes each record by its keys and by the sample, and never by the lines between."""

    def __init__(self, text: Text) -> None:
        self._source = text.source
        self._sample = text.sample[:SAMPLE_ROWS]
        self._is_whole = text.is_whole and len(text.sample) <= SAMPLE_ROWS

    def table_of(self, line: int, record: Any) -> Table:
        source, is_named = self._source, isinstance(record, dict)
        names = list(record) if is_named else [""] * len(record)
        given = source.layout.columns or (None if is_named else (1, 2))
        columns = self._named_columns(names, given) or self._lone_source(names, given)
        if columns is not None:
            return with_pointers(source, Table(names, columns, line), line)
        if given is None and (table := self._by_evidence(line, names)):
            return table
        keys = " and ".join(map(repr, source.role.nouns))
        remedy = is_named and remedy_by_key(source, record)
        remedy = remedy or f"{source.flag('columns')} chooses others"
        raise source.error(line, f"expected the keys {keys}, but found {shown(names)}; {remedy}")

    @cached_property
    def _records(self) -> list[dict[str, Any]]:
        decoded = (decoded_or_none(line) for _, line in self._sample)
        return [record for record in decoded if isinstance(record, dict)]

    @cached_property
    def _likeliest(self) -> Table | None:
        """Describe the sample's records as one table, if none has keys that are known."""
        source, records = self._source, self._records
        if source.role is not EDGES or any(self._named_columns([*r], None) for r in records):
            return None
        keys = keys_in_use(source, records)
        cells = ([record.get(key) for key in keys] for record in records)
        rows = Rows((0, [cell if isinstance(cell, str) else "" for cell in row]) for row in cells)
        readings = possible_readings(evidence_of(keys, rows), self._is_whole)
        if not readings:
            return None
        table = Table(keys, readings[0].columns, 0)
        ends = " and ".join(keys[at] for at in table.columns[:2])
        note: Note = ("columns", None, f"read {ends} as the ends; {advice(table, readings)}")
        return table._replace(notes=(note,))

    def _by_evidence(self, line: int, names: list[str]) -> Table | None:
        whole = self._likeliest
        if whole is None:
            return None
        first, second = (whole.names[at] for at in whole.columns[:2])
        if first not in names or (second not in names and not set(names) <= set(whole.names)):
            return None
        own = None if whole.columns.own is None else names.index(first)
        columns = Columns(names.index(first), [*positions_of(second, names), -1][0], own=own)
        return with_pointers(self._source, Table(names, columns, line, notes=whole.notes), line)

    def _named_columns(self, names: list[str], given: Any) -> Columns | None:
        role, sums = self._source.role, self._source.layout.sums
        if given is None and role is WEIGHTS and sums:
            return vertex_column(names, sums)
        if given is None and not set(role.nouns) <= set(names):
            columns = role.find(names)
            return columns if columns is not None and not columns.rivals else None
        found = [positions_of(column, names) for column in given or role.nouns]
        if all(len(at) == 1 and at[0] < len(names) for at in found):
            return Columns(found[0][0], found[1][0])
        return None

    def _lone_source(self, names: list[str], given: Any) -> Columns | None:
        """Know a record that leaves out its target, as a root may. A typo leaves a strange key."""
        keys = [name for name in names if name != OPERATION]
        if keys == [self._source.role.nouns[0]] and given is None:
            return Columns(names.index(keys[0]), -1)
        for full in map(list, self._records):
            columns = self._named_columns(full, given) if set(keys) < set(full) else None
            if columns and full[columns.first] in names and full[columns.second] not in names:
                return Columns(names.index(full[columns.first]), -1)
        return None
