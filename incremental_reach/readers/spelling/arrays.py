"""Targets that are written as JSON arrays, in a file that is no JSON."""

from collections.abc import Iterable

from ...state.labels import LabelledGraph
from ..parse.pairs import Pairs
from ..raw.source import Source
from ..raw.syntax import decoded_or_none

Arrays = dict[str, list[str]]


class ArrayGuess:
    """Such a target is a list of targets, unless some source shows that labels look like that."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._is_ruled_out = source.layout.exact_labels
        self._first: tuple[int, str] | None = None  # the line and the cell
        self._was_applied = False

    def see(self, parsed: Pairs, pairs: Pairs) -> None:
        """Look at some rows as they were parsed, and with one target each."""
        if self._is_ruled_out or pairs.table is None:
            return
        has_own_lists = pairs.lines is not parsed.lines
        if has_own_lists or pairs.own_ids() is not pairs.firsts:
            self._is_ruled_out = True
        elif pairs.may_hold("["):
            self._see_brackets(pairs)

    def _see_brackets(self, pairs: Pairs) -> None:
        if "\0[" in "\0" + "\0".join(pairs.firsts):
            self._is_ruled_out = True
            if self._was_applied:
                message = "a source begins with [, so from here on no target is read as a list"
                self._source.notice("no array", pairs.lines[0], message)
        elif self._first is None and "[" in "".join(pairs.seconds):
            rows = zip(pairs.lines, pairs.seconds, strict=True)
            self._first = next((row for row in rows if _items(row[1]) is not None), None)

    def arrays_among(self, labels: Iterable[str]) -> Arrays:
        """Return the targets that some labels stand for, with "" for a missing one."""
        if self._is_ruled_out or self._first is None:
            return {}
        line, cell = self._first
        message = f"read {cell[:60]} and its like as lists of targets"
        self._source.notice("array", line, f"{message}; --exact-labels keeps them whole")
        self._was_applied = True
        missing = self._source.layout.missing_values
        return {
            label: ["" if item in missing else item for item in items]
            for label in labels
            if (items := _items(label)) is not None
        }


def _items(cell: str) -> list[str] | None:
    items = decoded_or_none(cell) if cell.startswith("[") else None
    return items if isinstance(items, list) and all(isinstance(i, str) for i in items) else None


def with_arrays_unpacked(graph: LabelledGraph, arrays: Arrays) -> LabelledGraph:
    names = graph.labels.names
    meant = [arrays.get(name, [name]) for name in names]
    vertices = [label for labels in meant for label in labels]
    unpacked = LabelledGraph()
    unpacked.add_columns(vertices, [""] * len(vertices))
    tails, heads = (ends.tolist() for ends in graph.graph.edges())
    sources = [names[tail] for tail, head in zip(tails, heads, strict=True) for _ in meant[head]]
    unpacked.add_columns(sources, [label for head in heads for label in meant[head]])
    return unpacked
