"""Notes about what was read as written, but may have been meant otherwise. It changes nothing."""

import re
import unicodedata
from collections.abc import Collection, Container
from itertools import islice

from ..errors import shown
from .names import EDGE_KIND, MARKERS, SENTINELS, words_of
from .parse.selection import Pairs, items_of
from .raw.source import Source
from .sniff.description import Table
from .sniff.numbers import Ends, whole_number

_WATCHED = frozenset(MARKERS).union(*SENTINELS.values())
_ENOUGH_CELLS = 50
_LIST_SEPARATORS = ";,| "
_ODD_SPACE = re.compile("[\t\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_POINTS_AT_A_VERTEX = re.compile(
    r"(?i)parent|father|mother|advisor|manager|target|depend|down|next"
)
_MOST_SUSPECTS = 500
# Before this many rows, a stream has not shown how its vertices are numbered.
_TELLING_ROWS = 200


def joined_labels(labels: Collection[str]) -> str:
    """Return the labels as one text, a line each, in which a search spares a look at each."""
    return "\n".join(labels) + "\n" if labels else ""


class Lint:
    """`table` is the first that had targets. A graph file has none, and so few doubts."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.rows = 0
        self.table: Table | None = None
        self.ends: Ends = (set(), set())  # the watched labels among the sources, and the targets
        self._early: Ends = (set(), set())  # all labels of the first rows
        self._first_row: tuple[int, list[str]] = (0, [])
        self._unread: dict[str, list[str]] = {}  # some cells that are not their row's own labels
        self._kinds: dict[str, set[str]] = {}
        self._lists: dict[str, dict[str, None]] = {separator: {} for separator in _LIST_SEPARATORS}
        self._odd_spellings: dict[str, str] = {}
        self._has_padded_numbers = False

    def see_rows(self, pairs: Pairs, labels: Container[str]) -> None:
        """`labels` has all of theirs, and may have more."""
        if pairs.selection is not None and pairs.selection.seconds and self.table is None:
            self.table = pairs.selection.table
            if pairs.lines and not any(self.table.names):
                others = [column[0] for column in pairs.unread.values()]
                self._first_row = (pairs.lines[0], [pairs.firsts[0], pairs.seconds[0], *others])
        self.rows += len(pairs.lines)
        for seen, column in zip(self.ends, (pairs.firsts, pairs.seconds), strict=True):
            if wanted := {label for label in _WATCHED - seen if label in labels}:
                seen |= wanted.intersection(column)
        if pairs.unread and not self._early[1]:
            self._early = set(pairs.firsts), set(pairs.seconds)
        for name, column in pairs.unread.items() if len(self._unread) < 1000 else ():
            if EDGE_KIND.search(name) and len(self._kinds.setdefault(name, set())) < _ENOUGH_CELLS:
                self._kinds[name].update(words_of(column) - {"", "[]"})
            cells = self._unread.setdefault(name, [])
            if len(cells) < _ENOUGH_CELLS and any(column):
                rows = zip(column, pairs.firsts, pairs.seconds, strict=True)
                fresh = (cell for cell, *ends in rows if cell and cell not in ends)
                for cell in islice(fresh, _ENOUGH_CELLS):
                    cells += cell[:_ENOUGH_CELLS] if isinstance(cell, list) else [cell]

    def see_labels(self, labels: Collection[str], joined: str, vertices: Container[str]) -> None:
        """Look at some distinct labels, also given joined. All are `vertices` by now."""
        if not self.ends[0].isdisjoint(MARKERS) and re.search(r"(?m)^0\d+$", joined):
            self._has_padded_numbers = True
        if self._source.layout.list_separator is None and self.table is not None:
            for separator, suspects in self._lists.items():
                if separator in joined:
                    found = (label for label in labels if separator in label)
                    suspects.update(dict.fromkeys(islice(found, _MOST_SUSPECTS - len(suspects))))
        if "\t" in joined or (not joined.isascii() and _usual_spelling(joined) != joined):
            for label in labels:
                self._compare_spelling(label, vertices)

    def report(self, vertices: Collection[str], has_ended: bool) -> None:
        for usual, odd in self._odd_spellings.items():
            if usual in vertices:
                self._report_twins(odd, usual)
        if self._source.layout.exact_labels or self.table is None:
            return
        self._report_markers(vertices)
        self._report_lists(vertices)
        self._report_unread_columns(self.table, vertices)
        if has_ended or self.rows >= _TELLING_ROWS:
            self._report_sentinels(self.table, vertices)
        if has_ended:
            self._report_size_line(len(vertices))

    def _compare_spelling(self, label: str, vertices: Container[str]) -> None:
        usual = _usual_spelling(label)
        if usual != label:
            twin = usual if usual in vertices else self._odd_spellings.get(usual, label)
            if twin != label:
                self._report_twins(label, twin)
            elif len(self._odd_spellings) < 20 * _MOST_SUSPECTS:
                self._odd_spellings[usual] = label

    def _report_twins(self, one: str, other: str) -> None:
        if not self._source.layout.exact_labels:
            labels = f"{one[:60]!a} and {other[:60]!a}"
            message = "differ only in Unicode normalisation or in the kind of space"
            self._source.notice("twins", None, f"{labels} are two vertices, but {message}")

    def _report_markers(self, vertices: Container[str]) -> None:
        sources, targets = self.ends
        for marker in MARKERS:
            # A program that keeps 007 has written codes as text, and a source is then a code too.
            is_code = self._has_padded_numbers and marker in sources
            if marker in vertices and marker in sources | targets and not is_code:
                self._report_missing(marker)

    def _report_sentinels(self, table: Table, vertices: Container[str]) -> None:
        """Ids that are numbered from 0 go on with small numbers, and have no negative one."""
        first, *_, own = table.columns
        for sentinel, spellings in SENTINELS.items():
            if sentinel in vertices and (self.ends[0] | self.ends[1]).intersection(spellings):
                step = -1 if sentinel == "-1" else 1
                is_apart = not any(str(int(sentinel) + step * i) in vertices for i in range(1, 10))
                if is_apart or (own is not None and self.ends[own != first].isdisjoint(spellings)):
                    self._report_missing(sentinel)

    def _report_missing(self, label: str) -> None:
        flag = f"--missing{'=' if label[0] == '-' else ' '}{label}"
        message = f"read {shown(label)} as a vertex; if it stands for none, pass {flag}"
        self._source.notice(f"none {label}", None, message)

    def _report_lists(self, vertices: Container[str]) -> None:
        for separator, suspects in self._lists.items():
            for label in suspects:
                items = items_of(label, separator)
                if len(items) > 1 and all(item in vertices for item in items):
                    flag = f"--list-separator '{separator}'"
                    message = f"read {shown(label)} as one vertex; if it is a list, pass {flag}"
                    self._source.notice("list", None, message)
                    return

    def _report_unread_columns(self, table: Table, vertices: Collection[str]) -> None:
        for name, kinds in self._kinds.items() if table.columns.own is None else ():
            if len(kinds) > 1:
                message = f"read edges of every {name}, {shown(sorted(kinds))}"
                self._source.notice("kinds", None, f"{message}; --where {name}=VALUE chooses")
        read = [table.names[at] or str(at + 1) for at in (*table.columns[:2], *table.further)]
        is_guess = any(topic == "columns" for topic, *_ in table.notes)  # for want of known names
        found: dict[str, list[str]] = {}
        for name, cells in () if self._source.layout.columns else self._unread.items():
            labels = [whole_number(str(cell)) or str(cell) for cell in cells if cell not in MARKERS]
            labels = [v for v in labels if v in vertices or not (is_guess and v in SENTINELS)]
            if not labels or 10 * sum(label in vertices for label in labels) < 9 * len(labels):
                continue
            # Where ids are small numbers, any column of small numbers holds some.
            is_chance = all(v.isdecimal() and int(v[:18]) <= 10 * len(vertices) for v in labels)
            if is_guess or not is_chance or _POINTS_AT_A_VERTEX.search(name) or read[1] in name:
                found[name] = labels
        if found:
            kept = self._ids_and_pointers(read, next(iter(found.values()))) if is_guess else read
            message = f"the column(s) {shown(list(found))} hold vertices, but are not read"
            flag = f"--columns {','.join([*kept, *found])}"
            self._source.notice("unread", None, f"{message}; {flag} reads them as targets")

    def _ids_and_pointers(self, read: list[str], pointed: list[str]) -> list[str]:
        """Of two columns that were read by guess, name the ids, and the other if it points too."""
        firsts, seconds = self._early
        if 2 * len((seconds - _WATCHED - {""}) & firsts) > len(seconds - _WATCHED - {""}):
            return read
        return [read[2 * sum(label in seconds for label in pointed) > len(pointed)]]

    def _report_size_line(self, size: int) -> None:
        line, cells = self._first_row
        if cells and all(isinstance(c, str) and c.isdecimal() and len(c) < 19 for c in cells):
            order, edges = int(cells[0]), int(cells[-1])
            # The line itself may have added two vertices.
            if edges == self.rows - 1 > 1 and order >= size - 2:
                message = f"read {' '.join(cells)} as an edge; if it is the graph's size, pass"
                self._source.notice("size", line, f"{message} --skip {line}")


def _usual_spelling(text: str) -> str:
    return unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", text))
