"""Which columns and rows of a table are read."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import compress

from ..description import Table
from ..misfits import position_of
from ..names import EDGES, OPERATION, positions_of
from ..raw.source import Source
from .pairs import Column, Pairs, Row, listed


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
        if source.role is EDGES:
            for name in (OPERATION, "weight"):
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
        return Pairs(lines, table[self.table.columns.first], seconds, extras, unread, self.table)

    def pairs_of_rows(self, rows: Iterable[Row]) -> Iterator[Pairs]:
        """Select from rows as one Pairs, if any. Those before a bad row come before its error."""
        taken: list[Row] = []
        try:
            taken.extend(rows)
        finally:
            if taken:
                lines, cells = zip(*taken, strict=True)
                yield self.pairs(lines, list(map(list, zip(*cells, strict=True))))
