"""What differs between some rows of a source and what the mirror has of them."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from ..errors import shown
from .backend import BadRowError, Figure, Key, Row

Link = tuple[Key, str]
"""The first two cells of a row."""
_NO_TARGETS: frozenset[str] = frozenset()


class Changes(NamedTuple):
    source: int
    gained: list[Link]
    lost: list[Link]
    cells: dict[str, Row]
    """The further cells of each key that is new, or for which they have changed."""
    gone: list[str]
    """The keys that have no rows now."""
    parsed: list[list[Any]]
    """What each of the source's figures has made of those cells."""

    def touched_keys(self) -> list[Key]:
        linked = (key for key, _ in [*self.gained, *self.lost])
        return list(dict.fromkeys([*linked, *self.cells, *self.gone]))


def with_whole_keys(chunks: Iterable[list[Row]]) -> Iterator[list[Row]]:
    """Cut chunks again, so that no key has rows in two."""
    held: list[Row] = []
    for chunk in chunks:
        held += chunk
        if held and held[0][0] != held[-1][0]:
            cut = len(held) - 1
            while held[cut - 1][0] == held[-1][0]:
                cut -= 1
            yield held[:cut]
            del held[:cut]
    if held:
        yield held


def differing_links(rows: list[Row], old: dict[Key, set[str]]) -> tuple[list[Link], list[Link]]:
    """Return the links that only the rows have, and those that only the old targets have."""
    if not old:
        links = dict.fromkeys(map(itemgetter(slice(2)), rows))  # which copies no row of two
        return [link for link in links if link[1] is not None], []
    new: dict[Key, set[Any]] = {key: set() for key in old}
    for key, group in groupby(rows, itemgetter(0)):
        new[key] = set(map(itemgetter(1), group))
    gained, lost = [], []
    for key, targets in new.items():
        targets.discard(None)
        earlier = old.get(key, _NO_TARGETS)
        if targets != earlier:
            gained += [(key, target) for target in targets - earlier]
            lost += [(key, target) for target in earlier - targets]
    return gained, lost


def cells_by_key(name: str, figures: list[Figure], rows: list[Row]) -> dict[Any, Row]:
    """Return the one value that a key's rows give in each further cell. `name` is the source's."""
    if len(rows[0]) == 2:
        return dict.fromkeys(map(itemgetter(0), rows), ())
    cells: dict[Key, Row] = {}
    for row in rows:
        key, given = row[0], row[2:]
        earlier = cells.setdefault(key, given)
        if earlier != given and key is not None:
            pairs = enumerate(zip(earlier, given, strict=True), 2)
            cells[key] = tuple(_agreed(name, figures, key, at, *pair) for at, pair in pairs)
    return cells


def _agreed(name: str, figures: list[Figure], key: Key, at: int, one: Any, other: Any) -> Any:
    if one is None:
        return other
    if other is None or one == other:
        return one
    if Decimal(one.partition(" ")[0]) == Decimal(other.partition(" ")[0]):  # 1.0 and 1.00
        return min(one, other)
    value = next(figure.name for figure in figures if figure.cell == at)
    values = " and ".join(sorted(cell.split(" ", 1)[-1] for cell in (one, other)))
    raise BadRowError(
        f"in {name}, the rows of {shown(key)} give two values of {value}, {values}: make them agree"
    )
