"""What sniffing finds out about a table."""

from typing import NamedTuple

from ...errors import shown
from ..names import Columns, other_parents, positions_of
from ..raw.source import Source

Note = tuple[str, int | None, str]
"""A topic, a line and a message."""


class Table(NamedTuple):
    names: list[str]
    """One for each column, empty if it has no heading."""
    columns: Columns
    start: int
    """The first line that may hold data."""
    has_header: bool = False
    separator: str = ""
    """Empty unless the table is delimited text."""
    further: tuple[int, ...] = ()
    """A pedigree's other columns of parents."""
    notes: tuple[Note, ...] = ()


def position_of(source: Source, line: int, names: list[str], column: str | int) -> int:
    """Find a column that the user has asked for, or refuse the table."""
    found = positions_of(column, names)
    if len(found) == 1 and found[0] < len(names):
        return found[0]
    flag = source.layout.named_columns().get(column, source.flag("columns"))
    has = shown(names) if any(names) else f"{len(names)} columns and no header"
    problem = "is there twice" if len(found) > 1 else "is not there"
    raise source.error(line, f"the column {shown(column)} of {flag} {problem}: the table has {has}")


def with_pointers(source: Source, table: Table, line: int) -> Table:
    """Complete a table of pointers. A note says which way its edges run, as either makes sense."""
    names, (first, second, *_, own) = table.names, table.columns
    if own is None or second < 0 or source.layout.columns is not None:
        return table
    pointer = names[second if own == first else first]
    upward = f"those that a vertex's {pointer} leads to"
    downward = f"those whose {pointer} leads to a vertex"
    out, into = (upward, downward) if own == first else (downward, upward)
    message = (
        f"edges run from {names[first]} to {names[second]}, so --mode out counts {out}, and "
        f"--mode in {into}; {source.flag('columns')} chooses"
    )
    further = tuple(other_parents(names, second)) if own == first else ()
    return table._replace(further=further, notes=(*table.notes, ("direction", line, message)))
