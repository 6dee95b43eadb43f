"""What the rows of a sample show about their cells."""

import re

from ..names import MARKERS, SENTINELS
from ..raw.records import Record

FILLERS = ("", "->", "\u2192")

_NUMBER = re.compile(r"[-+\u2212]?(?i:[\d.,][\d.,'\u2019\s]*(?:e[-+]?\d+)?|nan?|inf(?:inity)?)")


def is_r_header(cells: list[str], below: list[Record]) -> bool:
    """R numbers its rows, and writes no heading over the numbers."""
    fits = len(cells) > 1 and all(len(row) == len(cells) + 1 for _, row in below)
    return fits and counts_up(below) and not counts_up([(0, cells), *below])


def recurs(cells: list[str], rows: list[Record]) -> bool:
    """Tell whether a row's labels are in other rows. A number beside words proves nothing."""
    labels = set(words(cells) or cells).difference(FILLERS)
    return any(row != cells and not labels.isdisjoint(row) for _, row in rows)


def words(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell not in FILLERS and not _NUMBER.fullmatch(cell)]


def is_numeric(rows: list[Record], column: int) -> bool:
    cells = values(rows, column)
    return bool(cells) and all(map(_NUMBER.fullmatch, cells))


def counts_up(rows: list[Record]) -> bool:
    """Tell whether the first column could be row numbers: whole, and rising from row to row."""
    numbers = [int(row[0]) if row[0].isdecimal() and len(row[0]) < 19 else -1 for _, row in rows]
    return bool(rows) and numbers[0] >= 0 and numbers == sorted(set(numbers))


def values(rows: list[Record], column: int) -> list[str]:
    return [row[column] for _, row in rows if column < len(row) and row[column]]


def points_at(rows: list[Record], pointer: int, ids: int) -> bool:
    """Tell whether a column has no repeats, and most of the values that another has."""
    own = set(values(rows, ids))
    pointed = {value.removesuffix(".0") for value in values(rows, pointer)}
    pointed -= {*MARKERS, r"\N", *SENTINELS.keys() - own}
    return len(own) == len(rows) and 2 * len(pointed & own) > len(pointed)


def is_matrix(cells: list[str], below: list[Record], is_whole: bool) -> bool:
    """Tell whether a row names the rows below it, which are all numbers but for those names."""
    width = len(below[0][1]) - 1 if below else 0
    labels, entries = cells[-width:], {cell for _, row in below for cell in row[1:]}
    is_square = width > 1 and (len(below) == width or not is_whole)
    if not is_square or labels[: len(below)] != values(below, 0) or words(list(entries)):
        return False
    return bool(words(labels)) or (width > 2 and entries <= {"0", "1"})
