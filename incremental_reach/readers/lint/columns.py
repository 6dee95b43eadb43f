"""Columns that were not read, but turn out to hold vertices. The sample may not have shown it."""

from collections.abc import Collection
from itertools import islice
from typing import Any

from ...errors import shown
from ..description import Table
from ..names import MARKERS, SENTINELS
from ..parse.pairs import Pairs, listed
from ..raw.source import Source
from ..spelling.ends import WATCHED
from ..spelling.numbers import whole_number
from ..wording import are_alike, points

_ENOUGH_CELLS = 50
_MOST_COLUMNS = 1000


class UnreadColumns:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._cells: dict[str, list[str]] = {}  # some that are not their row's own labels
        self._early_sources: set[str] = set()
        self._early_targets: set[str] = set()

    def see_rows(self, pairs: Pairs) -> None:
        if self._source.layout.columns or len(self._cells) >= _MOST_COLUMNS:
            return
        if not self._early_targets:
            self._early_sources, self._early_targets = set(pairs.firsts), set(pairs.seconds)
        for name, column in pairs.unread.items():
            self._collect(self._cells.setdefault(name, []), column, pairs)

    def _collect(self, cells: list[str], column: list[Any], pairs: Pairs) -> None:
        if len(cells) >= _ENOUGH_CELLS or not any(column):
            return
        rows = zip(column, pairs.firsts, pairs.seconds, strict=True)
        fresh = (cell for cell, first, second in rows if cell and cell not in (first, second))
        for cell in islice(fresh, _ENOUGH_CELLS):
            cells += listed(cell)[:_ENOUGH_CELLS]

    def report(self, table: Table, vertices: Collection[str]) -> None:
        first, second = table.columns[:2]
        positions = {name or str(at + 1): at for at, name in enumerate(table.names)}
        found: dict[str, list[str]] = {}
        for name, cells in self._cells.items():
            if positions.get(name) not in table.dismissed:
                labels = _vertices_among(cells, vertices)
                # Where ids are small numbers, any column of small numbers holds some.
                is_chance = all(v.isdecimal() and int(v[:18]) <= 10 * len(vertices) for v in labels)
                if labels and (not is_chance or _is_named_like_a_target(name, table)):
                    found[name] = labels
        if not found:
            return
        kept = [first, second, *table.further]
        if any(topic == "columns" for topic, *_ in table.notes):  # for want of known names
            kept = self._ids_and_pointers(kept, next(iter(found.values())))
        # In JSON Lines, a later record may have keys that the first has not.
        wider = table._replace(names=[*table.names, *(n for n in found if n not in positions)])
        further = [positions[n] if n in positions else wider.names.index(n) for n in found]
        message = f"the column(s) {shown(list(found))} hold vertices, but are not read"
        flag = wider.flag_for([*kept, *further])
        self._source.notice("unread", None, f"{message}; {flag} reads them as targets")

    def _ids_and_pointers(self, read: list[int], pointed: list[str]) -> list[int]:
        """Of two columns that were read by guess, name the ids, and the other if it points too."""
        targets = self._early_targets - WATCHED - {""}
        if 2 * len(targets & self._early_sources) > len(targets):
            return read
        are_ids_second = 2 * sum(label in targets for label in pointed) > len(pointed)
        return [read[1] if are_ids_second else read[0]]


def _vertices_among(cells: list[str], vertices: Collection[str]) -> list[str]:
    """Return the labels in some cells, if nearly all of them are vertices."""
    labels = [whole_number(str(cell)) or str(cell) for cell in cells if cell not in MARKERS]
    labels = [label for label in labels if label in vertices or label not in SENTINELS]
    return labels if 10 * sum(label in vertices for label in labels) >= 9 * len(labels) else []


def _is_named_like_a_target(name: str, table: Table) -> bool:
    source, target = (table.names[at] for at in table.columns[:2])
    return points(name) or (are_alike(name, target) and not are_alike(name, source))
