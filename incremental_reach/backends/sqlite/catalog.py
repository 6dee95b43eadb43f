"""What SQLite says of a table, and of a SELECT."""

import re
import sqlite3
from contextlib import closing, suppress
from itertools import product
from typing import NamedTuple

from ...errors import InputError, shown
from .connection import Link, quoted, reporting

_COLLATIONS = {"NOCASE": "A", "RTRIM": "a "}  # each with a text that it takes for 'a'
_FOLDS = {"NOCASE": "lower", "RTRIM": "rtrim"}


class Table(NamedTuple):
    name: str
    is_a_table: bool
    types: dict[str, str]
    """The columns and their declared types."""
    primary_key: list[str]
    uniques: list[tuple[list[str | None], bool]]
    """The columns of each unique key, with None for an expression, and whether it is partial."""
    indexed: set[str]

    def column(self, name: str) -> str:
        for known in self.types:
            if known.lower() == name.lower():
                return known
        raise InputError(f"{self.name} has no column {shown(name)}: it has {', '.join(self.types)}")

    def is_unique(self, column: str) -> bool:
        return self.primary_key == [column] or ([column], False) in self.uniques


class Select(NamedTuple):
    name: str
    text: str
    columns: list[str]
    affinities: list[str]
    tables: list[str]

    def with_rows(self, query: str) -> str:
        """Return a query that may read `source_rows`, whose columns are c0, c1 and so on."""
        names = ", ".join(f"c{at}" for at in range(len(self.columns)))
        return f"WITH source_rows ({names}) AS (SELECT * FROM (\n{self.text}\n)) {query}"


def read_table(link: Link, name: str) -> Table:
    found = link(
        "SELECT name, type = 'table' AND rootpage FROM main.sqlite_master "
        "WHERE name = ? COLLATE NOCASE AND type IN ('table', 'view')",
        [name],
    )
    if not found:
        raise InputError(f"there is no table {name}")
    [(name, is_a_table)] = found
    columns = link("SELECT name, type, pk FROM pragma_table_xinfo(?)", [name])
    primary_key = [column for column, _, place in columns if place]
    uniques: list[tuple[list[str | None], bool]] = [(list(primary_key), False)] * bool(primary_key)
    indexed = set(primary_key[:1])
    for _, index, is_unique, _, is_partial in link("SELECT * FROM pragma_index_list(?)", [name]):
        parts = [part for (part,) in link("SELECT name FROM pragma_index_info(?)", [index])]
        indexed.add(parts[0])
        if is_unique:
            uniques.append((parts, bool(is_partial)))
    types = {column: declared for column, declared, _ in columns}
    return Table(name, bool(is_a_table), types, primary_key, uniques, indexed)


def described(link: Link, name: str, text: str) -> Select:
    """This changes no schema, which would end the application's open queries."""
    query = f"SELECT * FROM (\n{text}\n)"
    try:
        program = link(f"EXPLAIN {query}")
        with reporting(), closing(link.cursor()) as cursor:
            columns = cursor.execute(f"{query} LIMIT 0").description
    except InputError as error:
        raise InputError(f"{name} must be one SELECT that works: {error}") from None
    if len(columns) < 2:
        ends = "a vertex and a target" if name == "edges" else "an item and a vertex"
        raise InputError(f"{name} must have at least two columns, {ends}")
    read = [step[3:5] for step in program if step[1] in ("OpenRead", "ReopenIdx")]
    if any(database for _, database in read):
        raise InputError(f"{name} reads a temporary or attached table, which cannot be followed")
    owners = dict(link("SELECT rootpage, tbl_name FROM main.sqlite_master WHERE rootpage"))
    tables = sorted({owners[page] for page, _ in read if page in owners})
    names = [re.sub(r":\d+$", "", column[0]) for column in columns]  # repeated ones get numbers
    declared = _declared_types(link, query) or [""] * len(names)
    return Select(name, text, names, list(map(affinity_of, declared)), tables)


def _declared_types(link: Link, query: str) -> list[str]:
    """Only a view tells those, so one is made in an empty copy of the tables' columns."""
    with closing(sqlite3.connect(":memory:")) as copy:
        for (function,) in link("SELECT name FROM pragma_function_list WHERE NOT builtin"):
            copy.create_function(function, -1, print)  # none is ever called
        for name, kind, text in link("SELECT name, type, sql FROM main.sqlite_master"):
            with suppress(sqlite3.Error, InputError):  # the query has worked, so it needs no such
                if kind == "table":
                    columns = link("SELECT name, type FROM pragma_table_xinfo(?)", [name])
                    typed = ", ".join(f"{quoted(c)} {affinity_of(t)}" for c, t in columns)
                    copy.execute(f"CREATE TABLE {quoted(name)} ({typed})")
                elif kind == "view":
                    copy.execute(text)
        with suppress(sqlite3.Error):
            copy.execute(f"CREATE TEMP VIEW described AS {query}")
            return [row[2] for row in copy.execute("PRAGMA temp.table_info(described)")]
    return []


def collation_of(link: Link, select: Select, places: tuple[int, ...]) -> str:
    """Ask which different texts are equal in some columns. Each part of a UNION has its own."""
    places = tuple(at for at in places if select.affinities[at] != "INT")
    for text in dict.fromkeys([select.text, *re.split(r"(?i)\bUNION(?:\s+ALL)?\b", select.text)]):
        for at, (collation, twin) in product(places, _COLLATIONS.items()):
            query = f"SELECT c{at} FROM source_rows WHERE 0 UNION SELECT 'a' UNION SELECT '{twin}'"
            with suppress(InputError):  # the UNION was inside brackets
                if len(link(select._replace(text=text).with_rows(query))) == 1:
                    return collation
    return ""


def with_one_spelling(
    select: Select, at: int, ids: Select, places: tuple[int, ...], collation: str
) -> Select:
    """Spell a column as those places of `ids` spell the same id, the first by preference."""
    fold = _FOLDS[collation]  # SQLite 3.40 misses rows in a join under RTRIM
    ends = " UNION ALL ".join(
        f"SELECT c{place} AS id, {place} AS place FROM source_rows" for place in places
    )
    spelled = ids.with_rows(
        f"SELECT {fold}(id) AS id, substr(min(place || id COLLATE BINARY), 2) AS label "
        f"FROM ({ends}) WHERE typeof(id) = 'text' GROUP BY 1"
    )
    cells = [f"coalesce(label, c{n})" if n == at else f"c{n}" for n in range(len(select.columns))]
    text = select.with_rows(
        f"SELECT {', '.join(cells)} FROM source_rows "
        f"LEFT JOIN ({spelled}) AS spelled ON spelled.id = {fold}(c{at})"
    )
    return select._replace(text=text, tables=sorted({*select.tables, *ids.tables}))


def affinity_of(declared: str) -> str:
    """By SQLite's own rules. It is empty for a column that takes any value as it is."""
    for affinity, pattern in (
        ("INT", "INT"),
        ("TEXT", "CHAR|CLOB|TEXT"),
        ("", "BLOB|^$|^ANY$"),
        ("REAL", "REAL|FLOA|DOUB"),
    ):
        if re.search(pattern, declared.upper()):
            return affinity
    return "NUMERIC"


def refers_to(link: Link, table: Table, column: str) -> str | None:
    query = "SELECT lower(`table`) FROM pragma_foreign_key_list(?) WHERE `from` = ?"
    return next((name for (name,) in link(query, [table.name, column])), None)
