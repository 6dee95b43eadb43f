"""The labels in a cell, as the format and the user's flags give them."""

from itertools import chain

from ..raw.source import Source
from .pairs import Column, Pairs, listed

NO_ID = "row(s) with no id, such as a subtotal or a row of units"


def plain_pairs(source: Source, pairs: Pairs) -> Pairs:
    """Return the rows with one target each, and "" for every value that is known to be missing."""
    if pairs.text is None and "" in pairs.firsts:
        _account_for_empty_sources(source, pairs)
    if pairs.table is not None:  # a table's cells, not a graph's nodes
        if separator := source.layout.list_separator:
            lists = [
                [t for c in listed(cell) for t in items_of(c, separator)] for cell in pairs.seconds
            ]
            pairs = with_single_targets(pairs, lists)
        elif pairs.seconds and _has_lists(pairs):
            pairs = with_single_targets(pairs, pairs.seconds)
    missing = source.layout.missing_values
    if any(map(pairs.may_hold, missing)) and not missing.isdisjoint(pairs.firsts + pairs.seconds):
        return pairs.respelled(dict.fromkeys(missing, ""))
    return pairs


def with_single_targets(pairs: Pairs, seconds: Column) -> Pairs:
    """Repeat each row for each of its targets in `seconds`."""
    lists = [listed(cell) or [""] for cell in seconds]
    rows = [row for row, targets in enumerate(lists) for _ in targets]
    return pairs._replace(
        lines=[pairs.lines[row] for row in rows],
        firsts=[pairs.firsts[row] for row in rows],
        seconds=list(chain.from_iterable(lists)),
        extras={name: [column[row] for row in rows] for name, column in pairs.extras.items()},
        unread={name: [column[row] for row in rows] for name, column in pairs.unread.items()},
    )


def items_of(cell: str, separator: str) -> list[str]:
    """Split a list as people write it, or as Python and PostgreSQL print it."""
    items = _unwrapped(cell, "[]", "{}").split(None if separator == " " else separator)
    return [_unwrapped(item.strip(), '""', "''") for item in items if item.strip()]


def _unwrapped(text: str, *wrappings: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] + text[-1] in wrappings else text


def _has_lists(pairs: Pairs) -> bool:
    if pairs.text is not None:  # all are lists if there are several columns of targets, else none
        return isinstance(pairs.seconds[0], list)
    return list in map(type, pairs.seconds)


def _account_for_empty_sources(source: Source, pairs: Pairs) -> None:
    rows = zip(pairs.lines, pairs.firsts, pairs.seconds, pairs.own_ids(), strict=True)
    for line, first, second, own in rows:
        if not (first or second):
            source.leave_out(NO_ID, line)
        elif not (first or own):  # a row with just its own id is a root
            source.leave_out("row(s) where the source is empty, so the row adds no edge", line)
