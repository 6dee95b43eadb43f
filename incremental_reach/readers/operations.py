"""Columns that say what to do with a row's edge. One is a log only if all its words are updates."""

import re
from collections.abc import Callable
from typing import Any

from ..errors import shown
from .columns.names import LIKE_OP
from .columns.selection import OPERATION, Pairs, words_of
from .raw.source import Source

_SYNONYMS = {
    **dict.fromkeys(["", "add", "insert", "+"], "add_edge"),
    **dict.fromkeys(["remove", "delete", "del", "-"], "remove_edge"),
}
_OBJECT = "(?:[-_ ]?(?:edges?|vertex|node))?"
_REMOVAL = re.compile(rf"(?i)(?:remove|delete|del|drop|unlink)d?{_OBJECT}|-")
_INSERTION = re.compile(rf"(?i)(?:add|insert|create|link)(?:e?d)?{_OBJECT}|\+|set_weight")
_PLAINLY_UPDATES = re.compile("(?:add|remove)_(?:edges?|vertex)|set_weight")


class Logs:
    """What each column has shown so far: updates, or a word that is none, which makes it data."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._data: set[str] = set()
        self._with_insertions: set[str] = set()
        self._removals: dict[str, tuple[int, str]] = {}
        self.logs: set[str] = set()

    def see(self, pairs: Pairs) -> None:
        """Look at some rows of a file that is read whole."""
        for name, column in _columns(pairs).items():
            words = words_of(column) if name.casefold() in LIKE_OP else set()
            self._learn(name, words)
            if removals := set(filter(_REMOVAL.fullmatch, words)) - {"-"}:
                row = min(map(column.index, removals))
                self._removals.setdefault(name, (pairs.lines[row], column[row]))

    def refuse_any(self) -> None:
        for name, (line, cell) in self._removals.items():
            if name not in self._data:
                cause = f"{shown(cell)} under {shown(name)} is an event, which only the stream"
                raise self._source.error(line, f"{cause} command applies; --where chooses rows")
            if name in self._with_insertions:
                self._report_insertion(line, name, cell)

    def suspects(self, pairs: Pairs) -> dict[str, tuple[list[Any], bool]]:
        """Return a stream's columns that need `operation`, each with whether it is `mixed`."""
        columns = _columns(pairs)
        if pairs.unread and pairs.selection and not any(pairs.selection.names):
            columns["1"] = pairs.firsts
        found = {}
        for name, column in columns.items():
            words = words_of(column)
            if name == OPERATION or any(_removes(name, word) for word in words):
                found[name] = column, not all(map(_is_update, words))
            else:
                self._learn(name, words)
        return found

    def operation(
        self, line: int, name: str, cell: str, mixed: bool, fits: Callable[[], bool]
    ) -> str:
        """Judge a stream's cell. `mixed`: its neighbours have data. `fits`: its edge could go."""
        is_op, removes = name == OPERATION, _removes(name, cell)
        if name not in self._data:
            is_likely = name in self._with_insertions or (is_op and not self._source.is_live)
            is_shown = removes and (is_op and fits() if mixed else is_likely or fits())
            if is_shown or _PLAINLY_UPDATES.fullmatch(cell):
                self.logs.add(name)
        if name in self.logs and is_op:
            return _SYNONYMS.get(word := cell.strip().casefold(), word)
        if name in self.logs and removes:
            cause = f"the kind of update, {shown(cell)}, goes under 'op', not under {shown(name)}"
            raise self._source.error(line, cause)
        self._learn(name, {cell})
        if removes or (is_op and not _is_update(cell)):
            self._report_insertion(line, name, cell)
        return "add_edge"

    def _learn(self, name: str, words: set[str]) -> None:
        if not all(map(_is_update, words)):
            self._data.add(name)
        if name.casefold() in LIKE_OP and any(map(_INSERTION.fullmatch, words)):
            self._with_insertions.add(name)

    def _report_insertion(self, line: int, name: str, cell: str) -> None:
        message = (
            f"inserted the edge with {shown(cell)} under {shown(name)}, since that column has not "
            f"shown itself to be a log of updates; --where {name}!=VALUE drops rows"
        )
        self._source.notice(f"log {name}", line, message)


def _columns(pairs: Pairs) -> dict[str, list[Any]]:
    operations = {OPERATION: pairs.extras[OPERATION]} if OPERATION in pairs.extras else {}
    return pairs.unread | operations


def _is_update(word: str) -> bool:
    return not word or bool(_INSERTION.fullmatch(word) or _REMOVAL.fullmatch(word))


def _removes(name: str, word: str) -> bool:
    if name.casefold() not in LIKE_OP:
        return word in ("remove_edge", "remove_edges", "remove_vertex")
    # Under `type`, a dash means none, or an inhibiting edge.
    is_no_update = word == "-" and name.casefold() in ("type", "kind")
    return bool(_REMOVAL.fullmatch(word)) and not is_no_update
