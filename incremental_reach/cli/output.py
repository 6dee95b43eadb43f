"""Columns of results as a table, CSV, TSV, JSON Lines or Parquet."""

import io
import json
import os
import re
import shutil
import sys
import unicodedata
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from ..errors import InputError
from ..support.extras import optional
from ..views.tables import printable

Columns = dict[str, list[Any]]
"""The numbers or the names to write beside the labels, by the name of their field."""

STYLES = ["table", "csv", "tsv", "jsonl", "parquet"]

_ROWS_AT_A_TIME = 1 << 14
_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@\uff0d\uff1d\uff0b\uff20]")
# Unquoted, these would be split, trimmed or taken for a comment, by some program or other.
_NEEDS_QUOTES = re.compile(r'^[\s#%\ufeff]|\s\Z|[,;"\t\r\n\0]|^\Z')
# Either of the above might match one of these labels, each of which follows a comma.
_ANY_SPECIAL = re.compile(r'[;"\t\r\n\0]|\s,|,[-\s=+@\uff0d\uff1d\uff0b\uff20#%\ufeff,]')
_STYLE_OF_SUFFIX = {".tsv": "tsv", ".tab": "tsv", ".json": "jsonl", ".parquet": "parquet"}
_UNWRITTEN_SUFFIXES = (".gz", ".bz2", ".xz", ".zip", ".zst", ".xlsx", ".xls")


def chosen_style(name: str | None, given: str | None, notice: Callable[[str], None]) -> str | None:
    """Return the style for a destination, or None if it depends on that being a terminal."""
    suffix = Path(name or "").suffix.lower()
    style = given or ("jsonl" if (name or "").endswith((".jsonl", ".ndjson")) else None)
    if suffix in _UNWRITTEN_SUFFIXES:
        notice(f"{name} will be uncompressed {style or 'CSV'}, whatever its name; see --format")
    elif style is None and suffix in _STYLE_OF_SUFFIX:
        notice(f"{name} will be CSV, whatever its name; pass --format {_STYLE_OF_SUFFIX[suffix]}")
    if style == "parquet":
        optional("pyarrow", "--format parquet", "formats")
    return style


def write(arguments: Namespace, style: str | None, vertices: list[Any], columns: Columns) -> None:
    with opened(arguments.output) as out:
        style = style or ("table" if out.isatty() else "csv")
        if style == "jsonl":
            _write_json_lines(out, vertices, columns)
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
        cells = [printable(str(cell)) for cell in [field, *column]]
        width = max(map(_width, cells))
        if field == "vertex" or _is_text(column):
            padded.append([cell + " " * (width - _width(cell)) for cell in cells])
        else:
            padded.append([cell.rjust(width) for cell in cells])
    for row in zip(*padded, strict=True):
        print(*row, sep="  ", file=out)


def _is_text(column: list[Any]) -> bool:
    return bool(column) and isinstance(column[0], str)


def _write_delimited(
    out: TextIO, labels: list[str], columns: Columns, separator: str, raw: bool
) -> None:
    """Not by the csv module, which is slower, and on Python 3.10 fails at a NUL."""
    out.write(separator.join(_as_cells(["vertex", *columns], raw)) + "\n")
    row = separator.join(["%s"] * (1 + len(columns))) + "\n"
    for start in range(0, len(labels), _ROWS_AT_A_TIME):
        run = slice(start, start + _ROWS_AT_A_TIME)
        cells = [
            _as_cells(c[run], raw) if _is_text(c) else c[run] for c in (labels, *columns.values())
        ]
        out.write("".join(map(row.__mod__, zip(*cells, strict=True))))


def _as_cells(labels: list[str], raw: bool) -> list[str]:
    joined = f",{','.join(labels)},"
    if joined.count(",") == len(labels) + 1 and not _ANY_SPECIAL.search(joined):
        return labels
    texts = labels if raw else ["'" + label if _FORMULA.match(label) else label for label in labels]
    return [
        '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
        for text in texts
    ]


def _write_json_lines(out: TextIO, vertices: list[Any], columns: Columns) -> None:
    fields = ["vertex", *columns]
    for row in zip(vertices, *columns.values(), strict=True):
        out.write(json.dumps(dict(zip(fields, row, strict=True)), default=str) + "\n")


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
    packed = io.BytesIO()
    parquet.write_table(pyarrow.table(table), packed)
    out.buffer.write(packed.getbuffer())


@contextmanager
def opened(name: str | None) -> Iterator[TextIO]:
    """Open a file that appears whole or not at all, or with None standard output."""
    style: dict[str, Any] = {"encoding": "utf-8", "errors": "backslashreplace", "newline": ""}
    if name is None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(
                **({"errors": style["errors"]} if sys.stdout.isatty() else style)
            )
        yield sys.stdout
        return
    if os.path.exists(name) and not os.path.isfile(name):  # a device or a pipe
        with open(name, "w", **style) as out:
            yield out
        return
    path = Path(os.path.realpath(name))
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with open(draft, "w", **style) as out:
            if path.exists():
                shutil.copymode(path, draft)
            yield out
        os.replace(draft, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from error
    finally:
        if draft.exists():
            draft.unlink()


def _width(text: str) -> int:
    """Return the columns that text takes on a terminal."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )
