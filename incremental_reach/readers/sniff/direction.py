"""Which way the edges of a table of pointers run."""

from ..description import Table
from ..names import other_parents
from ..raw.source import Source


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
