"""How a table's lines are split: the separator, and which lines are comments."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import chain, islice, takewhile
from operator import itemgetter
from typing import NamedTuple

from ..description import Note
from ..layout import SEPARATORS, WHITESPACE
from ..names import WEIGHTS
from ..raw.compression import UnreadableError
from ..raw.records import records
from ..raw.text import SAMPLE_ROWS, Block, Line, Text
from .rows import Rows

MOST_PREAMBLE_ROWS = 30

_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
# Commas that separate nothing: in NetworkX's attributes, and in a last column of numbers.
_INNER_COMMAS = re.compile(r"[^\s,;|]+ +[^\s,;|]+ +(?:\{.*\}|-?\d+,\d+)\s*")
_NAME_AND_NUMBER = re.compile(r"[^\s,;|]+ +-?\d+(?:,\d+)?\s*")
_QUOTED_WORD = re.compile(r'"(?<!\S")[^"\r\n]*"(?!\S)')


class Sample(NamedTuple):
    separator: str
    rows: Rows
    comments: list[Line]
    """The comment lines above the first row."""
    notes: tuple[Note, ...] = ()


def split_sample(text: Text) -> Sample:
    lines, marks = text.sample, text.source.layout.comment_marks
    hint = _EXCEL_HINT.fullmatch(lines[0][1]) if lines else None
    if hint:
        lines = lines[1:]
    if given := text.source.layout.separator or (hint[1] if hint else None):
        return split_lines(lines, given, marks)
    written = "".join(line for _, line in lines)
    separators = [s for s in SEPARATORS.values() if s in written or s == WHITESPACE]
    samples = [split_lines(lines, separator, marks) for separator in separators]
    headed = [(line, i) for i, s in enumerate(samples) if (line := _header_line(s, text))]
    best = _most_regular(samples, dict(lines), text.source.role is WEIGHTS)
    if not headed:
        return best._replace(notes=tuple(_rivals(text, best, samples)))
    named = samples[min(headed)[1]]
    return best if named.separator == WHITESPACE and best.rows.split_share() > 0.5 else named


def split_lines(lines: list[Line], separator: str, marks: str, most: int = SAMPLE_ROWS) -> Sample:
    rows, at = Rows(), 0
    while at < len(lines) and len(rows) < most:
        # A block for each line, since blank ones are left out between them.
        runs = records(map(Block._make, lines[at:]), separator, marks, lambda *_: True)
        try:
            rows.extend(islice(chain.from_iterable(runs), most - len(rows)))
            break
        except UnreadableError as error:  # a wrong separator, a title, or a fault to report later
            at = bisect_right(lines, error.line, key=itemgetter(0))
            rows.append((error.line, [lines[at - 1][1].strip()]))
    above = takewhile(lambda line: not rows or line[0] < rows[0][0], lines)
    comments = [(n, line.lstrip()) for n, line in above if line.lstrip().startswith(tuple(marks))]
    return Sample(separator, rows, comments)


def _header_line(sample: Sample, text: Text) -> int | None:
    """Return the line of the first row that has known names, or the names that the user gave."""
    named = text.source.layout.asked_names()
    for line, cells in sample.rows[:MOST_PREAMBLE_ROWS]:
        if named <= {cell.casefold() for cell in cells} if named else text.source.role.find(cells):
            return line
    return None


def _most_regular(samples: list[Sample], lines: dict[int, str], has_weights: bool) -> Sample:
    *delimited, spaced = samples
    pattern = _NAME_AND_NUMBER if has_weights else _INNER_COMMAS
    with_commas = [lines[line] for line, _ in spaced.rows if "," in lines[line]]
    if with_commas and all(map(pattern.fullmatch, with_commas)):
        return spaced
    unquoted = _QUOTED_WORD.sub("", "".join(lines.values()))
    likely = [s for s in delimited if s.separator in unquoted and s.rows.split_share() > 0]
    likely = [s for s in likely if s.rows.split_share() >= min(0.5, spaced.rows.split_share())]
    best = max(likely, key=lambda sample: sample.rows.regular_share(), default=spaced)
    # Tabs may only be aligning columns, or be mixed with spaces.
    is_spaced = best.separator == "\t" and spaced.rows.regular_share() > best.rows.regular_share()
    return spaced if is_spaced else best


def _rivals(text: Text, best: Sample, samples: list[Sample]) -> Iterator[Note]:
    names = {separator: name for name, separator in SEPARATORS.items()}
    has_spaced_cell = any(len(cell.split()) > 1 for _, cells in best.rows for cell in cells)
    for rival in samples:
        if rival is best or rival.rows.regular_share() < 1 or best.separator in ("\t", WHITESPACE):
            continue
        if rival.separator in ("\t", WHITESPACE) and not has_spaced_cell:
            continue  # space around the separator is no second way to read a line
        message = f"split at each {names[best.separator]}, though {names[rival.separator]} fits too"
        yield "separator", None, f"{message}; {text.source.flag('separator')} chooses"
