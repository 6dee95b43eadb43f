"""The rows of a sample, and what they show of its shape."""

import re
from collections import Counter

from ..raw.records import Record

FILLERS = ("", "->", "\u2192")

_NUMBER = re.compile(r"[-+\u2212]?(?i:[\d.,][\d.,'\u2019\s]*(?:e[-+]?\d+)?|nan?|inf(?:inity)?)")


def words(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell not in FILLERS and not _NUMBER.fullmatch(cell)]


class Rows(list[Record]):
    def below(self, at: int) -> "Rows":
        return Rows(self[at + 1 :])

    def values(self, column: int) -> list[str]:
        return [row[column] for _, row in self if column < len(row) and row[column]]

    def columns(self, width: int) -> list[tuple[str, ...]]:
        rows = [row if len(row) == width else (row + [""] * width)[:width] for _, row in self]
        return list(zip(*rows, strict=True)) or [()] * width

    def usual_width(self) -> int:
        """Return the commonest number of cells, among rows that have more than one."""
        widths = Counter(len(cells) for _, cells in reversed(self) if len(cells) > 1)
        return max(widths, key=lambda width: widths[width], default=1)

    def split_share(self) -> float:
        return sum(len(cells) > 1 for _, cells in self) / max(len(self), 1)

    def regular_share(self) -> float:
        width = self.usual_width()
        return sum(len(cells) == width > 1 for _, cells in self) / max(len(self), 1)

    def repeat(self, cells: list[str]) -> bool:
        """Tell whether they have another row's labels. A number beside words proves nothing."""
        labels = set(words(cells) or cells).difference(FILLERS)
        return any(row != cells and not labels.isdisjoint(row) for _, row in self)

    def are_numeric(self, column: int) -> bool:
        cells = self.values(column)
        return bool(cells) and all(map(_NUMBER.fullmatch, cells))

    def count_up(self) -> bool:
        """Tell whether the first column could be row numbers: whole, and rising from row to row."""
        numbers = [int(n) if n.isdecimal() and len(n) < 19 else -1 for _, (n, *_) in self]
        return bool(self) and numbers[0] >= 0 and numbers == sorted(set(numbers))

    def fit_r_header(self, cells: list[str]) -> bool:
        """R numbers its rows, and writes no heading over the numbers."""
        fits = len(cells) > 1 and all(len(row) == len(cells) + 1 for _, row in self)
        return fits and self.count_up() and not Rows([(0, cells), *self]).count_up()

    def are_matrix(self, header: list[str], is_whole: bool) -> bool:
        """Tell whether a header names these rows, which are all numbers but for those names."""
        width = len(self[0][1]) - 1 if self else 0
        labels, entries = header[-width:], {cell for _, row in self for cell in row[1:]}
        is_square = width > 1 and (len(self) == width or not is_whole)
        if not is_square or labels[: len(self)] != self.values(0) or words(list(entries)):
            return False
        return bool(words(labels)) or (width > 2 and entries <= {"0", "1"})
