"""What the labels of a table stand for: marks for none, numbers as floats, twins and lists."""

import re
from collections.abc import Container
from decimal import Decimal
from typing import Any

from ..errors import InputError, shown
from ..state.labels import LabelledGraph
from .pairs import Pairs, Reading
from .source import Source

NO_VALUE = frozenset(
    "NA N/A n/a #N/A <NA> NULL Null null (null) None NONE none (none) NaN nan nil - \\N".split()  # noqa: SIM905
) | {""}
NUMBERS_FOR_NONE = frozenset(["0", "-1", "0.0", "-1.0"])

_MARKS = (NO_VALUE | NUMBERS_FOR_NONE) - {""}
_SEPARATORS = ";|, ["
_PLAIN = re.compile(r"0|-?[1-9][0-9]*")
_FLOAT = re.compile(r"-?(?:0|[1-9][0-9]*)\.0+|-?[0-9](?:[.,][0-9]+)?[eE]\+[0-9]{1,2}")
_TOTAL = re.compile(r"(?i)(?:grand |sub-?)?(?:totals?|sum)\b.*")


def whole_number(label: str) -> str | None:
    """Return the plain spelling of a whole number that is written as a float, or None."""
    if not _FLOAT.fullmatch(label):
        return None
    number = Decimal(label.replace(",", "."))
    return str(int(number)) if number == int(number) else None


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(label) is not None


def tidied(text: str) -> str:
    """Remove the differences that may be slips, from labels that each stand between two NULs."""
    text = re.sub("  +", " ", text.casefold()) if "  " in text else text.casefold()
    text = re.sub("\0" + r"0+(?=[0-9]+\0)", "\0", text)
    return re.sub("(\0" + r"-?[0-9]+)\.0+(?=\0)", r"\1", text) if ".0" in text else text


class _Rows:
    """What the tests need to know of the rows."""

    def __init__(self) -> None:
        self.count = 0
        self.ids: set[str] = set()
        self.pointed_marks: set[str] = set()
        self.separators: set[str] = set()  # those that some id has

    def add(self, ids: list[str], pointers: list[str]) -> None:
        self.count += len(ids)
        self.ids.update(ids)
        self.pointed_marks |= _MARKS.intersection(pointers)
        self.separators.update(filter("".join(ids).__contains__, _SEPARATORS))


