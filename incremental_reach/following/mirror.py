"""The sources' rows as an index, in which a key's rows can be replaced."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import repeat
from operator import itemgetter
from typing import Any

from ..errors import shown
from ..index import ReachabilityIndex
from .amounts import Extreme, Sum
from .backend import BadRowError, Figure, Key, Plan, Row
from .comparing import Changes, Link, cells_by_key, differing_links, with_whole_keys
from .options import FollowOptions

_EDGES = 0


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
        self._cells: list[dict[str, Row]] = [{} for _ in plan.sources]  # of every key with rows
        self._links_to: Counter[str] = Counter()  # of the edges' source
        self._items_on: Counter[str] = Counter()
        self._without_source: set[str] = set()  # the targets of the rows whose key is NULL
        self._vertices = Sum(self.index, "", 0) if options.items else None
        self._figures = [(figure, self._amount(figure)) for figure in plan.figures]
        self._figures_of = [
            [pair for pair in self._figures if pair[0].source == source]
            for source in range(len(plan.sources))
        ]

    def changes(
        self, source: int, keys: Collection[Key] | None, chunks: Iterable[list[Row]]
    ) -> Iterator[Changes]:
        """Compare the rows of some keys, or of all, with those here. This changes nothing."""
        known = self._cells[source]
        figures = [figure for figure, _ in self._figures_of[source]]
        absent: set[Any] = {None, *known} if keys is None else set(keys)
        for rows in with_whole_keys(chunks):
            cells = cells_by_key(self._plan.sources[source], figures, rows)
            absent.difference_update(cells)
            if source != _EDGES and None in cells:  # such an item is none
                rows = [row for row in rows if row[0] is not None]
            old = self._targets(source, cells)
            gained, lost = differing_links(rows, old)
            cells.pop(None, None)
            for key in old:
                if key is not None and known[key] == cells[key]:
                    del cells[key]
            yield Changes(source, gained, lost, cells, [], self._parsed(source, cells))
        _, lost = differing_links([], self._targets(source, absent))
        gone = list(filter(known.__contains__, absent))
        yield Changes(source, [], lost, {}, gone, self._parsed(source, {}))

    def apply(self, parts: Iterable[Changes]) -> None:
        """After an error, drop the mirror."""
        with self.index.transaction():
            hung: list[tuple[int, list[Link]]] = []
            losing: list[Changes] = []
            for changes in parts:
                if changes.source == _EDGES:
                    self._add_edges(changes)
                else:
                    self._add_items(changes)
                    hung.append((changes.source, changes.gained))
                self._set_amounts(changes)
                if changes.lost or changes.gone:
                    losing.append(changes)
            unused = {label for changes in losing for label in self._forget(changes)}
            self._write_amounts()
            # Items are hung after the amounts, so that a load counts them once for all figures.
            for source, links in hung:
                for edge in self._edges(source, links):
                    self.index.add_edge(*edge)
            # Adding first keeps a subtree that moves from leaving the ancestors that it keeps.
            for changes in losing:
                self.index.remove_edges(self._edges(changes.source, changes.lost))
            for label in unused:
                if not (self._has_vertex(label) or label in self._items_on):
                    self.index.remove_vertex(label)

    def changed_vertices(self) -> dict[str, int]:
        """Return those whose rows may have changed since the last call.

        Each has its count in the index, or 0 if it is no vertex now.
        """
        changed = self.index.drain_changes(removed=True)
        if self._vertices is None:
            return changed
        labels = [label for label in changed if type(label) is str]
        return {label: changed[label] if self._has_vertex(label) else 0 for label in labels}

    def keys(self) -> list[Collection[str]]:
        """Return, for each source, those that have rows."""
        return list(self._cells)

    def count_in_index(self, vertex: str) -> int:
        return self.index.count(vertex) if self._has_vertex(vertex) else 0

    def counts_row(self, vertex: str, count_in_index: int) -> Row:
        exclude = self._exclude_self
        if self._vertices is None:
            count = str(count_in_index - exclude)
        else:
            count = self._vertices.of(vertex, exclude)
        if not self._figures:
            return vertex, count
        return vertex, count, *[amount.of(vertex, exclude) for _, amount in self._figures]

    def _has_vertex(self, vertex: str) -> bool:
        return vertex in self._cells[_EDGES] or vertex in self._links_to

    # Comparing

    def _targets(self, source: int, keys: Collection[Any]) -> dict[Key, set[str]]:
        """Return the targets of those among some keys that have rows here."""
        index, known = self.index, filter(self._cells[source].__contains__, keys)
        if source != _EDGES:
            ends = index.successors if self._items_point_up else index.predecessors
            return {key: ends((source, key)) for key in known}
        targets: dict[Key, set[str]] = {key: index.successors(key) for key in known}
        if self._items_on and not self._items_point_up:
            targets = {key: {t for t in ends if type(t) is str} for key, ends in targets.items()}
        if None in keys:
            targets[None] = set(self._without_source)
        return targets

    def _parsed(self, source: int, cells: dict[str, Row]) -> list[list[Any]]:
        parsed = []
        for figure, amount in self._figures_of[source]:
            if figure.kind == "number":
                parsed.append([1] * len(cells))
                continue
            column = list(map(itemgetter(figure.cell - 2), cells.values()))
            values: dict[str | None, Any] = dict.fromkeys(column)
            for cell in values:
                try:
                    values[cell] = amount.parse(cell)
                except ValueError as error:
                    key = list(cells)[column.index(cell)]
                    raise BadRowError(
                        f"in {self._plan.sources[source]}, the {figure.name} of {shown(key)} is "
                        f"{str(cell)[:40]}, which {error}: give it a number or NULL"
                    ) from None
            parsed.append(list(map(values.__getitem__, column)))
        return parsed

    # Changing

    def _add_edges(self, changes: Changes) -> None:
        index, targets = self.index, list(map(itemgetter(1), changes.gained))
        if self._vertices is not None:
            new = [v for v in dict.fromkeys([*changes.cells, *targets]) if not self._has_vertex(v)]
            self._vertices.set(new, repeat(1))
        for key, target in changes.gained:
            if key is None:
                index.add_vertex(target)
                self._without_source.add(target)
            else:
                index.add_edge(key, target)
        for key in changes.cells.keys() - map(itemgetter(0), changes.gained):
            index.add_vertex(key)
        self._links_to.update(targets)
        self._cells[_EDGES].update(changes.cells)

    def _add_items(self, changes: Changes) -> None:
        for item in _labels(changes.source, changes.cells):
            self.index.add_vertex(item)
        self._items_on.update(map(itemgetter(1), changes.gained))
        self._cells[changes.source].update(changes.cells)

    def _set_amounts(self, changes: Changes) -> None:
        source = changes.source
        if not self._figures_of[source]:
            return
        labels, gone = _labels(source, changes.cells), _labels(source, changes.gone)
        for (_, amount), values in zip(self._figures_of[source], changes.parsed, strict=True):
            amount.set(labels, values)
            amount.set(gone, repeat(amount.parse(None)))

    def _forget(self, changes: Changes) -> list[Any]:
        """Forget the links and keys that have gone, and return the labels that may go too."""
        source = changes.source
        links_to = self._links_to if source == _EDGES else self._items_on
        unused = _labels(source, changes.gone)
        for key in changes.gone:
            del self._cells[source][key]
        for link_key, target in changes.lost:
            if link_key is None:
                self._without_source.remove(target)
            links_to[target] -= 1
            if not links_to[target]:
                del links_to[target]
                unused.append(target)
        if source == _EDGES and self._vertices is not None:
            self._vertices.set([v for v in unused if not self._has_vertex(v)], repeat(0))
        return unused

    def _edges(self, source: int, links: list[Link]) -> list[tuple[Any, Any]]:
        if source == _EDGES:
            return [link for link in links if link[0] is not None]
        if self._items_point_up:
            return [((source, key), vertex) for key, vertex in links]
        return [(vertex, (source, key)) for key, vertex in links]

    def _write_amounts(self) -> None:
        if self._vertices is not None:
            self._vertices.write()
        for _, amount in self._figures:
            amount.write()

    def _amount(self, figure: Figure) -> Any:
        if figure.kind in ("min", "max"):
            return Extreme(self.index, figure.field, figure.kind == "max")
        return Sum(self.index, figure.field, figure.scale)


def _labels(source: int, keys: Iterable[str]) -> list[Any]:
    return list(keys) if source == _EDGES else list(zip(repeat(source), keys))
