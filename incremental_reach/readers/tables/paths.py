"""A hierarchy that is written as paths, or with a column for each level."""

from collections.abc import Sequence
from typing import Any

from ...errors import shown
from ..pairs import Column, Pairs
from ..source import Source

_MOST_LEVELS = 1000  # each prefix is a label, so a path takes quadratic room


class Paths:
    """Each prefix is a vertex with an edge to its parent. One with no row has None as extras."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._separator = source.layout.path_separator
        self._seen: set[str] = set()

    def pairs(self, lines: Sequence[int], levels: list[Column], extras: dict[Any, Column]) -> Pairs:
        pairs = Pairs([], [], [], {name: [] for name in extras}, {}, is_typed=True)
        numbers = []
        for row, (line, *cells) in enumerate(zip(lines, *levels, strict=True)):
            parts, parent = self._parts(line, cells), ""
            for depth in range(1, len(parts) + 1):
                label, is_whole = self._separator.join(parts[:depth]), depth == len(parts)
                if is_whole or label not in self._seen:
                    self._seen.add(label)
                    numbers.append(line)
                    pairs.firsts.append(label)
                    pairs.seconds.append(parent)
                    for name, column in extras.items():
                        pairs.extras[name].append(column[row] if is_whole else None)
                parent = label
        return pairs._replace(lines=numbers)

    def _parts(self, line: int, cells: list[str]) -> list[str]:
        if len(cells) == 1:
            parts = [part.strip() for part in cells[0].split(self._separator) if part.strip()]
            self._source.check_limit("a path", len(parts), _MOST_LEVELS, "levels")
            return parts or list(filter(None, cells))
        cells = ["" if cell in self._source.layout.missing_values else cell for cell in cells]
        parts = list(filter(None, cells))
        if parts != cells[: len(parts)]:
            raise self._source.error(line, f"{shown(cells)} leaves out a level: fill it in")
        return parts
