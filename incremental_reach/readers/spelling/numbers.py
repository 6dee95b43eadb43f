"""Whole-number ids that a data frame has written as floats, with a marker where one is missing."""

import re
from collections.abc import Collection, Container
from decimal import Decimal

from ...errors import shown
from ..names import MARKERS
from ..raw.source import Source
from .ends import Ends

_PLAIN = re.compile(r"0|-?[1-9][0-9]*")
_FLOAT = re.compile(r"-?(?:0|[1-9][0-9]*)\.0+|-?[0-9](?:\.[0-9]+)?[eE]\+[0-9]{1,2}")


def whole_number(label: str) -> str | None:
    """Return the plain spelling of a whole number that is written as a float, or None."""
    if not _FLOAT.fullmatch(label):
        return None
    number = Decimal(label)
    return f"{number.to_integral_value():f}" if number == number.to_integral_value() else None


def joined_labels(labels: Collection[str]) -> str:
    """Return the labels as one text, a line each, in which a search spares a look at each."""
    return "\n".join(labels) + "\n" if labels else ""


class NumberGuess:
    """While all other labels are plain whole numbers, `2.0` is 2 and `NA` in one column is none."""

    def __init__(self, source: Source, ends: Ends) -> None:
        self._source = source
        self._ends = ends
        self._other: str | None = None  # the first label that is none of those
        self._has_plain = False
        self._guessed: str | None = None  # the first label that was read as something else

    def spellings(
        self, labels: Collection[str], joined: str, vertices: Container[str]
    ) -> dict[str, str]:
        """Return what some of these distinct labels, also given joined, stand for.

        Known `vertices` stay the same.
        """
        if self._source.layout.exact_labels or not labels or self._ends.table is None:
            return {}
        floats = self._floats_among(labels, joined) if self._other is None else {}
        markers = [marker for marker in MARKERS if marker in labels]
        if self._other is not None:
            self._report_contradiction(labels, joined)
            return {}
        if not (self._has_plain or (markers and floats)):
            return {}
        in_both = self._ends.sources & self._ends.targets
        spellings = floats | {marker: "" for marker in markers if marker not in in_both}
        spellings = {label: meant for label, meant in spellings.items() if label not in vertices}
        self._report(spellings, labels)
        return spellings

    def _floats_among(self, labels: Collection[str], joined: str) -> dict[str, str]:
        floats = {}
        if re.fullmatch(r"[0-9][0-9\n]*", joined) and not re.search(r"\n0[0-9]", "\n" + joined):
            self._has_plain = True
            return {}
        for label in labels:
            if _PLAIN.fullmatch(label):
                self._has_plain = True
            elif number := whole_number(label):
                floats[label] = "0" if number == "-0" else number
            elif label not in MARKERS:
                self._other = label
                break
        return floats

    def _report(self, spellings: dict[str, str], labels: Collection[str]) -> None:
        for label, meant in spellings.items():
            self._guessed = self._guessed or label
            reading = f"and its like as whole numbers ({meant})" if meant else "as missing"
            message = f"read {shown(label)} {reading}, since the other labels are whole numbers"
            remedy = "--exact-labels keeps labels as they are written"
            self._source.notice("float" if meant else label, None, f"{message}; {remedy}")
            # Floats round past 2**53, and a spreadsheet's 1.23457E+11 much sooner.
            if meant and (abs(int(meant[:40])) >= 2**53 or ("E" in label and meant not in labels)):
                message = f"{shown(label)} may have lost digits: export the ids as integers or text"
                self._source.notice("digits", None, message)

    def _report_contradiction(self, labels: Collection[str], joined: str) -> None:
        """Say why numbers are not taken as such, where that is likely to surprise."""
        may_have_twin = "." not in str(self._other) and ".0\n" in joined
        if self._guessed is not None:
            reading = f"{shown(self._guessed)} was read as a number or as missing, but from here on"
        elif may_have_twin and (twin := _float_with_twin(labels)):
            reading = f"{shown(twin)} is not read as {whole_number(twin)}:"
        else:
            return
        message = f"{reading} labels are text, because of the label {shown(self._other)}"
        self._source.notice("text", None, f"{message}; --exact-labels says that they all are")


def _float_with_twin(labels: Collection[str]) -> str | None:
    twins = [label for label in labels if label.endswith(".0") and label[:-2] in labels]
    numbers = sum(label.removesuffix(".0").isdecimal() for label in labels) if twins else 0
    return twins[0] if 4 * numbers >= 3 * len(labels) and whole_number(twins[0]) else None
