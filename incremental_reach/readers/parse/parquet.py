"""Parquet files and folders of them, read by a library that is imported only here."""

import os
import re
from collections.abc import Iterator
from contextlib import closing
from typing import Any
from urllib.parse import unquote

from ...errors import shown
from ..description import Table
from ..names import TELLS_A_KIND
from ..raw.records import Record
from ..raw.source import Source, parts_of
from ..raw.text import SAMPLE_ROWS
from .grids import ROWS_AT_A_TIME, cell_of, checked_pairs
from .pairs import Pairs
from .selection import Selection

_MOST_ROWS = 200_000_000  # the size on disk says little
_SAMPLED_TYPES = re.compile(r"(?:\w*list<\w+: |dictionary<values=)?(?:u?int|\w*string|double)")
_PARTITION = re.compile(r"([^/\\=]+)=([^/\\]*)[/\\]")


def first_parquet_rows(source: Source, count: int) -> tuple[list[Record], bool]:
    """Return the names as a row, that many rows or fewer, and whether there are no others."""
    rows: list[list[Any]] = []
    for part in _parts(source):
        rows = rows or [part.names]
        rows += map(list, zip(*part.sample(count), strict=True))
        if len(rows) > count:
            break
    return list(enumerate(rows[: count + 1], 1)), len(rows) <= count


def parquet_pairs(source: Source, table: Table) -> Iterator[Pairs]:
    """Of a column that is not read only a sample is converted, and only if it could hold labels."""
    selection, line = Selection(source, table), table.start
    for part in _parts(source):
        source.check_limit("Parquet", line - table.start + part.rows, _MOST_ROWS, "rows")
        unread = set(selection.unread.values())
        unread -= {at for at in part.may_hold_labels if TELLS_A_KIND.search(part.names[at])}
        for cells in part.runs(sorted(set(range(len(part.names))) - unread), ROWS_AT_A_TIME):
            if unread and line == table.start:
                sample = part.sample(SAMPLE_ROWS)
                for at in unread:
                    cells[at] = (sample[at] + cells[at])[: len(cells[at])]
            yield checked_pairs(source, selection, range(line, line + len(cells[0])), cells)
            line += len(cells[0])


def _parts(source: Source) -> Iterator["_Part"]:
    from pyarrow import parquet

    names = None
    for path in parts_of(source.name) or [""]:
        with closing(parquet.ParquetFile(path or source.as_file())) as opened:
            part = _Part(opened, _PARTITION.findall(path and os.path.relpath(path, source.name)))
            if part.names != (names := names or part.names):
                raise source.error(None, f"the part {shown(path)} has other columns than the first")
            yield part


class _Part:
    """A Parquet file's columns: a pandas index, the stored ones, and any in its folders' names."""

    def __init__(self, file: Any, partitions: list[tuple[str, str]]) -> None:
        self._file = file
        self.rows, schema = self._file.metadata.num_rows, self._file.schema_arrow
        types = {field.name: str(field.type) for field in schema}
        index = (schema.pandas_metadata or {}).get("index_columns", [])
        stored = [name for name in schema.names if name not in index]
        columns: list[tuple[str, str, Any]] = []  # a name, a type, and a field or the values
        for level in index:
            if isinstance(level, dict):
                numbers = range(level["start"], level["stop"], level["step"])
                if len(numbers) == self.rows:
                    columns.append((str(level["name"] or ""), "int", numbers))
            elif level in types:
                name = "" if level.startswith("__index_level_") else level
                columns.append((name, types[level], level))
        # Row numbers with no name are no column, unless the table would have only one.
        columns = [c for c in columns if c[0] or "int" not in c[1] or len(stored) == 1]
        columns += [(name, types[name], name) for name in stored]
        for name, text in partitions:
            if name not in types:
                value = unquote(text).replace("__HIVE_DEFAULT_PARTITION__", "")
                columns.append((name, "string", (value,)))
        self.names, kinds, self._origins = map(list, zip(*columns, strict=True))
        self.may_hold_labels = [at for at, kind in enumerate(kinds) if _SAMPLED_TYPES.match(kind)]

    def sample(self, count: int) -> list[list[Any]]:
        return next(self.runs(self.may_hold_labels, count), [])

    def runs(self, wanted: list[int], size: int) -> Iterator[list[list[Any]]]:
        """Yield some rows at a time, by column. The columns that are not wanted are empty."""
        fields = [self._origins[at] for at in wanted if isinstance(self._origins[at], str)]
        done = 0
        for batch in self._file.iter_batches(size, columns=fields, use_threads=False):
            table = [[""] * batch.num_rows for _ in self.names]
            for at in wanted:
                origin = self._origins[at]
                if isinstance(origin, str):
                    origin = batch.column(origin).to_pylist()
                elif isinstance(origin, range):
                    origin = origin[done : done + batch.num_rows]
                table[at] = list(map(cell_of, origin)) * (batch.num_rows // len(origin))
            done += batch.num_rows
            yield table
