"""Where a printed table or a dump begins, and what is drawn around it."""

import re

from ..description import Frame, Table
from ..names import Columns
from ..raw.syntax import JOINT, NARROW_RULE, ROW_COUNT, RULE, dump_cells
from ..raw.text import SAMPLE_ROWS, Text

_RULE = re.compile(rf"\s*{RULE}")
_NARROW_RULE = re.compile(NARROW_RULE)
_ABOVE_NARROW_RULE = re.compile(rf"(?:.*\n){{1,5}}?({NARROW_RULE})\n")


def has_narrow_frame(text: str) -> bool:
    """Tell sqlcmd's padded columns from a plain list whose header is underlined."""
    match = _ABOVE_NARROW_RULE.match(text)
    if match is None:
        return False
    rule = match[1].rstrip()
    gaps = [at for at, character in enumerate(rule) if character == " "]
    lines = text[match.end() :].split("\n", SAMPLE_ROWS)[:-1]
    rows = [line for line in lines if line.strip() and not ROW_COUNT.fullmatch(line.rstrip())]
    if any('"' in row or row.startswith(("#", "%")) for row in rows):
        return False
    is_padded = any(len(row) == len(rule) and "  " in row for row in rows)
    return is_padded and not any(row[at : at + 1].strip() for row in rows for at in gaps)


def describe_frame(text: Text) -> Frame:
    lines = [(number, line.rstrip("\r\n")) for number, line in text.sample]
    rules = [at for at, (_, line) in enumerate(lines) if _RULE.fullmatch(line)]
    rules = rules or [at for at, (_, line) in enumerate(lines) if _NARROW_RULE.fullmatch(line)]
    if not rules:
        cause = "this printed table shares a line with a comment: pass --skip"
        raise text.source.error(None, cause)
    at = rules[0]
    number, rule = lines[at]
    if re.match(JOINT, rule.lstrip()):
        # A box has a rule above its header, and one below it unless it has no header.
        return Frame(number, rule, is_boxed=True, has_header=at + 2 in rules)
    return Frame(lines[max(at - 1, 0)][0], rule, is_boxed=False, has_header=True)


def describe_dump(text: Text) -> Table:
    for number, line in text.sample:
        cells = dump_cells(line)
        if cells[0].isdecimal() and cells[1:]:
            return Table([""] * len(cells), Columns(0, 1), number)
    raise text.source.error(None, "the first row of this dump is too far down: pass --skip")
