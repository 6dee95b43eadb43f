"""Where a result goes: what the name of `-o` says, and what it may replace."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import shutil
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

from ..errors import InputError

_COMPRESSIONS: dict[str, Any] = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
_FORMAT_OF_SUFFIX = {
    **{".csv": "csv", ".tsv": "tsv", ".tab": "tsv", ".parquet": "parquet", ".pq": "parquet"},
    **{".json": "json", ".jsonl": "jsonl", ".ndjson": "jsonl", ".html": "html", ".htm": "html"},
}
_UNWRITTEN_SUFFIXES = """.xlsx .xlsm .xls .ods .docx .pdf .png .jpg .svg .xml .yaml .yml .toml .md
    .zip .zst .7z .tar .tgz .lz4 .reach .db .sqlite .sqlite3 .duckdb .sql .feather .arrow .npy .npz
    .pkl .pickle .h5 .graphml .gexf .gml .dot .gv""".split()  # noqa: SIM905
_TEXT: dict[str, Any] = {"encoding": "utf-8", "errors": "backslashreplace", "newline": ""}


def checked_format(arguments: Namespace, given: str | None, known: list[str]) -> str | None:
    """Return the format that is asked for or that the name says. Refuse whatever would do harm."""
    name = arguments.output
    if name is None:
        return given
    path = Path(name.lower())
    suffix = (path.with_suffix("") if path.suffix in _COMPRESSIONS else path).suffix
    named = _FORMAT_OF_SUFFIX.get(suffix)
    _refuse_to_lose(arguments, (given or named) == "parquet")
    if suffix in _UNWRITTEN_SUFFIXES or named not in (None, *known):
        offered = ", ".join(end for end, kind in _FORMAT_OF_SUFFIX.items() if kind in known)
        raise InputError(f"this command cannot write {suffix}: let {name} end in {offered}")
    if given and named not in (None, given) and (given, named) != ("jsonl", "json"):
        raise InputError(f"{name} is named as {named}, but the format is {given}: change one")
    return given or named


@contextmanager
def opened(name: str | None) -> Iterator[TextIO]:
    """Open a file that appears whole or not at all, or with None standard output."""
    if name is None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(
                **({"errors": _TEXT["errors"]} if sys.stdout.isatty() else _TEXT)
            )
        yield sys.stdout
        return
    if os.path.exists(name) and not os.path.isfile(name):  # a device or a pipe
        with _library_of(name).open(name, "wt", **_TEXT) as out:
            yield out
        return
    path = Path(os.path.realpath(name))
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with _library_of(name).open(draft, "wt", **_TEXT) as out:
            if path.exists():
                shutil.copymode(path, draft)
            yield out
        os.replace(draft, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from error
    finally:
        if draft.exists():
            draft.unlink()


def _library_of(name: str) -> Any:
    return _COMPRESSIONS.get(Path(name).suffix.lower(), io)


def _refuse_to_lose(arguments: Namespace, is_parquet: bool) -> None:
    name = arguments.output
    index, dash, side = name.rpartition("-")
    if dash and side in ("wal", "shm", "lock", "turn") and os.path.isfile(index):
        raise InputError(f"{name} is a part of {index}, and would be overwritten")
    if not os.path.isfile(name) or not os.path.getsize(name):
        return
    if any(_is_same(given, name) for given in (arguments.edges, arguments.weights) if given):
        raise InputError(f"{name} is an input, and would be overwritten")
    if not _is_of_our_kind(name, is_parquet):
        raise InputError(f"{name} is no earlier result, and would be lost: name another file")


def _is_same(given: str, name: str) -> bool:
    with suppress(OSError, ValueError):  # the reader will say what is wrong with it
        status = os.fstat(sys.stdin.fileno()) if given == "-" else os.stat(given)
        return os.path.samestat(status, os.stat(name))
    return False


def _is_of_our_kind(name: str, is_parquet: bool) -> bool:
    """Any text will do, since a script may have added to a result or left a placeholder."""
    try:
        with _library_of(name).open(name, "rb") as file:
            head = file.read(4096)
        if is_parquet and head.startswith(b"PAR1"):
            return True
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except (UnicodeError, OSError, EOFError, lzma.LZMAError):
        return False
    return not head.startswith((b"SQLite format 3", b"PAR1"))
