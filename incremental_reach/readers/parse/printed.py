"""Tables as psql, sqlite3 and mysql print them, and NCBI's dumps."""

import re
from collections.abc import Iterator

from ...errors import shown
from ..names import Columns
from ..raw.records import ROW_COUNT
from ..raw.source import Source
from ..raw.text import Text
from ..sniff.description import Table
from ..sniff.formats import DASH, JOINT, RULE
from .grids import Runs, grid_pairs
from .selection import Pairs, Selection

_BARS = re.compile("[|\u2502\u2503\u2551]")
_JOINTS = re.compile(JOINT)
_RULE = re.compile(rf"\s*{RULE}")


def printed_pairs(source: Source) -> Iterator[Pairs]:
    text = Text(source)
    lines = [(number, line.rstrip("\r\n")) for number, line in text.sample]
    at = next((i for i, (_, line) in enumerate(lines) if _RULE.fullmatch(line)), None)
    if at is None:
        raise source.error(None, "this printed table shares a line with a comment: pass --skip")
    # A box has a rule above its header, and one below it unless it has no header.
    is_boxed = bool(_JOINTS.match(lines[at][1].lstrip()))
    has_header = not is_boxed or any(_RULE.fullmatch(line) for _, line in lines[at + 2 : at + 3])
    start = lines[at if is_boxed else max(at - 1, 0)][0]
    runs = _printed_rows(text, start, lines[at][1], is_boxed, has_header)
    return grid_pairs(source, runs, has_header)


def dump_pairs(source: Source) -> Iterator[Pairs]:
    """Read each taxon and its parent. The root is given as its own parent."""
    selection = None
    for block in Text(source).blocks:
        rows = []
        for number, line in block.filled_lines():
            cells = line.strip(" \r\n").removesuffix("\t|").split("\t|\t")
            if selection is None:
                if not (cells[0].isdecimal() and cells[1:]):
                    continue  # a comment
                selection = Selection(source, Table([""] * len(cells), Columns(0, 1), number))
            if len(cells) != len(selection.table.names):
                raise source.error(number, f"{len(cells)} cells where the dump has more or fewer")
            rows.append((number, [cells[0], "" if cells[1] == cells[0] else cells[1], *cells[2:]]))
        if selection:
            yield from selection.pairs_of_rows(rows)


def _printed_rows(text: Text, start: int, rule: str, is_boxed: bool, has_header: bool) -> Runs:
    is_barred = bool(_JOINTS.search(rule))
    spans = [run.span() for run in re.finditer(f"{DASH}+", rule)]
    count = -has_header
    has_ended = False
    for block in text.blocks:
        rows = []
        for number, line in block.filled_lines():
            line = line.rstrip("\r\n")
            if number < start or _RULE.fullmatch(line):
                continue
            if footer := ROW_COUNT.fullmatch(line):
                if int(footer[1] or footer[2]) != count:
                    message = f"{count} rows were read: one is cut off, or a cell has several lines"
                    raise text.source.error(number, f"{shown(line)}, but {message}")
                has_ended = True
            elif not has_ended or _BARS.search(line):
                cells = _cells(line, spans, is_barred, is_boxed)
                if cells is None or has_ended:
                    raise text.source.error(number, f"{shown(line)} is no row of the table above")
                count += 1
                rows += [(number, cells)] * any(cells)
        yield rows


def _cells(line: str, spans: list[tuple[int, int]], barred: bool, boxed: bool) -> list[str] | None:
    """Split at the bars or gaps. Where that gives the wrong number, go by the rule's columns."""
    cells = _BARS.split(line.strip())[boxed : -1 if boxed else None] if barred else line.split()
    if len(cells) != len(spans):
        gaps = "".join(line[stop : stop + 1] for _, stop in spans[:-1])
        if len(_BARS.findall(gaps)) != len(spans) - 1 if barred else gaps.strip():
            cells = re.split("  +", line.strip())
            return cells if len(cells) == len(spans) and not barred else None
        cells = [line[start:stop] for start, stop in spans]
    return [cell.strip() for cell in cells]
