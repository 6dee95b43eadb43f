"""Notes about labels that were read as written, but may have been meant otherwise."""

import re
import unicodedata
from collections.abc import Collection, Container
from itertools import islice

from ...errors import shown
from ..raw.source import Source
from .cells import items_of
from .numbers import whole_number
from .sightings import MARKERS, SENTINELS, Sightings

_LIST_SEPARATORS = ";,| "
_ODD_SPACE = re.compile("[\t\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_POINTS_AT_A_VERTEX = re.compile(
    r"(?i)parent|father|mother|advisor|manager|target|depend|down|next"
)
_MOST_SUSPECTS = 500
# Before this many rows, a stream has not shown how its vertices are numbered.
_TELLING_ROWS = 200


class Doubts:
    def __init__(self, source: Source, sightings: Sightings) -> None:
        self._source = source
        self._sightings = sightings
        self._lists: dict[str, dict[str, None]] = {separator: {} for separator in _LIST_SEPARATORS}
        self._odd_spellings: dict[str, str] = {}
        self._has_padded_numbers = False

    def see(self, labels: Collection[str], joined: str, vertices: Container[str]) -> None:
        """Look at some distinct labels, also given joined. All are `vertices` by now."""
        if not self._sightings.ends[0].isdisjoint(MARKERS) and re.search(r"(?m)^0\d+$", joined):
            self._has_padded_numbers = True
        if self._source.layout.list_separator is None and self._sightings.columns is not None:
            for separator, suspects in self._lists.items():
                if separator in joined:
                    found = (label for label in labels if separator in label)
                    suspects.update(dict.fromkeys(islice(found, _MOST_SUSPECTS - len(suspects))))
        if "\t" in joined or (not joined.isascii() and _usual_spelling(joined) != joined):
            for label in labels:
                self._compare_spelling(label, vertices)

    def report(self, vertices: Container[str], size: int, has_ended: bool) -> None:
        for usual, odd in self._odd_spellings.items():
            if usual in vertices:
                self._report_twins(odd, usual)
        if self._source.layout.exact_labels or self._sightings.columns is None:
            return
        self._report_markers(vertices)
        self._report_lists(vertices)
        self._report_unread_columns(vertices, size)
        if has_ended or self._sightings.rows >= _TELLING_ROWS:
            self._report_sentinels(vertices)
        if has_ended:
            self._report_size_line(size)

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
        sources, targets = self._sightings.ends
        for marker in MARKERS:
            # A program that keeps 007 has written codes as text, and a source is then a code too.
            is_code = self._has_padded_numbers and marker in sources
            if marker in vertices and marker in sources | targets and not is_code:
                self._report_missing(marker)

    def _report_sentinels(self, vertices: Container[str]) -> None:
        """Ids that are numbered from 0 go on with small numbers, and have no negative one."""
        for sentinel, spellings in SENTINELS.items():
            if sentinel not in vertices or all(
                e.isdisjoint(spellings) for e in self._sightings.ends
            ):
                continue
            step = -1 if sentinel == "-1" else 1
            is_apart = not any(str(int(sentinel) + step * i) in vertices for i in range(1, 10))
            if is_apart or self._sightings.has_own_row(spellings) is False:
                self._report_missing(sentinel)

    def _report_missing(self, label: str) -> None:
        message = f"read {shown(label)} as a vertex; if it stands for none, pass --missing"
        self._source.notice(
            f"none {label}", None, f"{message}{'=' if label[0] == '-' else ' '}{label}"
        )

    def _report_lists(self, vertices: Container[str]) -> None:
        for separator, suspects in self._lists.items():
            for label in suspects:
                items = items_of(label, separator)
                if len(items) > 1 and all(item in vertices for item in items):
                    flag = f"--list-separator '{separator}'"
                    message = f"read {shown(label)} as one vertex; if it is a list, pass {flag}"
                    self._source.notice("list", None, message)
                    return

    def _report_unread_columns(self, vertices: Container[str], size: int) -> None:
        sightings = self._sightings
        assert sightings.columns is not None
        for name, kinds in sightings.kinds.items() if sightings.columns.own is None else ():
            if len(kinds) > 1:
                message = f"read edges of every {name}, {shown(sorted(kinds))}"
                self._source.notice("kinds", None, f"{message}; --where {name}=VALUE chooses")
        read = [sightings.names[at] or str(at + 1) for at in sightings.columns[:2]]
        is_guess = "columns" in self._source.noticed  # the first two, for want of known names
        for name, cells in () if self._source.layout.columns else sightings.unread.items():
            labels = [whole_number(cell) or cell for cell in cells if cell not in MARKERS]
            labels = [v for v in labels if v in vertices or not (is_guess and v in SENTINELS)]
            if not labels or 10 * sum(label in vertices for label in labels) < 9 * len(labels):
                continue
            # Where ids are small numbers, any column of small numbers holds some.
            is_chance = all(label.isdecimal() and int(label[:18]) <= 10 * size for label in labels)
            message = f"the column {shown(name)} holds vertices, but is not read; --columns"
            if is_guess:
                ids = read[2 * sum(v in sightings.early_seconds for v in labels) > len(labels)]
                self._source.notice(f"unread {name}", None, f"{message} {ids},{name} follows it")
            elif not is_chance or _POINTS_AT_A_VERTEX.search(name) or read[1] in name:
                flag = ",".join([*read, name])
                self._source.notice("unread", None, f"{message} {flag} reads it as more targets")

    def _report_size_line(self, size: int) -> None:
        line, cells = self._sightings.first_row or (0, [])
        if cells and all(isinstance(c, str) and c.isdecimal() and len(c) < 19 for c in cells):
            order, edges = int(cells[0]), int(cells[-1])
            # The line itself may have added two vertices.
            if edges == self._sightings.rows - 1 > 1 and order >= size - 2:
                message = f"read {' '.join(cells)} as an edge; if it is the graph's size, pass"
                self._source.notice("size", line, f"{message} --skip {line}")


def _usual_spelling(text: str) -> str:
    return unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", text))
