"""The rows of a delimited table, or of adjacency lists."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ...errors import shown
from ..layout import WHITESPACE
from ..names import WEIGHTS
from ..raw.records import ROW_COUNT, Record, plain_columns, records
from ..raw.source import Source
from ..raw.text import Block, Text, starting_at
from ..sniff.cells import is_comment
from ..sniff.description import Table
from ..sniff.headers import describe_adjacency, describe_table, too_wide
from ..sniff.separators import Sample, split_sample
from .selection import Pairs, Row, Selection


def table_pairs(source: Source) -> Iterator[Pairs]:
    text = Text(source)
    sample = split_sample(text)
    if not sample.rows:
        _refuse_late_rows(text, sample)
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

    for run in _records(text, sample, table.start, width, table.has_header, take_whole):
        if isinstance(run, Pairs):
            yield run
        else:
            yield from selection.pairs_of_rows(_checked_rows(source, selection, run))


def adjacency_pairs(source: Source) -> Iterator[Pairs]:
    text = Text(source)
    sample = split_sample(text)
    table = describe_adjacency(source, sample)
    selection = Selection(source, table)
    for run in _records(text, sample, table.start, None):
        data = (row for row in run if not (table.has_header and row[0] == table.start))
        yield from selection.pairs_of_rows(_vertex_and_targets(source, *row) for row in data)


def _vertex_and_targets(source: Source, line: int, cells: list[str]) -> Row:
    if not cells[0]:
        raise source.error(line, "the line does not begin with a vertex")
    return line, [cells[0], list(filter(None, cells[1:]))]


def _refuse_late_rows(text: Text, sample: Sample) -> None:
    """Check that a file which begins with comments alone has nothing else."""
    start = text.sample[-1][0] + 1 if text.sample else 0
    for run in _records(text, sample, start, None):
        if run:
            raise text.source.error(run[0][0], "the first row is too far down: pass --skip")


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


def _records(
    text: Text,
    sample: Sample,
    start: int,
    width: int | None,
    has_header: bool = False,
    take_whole: Callable[[Block], Pairs | None] | None = None,
) -> Iterator[Any]:
    """Return runs of the records from line `start` on, or what `take_whole` makes of them."""
    separator, source = sample.separator, text.source
    is_skipped = partial(is_comment, source, separator, start, width)
    for number, line in sample.comments:
        if number < start and not has_header:
            is_skipped(number, line)  # to report one that looks like a row
    blocks = starting_at(start, text.blocks)
    return records(blocks, separator, source.layout.comment_marks, is_skipped, take_whole)
