"""Which columns say what to do with a row's edge. What the graph holds plays no part."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ...errors import shown
from ..names import LIKE_OP, OPERATION, distinct_texts
from ..raw.source import Source

_SYNONYMS = {
    **dict.fromkeys(["", "add", "insert", "+"], "add_edge"),
    **dict.fromkeys(["remove", "delete", "del", "-"], "remove_edge"),
}
_OBJECT = "(?:[-_ ]?(?:edges?|vertex|node))?"
_REMOVAL = re.compile(rf"(?i)(?:remove|delete|del|drop|unlink)d?{_OBJECT}|-")
_INSERTION = re.compile(rf"(?i)(?:add|insert|create|link)(?:e?d)?{_OBJECT}|\+|set_weight")
_PLAIN_UPDATE = re.compile("(?i)(?:add|remove)_(?:edges?|vertex)|set_weight")

Cells = Mapping[str, list[Any]]
"""The columns that are not ends, by name."""


class Logs:
    """A column is *data* once it has shown a word that is no update. Until then it may be a log.

    In data, a word such as `remove` is inserted with a note, but `remove_edge` never is.
    """

    def __init__(self, source: Source, is_declared: bool) -> None:
        self._source = source
        self._is_log = is_declared or bool(source.layout.log)  # the column of operations
        self._data: set[str] = set()
        self._removals: list[tuple[bool, int, str, str]] = []

    def suspects(self, columns: Cells, may_look_ahead: bool) -> Cells:
        """Return the columns of some rows whose cells each need `operation`."""
        found: dict[str, list[Any]] = {}
        if self._source.layout.log is False:
            return found
        for name, column in columns.items():
            if name in self._data and name.casefold() not in LIKE_OP:
                continue
            words = distinct_texts(column)
            if name == OPERATION or any(_removes(name, word) for word in words):
                found[name] = column
            # Beside `add`, a later strange word under `op` is a typo, and excuses nothing.
            is_in_order = name == OPERATION and any(map(_INSERTION.fullmatch, words - {"+"}))
            is_shown = name not in found or (may_look_ahead and not is_in_order)
            if is_shown and not all(map(_is_update, words)):
                self._data.add(name)
        return found

    def operation(self, line: int, name: str, cell: str) -> str:
        """Judge one cell of a stream."""
        if name == OPERATION and name not in self._data:
            self._is_log |= _removes(name, cell) or bool(_PLAIN_UPDATE.fullmatch(cell))
        if name == OPERATION and self._is_log:
            return _SYNONYMS.get(word := cell.strip().casefold(), word)
        if not _is_update(cell):
            self._data.add(name)
        if _removes(name, cell) and (name not in self._data or _is_never_data(name, cell)):
            cause = f"{shown(cell)} under {shown(name)} is a removal, in a column that is no log"
            remedy = f"only updates go under 'op'; --log {name} applies it, and --no-log inserts it"
            raise self._source.error(line, f"{cause}: {remedy}")
        if _removes(name, cell) or (name == OPERATION and not _is_update(cell)):
            self._note_insertion(line, name, cell)
        return "add_edge"

    def see(self, lines: Sequence[int], columns: Cells) -> None:
        """Look at some rows of a file that is read whole, and so judged as a whole."""
        for name, column in self.suspects(columns, True).items():
            words = distinct_texts(column)
            if not all(map(_is_update, words)):
                self._data.add(name)
            for word in words - {"-"}:
                if _removes(name, word):
                    line = lines[column.index(word)]
                    self._removals.append((not _is_never_data(name, word), line, name, word))

    def refuse_any(self) -> None:
        for may_be_data, line, name, word in sorted(self._removals):
            if self._is_log or not (may_be_data and name in self._data):
                cause = f"{shown(word)} under {shown(name)} is an event"
                remedy = "which only the stream command applies; --no-log inserts every row"
                raise self._source.error(line, f"{cause}, {remedy}")
            self._note_insertion(line, name, word)

    def _note_insertion(self, line: int, name: str, cell: str) -> None:
        message = (
            f"inserted the edge with {shown(cell)} under {shown(name)}, since that column has "
            f"words that are no updates; --log {name} or --no-log settles it"
        )
        self._source.notice(f"log {name}", line, message)


def _is_update(word: str) -> bool:
    return not word or bool(_INSERTION.fullmatch(word) or _REMOVAL.fullmatch(word))


def _is_never_data(name: str, word: str) -> bool:
    return name.casefold() in LIKE_OP and bool(_PLAIN_UPDATE.fullmatch(word))


def _removes(name: str, word: str) -> bool:
    if name.casefold() not in LIKE_OP:
        return word in ("remove_edge", "remove_edges", "remove_vertex")
    # Under `type`, a dash means none, or an inhibiting edge.
    is_no_update = word == "-" and name.casefold() in ("type", "kind")
    return bool(_REMOVAL.fullmatch(word)) and not is_no_update
