"""What the server's catalog says of a table."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from psycopg.sql import Identifier

from ...errors import InputError, shown
from ...following.backend import BusyError
from ...following.dialect import Column, Table
from .connection import Connection

_PART = r'"(?:[^"]|"")+"|[^.]+'
_NAME = re.compile(rf"(?:({_PART})\.)?({_PART})")
_COLUMNS = """
WITH RECURSIVE typed AS (
    SELECT attname, attnum, attgenerated, atttypid AS type, atttypmod AS modifier FROM pg_attribute
    WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped
    UNION ALL
    SELECT attname, attnum, attgenerated, typbasetype, typtypmod
    FROM typed JOIN pg_type ON oid = type WHERE typtype = 'd'
), keys AS (
    SELECT indkey[0] AS key, indisprimary, indisunique AND indnkeyatts = 1 AS is_unique
    FROM pg_index WHERE indrelid = $1 AND indisvalid AND indpred IS NULL
)
SELECT attname, format_type(type, NULL), format_type(type, modifier), attnum,
    attnum IN (SELECT key FROM keys), attnum IN (SELECT key FROM keys WHERE is_unique),
    attnum IN (SELECT key FROM keys WHERE is_unique AND indisprimary), attgenerated = 'v',
    (SELECT min(confrelid) FROM pg_constraint
        WHERE conrelid = $1 AND contype = 'f' AND conkey = ARRAY[attnum] AND conparentid = 0)
FROM typed JOIN pg_type ON oid = type WHERE typtype <> 'd' ORDER BY attnum
"""
_FAMILY = """
WITH RECURSIVE family (oid) AS (
    SELECT $1::oid UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = oid
)
SELECT oid, nspname, relname, relkind, relispartition AND oid <> $1, pg_has_role(relowner, 'USAGE'),
    has_table_privilege(oid, 'SELECT'), has_table_privilege(oid, 'TRIGGER'), relpages
FROM family JOIN pg_class USING (oid)
JOIN (SELECT oid AS relnamespace, nspname FROM pg_namespace) AS schemas USING (relnamespace)
ORDER BY oid <> $1, oid
"""


class Name(NamedTuple):
    schema: str
    name: str

    def __str__(self) -> str:
        return ".".join(
            part if re.fullmatch(r"\w+", part) else '"{}"'.format(part.replace('"', '""'))
            for part in self
        )

    def sql(self) -> Identifier:
        return Identifier(*self)


class Member(NamedTuple):
    """A table or a view, or one of its partitions or heirs."""

    oid: int
    name: Name
    kind: str
    is_partition: bool
    is_owned: bool
    is_readable: bool
    may_get_triggers: bool
    pages: int

    def is_a_table(self) -> bool:
        return self.kind in ("r", "p")


@dataclass
class ServerTable(Table):
    family: list[Member]
    """The table itself comes first."""

    def is_lockable(self) -> bool:
        """What lies behind a view is locked with it, whether or not we may read that ourselves."""
        return self.family[0].is_readable and self.family[0].kind in ("r", "p", "v")


def resolved(connection: Connection, text: str) -> Name:
    """Read NAME or SCHEMA.NAME, either part of which may be in double quotes. Case is kept."""
    match = _NAME.fullmatch(text)
    if match is None:
        raise InputError(f"{shown(text)} is not NAME or SCHEMA.NAME: quote a part that has a dot")
    schema, name = (part and _unquoted(part) for part in match.groups())
    if schema is None:
        [(schema,)] = connection.execute(
            "SELECT coalesce((SELECT nspname FROM pg_class JOIN pg_namespace n "
            "ON n.oid = relnamespace WHERE pg_class.oid = to_regclass(quote_ident($1))), "
            "current_schema(), 'public')",
            [name],
        )
    return Name(schema, name)


def oid_of(connection: Connection, name: Name) -> int | None:
    query = "SELECT to_regclass(quote_ident($1) || '.' || quote_ident($2))::oid"
    [(oid,)] = connection.execute(query, name)
    return None if oid is None else int(oid)


def read_table(connection: Connection, name: Name) -> ServerTable:
    oid = oid_of(connection, name)
    if oid is None:
        raise InputError(f"there is no table {name}")
    return table_of(connection, oid)


def table_of(connection: Connection, oid: int) -> ServerTable:
    rows = connection.execute(_FAMILY, [oid])
    family = [Member(member, Name(schema, name), *facts) for member, schema, name, *facts in rows]
    if not family:
        raise BusyError("a table has just been dropped")
    columns = {row[0]: Column(*row) for row in connection.execute(_COLUMNS, [oid])}
    name, is_a_table = family[0].name, family[0].is_a_table()
    sql = name.sql().as_string(connection)
    return ServerTable(oid, name, name.name, sql, is_a_table, columns, family)


def _unquoted(part: str) -> str:
    return part[1:-1].replace('""', '"') if re.fullmatch(r'"(?:[^"]|"")+"', part) else part