class Labels:
    """It sees the rows, and then judges their new labels: all at once, or a stream's as they come.

    What it has decided stays decided, so a later row that contradicts it is a question.
    """

    def __init__(self, source: Source, graph: LabelledGraph | None = None) -> None:
        """`graph` is given the rows too, if the file is read whole."""
        self._source, self._layout = source, source.layout
        self._graph = graph
        self._reading: Reading | None = None
        self._is_typed = False
        self._seen = _Rows()
        self._last = ("", "")  # the id and the pointer of the last row
        self._rowless: list[str] = []
        self._are_numbers = True
        self._meant: dict[str, str] = {}  # for the marks and the floats
        known = [vertex for vertex in source.vertices if isinstance(vertex, str)]
        self._spelled = {
            key: v for v, key in zip(known, self._keys(known), strict=True) if key != v
        }

    def see(self, pairs: Pairs) -> None:
        """Take rows with single targets."""
        self._reading, self._is_typed = pairs.reading, pairs.is_typed
        if pairs.reading is not None and pairs.lines and not self._layout.exact_labels:
            ids = pairs.own_ids()
            pointers = pairs.firsts if ids is pairs.seconds else pairs.seconds
            self._last = ids[-1], pointers[-1]
            if self._layout.role == "stream" and not pairs.reading.is_closed:  # it may never end
                self._seen = _Rows()
            if self._graph is None or pairs.reading.own is not None:
                self._graph = None
                self._seen.add(ids, pointers)
            elif "" in pointers:  # rows that leave no edge in the graph
                self._seen.add([v for v, to in zip(ids, pointers, strict=True) if not to], [])

    @property
    def _rows(self) -> "_Rows":
        """A plain list of edges is seldom asked about, and its graph can tell."""
        if self._graph is not None:
            names, ends = self._graph.labels.names, self._graph.graph.edges()
            self._seen.add(*([names[vertex] for vertex in end.tolist()] for end in ends))
            self._graph = None
        return self._seen

    def footer(self, graph: LabelledGraph) -> str | None:
        """Return the id of the last row, if that is a total."""
        label = self._last[0]
        is_a_word = label and label not in _MARKS and not _PLAIN.fullmatch(label)
        if not (is_a_word and self._is_typed and len(graph) > 2):
            return None
        others = (v for v in graph if v != label and v not in _MARKS)
        are_numbers = all(_PLAIN.fullmatch(v) or whole_number(v) for v in others)
        is_closed = self._reading is not None and self._reading.is_closed
        is_prose = is_closed and " " in label and not any(" " in v for v in graph if v != label)
        is_odd = are_numbers or is_prose
        if not (is_odd or is_total(label)):
            return None
        is_alone = not any(graph.labels.find(label) in ends for ends in graph.graph.edges())
        if is_total(label) and is_alone and (are_numbers or self._layout.sums):
            return label
        if (is_total(label) and (is_alone or self._last[1].isdecimal())) or (is_odd and is_alone):
            evidence = f"the last row, {shown(label)}, may be a total or a remark"
            raise self._ask_if_missing(evidence, label)
        return None

    def spellings(self, labels: list[str], vertices: Container[str]) -> dict[str, str]:
        """Return what some of these new labels stand for. `vertices` are all, these included."""
        meant: dict[str, str] = {}
        text = "\0" + "\0".join(labels) + "\0"  # one search of this spares a look at each
        is_plain = text.isascii() and text.encode().replace(b"\0", b"").isdigit()
        is_plain = is_plain and text.count("\0" + "0") == ("\0" + "0\0" in text)
        if self._reading is not None and not self._layout.exact_labels:
            meant = {} if is_plain else self._numbers(labels, "E+" in text)
            meant |= self._marks(self._reading, labels, vertices)
            self._refuse_lists(labels, text, vertices)
            self._meant |= meant
        is_judged = self._layout.ignore_case or (self._is_typed and not self._layout.exact_labels)
        if is_judged and (self._spelled or not (is_plain or tidied(text) == text)):
            meant |= self._twins([label for label in labels if label not in meant], vertices)
        if self._reading is not None and self._reading.is_closed and not self._layout.exact_labels:
            self._rowless += [
                meant.get(label, label) for label in labels if label not in self._rows.ids
            ]
            self._rows.ids.update(meant[label] for label in meant.keys() & self._rows.ids)
        return meant

    def check_pointers(self) -> None:
        """In a table with a row for each vertex, every pointer has one."""
        rowless = [
            v
            for v in self._rowless
            if v and v not in self._rows.ids and v not in self._source.vertices
        ]
        if rowless:
            more = f", like {len(rowless) - 1:,} more" * (len(rowless) > 1)
            raise self._ask_if_missing(
                f"the pointer {shown(rowless[0])} has no row{more}", rowless[0]
            )

    def _numbers(self, labels: list[str], may_be_rounded: bool) -> dict[str, str]:
        """A data frame writes a whole column as floats if it has a gap, and R writes 1e+05."""
        floats: dict[str, str] = {}
        for label in labels:
            if number := whole_number(label):
                floats[label] = number
            elif not (_PLAIN.fullmatch(label) or label in _MARKS):
                self._are_numbers = False
                if any(self._meant.values()):
                    evidence = (
                        f"earlier floats were read as whole numbers, but {shown(label)} is text"
                    )
                    raise self._source.ask(None, evidence, self._as_written())
                if not may_be_rounded:
                    return {}
        for label, number in floats.items():
            is_rounded = "E" in label and len(number.rstrip("0")) < len(number) > 10
            if is_rounded or (self._are_numbers and abs(int(number)) >= 2**53):
                cause = f"the id {shown(label)} has lost digits: export the ids as text"
                raise self._source.error(None, cause)
        if not (self._are_numbers and floats):
            return {}
        with_point = {label for label in floats if "e" not in label.lower()} - _MARKS
        are_pointers = with_point.isdisjoint(self._rows.ids)
        are_ids = with_point >= self._rows.ids - _MARKS - {""} and len(floats) < len(labels)
        if are_pointers or (are_ids and any(map(_PLAIN.fullmatch, labels))):
            return floats
        return {label: number for label, number in floats.items() if "e" in label.lower()}

    def _marks(
        self, reading: Reading, labels: list[str], vertices: Container[str]
    ) -> dict[str, str]:
        """A mark with a row of its own is a vertex, unless it is a word among numbers."""
        meant: dict[str, str] = {}
        for mark in sorted(_MARKS):
            if mark not in vertices or mark in self._source.vertices:
                continue
            if not (self._is_typed or self._are_numbers or reading.is_closed):
                continue  # a program has a null of its own
            if mark in NUMBERS_FOR_NONE and not reading.is_closed:
                if self._is_out_of_place(reading, mark, labels):
                    raise self._ask_if_missing(f"{shown(mark)} may stand for none", mark)
                continue
            has_row = self._has_row(mark)
            if has_row and self._meant.get(mark) == "" and mark in self._rows.pointed_marks:
                evidence = f"{shown(mark)} was read as none, but now it has a row"
                raise self._source.ask(None, evidence, self._source.flags(exact_labels=True))
            if mark in NUMBERS_FOR_NONE:
                meant |= {} if has_row else {mark: ""}
            elif has_row and (mark in self._rows.pointed_marks or not self._are_numbers):
                if reading.own is None and mark not in self._rows.pointed_marks:
                    raise self._ask_if_missing(f"{shown(mark)} may stand for none", mark)
            elif self._are_numbers or reading.own is not None:
                meant[mark] = ""
            else:
                raise self._ask_if_missing(f"{shown(mark)} may stand for none", mark)
        return meant

    def _has_row(self, label: str) -> bool:
        return not self._rows.ids.isdisjoint([label, label.removesuffix(".0")])

    def _is_out_of_place(self, reading: Reading, mark: str, labels: list[str]) -> bool:
        """In a list of edges, 0 is a vertex like 1, unless it may be the root of a tree."""
        others = (label.removesuffix(".0") for label in labels if label not in _MARKS)
        if self._source.is_live or _MARKS.issuperset(labels):
            return False
        if mark.startswith("-"):
            return not any(label.startswith("-") for label in others)
        may_be_a_tree = reading.own is not None or not reading.is_named
        if may_be_a_tree and len(self._rows.ids) == self._rows.count and not self._has_row(mark):
            return True
        is_near = any(len(label) <= 2 and label.isdecimal() for label in others)
        return not is_near and self._layout.role != "stream"

    def _refuse_lists(self, labels: list[str], text: str, vertices: Container[str]) -> None:
        if self._layout.list_separator:
            return
        for separator in [
            mark for mark in _SEPARATORS if mark in text and mark not in self._rows.separators
        ]:
            for label in (label for label in labels if separator in label):
                parts = [part.strip(" []{}'\"") for part in label.split(separator)]
                known = [part in vertices for part in parts if part]
                is_plainly_a_list = self._is_typed and separator in ";|" and len(known) > 1
                is_one_enough = self._is_typed and separator != " "
                if is_plainly_a_list or all(known) or (is_one_enough and any(known)):
                    flags = self._source.flags(list_separator=separator.replace("[", ","))
                    evidence = f"{shown(label)} could be one target or several"
                    raise self._source.ask(
                        None, evidence, f"{flags} if several", self._as_written()
                    )

    def _twins(self, labels: list[str], vertices: Container[str]) -> dict[str, str]:
        """`_spelled` has the first spelling of each key that is not its own."""
        keys = self._keys(labels)
        if self._layout.role != "stream" and len(set(keys)) == len(keys):
            return {}
        meant, new = {}, set(labels)
        first: dict[str, str] = {}
        for label, key in zip(labels, keys, strict=True):
            is_known = key != label and key in vertices and key not in new
            twin = self._spelled.get(key) or first.setdefault(key, key if is_known else label)
            if twin == label:
                continue
            is_by_case = twin.casefold() == label.casefold()
            if is_by_case and self._layout.ignore_case:
                meant[label] = twin
            elif is_by_case or not self._are_apart(twin, label):
                choices = [f"{self._source.flags(ignore_case=True)} if they are one"] * is_by_case
                evidence = f"{shown(twin)} and {shown(label)} could be one vertex"
                raise self._source.ask(
                    None, evidence, *choices, self._as_written(), mend="Spell them alike"
                )
        if self._layout.role == "stream":
            if len(self._spelled) > 2 * len(self._source.vertices):  # most have been removed
                self._spelled = {key: v for key, v in self._spelled.items() if v in vertices}
            self._spelled |= {key: label for key, label in first.items() if key != label}
        return meant

    def _are_apart(self, one: str, other: str) -> bool:
        """Codes such as 007 and 7 are two vertices if each has a row."""
        return one.isdecimal() and other.isdecimal() and {one, other} <= self._rows.ids

    def _keys(self, labels: list[str]) -> list[str]:
        if not labels or self._layout.exact_labels or self._layout.path or not self._is_typed:
            return [label.casefold() for label in labels]
        return tidied("\0".join(["", *labels, ""])).split("\0")[1:-1]

    def _ask_if_missing(self, evidence: str, label: str) -> InputError:
        missing = self._source.flags(missing=[*self._layout.missing, label.removesuffix(".0")])
        return self._source.ask(None, evidence, f"{missing} if it is no vertex", self._as_written())

    def _as_written(self) -> str:
        """Return the choice of exact labels, with the marks that would then become vertices."""
        options: dict[str, Any] = {"exact_labels": True}
        if marks := [mark for mark, meant in self._meant.items() if not meant]:
            options["missing"] = marks
        return f"{self._source.flags(**options)} to take labels as they are written"
