"""Columns of results as a table, CSV, TSV, JSON, JSON Lines or Parquet."""

import csv
import io
import json
import re
import unicodedata
from argparse import Namespace
from decimal import Decimal
from typing import Any, TextIO

from ..errors import InputError
from ..views.tables import arrow_column, printable
from .destination import opened

Columns = dict[str, list[Any]]
"""The numbers or the names to write beside the labels, by the name of their field."""

STYLES = ["table", "csv", "tsv", "json", "jsonl", "parquet"]

_PLAIN = {str, int, float, bool, type(None)}
_ROWS_AT_A_TIME = 1 << 14
_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@\uff0d\uff1d\uff0b\uff20]")
# Unquoted, these would be split, trimmed or taken for a comment, by some program or other.
_NEEDS_QUOTES = re.compile(r'^[\s#%\ufeff]|\s\Z|[,;"\t\r\n]|^\Z')
# Either of the above might match one of these labels, each of which stands between two NULs.
_ANY_SPECIAL = re.compile(r'[,;"\t\r\n]|\s\0|\0[-\s=+@\uff0d\uff1d\uff0b\uff20#%\ufeff\0]')


def write(arguments: Namespace, style: str | None, vertices: list[Any], columns: Columns) -> None:
    with opened(arguments.output) as out:
        style = style or ("table" if out.isatty() else "csv")
        if style in ("json", "jsonl"):
            _write_json(out, vertices, columns, style == "json")
            return
        labels = list(map(str, vertices))
        if style == "table":
            _write_table(out, labels, columns)
        elif style == "parquet":
            _write_parquet(out, labels, columns)
        else:
            _write_delimited(out, labels, columns, "\t" if style == "tsv" else ",", arguments.raw)


def _write_table(out: TextIO, labels: list[str], columns: Columns) -> None:
    """Text stands at the left of its column, and a number at the right."""
    padded = []
    for field, column in [("vertex", labels), *columns.items()]:
        cells = [printable(text_of(cell)) for cell in [field, *column]]
        width = max(map(_width, cells))
        if field == "vertex" or _is_text(column):
            padded.append([cell + " " * (width - _width(cell)) for cell in cells])
        else:
            padded.append([cell.rjust(width) for cell in cells])
    for row in zip(*padded, strict=True):
        print(*row, sep="  ", file=out)


def text_of(cell: Any) -> str:
    """Write a decimal with all its places, and never with an exponent."""
    return f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


def json_of(value: Any) -> str:
    """Do as `json.dumps` does, but with decimals as exact numbers."""
    if isinstance(value, dict) and not _PLAIN.issuperset(map(type, value.values())):
        members = (f"{json.dumps(key)}: {json_of(item)}" for key, item in value.items())
        return "{" + ", ".join(members) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(json_of, value)) + "]"
    return text_of(value) if isinstance(value, Decimal) else json.dumps(value, default=str)


class _Numeral(Decimal):
    """The csv module takes it for a number, and writes it with no exponent."""

    def __str__(self) -> str:
        return f"{self:f}"


def _numerals(column: list[Any]) -> list[Any]:
    return list(map(_Numeral, column)) if isinstance(column[0], Decimal) else column


def _is_text(column: list[Any]) -> bool:
    return bool(column) and isinstance(column[0], str)


def _write_delimited(
    out: TextIO, labels: list[str], columns: Columns, separator: str, raw: bool
) -> None:
    """A label with any separator in it is quoted, since a spreadsheet may split at another."""
    plain, quoting = (
        csv.writer(out, delimiter=separator, lineterminator="\n", quoting=style)
        for style in (csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC)
    )
    header = _guarded(["vertex", *columns], raw)
    (quoting if any(map(_NEEDS_QUOTES.search, header)) else plain).writerow(header)
    for start in range(0, len(labels), _ROWS_AT_A_TIME):
        run = [column[start : start + _ROWS_AT_A_TIME] for column in (labels, *columns.values())]
        texts = [at for at, cells in enumerate(run) if _is_text(cells)]
        if not any(_ANY_SPECIAL.search(f"\0{chr(0).join(run[at])}\0") for at in texts):
            plain.writerows(zip(*map(_numerals, run), strict=True))
            continue
        run = [_guarded(c, raw) if at in texts else _numerals(c) for at, c in enumerate(run)]
        for row in zip(*run, strict=True):
            has_separator = any(_NEEDS_QUOTES.search(row[at]) for at in texts)
            (quoting if has_separator else plain).writerow(row)


def _guarded(labels: list[str], raw: bool) -> list[str]:
    return labels if raw else ["'" + label if _FORMULA.match(label) else label for label in labels]


def _write_json(out: TextIO, vertices: list[Any], columns: Columns, is_array: bool) -> None:
    fields = ["vertex", *columns]
    rows = zip(vertices, *columns.values(), strict=True)
    lines = (json_of(dict(zip(fields, row, strict=True))) for row in rows)
    if is_array:
        out.write("[\n" + ",\n".join(lines) + "\n]\n")
    else:
        out.writelines(f"{line}\n" for line in lines)


def _write_parquet(out: TextIO, labels: list[str], columns: Columns) -> None:
    import pyarrow
    from pyarrow import parquet

    if out.isatty():
        raise InputError("Parquet is not for a terminal: name a file with -o")
    table = {"vertex": labels, **columns}
    for field, column in table.items():
        if field == "vertex" or _is_text(column):
            table[field] = pyarrow.array(
                [c.encode(errors="backslashreplace") for c in column], "string"
            )
        else:
            table[field] = arrow_column(column)
    packed = io.BytesIO()
    parquet.write_table(pyarrow.table(table), packed)
    out.buffer.write(packed.getbuffer())


def _width(text: str) -> int:
    """Return the columns that text takes on a terminal."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )
