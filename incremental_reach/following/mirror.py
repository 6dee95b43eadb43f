"""The sources' rows as an index, in which a key's rows can be replaced."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from typing import Any

from ..errors import shown
from ..index import ReachabilityIndex
from .amounts import ExactSum, Extreme
from .backend import BadRowError, Figure, Key, Plan, Row
from .options import FollowOptions

_EDGES = 0
# A vertex's entry in `_mentions` adds these up.
_HAS_ROWS, _IS_A_TARGET = 1, 2
_NOBODY: frozenset[str] = frozenset()
_ONE = {0: 1}

Change = tuple[int, Key, Collection[str], Collection[str], Row | None, list[Any]]
"""A source and a key, the targets that it gains and loses, its value cells or None if it has no
rows now, and what its source's figures have made of those."""


class Mirror:
    """An edge or a vertex exists while at least one row gives it.

    A vertex's label is its key. An item's is its source and its key, and it is a leaf. The index
    also has the vertices that only items hang on, so with items `count` is a sum of ones.
    """

    def __init__(self, plan: Plan, options: FollowOptions) -> None:
        self.index: ReachabilityIndex[Any] = ReachabilityIndex(mode=options.mode)
        self._plan = plan
        self._exclude_self = options.exclude_self
        self._items_point_up = options.mode == "in"
        self._mentions: dict[str, int] = {}
        self._items_on: Counter[str] = Counter()
        self._without_source: set[str] = set()  # the targets of the rows whose key is NULL
        self._cells: list[dict[Key, Row]] = [{} for _ in plan.sources]
        self._unused: set[Any] = set()  # labels that may have to leave the index
        self._hung: list[tuple[Any, ...]] = []  # the edges of items that are yet to be added
        self._unhung: list[tuple[Any, ...]] = []
        self._vertices = ExactSum(self.index, "", 0) if options.items else None
        self._figures = [(figure, self._amount(figure)) for figure in plan.figures]
        self._figures_of = [
            [pair for pair in self._figures if pair[0].source == source]
            for source in range(len(plan.sources))
        ]

    def changes(
        self, source: int, keys: Collection[Key] | None, rows: Iterable[Row]
    ) -> Iterator[Change]:
        """Compare the rows of some keys, or of all, with those here. This changes nothing."""
        absent = self._known_keys(source) if keys is None else set(keys)
        for key, group in groupby(rows, itemgetter(0)):
            absent.discard(key)
            if key is None and source != _EDGES:
                continue
            targets, cells = self._merged(source, key, group)
            if not self._has_rows(source, key):
                yield source, key, targets, _NOBODY, cells, self._parsed(source, key, cells)
                continue
            old = self._targets(source, key)
            if old != targets or self._cells[source].get(key, ()) != cells:
                parsed = self._parsed(source, key, cells)
                yield source, key, targets - old, old - targets, cells, parsed
        for key in absent:
            if self._has_rows(source, key):
                parsed = self._parsed(source, key, None)
                yield source, key, _NOBODY, self._targets(source, key), None, parsed

    def apply(self, changes: Iterable[Change]) -> None:
        """After an error, drop the mirror."""
        with self.index.transaction():
            for source, key, gained, lost, cells, parsed in changes:
                if key is None:
                    self._replace_without_source(gained, lost)
                    continue
                label: Any = key if source == _EDGES else (source, key)
                if source == _EDGES:
                    self._replace_edges(key, gained, lost, cells is not None)
                else:
                    self._replace_item(label, gained, lost, cells is not None)
                if cells is None:
                    self._cells[source].pop(key, None)
                elif cells or source != _EDGES:
                    self._cells[source][key] = cells
                if parsed:
                    for (_, amount), value in zip(self._figures_of[source], parsed, strict=True):
                        amount.set(label, value)
            self._write_amounts()
            self._write_item_edges()
            self._remove_unused()

    def changed_vertices(self) -> dict[str, int]:
        """Return as keys those whose rows in the counts may have changed since the last call."""
        changed = self.index.drain_changes(removed=True)
        if self._vertices is None:
            return changed
        return {label: count for label, count in changed.items() if type(label) is str}

    def has_vertex(self, vertex: str) -> bool:
        return vertex in self._mentions

    def counts_row(self, vertex: str) -> Row:
        exclude = self._exclude_self
        if self._vertices is None:
            count = str(self.index.count(vertex) - exclude)
        else:
            count = self._vertices.of(vertex, exclude)
        if not self._figures:
            return vertex, count
        return vertex, count, *[amount.of(vertex, exclude) for _, amount in self._figures]

    # Comparing

    def _known_keys(self, source: int) -> set[Key]:
        if source != _EDGES:
            return set(self._cells[source])
        return {None, *(key for key, mentions in self._mentions.items() if mentions & _HAS_ROWS)}

    def _has_rows(self, source: int, key: Key) -> bool:
        if source != _EDGES:
            return key in self._cells[source]
        if key is None:
            return bool(self._without_source)
        return bool(self._mentions.get(key, 0) & _HAS_ROWS)

    def _targets(self, source: int, key: Key) -> set[str]:
        if source != _EDGES:
            ends = self.index.successors if self._items_point_up else self.index.predecessors
            return ends((source, key))
        if key is None:
            return set(self._without_source)
        return {label for label in self.index.successors(key) if type(label) is str}

    def _merged(self, source: int, key: Key, rows: Iterator[Row]) -> tuple[set[str], Row]:
        """Return a key's targets, and the one value that its rows give in each further cell."""
        first = next(rows)
        targets, cells = {first[1]}, first[2:]
        for row in rows:
            targets.add(row[1])
            if cells and key is not None and row[2:] != cells:
                pairs = enumerate(zip(cells, row[2:], strict=True), 2)
                cells = tuple(self._agreed(source, key, at, *pair) for at, pair in pairs)
        targets.discard(None)
        return targets, () if key is None else cells

    def _agreed(self, source: int, key: Key, at: int, one: Any, other: Any) -> Any:
        if one is None or other is None or one == other:
            return other if one is None else one
        if Decimal(one.partition(" ")[0]) == Decimal(other.partition(" ")[0]):  # 1.0 and 1.00
            return min(one, other)
        name = next(figure.name for figure, _ in self._figures_of[source] if figure.cell == at)
        values = " and ".join(sorted(cell.split(" ", 1)[-1] for cell in (one, other)))
        raise BadRowError(
            f"in {self._plan.sources[source]}, the rows of {shown(key)} give two values of {name}, "
            f"{values}: make them agree"
        )

    def _parsed(self, source: int, key: Key, cells: Row | None) -> list[Any]:
        parsed: list[Any] = []
        for figure, amount in self._figures_of[source]:
            if figure.kind == "number":
                parsed.append(_ONE)
                continue
            cell = cells[figure.cell - 2] if cells else None
            try:
                parsed.append(amount.parse(cell))
            except ValueError as error:
                raise BadRowError(
                    f"in {self._plan.sources[source]}, the {figure.name} of {shown(key)} is "
                    f"{str(cell)[:40]}, which {error}: give it a number or NULL"
                ) from None
        return parsed

    # Changing. Adding first keeps a subtree that moves from leaving the ancestors that it keeps.

    def _replace_edges(
        self, vertex: str, gained: Collection[str], lost: Collection[str], has_rows: bool
    ) -> None:
        for target in gained:
            self.index.add_edge(vertex, target)
            self._mention(target, _IS_A_TARGET)
        if has_rows != self._mentions.get(vertex, 0) & _HAS_ROWS:
            self._mention(vertex, _HAS_ROWS if has_rows else -_HAS_ROWS)
        if has_rows and not gained:
            self.index.add_vertex(vertex)
        for target in lost:
            self.index.remove_edge(vertex, target)
            self._mention(target, -_IS_A_TARGET)

    def _replace_without_source(self, gained: Collection[str], lost: Collection[str]) -> None:
        for target in gained:
            self.index.add_vertex(target)
            self._mention(target, _IS_A_TARGET)
        for target in lost:
            self._mention(target, -_IS_A_TARGET)
        self._without_source.symmetric_difference_update([*gained, *lost])

    def _replace_item(
        self, item: tuple[int, str], gained: Collection[str], lost: Collection[str], has_rows: bool
    ) -> None:
        self.index.add_vertex(item)
        way = 1 if self._items_point_up else -1
        for vertex in gained:
            self._hung.append((item, vertex)[::way])
            self._items_on[vertex] += 1
        for vertex in lost:
            self._unhung.append((item, vertex)[::way])
            self._items_on[vertex] -= 1
            self._unused.add(vertex)
        if not has_rows:
            self._unused.add(item)

    def _write_item_edges(self) -> None:
        """These come after the amounts, so that a load counts them once and not for each figure."""
        hung, unhung, self._hung, self._unhung = self._hung, self._unhung, [], []
        for edge in hung:
            self.index.add_edge(*edge)
        for edge in unhung:
            self.index.remove_edge(*edge)

    def _mention(self, vertex: str, change: int) -> None:
        before = self._mentions.get(vertex, 0)
        if before + change:
            self._mentions[vertex] = before + change
        else:
            del self._mentions[vertex]
            self._unused.add(vertex)
        if self._vertices is not None and not (before and before + change):
            self._vertices.set(vertex, {} if before else _ONE)

    def _write_amounts(self) -> None:
        if self._vertices is not None:
            self._vertices.write()
        for _, amount in self._figures:
            amount.write()

    def _remove_unused(self) -> None:
        unused, self._unused = self._unused, set()
        for label in unused:
            if not self._items_on[label]:
                self._items_on.pop(label, None)
                if label not in self._mentions:
                    self.index.remove_vertex(label)

    def _amount(self, figure: Figure) -> Any:
        if figure.kind in ("min", "max"):
            return Extreme(self.index, figure.field, figure.kind == "max")
        return ExactSum(self.index, figure.field, figure.scale)
