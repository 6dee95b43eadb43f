"""Columns of numbers: weights in a file of their own or in the edge table, and quantities."""

from collections.abc import Collection, Mapping
from functools import reduce
from typing import Any

from ..errors import shown
from ..state.labels import LabelledGraph
from ..state.measures import added
from .labels import NO_VALUE, is_total, tidied, whole_number
from .names import is_a_quantity
from .numerals import numbers_of
from .pairs import QUANTITY, Pairs
from .source import Source
from .text import plain

Weights = dict[str, Any]
"""Each named vertex's weight, or None where it is missing."""


class Numbers:
    """It keeps the cells until the end, since the whole file decides their decimal mark."""

    def __init__(self, source: Source, names: list[Any], default: Any) -> None:
        """None names a weights file's own column of weights."""
        self._source = source
        self._nothing = 0 if default is None else default
        self._cells: dict[Any, list[tuple[int, Any, Any]]] = {name: [] for name in names}
        self._quantities: list[tuple[int, Any, Any]] = []
        self._are_of_edges = False

    def see(self, pairs: Pairs) -> None:
        """Take rows as they are written, so that one with several targets has its weight once."""
        self._are_of_edges = pairs.reading is not None and pairs.reading.own is None
        for name, cells in self._cells.items():
            column = pairs.seconds if name is None else pairs.extras[name]
            cells += (
                row for row in zip(pairs.lines, pairs.own_ids(), column, strict=True) if row[1]
            )
        if QUANTITY in pairs.extras:
            pairs = pairs.with_single_targets()
            rows = zip(
                pairs.lines, pairs.firsts, pairs.seconds, pairs.extras[QUANTITY], strict=True
            )
            self._quantities += ((n, (s, t), q) for n, s, t, q in rows if s and t and q is not None)

    def read(self, spellings: Mapping[str, str], graph: LabelledGraph) -> dict[Any, Weights]:
        """Give the graph its quantities, and return the weights."""
        source = self._source
        quantities = []
        for line, ends, cell in self._quantities:
            if all(ends := [spellings.get(end, end) for end in ends]):
                if cell in NO_VALUE:
                    raise source.error(line, f"the edge {shown(tuple(ends))} has no quantity")
                quantities.append((line, ends, cell))
        rows = [row for cells in [quantities, *self._cells.values()] for row in cells]
        cells = [
            (line, cell) for line, _, cell in rows if cell is not None and cell not in NO_VALUE
        ]
        numbers = iter(numbers_of(source, cells))
        for _, ends, _ in quantities:
            graph.add_values(ends[0], ends[1], next(numbers), None)
        columns = {}
        for name, cells_of_name in self._cells.items():
            weights: Weights = {}
            blank = []
            for line, label, cell in cells_of_name:
                vertex = spellings.get(label, label)
                if cell is not None and cell not in NO_VALUE:
                    self._assign(name, weights, line, vertex, next(numbers))
                else:
                    weights.setdefault(vertex, None)
                    blank += [] if cell else [vertex]
            if source.layout.role != "weights":  # a group's row has no amount of its own
                weights |= {vertex: self._nothing for vertex in blank if weights[vertex] is None}
            weights.pop("", None)
            columns[name] = weights
        return columns

    def _assign(self, name: Any, weights: Weights, line: int, vertex: str, weight: Any) -> None:
        source, repeats, earlier = self._source, self._source.layout.repeats, weights.get(vertex)
        is_quantity = self._are_of_edges and is_a_quantity(str(name))
        if not vertex or (earlier is None and (repeats or not is_quantity)):
            weights[vertex] = weight
        elif repeats == "add":
            weights[vertex] = added(earlier, weight)
        elif repeats is None or earlier != weight:
            choices = [f"{source.flags(repeats='add')} if its rows add up"]
            if earlier in (None, weight):
                choices.append(
                    f"{source.flags(repeats='once')} if each gives the vertex's own weight"
                )
            if self._are_of_edges:
                choices.append(f"{source.flags(quantity=name)} instead if it belongs to the edge")
            evidence = f"{shown(vertex)} has the {name or 'weight'} {weight} here"
            before = "" if earlier is None else f", and {earlier} in an earlier row"
            raise source.ask(line, evidence + before, *choices)

    def labels(self) -> list[str]:
        return list(dict.fromkeys(label for cells in self._cells.values() for _, label, _ in cells))


def spellings_in_weights(
    source: Source, names: list[str], vertices: Collection[str]
) -> dict[str, str]:
    """Look again at the names that no edge has, before they become lone vertices."""
    strangers = [name for name in names if name not in vertices]
    if not strangers or source.layout.exact_labels:
        return {}
    by_key = {_key(vertex): vertex for vertex in vertices}
    meant = {}
    for name in strangers:
        twin = by_key.get(_key(name))
        if twin is None:
            continue
        is_by_case = plain(twin).casefold() == plain(name).casefold()
        is_same = plain(twin) == plain(name) or whole_number(name) == twin
        if not (is_same or (is_by_case and source.layout.ignore_case)):
            choices = [f"{source.flags(ignore_case=True)} if so"] * is_by_case
            evidence = f"{shown(name)} has no edge, but could be {shown(twin)}"
            raise source.ask(
                None,
                evidence,
                *choices,
                f"{source.flags(exact_labels=True)} if not",
                mend="Spell them alike",
            )
        meant[name] = twin
    if vertices and len(strangers) == len(names) and not meant:
        evidence = f"none of its names, such as {shown(names[0])}, is in the edge file"
        raise source.ask(None, evidence, f"{source.flags(columns=(2, 1))} or other such columns")
    return meant


def drop_total(source: Source, label: str, columns: Collection[Weights]) -> None:
    """A row with no edge that is named like a total must be the sum of the others."""
    for weights in columns:
        total = weights.pop(label, None)
        rest = reduce(added, filter(None, weights.values()), 0)
        if total and 10**6 * abs(total - rest) > abs(rest):
            evidence = (
                f"{shown(label)} has no edge, but its {total} is not the sum {rest} of the rest"
            )
            choices = f"{source.flags(missing=[label])} to skip it", source.flags(exact_labels=True)
            raise source.ask(None, evidence, *choices)
    source.leave_out("row(s) with a total")


def totals_among(source: Source, names: Collection[str], vertices: Collection[str]) -> list[str]:
    if source.layout.exact_labels:
        return []
    return [name for name in names if name not in vertices and is_total(name)]


def _key(label: str) -> str:
    return tidied(f"\0{plain(whole_number(label) or label)}\0")
