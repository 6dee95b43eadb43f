"""Cells that hold no label or several: missing values, and lists."""

from itertools import chain

from ..raw.source import Source
from ..sniff.json_shapes import with_arrays
from .selection import Column, Pairs, listed


def plain_pairs(source: Source, pairs: Pairs) -> Pairs:
    """Return the rows with one target each, and "" for every value that is known to be missing."""
    seconds = pairs.seconds
    missing = source.layout.missing_values
    if pairs.text is None and "" in pairs.firsts:
        _account_for_empty_sources(source, pairs)
    if pairs.selection is None:  # a graph's nodes, not a table's cells
        return _without_missing(pairs, missing)
    may_have_lists = pairs.text is None or len(pairs.selection.seconds) > 1
    has_lists = may_have_lists and list in map(type, seconds)
    if separator := source.layout.list_separator:
        seconds = [
            [i for one in listed(cell) for i in items_of(one, separator)] for cell in seconds
        ]
    elif not has_lists and pairs.may_hold("[") and "[" in "".join(seconds):
        seconds = with_arrays(source, pairs.lines, pairs.firsts, seconds)
    if has_lists or seconds is not pairs.seconds:
        pairs = _spread(pairs, seconds)
    return _without_missing(pairs, missing)


def items_of(cell: str, separator: str) -> list[str]:
    """Split a list as people write it, or as Python and PostgreSQL print it."""
    items = _unwrapped(cell, "[]", "{}").split(None if separator == " " else separator)
    return [_unwrapped(item.strip(), '""', "''") for item in items if item.strip()]


def _account_for_empty_sources(source: Source, pairs: Pairs) -> None:
    for line, first, own in zip(pairs.lines, pairs.firsts, pairs.own_ids(), strict=True):
        if not (first or own):  # a row with just its own id is a root
            source.leave_out("row(s) where the source is empty, so the row adds no edge", line)


def _unwrapped(text: str, *wrappings: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] + text[-1] in wrappings else text


def _spread(pairs: Pairs, seconds: Column) -> Pairs:
    lists = [listed(cell) or [""] for cell in seconds]
    rows = [row for row, targets in enumerate(lists) for _ in targets]
    return pairs._replace(
        lines=[pairs.lines[row] for row in rows],
        firsts=[pairs.firsts[row] for row in rows],
        seconds=list(chain.from_iterable(lists)),
        extras={name: [column[row] for row in rows] for name, column in pairs.extras.items()},
        unread={name: [column[row] for row in rows] for name, column in pairs.unread.items()},
    )


def _without_missing(pairs: Pairs, missing: frozenset[str]) -> Pairs:
    if not any(map(pairs.may_hold, missing)) or missing.isdisjoint(pairs.firsts + pairs.seconds):
        return pairs
    return respelled(pairs, dict.fromkeys(missing, ""))


def respelled(pairs: Pairs, spellings: dict[str, str]) -> Pairs:
    return pairs._replace(
        firsts=list(map(spellings.get, pairs.firsts, pairs.firsts)),
        seconds=list(map(spellings.get, pairs.seconds, pairs.seconds)),
    )
