"""The guesses that no sample can settle: whether a line is a comment, and a cell a list."""

from collections.abc import Sequence
from typing import Any

from ...errors import shown
from ..layout import WHITESPACE
from ..raw.source import Source
from .json_shapes import decoded_or_none


def is_comment(
    source: Source, separator: str, start: int, width: int | None, number: int, line: str
) -> bool:
    """Decide on a line with a comment's mark. The table's rows begin at line `start`."""
    if source.layout.comment is not None:
        return True
    cells = line.split(None if separator == WHITESPACE else separator)
    fits = len(cells) == width or (width is None and len(cells) > 1) or '"' in line
    plainly = line[1:2].isspace() or line[1:2] in ("", line[0])
    plainly |= line[0] == "%" and number < start
    if plainly or not (fits or line[0] == "%"):
        return True
    # Programs write labels such as #tag unquoted, but in plain lists # begins a comment.
    is_row = number >= start and (separator != WHITESPACE or line[0] == "%")
    reading, option = ("a row", f"'{line[0]}'") if is_row else ("a comment", "''")
    message = f"read {shown(line.rstrip())} as {reading}; if it is not, pass --comment {option}"
    source.notice(reading, number, message)
    return not is_row


def with_arrays(
    source: Source, lines: Sequence[int], firsts: list[str], seconds: list[Any]
) -> list[Any]:
    """Read targets that are JSON arrays, unless the sources show that labels look like that."""
    if source.layout.exact_labels or any(first.startswith("[") for first in firsts):
        return seconds
    arrays = list(map(_parsed_array, seconds))
    for line, cell, parsed in zip(lines, seconds, arrays, strict=True):
        if parsed is not cell:
            message = f"read {cell[:60]} and its like as lists of targets"
            source.notice("array", line, f"{message}; --exact-labels keeps them whole")
            break
    return arrays


def _parsed_array(cell: str) -> Any:
    items = decoded_or_none(cell) if cell.startswith("[") else None
    return items if isinstance(items, list) and all(isinstance(i, str) for i in items) else cell
