"""What SQLite says of a table, and of a SELECT."""

import re
import sqlite3
from contextlib import closing, suppress
from dataclasses import dataclass

from ...errors import InputError
from ...following.dialect import Column, Select, Table
from .connection import Link, quoted, reporting

_AFFINITIES = {
    "INT": "INT",
    "TEXT": "CHAR|CLOB|TEXT",
    "": "BLOB|^$|^ANY$",
    "REAL": "REAL|FLOA|DOUB",
}


@dataclass
class FileTable(Table):
    """Its `oid` is its name in lower case, and the type of a column is its affinity."""

    uniques: list[list[str | None]]
    """The columns of each unique key, with None for an expression."""

    def column(self, name: str) -> Column:
        return super().column(next((c for c in self.columns if c.lower() == name.lower()), name))


def read_table(link: Link, name: str) -> FileTable:
    found = link(
        "SELECT name, type = 'table' AND rootpage FROM main.sqlite_master "
        "WHERE name = ? COLLATE NOCASE AND type IN ('table', 'view')",
        [name],
    )
    if not found:
        raise InputError(f"there is no table {name}")
    [(name, is_a_table)] = found
    rows = link("SELECT name, type, pk FROM pragma_table_xinfo(?)", [name])
    primary_key = [column for column, _, place in rows if place]
    uniques = [primary_key] * bool(primary_key)
    whole, indexed = list(uniques), set(primary_key[:1])
    for _, index, is_unique, _, is_partial in link("SELECT * FROM pragma_index_list(?)", [name]):
        parts = [part for (part,) in link("SELECT name FROM pragma_index_info(?)", [index])]
        indexed.add(parts[0])
        uniques += [parts] * is_unique
        whole += [parts] * (is_unique and not is_partial)
    others = dict(link("SELECT `from`, lower(`table`) FROM pragma_foreign_key_list(?)", [name]))
    columns = {
        c: Column(
            c,
            _affinity(kind),
            kind,
            0,
            c in indexed,
            [c] in whole,
            [c] == primary_key,
            False,
            others.get(c),
        )
        for c, kind, _ in rows
    }
    return FileTable(name.lower(), name, name, quoted(name), bool(is_a_table), columns, uniques)


def described(link: Link, name: str, text: str) -> Select[FileTable]:
    """This changes no schema, which would end the application's open queries."""
    query = f"SELECT * FROM (\n{text}\n)"
    try:
        program = link(f"EXPLAIN {query}")
        with reporting(), closing(link.cursor()) as cursor:
            names = [column[0] for column in cursor.execute(f"{query} LIMIT 0").description]
    except InputError as error:
        raise InputError(f"{name} must be one SELECT that works: {error}") from None
    read = [step[3:5] for step in program if step[1] in ("OpenRead", "ReopenIdx")]
    if any(database for _, database in read):
        raise InputError(f"{name} reads a temporary or attached table, which cannot be followed")
    owners = dict(link("SELECT rootpage, tbl_name FROM main.sqlite_master WHERE rootpage"))
    tables = sorted({owners[page] for page, _ in read if page in owners})
    names = [re.sub(r":\d+$", "", column) for column in names]  # repeated ones get numbers
    kinds = _affinities(link, query) or [""] * len(names)
    columns = list(map(Column, names, kinds, kinds))
    return Select(name, text, columns, [read_table(link, table) for table in tables])


def _affinities(link: Link, query: str) -> list[str]:
    """Only a view tells those, so one is made in an empty copy of the tables' columns."""
    with closing(sqlite3.connect(":memory:")) as copy:
        for (function,) in link("SELECT name FROM pragma_function_list WHERE NOT builtin"):
            copy.create_function(function, -1, print)  # none is ever called
        for name, kind, text in link("SELECT name, type, sql FROM main.sqlite_master"):
            with suppress(sqlite3.Error, InputError):  # the query has worked, so it needs no such
                if kind == "table":
                    columns = link("SELECT name, type FROM pragma_table_xinfo(?)", [name])
                    typed = ", ".join(f"{quoted(c)} {_affinity(t)}" for c, t in columns)
                    copy.execute(f"CREATE TABLE {quoted(name)} ({typed})")
                elif kind == "view":
                    copy.execute(text)
        with suppress(sqlite3.Error):
            copy.execute(f"CREATE TEMP VIEW described AS {query}")
            return [_affinity(row[2]) for row in copy.execute("PRAGMA temp.table_info(described)")]
    return []


def _affinity(declared: str) -> str:
    """By SQLite's own rules. It is empty for a column that takes any value as it is."""
    found = (kind for kind, sign in _AFFINITIES.items() if re.search(sign, declared.upper()))
    return next(found, "NUMERIC")
