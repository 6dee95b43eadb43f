"""SQLite's answers to the questions of planning."""

import re
from contextlib import suppress
from itertools import product

from ...errors import InputError
from ...following.dialect import Column, Dialect, Select
from .catalog import FileTable, described, read_table
from .connection import Link, literal, quoted

_FEW_ROWS = 10_000
_TRUTHS = {"true": "1", "t": "1", "false": "0", "f": "0"}
_COLLATIONS = {"NOCASE": "A", "RTRIM": "a "}  # each with a text that it takes for 'a'
_FOLDINGS = {"NOCASE": "lower({})", "RTRIM": "rtrim({})"}  # 3.40 misses rows in a join under RTRIM


class FileDialect(Dialect[FileTable]):
    exact_collation = "BINARY"

    def __init__(self, link: Link, ours: list[str]) -> None:
        self._link, self._ours = link, ours

    def table(self, name: str) -> FileTable:
        return read_table(self._link, name)

    def described(self, name: str, text: str) -> Select[FileTable]:
        return described(self._link, name, text)

    def is_ours(self, table: FileTable) -> bool:
        return table.oid in map(str.lower, self._ours)

    def is_large(self, table: FileTable) -> bool:
        return bool(self._link(f"SELECT 1 FROM {table.sql} LIMIT 1 OFFSET {_FEW_ROWS}"))

    def is_integer(self, column: Column) -> bool:
        return column.type == "INT"

    def folding(self, select: Select[FileTable], places: tuple[int, ...]) -> str | None:
        return _FOLDINGS.get(self._collation(select, places))

    def quoted(self, name: str) -> str:
        return quoted(name)

    def equals(self, column: Column, value: str) -> str:
        cell, truth = quoted(column.name), _TRUTHS.get(value.lower(), value)
        values = {literal(value), literal(value if column.type == "TEXT" else truth)}
        listed = ", ".join(sorted(values))
        return f"{cell} IN ({listed}) OR coalesce(CAST({cell} AS TEXT), '') IN ({listed})"

    def type_of_ids(self, edges: Select[FileTable], items: list[Select[FileTable]]) -> str:
        """A join uses the key of the counts only if that compares as the application's ids do."""
        kind = edges.columns[0].type.replace("REAL", "")
        query = "SELECT typeof(c0) FROM source_rows WHERE c0 NOTNULL LIMIT 1"
        with suppress(InputError):  # the step names the row
            if not kind and self._link(edges.with_rows(query)) == [("integer",)]:
                kind = "INT"
        return f"{kind} COLLATE {self._collation(edges, (0, 1))}"

    def type_of_figure(self, field: str, column: Column | None, is_sum: bool) -> str:
        if column is None:
            return "INTEGER NOT NULL"
        return column.type if column.type == "REAL" or (column.type and not is_sum) else "NUMERIC"

    def scale_of(self, column: Column) -> int | None:
        return None if column.type == "REAL" else 0

    def _collation(self, select: Select[FileTable], places: tuple[int, ...]) -> str:
        """Ask which different texts are equal in some columns. Each part of a UNION has its own."""
        texts = dict.fromkeys([select.text, *re.split(r"(?i)\bUNION(?:\s+ALL)?\b", select.text)])
        places = tuple(at for at in places if select.columns[at].type != "INT")
        for text, at, (collation, twin) in product(texts, places, _COLLATIONS.items()):
            query = f"SELECT c{at} FROM source_rows WHERE 0 UNION SELECT 'a' UNION SELECT '{twin}'"
            with suppress(InputError):  # the UNION was inside brackets
                if len(self._link(select._replace(text=text).with_rows(query))) == 1:
                    return str(collation)
        return self.exact_collation
