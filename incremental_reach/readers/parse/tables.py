"""The rows of a delimited table, or of adjacency lists."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Any

from ...errors import shown
from ..description import Table
from ..layout import WHITESPACE
from ..misfits import too_wide
from ..raw.records import Record, plain_columns, records
from ..raw.source import Source
from ..raw.syntax import ROW_COUNT
from ..raw.text import Block, Text, starting_at
from .comments import is_comment
from .pairs import Pairs, Row
from .selection import Selection

_COUNT_OF_ROWS = re.compile(r"\(\d+ row")


def table_pairs(text: Text, table: Table) -> Iterator[Pairs]:
    source = text.source
    if not table.names:  # the sample had only comments
        if run := next(filter(None, _records(text, table)), None):
            raise source.error(run[0][0], "the first row is too far down: pass --skip")
        return
    selection, first, width = Selection(source, table), table.columns.first, len(table.names)

    def take_whole(block: Block) -> Pairs | None:
        """Plain rows go by the block, which is several times faster."""
        cells = plain_columns(block.text, table.separator, source.layout.comment_marks, width)
        if cells is None or not all(cells[first]) or table.names[first] in cells[first]:
            return None
        if "(" in block.text and _COUNT_OF_ROWS.search(block.text):
            return None
        lines = range(block.first, block.first + len(cells[0]))
        return selection.pairs(lines, cells)._replace(text=block.text)

    for run in _records(text, table, take_whole):
        if isinstance(run, Pairs):
            yield run
        else:
            yield from selection.pairs_of_rows(_checked_rows(source, selection, run))


def adjacency_pairs(text: Text, table: Table) -> Iterator[Pairs]:
    source, selection = text.source, Selection(text.source, table)
    for run in _records(text, table):
        yield from selection.pairs_of_rows(_vertex_and_targets(source, *row) for row in run)


def _vertex_and_targets(source: Source, line: int, cells: list[str]) -> Row:
    if not cells[0]:
        raise source.error(line, "the line does not begin with a vertex")
    return line, [cells[0], list(filter(None, cells[1:]))]


def _checked_rows(source: Source, selection: Selection, run: list[Record]) -> Iterator[Record]:
    table, layout = selection.table, source.layout
    width, is_spaced = len(table.names), table.separator == WHITESPACE
    for line, cells in run:
        is_one_cell = is_spaced or len(cells) == 1
        may_be_count = cells[0].startswith("(") or len(cells) != width
        if is_one_cell and may_be_count and ROW_COUNT.fullmatch(" ".join(cells)):
            continue
        if len(cells) != width:
            cells = _fitted(source, table, line, cells)
        if cells == table.names and layout.header is None:
            remedy = f"if that is data, pass {source.flag('header')}"
            source.leave_out(f"row(s) as a repeat of the header; {remedy}", line)
            continue
        yield line, cells


def _fitted(source: Source, table: Table, line: int, cells: list[str]) -> list[str]:
    """Accept a row of another width if it is clear what it means."""
    width, (one, other) = len(table.names), source.role.nouns
    is_spaced, has_ends = table.separator == WHITESPACE, len(cells) > max(table.columns[:2])
    is_numbered = all(isinstance(column, int) for column in source.layout.columns or [None])
    is_short = has_ends and is_spaced and len(cells) < width and not table.has_header
    if not is_numbered and (is_short or any(cells[width:])):
        raise source.error(line, too_wide(source, len(cells), width))
    if not has_ends:
        if not (is_spaced and len(cells) == 1 and table.columns.first == 0):
            cause = f"expected a {one} and a {other}, but found only {shown(cells)}"
            raise source.error(line, f"{cause}; to leave the {other} empty, keep its separator")
        source.notice("lone", line, f"read {shown(cells[0])} as a vertex with no {other}")
    return cells[:width] + [""] * (width - len(cells))


def _records(text: Text, table: Table, take_whole: Any = None) -> Iterator[Any]:
    """Yield runs of the table's records, or what `take_whole` makes of a block of them."""
    marks, is_skipped = text.source.layout.comment_marks, partial(is_comment, text.source, table)
    if not table.has_header:
        for comment in table.comments:
            is_skipped(*comment)  # to report one that looks like a row
    # A header with quotes is read again, since it may go on over several lines.
    last = table.start - 1 if table.has_header else None
    header = [Block(number, line) for number, line in text.sample if number == last and '"' in line]
    blocks = chain(header, starting_at(table.start, text.blocks()))
    for run in records(blocks, table.separator, marks, is_skipped, take_whole):
        yield run if isinstance(run, Pairs) else [row for row in run if row[0] != last]
