"""Parquet files and folders of them, read by a library that is imported only here."""

import os
import re
from collections.abc import Iterator
from contextlib import closing
from typing import Any
from urllib.parse import unquote

from ...errors import shown
from ..names import known_ends, positions_of
from ..source import Source, parts_of
from .rows import ROWS_AT_A_TIME, Run, Table, cell_of

_MOST_ROWS = 200_000_000  # the size on disk says little
_SAMPLED_TYPES = re.compile(
    r"(?:\w*list<\w+: |dictionary<values=)?(?:u?int|\w*string|double|float|decimal|bool|struct)"
)
_PARTITION = re.compile(r"([^/\\=]+)=([^/\\]*)[/\\]")


def parquet_table(source: Source) -> Table:
    """Only the columns that may matter are converted, since some values have no Python form."""

    def runs() -> Iterator[Run]:
        line = 1
        for part in _parts(source):
            source.check_limit("Parquet", line + part.rows, _MOST_ROWS, "rows")
            if line == 1:
                yield Run([line], [part.names])
            asked = [
                at for c in source.layout.asked_columns() for at in positions_of(c, part.names)
            ]
            ends = [at for pair in known_ends(part.names) for at in pair]
            for columns in part.runs({*part.may_hold_labels, *asked, *ends}, table.needed):
                rows = list(map(list, zip(*columns, strict=True)))
                yield Run(range(line + 1, line + 1 + len(rows)), rows)
                line += len(rows)

    table = Table(source, runs(), has_header=True, is_typed=False)
    return table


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

    def runs(self, possible: set[int], needed: set[int]) -> Iterator[list[list[Any]]]:
        """Yield some rows at a time, by column. Once any are `needed`, the others are empty."""
        fields = [o for at, o in enumerate(self._origins) if at in possible and isinstance(o, str)]
        done = 0
        for batch in self._file.iter_batches(ROWS_AT_A_TIME, columns=fields, use_threads=False):
            table = [[""] * batch.num_rows for _ in self.names]
            for at in possible & (needed or set(range(len(self.names)))):
                origin = self._origins[at]
                if isinstance(origin, str):
                    origin = batch.column(origin).to_pylist()
                elif isinstance(origin, range):
                    origin = origin[done : done + batch.num_rows]
                table[at] = list(map(cell_of, origin)) * (batch.num_rows // len(origin))
            done += batch.num_rows
            yield table
