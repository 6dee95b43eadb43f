"""The options, checked against the tables as they are now."""

from typing import Any, NamedTuple

from psycopg.sql import SQL, Composable, Identifier, Literal

from ..errors import InputError, shown
from ..views.tables import field_of
from .catalog import Column, Table, read_table, resolved
from .connection import Connection
from .options import Filter, FollowOptions

EDGES, VERTICES = "edges", "vertices"

_INTEGERS = ("smallint", "integer", "bigint")
_TEXTS = ("text", "character varying", "character")
_FLOATS = ("real", "double precision")
# Whatever turns a value into text, or a text into a value, the same in triggers as in a load.
SPELLING = {"timezone": "UTC", "datestyle": "ISO, MDY", "extra_float_digits": "3"}


class Origin(NamedTuple):
    """A followed table. A row of it is its `keys` and then its `amounts`, all as text."""

    role: str
    table: Table
    keys: list[Column]
    amounts: list[Column]
    filters: list[Filter]

    def cells(self, row: Composable) -> Composable:
        names = (Identifier(column.name) for column in [*self.keys, *self.amounts])
        return SQL(", ").join(SQL("{}.{}::text").format(row, name) for name in names)

    def query(self) -> Composable:
        row = SQL("followed")
        template = SQL("SELECT {} FROM {} AS followed WHERE {}")
        return template.format(self.cells(row), self.table.name.sql(), self.condition(row))

    def condition(self, row: Composable) -> Composable:
        return SQL(" AND ").join([SQL("true"), *(_test(row, test) for test in self.filters)])


class Sum(NamedTuple):
    field: str
    type: str
    scale: int | None
    """Its digits after the decimal point, or None for floats."""


class Plan(NamedTuple):
    options: FollowOptions
    """With the tables' names in full."""
    origins: list[Origin]
    vertex_type: str
    sums: list[Sum]

    def count_columns(self) -> dict[str, str]:
        """Return the names and types of the columns of the counts."""
        return {"vertex": self.vertex_type, "count": "bigint"} | {
            s.field: s.type for s in self.sums
        }


def in_full(connection: Connection, options: FollowOptions) -> FollowOptions:
    vertices = options.vertex_table and str(resolved(connection, options.vertex_table))
    return options._replace(table=str(resolved(connection, options.table)), vertex_table=vertices)


def plan_of(connection: Connection, options: FollowOptions) -> Plan:
    table = read_table(connection, resolved(connection, options.table))
    keys = list(map(table.column, options.columns))
    for test in options.where:
        table.column(test.column)
    if options.vertex_table is None:
        origins = [Origin(EDGES, table, keys, list(map(table.column, options.sum)), options.where)]
        if options.sum and not keys[0].is_unique:
            raise InputError(
                f"a sum belongs to the row's {keys[0].name}, which must then be unique in "
                f"{table.name}: add a unique constraint, or sum a column of a --vertex-table"
            )
    else:
        vertices = read_table(connection, resolved(connection, options.vertex_table))
        key = [column for column in vertices.columns.values() if column.is_primary_key]
        if not key:
            raise InputError(f"{vertices.name} needs a primary key of one column")
        amounts = list(map(vertices.column, options.sum))
        origins = [Origin(EDGES, table, keys, [], options.where)]
        origins.append(Origin(VERTICES, vertices, key, amounts, []))
    vertex_type = _vertex_type([column for origin in origins for column in origin.keys])
    return Plan(options, origins, vertex_type, list(map(_sum_of, origins[-1].amounts)))


def as_record(options: FollowOptions) -> dict[str, Any]:
    """Return the options as they are stored with the counts."""
    return options._asdict() | {"where": list(map(str, options.where))}


def _test(row: Composable, test: Filter) -> Composable:
    """A value is read as the column's type. As in a file, an empty one stands for none."""
    cell = SQL("{}.{}").format(row, Identifier(test.column))
    matches = [
        SQL("{} = {}").format(cell, Literal(value))
        if value
        else SQL("coalesce({}::text, '') = ''").format(cell)
        for value in test.values
    ]
    verdict = SQL("IS TRUE" if test.keep else "IS NOT TRUE")
    return SQL("({}) {}").format(SQL(" OR ").join([SQL("false"), *matches]), verdict)


def _vertex_type(keys: list[Column]) -> str:
    """Return the source's type, or one that also holds what the other columns may have."""
    source = keys[0]
    family = next((f for f in (_INTEGERS, _TEXTS, ("uuid",)) if source.type in f), None)
    if family is None:
        raise InputError(
            f"the column {shown(source.name)} has the type {source.sized_type}, but a key must be "
            "an integer, text or a UUID"
        )
    for key in keys:
        if key.type not in family:
            raise InputError(
                f"the columns {shown(source.name)} and {shown(key.name)} must name the same "
                f"vertices, but have the types {source.sized_type} and {key.sized_type}"
            )
    if family is _INTEGERS:
        return max((key.type for key in keys), key=_INTEGERS.index)
    return source.sized_type if len({key.sized_type for key in keys}) == 1 else "text"


def _sum_of(column: Column) -> Sum:
    """The types are those of SQL's own `sum`."""
    field = field_of(column.name)
    if column.type in _INTEGERS:
        return Sum(field, "numeric" if column.type == "bigint" else "bigint", 0)
    if column.type in _FLOATS:
        return Sum(field, "double precision", None)
    if column.type == "numeric" and column.sizes():
        return Sum(field, "numeric", max(column.sizes()[1], 0))
    raise InputError(
        f"the column {shown(column.name)} has the type {column.sized_type}, but a sum takes "
        "integers, floats, or numeric with a scale, such as numeric(12, 2)"
    )
