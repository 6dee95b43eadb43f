"""The refusals of a table that does not fit the user's flags, or its own header."""

from ..errors import shown
from .names import positions_of
from .raw.source import Source


def position_of(source: Source, line: int, names: list[str], column: str | int) -> int:
    """Find a column that the user has asked for, or refuse the table."""
    found = positions_of(column, names)
    if len(found) == 1 and found[0] < len(names):
        return found[0]
    flag = source.layout.named_columns().get(column, source.flag("columns"))
    has = shown(names) if any(names) else f"{len(names)} columns and no header"
    problem = "is there twice" if len(found) > 1 else "is not there"
    raise source.error(line, f"the column {shown(column)} of {flag} {problem}: the table has {has}")


def too_wide(source: Source, found: int, width: int) -> str:
    return (
        f"{found} cells where the table has {width}: quote a cell that holds the separator, "
        f"choose {source.flag('columns')} by number, or for lists of targets pass --adjacency"
    )
