"""Tables as psql, sqlite3, mysql and sqlcmd print them, and NCBI's dumps."""

import re
from collections.abc import Iterator

from ...errors import shown
from ..description import Frame, Table
from ..raw.grid import Runs
from ..raw.source import Source
from ..raw.syntax import DASH, JOINT, ROW_COUNT, RULE, dump_cells
from ..raw.text import Text, starting_at
from .pairs import Pairs
from .selection import Selection

_BARS = re.compile("[|\u2502\u2503\u2551]")
_RULE = re.compile(rf"\s*{RULE}")
_PROMPT_OR_TIME = re.compile(r"\S*[>#]\s*|(?:Completion t|T)ime: .*")


def dump_pairs(text: Text, table: Table) -> Iterator[Pairs]:
    """Read each taxon and its parent. The root is given as its own parent."""
    selection = Selection(text.source, table)
    for block in starting_at(table.start, text.blocks()):
        rows = []
        for number, line in block.filled_lines():
            cells = dump_cells(line)
            if len(cells) != len(table.names):
                cause = f"{len(cells)} cells where the dump has more or fewer"
                raise text.source.error(number, cause)
            if cells[1] == cells[0]:
                cells[1] = ""
            rows.append((number, cells))
        yield from selection.pairs_of_rows(rows)


def printed_rows(text: Text, frame: Frame) -> Runs:
    source = text.source
    is_barred = bool(re.search(JOINT, frame.rule))
    spans = [run.span() for run in re.finditer(f"{DASH}+", frame.rule)]
    count = -frame.has_header
    has_ended = False
    for block in starting_at(frame.start, text.blocks()):
        rows = []
        for number, line in block.filled_lines():
            line = line.rstrip("\r\n")
            if line == frame.rule or _RULE.fullmatch(line):
                continue
            if footer := ROW_COUNT.fullmatch(line.rstrip()):
                if not has_ended and int(footer[1] or footer[2]) != count:
                    message = f"{count} rows were read: one is cut off, or a cell has several lines"
                    raise source.error(number, f"{shown(line)}, but {message}")
                has_ended = True
            elif has_ended:
                _account_for_late_line(source, number, line)
            else:
                cells = _cells(line, spans, is_barred, frame.is_boxed)
                if cells is None:
                    raise source.error(number, f"{shown(line)} is no row of the table above")
                count += 1
                if any(cells):
                    rows.append((number, cells))
        yield rows


def _account_for_late_line(source: Source, number: int, line: str) -> None:
    if _BARS.search(line):
        raise source.error(number, f"{shown(line)} is below the row count of the table above")
    if not _PROMPT_OR_TIME.fullmatch(line):
        source.leave_out("line(s) below the row count; give each result a file of its own", number)


def _cells(line: str, spans: list[tuple[int, int]], barred: bool, boxed: bool) -> list[str] | None:
    """Split at the bars or gaps. Where that gives the wrong number, go by the rule's columns."""
    if not barred:
        cells = line.split()
    elif boxed:
        cells = _BARS.split(line.strip())[1:-1]
    else:
        cells = _BARS.split(line.strip())
    if len(cells) != len(spans):
        gaps = "".join(line[stop : stop + 1] for _, stop in spans[:-1])
        if barred and len(_BARS.findall(gaps)) != len(spans) - 1:
            return None
        if not barred and gaps.strip():
            cells = re.split("  +", line.strip())
            return cells if len(cells) == len(spans) else None
        cells = [line[start:stop] for start, stop in spans]
    return [cell.strip() for cell in cells]
