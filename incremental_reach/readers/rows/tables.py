"""The rows of a delimited table, or of adjacency lists."""

from collections.abc import Callable, Iterator

from ...errors import InputError, shown
from ..columns.headers import Plan, plan_table, too_wide
from ..columns.names import WEIGHTS, Columns, Role
from ..columns.selection import Pairs, Selection
from ..layout import WHITESPACE
from ..raw.source import Source
from ..raw.text import Block, Text, starting_at
from .records import ROW_COUNT, QuoteError, Record, plain_columns, records
from .separators import Sample, comment_marks, split_sample


def table_pairs(source: Source, role: Role) -> Iterator[Pairs]:
    text = Text(source)
    sample = split_sample(text, role)
    source.separator = sample.separator
    if not sample.rows:
        _refuse_late_rows(text, sample)
        return
    plan = plan_table(source, sample, role)
    header, first = plan.header, plan.selection.columns.first

    def take_whole(block: Block) -> Pairs | None:
        """Plain rows go by the block, which is several times faster."""
        table = plain_columns(block.text, sample.separator, comment_marks(text), plan.width)
        if table is None or (header and header[first] in table[first]):
            return None
        if not all(table[first]):
            return None
        lines = range(block.first, block.first + len(table[0]))
        return plan.selection.pairs(lines, table)._replace(text=block.text)

    for run in _records(text, sample, plan.start, plan.width, header is not None, take_whole):
        if isinstance(run, Pairs):
            yield run
            continue
        rows: list[Record] = []
        try:
            rows.extend(_checked_rows(text, sample, plan, role, run))
        except InputError:
            if rows:  # a stream applies the lines before a bad one
                yield plan.selection.pairs_of_rows(rows)
            raise
        if rows:
            yield plan.selection.pairs_of_rows(rows)


def adjacency_pairs(source: Source, role: Role) -> Iterator[Pairs]:
    text = Text(source)
    sample = split_sample(text, role)
    start = sample.rows[0][0] if sample.rows else 0
    header_line = None
    if sample.rows and source.layout.header is not False:
        names = role.find(sample.rows[0][1])
        if source.layout.header or (names and not names.doubtful and len(sample.rows[0][1]) == 2):
            header_line = start
    selection = Selection(source, role, start, list(role.nouns), Columns(0, 1))
    for run in _records(text, sample, start, None):
        assert isinstance(run, list)
        bad = next((line for line, cells in run if not cells[0] and line != header_line), None)
        rows = [
            (line, [vertex, list(filter(None, targets))])
            for line, (vertex, *targets) in run
            if line != header_line and (bad is None or line < bad)
        ]
        if rows:
            yield selection.pairs_of_rows(rows)
        if bad is not None:
            raise source.error(bad, "the line does not begin with a vertex")


def _refuse_late_rows(text: Text, sample: Sample) -> None:
    """Check that a file which begins with comments alone has nothing else."""
    start = text.sample[-1][0] + 1 if text.sample else 0
    for run in _records(text, sample, start, None):
        if isinstance(run, list) and run:
            raise text.source.error(run[0][0], "the first row is too far down: pass --skip")


def _checked_rows(
    text: Text, sample: Sample, plan: Plan, role: Role, run: list[Record]
) -> Iterator[Record]:
    source = text.source
    columns = plan.selection.columns
    for line, cells in run:
        if len(cells) != plan.width:
            if len(cells) == 1 and ROW_COUNT.fullmatch(cells[0]):
                continue
            cells = _fitted(text, sample.separator, plan, role, line, cells)
        if cells == plan.header and source.layout.header is None:
            flag = source.flag("header")
            source.leave_out(
                f"row(s) as a repeat of the header; if that is data, pass {flag}", line
            )
            continue
        if not cells[columns.first]:
            is_chosen = source.layout.columns or source.layout.where
            if role is WEIGHTS or not (
                is_chosen or any(cells[at] for at in plan.selection.seconds)
            ):
                raise source.error(line, f"the {role.nouns[0]} is empty in {shown(cells)}")
        yield line, cells


def _fitted(
    text: Text, separator: str, plan: Plan, role: Role, line: int, cells: list[str]
) -> list[str]:
    """Accept a row of another width if it is clear what it means."""
    first, second = plan.selection.columns[:2]
    numbered = all(isinstance(column, int) for column in text.source.layout.columns or [None])
    if any(cells[plan.width :]) and not numbered:
        raise text.source.error(line, too_wide(text.source, len(cells), plan.width))
    if len(cells) > max(first, second):
        if separator == WHITESPACE and len(cells) < plan.width and not (numbered or plan.header):
            raise text.source.error(line, too_wide(text.source, len(cells), plan.width))
        return cells[: plan.width] + [""] * (plan.width - len(cells))
    if separator == WHITESPACE and len(cells) == 1 and first == 0:
        text.source.notice(
            "lone", line, f"read {shown(cells[0])} as a vertex with no {role.nouns[1]}"
        )
        return cells + [""] * (plan.width - 1)
    raise text.source.error(
        line,
        f"expected a {role.nouns[0]} and a {role.nouns[1]}, but found only {shown(cells)}; "
        f"to leave the {role.nouns[1]} empty, keep its separator",
    )


def _records(
    text: Text,
    sample: Sample,
    start: int,
    width: int | None,
    has_header: bool = False,
    take_whole: Callable[[Block], Pairs | None] | None = None,
) -> Iterator[list[Record] | Pairs]:
    """Yield runs of the records from line `start` on."""
    separator = sample.separator

    def is_comment(number: int, line: str) -> bool:
        if text.source.layout.comment is not None:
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
        text.source.notice(reading, number, message)
        return not is_row

    blocks = starting_at(start, text.blocks)
    try:
        for number, line in sample.comments:
            if number < start and not has_header:
                is_comment(number, line)  # to report one that looks like a row
        yield from records(blocks, separator, comment_marks(text), is_comment, take_whole)
    except QuoteError as error:
        raise text.source.error(error.line, error) from None
