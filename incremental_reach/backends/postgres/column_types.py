"""Which of the server's types may be keys and values, and the types of the counts."""

import re

from ...errors import InputError, shown
from ...following.dialect import Column

INTEGERS = ("smallint", "integer", "bigint")
TEXTS = ("text", "character varying", "character")
FLOATS = ("real", "double precision")
NUMBERS = (*INTEGERS, *FLOATS, "numeric")
TIMES = (
    "date",
    "timestamp without time zone",
    "timestamp with time zone",
    "time without time zone",
)
_KEYS = (INTEGERS, TEXTS, ("uuid",), ("bytea",))


def key_family(column: Column) -> tuple[str, ...]:
    for family in _KEYS:
        if column.type in family:
            return family
    raise InputError(
        f"the column {shown(column.name)} has the type {column.sized_type}, but a key must be "
        "an integer, text or a UUID, or bytea"
    )


def vertex_type(keys: list[Column]) -> str:
    """Return the first column's type, or one that also holds what the others may have."""
    source = keys[0]
    family = key_family(source)
    for key in keys:
        if key.type not in family:
            raise InputError(
                f"the columns {shown(source.name)} and {shown(key.name)} must name the same "
                f"vertices, but have the types {source.sized_type} and {key.sized_type}"
            )
    if family is INTEGERS:
        return max((key.type for key in keys), key=INTEGERS.index)
    return source.sized_type if len({key.sized_type for key in keys}) == 1 else "text"


def searched_type(key: Column) -> str:
    """Return a type for any key of this column's family, with which its index serves."""
    if key.type in INTEGERS:
        return "bigint"
    return {"character": "bpchar", "character varying": "text"}.get(key.type, key.type)


def sum_type(column: Column) -> tuple[str, int | None]:
    """Return the type that SQL's own `sum` has, and its decimal places or None for floats."""
    if column.type in INTEGERS:
        return "numeric" if column.type == "bigint" else "bigint", 0
    if column.type in FLOATS:
        return "double precision", None
    if column.type == "numeric":
        return "numeric", max([0, *map(int, re.findall(r"-?\d+", column.sized_type)[1:])])
    raise InputError(
        f"the column {shown(column.name)} has the type {column.sized_type}, but a sum takes numbers"
    )


def extreme_type(column: Column) -> str:
    if column.type not in (*NUMBERS, *TIMES):
        raise InputError(
            f"the column {shown(column.name)} has the type {column.sized_type}, but a minimum or a "
            "maximum takes numbers, dates or times"
        )
    return column.type
