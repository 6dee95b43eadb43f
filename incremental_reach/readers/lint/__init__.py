"""Notes about what was read as written, but may have been meant otherwise. It changes nothing."""

from collections.abc import Collection, Container

from ..parse.pairs import Pairs
from ..raw.source import Source
from ..spelling.ends import Ends
from .columns import UnreadColumns
from .kinds import EdgeKinds
from .labels import OddLabels
from .missing import MissingValues

# Before this many rows, a stream has not shown how its vertices are numbered.
_TELLING_ROWS = 200


class Lint:
    """With `has_all_rows`, no vertex comes from elsewhere, and the rows will end."""

    def __init__(self, source: Source, ends: Ends, has_all_rows: bool) -> None:
        self._source = source
        self._ends = ends
        self.rows = 0
        self._first_row: tuple[int, list[str]] | None = None  # of a table with no header
        self._labels = OddLabels(source, ends)
        self._missing = MissingValues(source, ends, has_all_rows)
        self._unread = UnreadColumns(source)
        self._kinds = EdgeKinds(source)

    def see_rows(self, pairs: Pairs) -> None:
        if not self.rows and pairs.lines and pairs.table and not any(pairs.table.names):
            others = [column[0] for column in pairs.unread.values()]
            self._first_row = (pairs.lines[0], [pairs.firsts[0], pairs.seconds[0], *others])
        self.rows += len(pairs.lines)
        self._missing.see_rows(pairs)
        if pairs.unread:
            self._unread.see_rows(pairs)
            self._kinds.see_rows(pairs)

    def see_spellings(self, spellings: dict[str, str]) -> None:
        """Hear that some labels of the rows so far stand for others."""
        self._missing.see_spellings(spellings)

    def see_labels(self, labels: Collection[str], joined: str, vertices: Container[str]) -> None:
        """Look at some distinct labels, also given joined. All are `vertices` by now."""
        self._missing.see_labels(joined)
        self._labels.see(labels, joined, vertices)

    def report(self, vertices: Collection[str], has_ended: bool) -> None:
        table = self._ends.table
        if self._source.layout.exact_labels:
            return
        self._labels.report_twins(vertices)
        if table is None:
            return
        self._missing.report_markers(vertices)
        self._labels.report_lists(vertices)
        self._kinds.report(table)
        self._unread.report(table, vertices)
        if has_ended or self.rows >= _TELLING_ROWS:
            self._missing.report_sentinels(table, vertices)
        if has_ended:
            self._missing.report_ids_without_a_row(table, vertices)
            self._labels.report_letter_case(vertices)
            self._report_size_line(len(vertices))

    def _report_size_line(self, size: int) -> None:
        line, cells = self._first_row or (0, [])
        if cells and all(isinstance(c, str) and c.isdecimal() and len(c) < 19 for c in cells):
            order, edges = int(cells[0]), int(cells[-1])
            # The line itself may have added two vertices.
            if edges == self.rows - 1 > 1 and order >= size - 2:
                message = f"read {' '.join(cells)} as an edge; if it is the graph's size, pass"
                self._source.notice("size", line, f"{message} --skip {line}")
