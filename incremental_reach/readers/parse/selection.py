"""From rows of cells to pairs of labels: which columns and rows, and the labels in a cell."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, compress
from typing import Any, NamedTuple

from ..names import EDGES, OPERATION, positions_of
from ..raw.source import Source
from ..sniff.description import Table, position_of
from ..sniff.json_shapes import with_arrays

Column = list[Any]
"""Cells: text, with "" for none, or in a column of targets perhaps lists of text."""
Row = tuple[int, list[Any]]


class Pairs(NamedTuple):
    """Some rows, by column. An empty label is no vertex. A row may repeat, once for each target."""

    lines: Sequence[int]
    firsts: list[str]
    seconds: Column
    extras: dict[str | int, Column]
    """The columns that were asked for by name, and the table's `op` and `weight` if it has any."""
    unread: dict[str, Column]
    selection: "Selection | None" = None
    text: str | None = None
    """Text that has every cell in it as it is, if there is any. It is quicker to search."""
    titles: Iterable[tuple[str, str]] = ()
    """A graph file's vertices, each with its name for people. They can be gone through once."""

    def own_ids(self) -> Column:
        """Return the vertex that each row is about: its source, unless the table says otherwise."""
        columns = self.selection and self.selection.table.columns
        return self.seconds if columns and columns.own == columns.second else self.firsts

    def other_cells(self) -> dict[str, Column]:
        """Return the columns that could hold operations. With no header, the first could too."""
        found = dict(self.unread)
        if found and self.selection and not any(self.selection.table.names):
            found["1"] = self.firsts
        if OPERATION in self.extras:
            found[OPERATION] = self.extras[OPERATION]
        return found

    def may_hold(self, fragment: str) -> bool:
        # One character is found many times faster than two.
        return self.text is None or (fragment[:1] in self.text and fragment in self.text)


class Selection:
    """The positions in a table of all the columns that are read. It gives the table's notes."""

    def __init__(self, source: Source, table: Table) -> None:
        layout, names, columns = source.layout, table.names, table.columns
        self._source = source
        self.table = table
        for note in table.notes:
            source.notice(*note)
        find = partial(position_of, source, table.start - table.has_header, names)
        further = list(map(find, (layout.columns or ())[2:]))
        self.seconds = [columns.second, *further, *table.further] if columns.second >= 0 else []
        self.conditions = [(find(column), values, keep) for column, values, keep in layout.where]
        self.extras = {column: find(column) for column in layout.sums}
        if isinstance(layout.log, str):
            self.extras[OPERATION] = find(layout.log)
        ends = {columns.first, *self.seconds}
        for name in (OPERATION, "weight") if source.role is EDGES else ():
            for at in set(positions_of(name, names)) - ends:
                self.extras.setdefault(name, at)
        taken = {*ends, *self.extras.values(), *(at for at, *_ in self.conditions)}
        self.unread = {names[at] or str(at + 1): at for at in range(len(names)) if at not in taken}

    def pairs(self, lines: Sequence[int], table: Sequence[Column]) -> Pairs:
        """Select from some rows, given by column."""
        for at, values, keep in self.conditions:
            kept = [(isinstance(cell, str) and cell in values) == keep for cell in table[at]]
            self._source.filtered += kept.count(False)
            lines = list(compress(lines, kept))
            table = [list(compress(column, kept)) for column in table]
        if len(self.seconds) == 1:
            seconds = table[self.seconds[0]]
        else:
            rows = zip(lines, *(table[at] for at in self.seconds), strict=True)
            seconds = [[t for cell in cells for t in listed(cell)] for _, *cells in rows]
        extras = {name: table[at] for name, at in self.extras.items()}
        unread = {name: table[at] for name, at in self.unread.items()}
        return Pairs(lines, table[self.table.columns.first], seconds, extras, unread, self)

    def pairs_of_rows(self, rows: Iterable[Row]) -> Iterator[Pairs]:
        """Select from rows as one Pairs, if any. Those before a bad row come before its error."""
        taken: list[Row] = []
        try:
            taken.extend(rows)
        finally:
            if taken:
                lines, cells = zip(*taken, strict=True)
                yield self.pairs(lines, list(map(list, zip(*cells, strict=True))))


def listed(cell: Any) -> list[str]:
    """Return the labels in a cell, which has none, one or a list."""
    return cell if isinstance(cell, list) else [cell] if cell else []


def plain_pairs(source: Source, pairs: Pairs) -> Pairs:
    """Return the rows with one target each, and "" for every value that is known to be missing."""
    if pairs.text is None and "" in pairs.firsts:
        for line, first, own in zip(pairs.lines, pairs.firsts, pairs.own_ids(), strict=True):
            if not (first or own):  # a row with just its own id is a root
                source.leave_out("row(s) where the source is empty, so the row adds no edge", line)
    if pairs.selection is not None:  # a table's cells, not a graph's nodes
        pairs = _with_single_targets(source, pairs, len(pairs.selection.seconds))
    missing = source.layout.missing_values
    if any(map(pairs.may_hold, missing)) and not missing.isdisjoint(pairs.firsts + pairs.seconds):
        return respelled(pairs, dict.fromkeys(missing, ""))
    return pairs


def items_of(cell: str, separator: str) -> list[str]:
    """Split a list as people write it, or as Python and PostgreSQL print it."""
    items = _unwrapped(cell, "[]", "{}").split(None if separator == " " else separator)
    return [_unwrapped(item.strip(), '""', "''") for item in items if item.strip()]


def _unwrapped(text: str, *wrappings: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] + text[-1] in wrappings else text


def _with_single_targets(source: Source, pairs: Pairs, target_columns: int) -> Pairs:
    seconds = pairs.seconds
    has_lists = (pairs.text is None or target_columns > 1) and list in map(type, seconds)
    if separator := source.layout.list_separator:
        seconds = [[t for one in listed(c) for t in items_of(one, separator)] for c in seconds]
    elif not has_lists and pairs.may_hold("[") and "[" in "".join(seconds):
        seconds = with_arrays(source, pairs.lines, pairs.firsts, seconds)
    if not has_lists and seconds is pairs.seconds:
        return pairs
    lists = [listed(cell) or [""] for cell in seconds]
    rows = [row for row, targets in enumerate(lists) for _ in targets]
    return pairs._replace(
        lines=[pairs.lines[row] for row in rows],
        firsts=[pairs.firsts[row] for row in rows],
        seconds=list(chain.from_iterable(lists)),
        extras={name: [column[row] for row in rows] for name, column in pairs.extras.items()},
        unread={name: [column[row] for row in rows] for name, column in pairs.unread.items()},
    )


def respelled(pairs: Pairs, spellings: dict[str, str]) -> Pairs:
    return pairs._replace(
        firsts=list(map(spellings.get, pairs.firsts, pairs.firsts)),
        seconds=list(map(spellings.get, pairs.seconds, pairs.seconds)),
    )
