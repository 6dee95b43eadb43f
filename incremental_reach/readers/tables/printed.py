"""Tables as psql, sqlite3, mysql and sqlcmd print them, and NCBI's dumps."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import shown
from ..pairs import Reading
from ..source import Source
from ..text import SAMPLE_LINES, Text, starting_at
from .rows import ROW_COUNT, Run, Table
from .selection import Plan

_JOINT = "[+\u250c-\u254b\u2552-\u2570\u257c-\u257f]"
_DASH = "[-=\u2500\u2501\u2550]"
# A rule has joints, or else a run of dashes under each heading. sqlcmd leaves only one space.
_RULE = re.compile(rf"\s*(?:{_DASH}*{_JOINT}(?:{_DASH}|{_JOINT}){{3,}}|-+(?:  +-+)+) *")
_NARROW_RULE = re.compile(r"-+(?: -+)+ *")
_BARS = re.compile("[|\u2502\u2503\u2551]")
_PROMPT_OR_TIME = re.compile(r"\S*[>#]\s*|(?:Completion t|T)ime: .*")


class _Frame(NamedTuple):
    """The lines that are drawn around a printed table."""

    start: int
    rule: str
    is_boxed: bool
    has_header: bool


def is_printed(text: str) -> bool:
    lines = text.split("\n", SAMPLE_LINES)[:-1]
    if any(map(_RULE.fullmatch, lines[:6])):
        return True
    # Tell sqlcmd's padded columns from a plain list whose header is underlined.
    for at, rule in enumerate(lines[1:6], 2):
        if _NARROW_RULE.fullmatch(rule):
            gaps = [gap.start() for gap in re.finditer(" ", rule.rstrip())]
            rows = [row for row in lines[at:] if row.strip() and not ROW_COUNT.match(row)]
            is_padded = any(len(row) == len(rule.rstrip()) and "  " in row for row in rows)
            return is_padded and not any(row[gap : gap + 1].strip() for row in rows for gap in gaps)
    return False


def printed_table(source: Source) -> Table:
    text = Text(source, is_typed=True)
    lines = [(number, line.rstrip("\r\n")) for number, line in text.sample]
    rules = [at for at, (_, line) in enumerate(lines) if _RULE.fullmatch(line)]
    rules = rules or [at for at, (_, line) in enumerate(lines) if _NARROW_RULE.fullmatch(line)]
    if not rules:
        raise source.error(None, "the rule of this printed table shares a line with a comment")
    at = rules[0]
    number, rule = lines[at]
    if re.match(_JOINT, rule.lstrip()):
        # A box has a rule above its header, and one below it unless it has no header.
        frame = _Frame(number, rule, is_boxed=True, has_header=at + 2 in rules)
    else:
        frame = _Frame(lines[max(at - 1, 0)][0], rule, is_boxed=False, has_header=True)
    return Table(source, _printed_rows(source, text, frame), frame.has_header)


def dump_plan(source: Source) -> Plan:
    """An edge runs from a taxon to its parent, which for the root is itself."""

    def runs() -> Iterator[Run]:
        for block in Text(source).blocks():
            lines = [line for line in block.filled_lines() if not line[1].startswith("#")]
            rows = [line.strip(" \r\n").removesuffix("\t|").split("\t|\t") for _, line in lines]
            rows = [[row[0], "", *row[2:]] if row[:1] == row[1:2] else row for row in rows]
            yield Run([number for number, _ in lines], rows)

    table = Table(source, runs(), is_typed=False, separator="|")
    width = max(map(len, table.sample(1)[0].rows), default=2)
    return Plan(table, [""] * width, 0, Reading(0, (1,), 0, is_named=True))


def _printed_rows(source: Source, text: Text, frame: _Frame) -> Iterator[Run]:
    is_barred = bool(re.search(_JOINT, frame.rule))
    spans = [run.span() for run in re.finditer(f"{_DASH}+", frame.rule)]
    count = -frame.has_header
    has_ended = False
    for block in starting_at(frame.start, text.blocks()):
        lines, rows = [], []
        for number, line in block.filled_lines():
            line = line.rstrip("\r\n")
            if line == frame.rule or _RULE.fullmatch(line):
                continue
            if footer := ROW_COUNT.fullmatch(line.rstrip()):
                if not has_ended and int(footer[1] or footer[2]) != count:
                    message = f"{count} rows were read: one is cut off, or a cell has several lines"
                    raise source.error(number, f"{shown(line)}, but {message}")
                has_ended = True
            elif not has_ended:
                cells = _cells(line, spans, is_barred, frame.is_boxed)
                if cells is None:
                    raise source.error(number, f"{shown(line)} is no row of the table above")
                count += 1
                if any(cells):
                    lines.append(number)
                    rows.append(cells)
            elif not _PROMPT_OR_TIME.fullmatch(line):
                cause = "is below the row count: give each result a file of its own"
                raise source.error(number, f"{shown(line)} {cause}")
        yield Run(lines, rows)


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
