"""What SQLite says of a table, and of a SELECT."""

import re
from typing import NamedTuple

from ...errors import InputError, shown
from .connection import Link

_PROBE = "incremental_reach_probe"


class Unique(NamedTuple):
    """A row that agrees with a new one in these columns may be replaced, with no trigger firing."""

    columns: list[tuple[str | None, str]]
    """Each with its collation. None is an expression."""
    condition: str | None
    """That of a partial index."""


class Table(NamedTuple):
    name: str
    is_a_table: bool
    types: dict[str, str]
    """The columns and their declared types."""
    primary_key: list[str]
    uniques: list[Unique]
    indexed: set[str]

    def column(self, name: str) -> str:
        for known in self.types:
            if known.lower() == name.lower():
                return known
        raise InputError(f"{self.name} has no column {shown(name)}: it has {', '.join(self.types)}")

    def is_unique(self, column: str) -> bool:
        whole = [unique for unique in self.uniques if unique.condition is None]
        return self.primary_key == [column] or any(
            [name for name, _ in unique.columns] == [column] for unique in whole
        )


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
    uniques, indexed, has_rowid, has_alias = [], set(), True, len(primary_key) == 1
    for _, index, is_unique, origin, is_partial in link(
        "SELECT * FROM pragma_index_list(?)", [name]
    ):
        parts = link("SELECT name, coll, key, cid FROM pragma_index_xinfo(?)", [index])
        indexed.add(parts[0][0])
        if origin == "pk":
            has_rowid, has_alias = parts[-1][3] == -1, False
        if is_unique:
            keys = [(column, collation) for column, collation, is_key, _ in parts if is_key]
            uniques.append(Unique(keys, _condition(link, index) if is_partial else None))
    if has_rowid:
        uniques.append(Unique([(primary_key[0] if has_alias else "_rowid_", "BINARY")], None))
        indexed.update(primary_key[:has_alias])
    types = {column: declared for column, declared, _ in columns}
    return Table(name, bool(is_a_table), types, primary_key, uniques, indexed)


def described(link: Link, name: str, text: str) -> Select:
    """A view takes nothing but one SELECT. An authorizer would displace the application's."""
    with link.reading():
        try:
            link(f"CREATE TEMP VIEW {_PROBE} AS {text}")
            program = link(f"EXPLAIN SELECT * FROM {_PROBE}")
        except InputError as error:
            raise InputError(f"{name} must be one SELECT that works: {error}") from None
        columns = link(f"PRAGMA temp.table_info({_PROBE})")
        link(f"DROP VIEW {_PROBE}")
    if len(columns) < 2:
        ends = "a vertex and a target" if name == "edges" else "an item and a vertex"
        raise InputError(f"{name} must have at least two columns, {ends}")
    read = [step[3:5] for step in program if step[1] in ("OpenRead", "ReopenIdx")]
    if any(database for _, database in read):
        raise InputError(f"{name} reads a temporary or attached table, which cannot be followed")
    owners = dict(link("SELECT rootpage, tbl_name FROM main.sqlite_master WHERE rootpage"))
    tables = sorted({owners[page] for page, _ in read if page in owners})
    names = [re.sub(r":\d+$", "", column[1]) for column in columns]  # a view numbers repeated ones
    return Select(name, text, names, [affinity_of(column[2]) for column in columns], tables)


def ignores_case(link: Link, select: Select, at: int) -> bool:
    """A UNION compares by the collation of its first part."""
    spellings = f"SELECT c{at} FROM source_rows WHERE 0 UNION SELECT 'a' UNION SELECT 'A'"
    return len(link(select.with_rows(spellings))) == 1


def affinity_of(declared: str) -> str:
    """By SQLite's own rules, but that it is empty for those that say little of a value."""
    for affinity, pattern in (
        ("INT", "INT"),
        ("TEXT", "CHAR|CLOB|TEXT"),
        ("REAL", "REAL|FLOA|DOUB"),
    ):
        if re.search(pattern, declared.upper()):
            return affinity
    return ""


def refers_to(link: Link, table: Table, column: str) -> str | None:
    query = "SELECT lower(`table`) FROM pragma_foreign_key_list(?) WHERE `from` = ?"
    return next((name for (name,) in link(query, [table.name, column])), None)


def _condition(link: Link, index: str) -> str:
    [(statement,)] = link("SELECT sql FROM main.sqlite_master WHERE name = ?", [index])
    return str(re.split(r"(?i)\)\s*WHERE\b", statement, maxsplit=1)[-1])
