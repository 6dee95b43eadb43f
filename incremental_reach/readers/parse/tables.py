"""The rows of a delimited table, or of adjacency lists."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Any

from ...errors import shown
from ..layout import WHITESPACE
from ..names import WEIGHTS, Columns
from ..raw.records import ROW_COUNT, Record, plain_columns, records
from ..raw.source import Source
from ..raw.text import Block, Text, starting_at
from ..sniff.description import Table
from ..sniff.headers import describe_adjacency, describe_table, too_wide
from ..sniff.separators import Sample, is_comment, split_sample
from .selection import Pairs, Row, Selection


def table_pairs(source: Source) -> Iterator[Pairs]:
    text = Text(source)
    sample = split_sample(text)
    if not sample.rows:  # only comments, unless a row follows the sample
        start = text.sample[-1][0] + 1 if text.sample else 0
        nothing = Table([], Columns(0, 1), start, separator=sample.separator)
        if run := next(filter(None, _records(text, sample, nothing)), None):
            raise source.error(run[0][0], "the first row is too far down: pass --skip")
        return
    table = describe_table(source, sample)
    selection, first, width = Selection(source, table), table.columns.first, len(table.names)

    def take_whole(block: Block) -> Pairs | None:
        """Plain rows go by the block, which is several times faster."""
        cells = plain_columns(block.text, table.separator, source.layout.comment_marks, width)
        if cells is None or not all(cells[first]) or table.names[first] in cells[first]:
            return None
        lines = range(block.first, block.first + len(cells[0]))
        return selection.pairs(lines, cells)._replace(text=block.text)

    for run in _records(text, sample, table, take_whole):
        if isinstance(run, Pairs):
            yield run
        else:
            yield from selection.pairs_of_rows(_checked_rows(source, selection, run))


def adjacency_pairs(source: Source) -> Iterator[Pairs]:
    text = Text(source)
    sample = split_sample(text)
    selection = Selection(source, describe_adjacency(source, sample))
    for run in _records(text, sample, selection.table):
        yield from selection.pairs_of_rows(_vertex_and_targets(source, *row) for row in run)


def _vertex_and_targets(source: Source, line: int, cells: list[str]) -> Row:
    if not cells[0]:
        raise source.error(line, "the line does not begin with a vertex")
    return line, [cells[0], list(filter(None, cells[1:]))]


def _checked_rows(source: Source, selection: Selection, run: list[Record]) -> Iterator[Record]:
    table, layout = selection.table, source.layout
    width, first = len(table.names), table.columns.first
    for line, cells in run:
        if len(cells) != width:
            if len(cells) == 1 and ROW_COUNT.fullmatch(cells[0]):
                continue
            cells = _fitted(source, table, line, cells)
        if cells == table.names and layout.header is None:
            remedy = f"if that is data, pass {source.flag('header')}"
            source.leave_out(f"row(s) as a repeat of the header; {remedy}", line)
            continue
        if not cells[first]:
            has_use = layout.columns or layout.where or any(cells[at] for at in selection.seconds)
            if source.role is WEIGHTS or not has_use:
                raise source.error(line, f"the {source.role.nouns[0]} is empty in {shown(cells)}")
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


def _records(text: Text, sample: Sample, table: Table, take_whole: Any = None) -> Iterator[Any]:
    """Yield runs of the table's records, or what `take_whole` makes of a block of them."""
    marks, is_skipped = text.source.layout.comment_marks, partial(is_comment, text.source, table)
    if not table.has_header:
        for comment in sample.comments:
            is_skipped(*comment)  # to report one that looks like a row
    # A header with quotes is read again, since it may go on over several lines.
    last = table.start - 1 if table.has_header else None
    header = [Block(number, line) for number, line in text.sample if number == last and '"' in line]
    blocks = chain(header, starting_at(table.start, text.blocks))
    for run in records(blocks, table.separator, marks, is_skipped, take_whole):
        yield run if isinstance(run, Pairs) else [row for row in run if row[0] != last]
