"""Vertices that may be none: markers, numbers such as 0, and pointers that lead to no row."""

import re
from collections.abc import Collection, Container

from ...errors import shown
from ..description import Table
from ..names import MARKERS, SENTINELS
from ..parse.pairs import Pairs
from ..raw.source import Source
from ..spelling.ends import Ends


class MissingValues:
    def __init__(self, source: Source, ends: Ends, has_all_rows: bool) -> None:
        self._source = source
        self._ends = ends
        self._has_all_rows = has_all_rows
        self._has_padded_numbers = False
        self._own_ids: set[str] = set()
        self._reported: set[str] = set()

    def see_rows(self, pairs: Pairs) -> None:
        table = self._ends.table
        # In JSON Lines, a root may come first and lack the pointer's key.
        may_point = table is None or table.columns.own is not None
        if self._has_all_rows and pairs.table is not None and may_point:
            self._own_ids.update(pairs.own_ids())

    def see_spellings(self, spellings: dict[str, str]) -> None:
        written = self._own_ids.intersection(spellings)
        self._own_ids -= written
        self._own_ids.update(map(spellings.__getitem__, written))

    def see_labels(self, joined: str) -> None:
        if not self._ends.sources.isdisjoint(MARKERS) and re.search(r"(?m)^0\d+$", joined):
            self._has_padded_numbers = True

    def report_markers(self, vertices: Container[str]) -> None:
        sources, targets = self._ends.sources, self._ends.targets
        for marker in MARKERS:
            # A program that keeps 007 has written codes as text, and a source is then a code too.
            is_code = self._has_padded_numbers and marker in sources
            if marker in vertices and marker in sources | targets and not is_code:
                self._report(marker)

    def report_sentinels(self, table: Table, vertices: Container[str]) -> None:
        """Ids that are numbered from 0 go on with small numbers, and have no negative one."""
        sources, targets = self._ends.sources, self._ends.targets
        first, *_, own = table.columns
        own_ids = sources if own == first else targets
        for sentinel, spellings in SENTINELS.items():
            if sentinel in vertices and (sources | targets).intersection(spellings):
                step = -1 if sentinel == "-1" else 1
                is_apart = not any(str(int(sentinel) + step * i) in vertices for i in range(1, 10))
                if is_apart or (own is not None and own_ids.isdisjoint(spellings)):
                    self._report(sentinel)

    def report_ids_without_a_row(self, table: Table, vertices: Collection[str]) -> None:
        if table.columns.own is None or not self._has_all_rows:
            return
        known = self._own_ids
        known |= self._reported
        known.discard("")
        if len(known) == len(vertices) and not self._reported:
            return
        if strangers := [vertex for vertex in vertices if vertex not in known]:
            more = f" and {len(strangers) - 1:,} more" if strangers[1:] else ""
            message = f"a pointer leads to {shown(strangers[0])}{more} with no row"
            self._source.notice("no row", None, f"{message}, and each such id is a new root")

    def _report(self, label: str) -> None:
        self._reported.add(label)
        flag = f"--missing{'=' if label[0] == '-' else ' '}{label}"
        message = f"read {shown(label)} as a vertex; if it stands for none, pass {flag}"
        self._source.notice(f"none {label}", None, message)
