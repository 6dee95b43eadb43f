"""Labels that look like one another, or like a list of others."""

import re
import unicodedata
from collections.abc import Collection, Container
from itertools import islice

import numpy as np

from ...errors import shown
from ..parse.cells import items_of
from ..raw.source import Source
from ..spelling.ends import Ends

_LIST_SEPARATORS = ";,| "
_ODD_SPACE = re.compile("[\t\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_MOST_SUSPECTS = 500


class OddLabels:
    def __init__(self, source: Source, ends: Ends) -> None:
        self._source = source
        self._ends = ends
        self._lists: dict[str, dict[str, None]] = {separator: {} for separator in _LIST_SEPARATORS}
        self._odd_spellings: dict[str, str] = {}
        self._has_capitals = self._has_small_letters = False

    def see(self, labels: Collection[str], joined: str, vertices: Container[str]) -> None:
        if self._source.layout.exact_labels:
            return
        if self._ends.table is not None:
            self._collect_lists(labels, joined)
            self._has_capitals = self._has_capitals or joined.lower() != joined
            self._has_small_letters = self._has_small_letters or joined.upper() != joined
        if "\t" in joined or (not joined.isascii() and _usual_spelling(joined) != joined):
            for label in labels:
                self._compare_spelling(label, vertices)

    def _collect_lists(self, labels: Collection[str], joined: str) -> None:
        if self._source.layout.list_separator is not None:
            return
        for separator, suspects in self._lists.items():
            if separator in joined:
                found = (label for label in labels if separator in label)
                suspects.update(dict.fromkeys(islice(found, _MOST_SUSPECTS - len(suspects))))

    def _compare_spelling(self, label: str, vertices: Container[str]) -> None:
        usual = _usual_spelling(label)
        if usual != label:
            twin = usual if usual in vertices else self._odd_spellings.get(usual, label)
            if twin != label:
                self._note_twins(label, twin)
            elif len(self._odd_spellings) < 20 * _MOST_SUSPECTS:
                self._odd_spellings[usual] = label

    def report_twins(self, vertices: Container[str]) -> None:
        for usual, odd in self._odd_spellings.items():
            if usual in vertices:
                self._note_twins(odd, usual)

    def _note_twins(self, one: str, other: str) -> None:
        labels = f"{one[:60]!a} and {other[:60]!a}"
        message = "differ only in Unicode normalisation or in the kind of space"
        self._source.notice("twins", None, f"{labels} are two vertices, but {message}")

    def report_lists(self, vertices: Container[str]) -> None:
        for separator, suspects in self._lists.items():
            for label in suspects:
                items = items_of(label, separator)
                if len(items) > 1 and all(item in vertices for item in items):
                    flag = f"--list-separator '{separator}'"
                    message = f"read {shown(label)} as one vertex; if it is a list, pass {flag}"
                    self._source.notice("list", None, message)
                    return

    def report_letter_case(self, vertices: Collection[str]) -> None:
        if not (self._has_capitals and self._has_small_letters):
            return
        # Hashes take less memory than a second copy of the labels.
        labels = [vertex for vertex in vertices if type(vertex) is str]
        hashes = np.fromiter(map(hash, map(str.lower, labels)), np.int64, len(labels))
        ordered = np.sort(hashes)
        repeated = ordered[1:][ordered[1:] == ordered[:-1]]
        if len(repeated):
            one = labels[int(np.isin(hashes, repeated).argmax())]
            twins = [shown(label) for label in labels if label.lower() == one.lower()]
            more = f", as do {len(repeated) - 1:,} more" if len(repeated) > 1 else ""
            message = f"{' and '.join(twins[:2])} are two vertices, but differ only in letter case"
            self._source.notice("case", None, f"{message}{more}; --exact-labels accepts that")


def _usual_spelling(text: str) -> str:
    return unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", text))
