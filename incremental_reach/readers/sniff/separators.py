"""Guess a table's separator from its first lines."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

from ..layout import SEPARATORS, WHITESPACE
from ..names import WEIGHTS
from ..raw.compression import UnreadableError
from ..raw.records import Record, records
from ..raw.text import Block, Line, Text
from .description import Note

MOST_PREAMBLE_ROWS = 30
SAMPLE_ROWS = 200

_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
# Commas that separate nothing: in NetworkX's attributes, and in a last column of numbers.
_INNER_COMMAS = re.compile(r"[^\s,;|]+ +[^\s,;|]+ +(?:\{.*\}|-?\d+,\d+)\s*")
_NAME_AND_NUMBER = re.compile(r"[^\s,;|]+ +-?\d+(?:,\d+)?\s*")
_QUOTED_WORD = re.compile(r'(?<!\S)"[^"\r\n]*"(?!\S)')


class Sample(NamedTuple):
    separator: str
    rows: list[Record]
    comments: list[Line]
    """The comment lines above the first row."""
    notes: tuple[Note, ...] = ()


def split_sample(text: Text) -> Sample:
    lines = text.sample
    hint = _EXCEL_HINT.fullmatch(lines[0][1]) if lines else None
    if hint:
        lines = lines[1:]
    given = text.source.layout.separator or (hint[1] if hint else None)
    if given:
        return _split(text, lines, given)
    samples = [_split(text, lines, separator) for separator in SEPARATORS.values()]
    headed = [(line, i) for i, s in enumerate(samples) if (line := _header_line(s, text))]
    best = _most_regular(samples, dict(lines), text.source.role is WEIGHTS)
    if headed and not (samples[min(headed)[1]].separator == WHITESPACE and _share(best) > 0.5):
        return samples[min(headed)[1]]
    return best if headed else best._replace(notes=tuple(_rivals(text, best, samples)))


def usual_width(rows: list[Record]) -> int:
    """Return the commonest number of cells, among rows that have more than one."""
    widths = Counter(len(cells) for _, cells in reversed(rows) if len(cells) > 1)
    return max(widths, key=lambda width: widths[width], default=1)


def _split(text: Text, lines: list[Line], separator: str) -> Sample:
    sample = Sample(separator, [], [])

    def is_comment(number: int, line: str) -> bool:
        if not sample.rows:
            sample.comments.append((number, line))
        return True

    # A block for each line, since blank ones are left out between them.
    at = 0
    while at < len(lines) and len(sample.rows) < SAMPLE_ROWS:
        blocks = map(Block._make, lines[at:])
        try:
            for run in records(blocks, separator, text.source.layout.comment_marks, is_comment):
                sample.rows.extend(run)
                if len(sample.rows) >= SAMPLE_ROWS:
                    break
            break
        except UnreadableError as error:  # a wrong separator, a title, or a fault to report later
            at = bisect_right(lines, error.line, key=itemgetter(0))
            sample.rows.append((error.line, [lines[at - 1][1].strip()]))
    return sample


def _header_line(sample: Sample, text: Text) -> int | None:
    """Return the line of the first row that has known names, or the names that the user gave."""
    named = text.source.layout.asked_names()
    for line, cells in sample.rows[:MOST_PREAMBLE_ROWS]:
        if named <= {cell.casefold() for cell in cells} if named else text.source.role.find(cells):
            return line
    return None


def _share(sample: Sample) -> float:
    """Return the share of the rows that the separator splits."""
    return sum(len(cells) > 1 for _, cells in sample.rows) / max(len(sample.rows), 1)


def _regularity(sample: Sample) -> float:
    width = usual_width(sample.rows)
    return sum(len(cells) == width > 1 for _, cells in sample.rows) / max(len(sample.rows), 1)


def _most_regular(samples: list[Sample], lines: dict[int, str], has_weights: bool) -> Sample:
    *delimited, spaced = samples
    pattern = _NAME_AND_NUMBER if has_weights else _INNER_COMMAS
    with_commas = [lines[line] for line, _ in spaced.rows if "," in lines[line]]
    if with_commas and all(map(pattern.fullmatch, with_commas)):
        return spaced
    unquoted = _QUOTED_WORD.sub("", "".join(lines.values()))
    likely = [s for s in delimited if _share(s) > 0 and _share(s) >= min(0.5, _share(spaced))]
    likely = [sample for sample in likely if sample.separator in unquoted]
    best = max(likely, key=_regularity, default=spaced)
    # Tabs may only be aligning columns, or be mixed with spaces.
    return spaced if best.separator == "\t" and _regularity(spaced) > _regularity(best) else best


def _rivals(text: Text, best: Sample, samples: list[Sample]) -> Iterator[Note]:
    names = {separator: name for name, separator in SEPARATORS.items()}
    for rival in samples:
        if rival is best or _regularity(rival) < 1 or best.separator in ("\t", WHITESPACE):
            continue
        # Space around the separator is no second way to read a line.
        if rival.separator in ("\t", WHITESPACE) and not any(
            len(cell.split()) > 1 for _, cells in best.rows for cell in cells
        ):
            continue
        message = f"split at each {names[best.separator]}, though {names[rival.separator]} fits too"
        yield "separator", None, f"{message}; {text.source.flag('separator')} chooses"
