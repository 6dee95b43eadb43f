"""What the rows have shown that their labels alone do not: where a value stood, and beside what."""

from collections.abc import Collection, Container
from itertools import islice

from ..columns.names import EDGE_KIND, Columns
from ..columns.selection import Pairs, words_of

MARKERS = ("NA", "NULL", "NaN", "None", "null", "nan", "<NA>", "N/A", "#N/A")
"""What programs write for a missing value."""
SENTINELS = {"0": ("0", "0.0"), "-1": ("-1", "-1.0")}
"""Numbers that stand for "none" in some tables, with their spellings."""

_WATCHED = frozenset(MARKERS).union(*SENTINELS.values())
_ENOUGH_CELLS = 50


def joined_labels(labels: Collection[str]) -> str:
    """Return the labels as one text, a line each, in which a search spares a look at each."""
    return "\n".join(labels) + "\n" if labels else ""


class Sightings:
    def __init__(self) -> None:
        self.rows = 0
        self.columns: Columns | None = None
        self.names: list[str] = []
        self.first_row: tuple[int, list[str]] | None = None
        self.ends: tuple[set[str], set[str]] = (set(), set())
        self.unread: dict[str, list[str]] = {}
        """Some cells of each column that is not read, other than repeats of their rows' labels."""
        self.kinds: dict[str, set[str]] = {}
        """The values of the unread columns that are named like the kind of an edge."""
        self.early_seconds: set[str] = set()

    def see(self, pairs: Pairs, labels: Container[str]) -> None:
        """Look at some rows. `labels` has all of theirs, and may have more."""
        if pairs.selection is not None and pairs.selection.seconds and self.columns is None:
            self.columns, self.names = pairs.selection.columns, pairs.selection.names
            if pairs.lines and not any(self.names):
                others = [column[0] for column in pairs.unread.values()]
                self.first_row = (pairs.lines[0], [pairs.firsts[0], pairs.seconds[0], *others])
        self.rows += len(pairs.lines)
        for seen, column in zip(self.ends, (pairs.firsts, pairs.seconds), strict=True):
            if wanted := {label for label in _WATCHED - seen if label in labels}:
                seen |= wanted.intersection(column)
        for name, column in pairs.unread.items() if len(self.unread) < 1000 else ():
            if not self.early_seconds:
                self.early_seconds.update(pairs.seconds)
            if EDGE_KIND.search(name) and len(self.kinds.setdefault(name, set())) < _ENOUGH_CELLS:
                self.kinds[name].update(words_of(column) - {"", "[]"})
            cells = self.unread.setdefault(name, [])
            if len(cells) < _ENOUGH_CELLS and any(column):
                rows = zip(column, pairs.firsts, pairs.seconds, strict=True)
                fresh = (cell for cell, *ends in rows if cell and cell not in ends)
                for cell in islice(fresh, _ENOUGH_CELLS):
                    cells += cell[:_ENOUGH_CELLS] if isinstance(cell, list) else [cell]

    def is_at_both_ends(self, label: str) -> bool:
        return all(label in seen for seen in self.ends)

    def has_own_row(self, spellings: tuple[str, ...]) -> bool | None:
        """Tell whether a label has a row of its own, or None if rows are not one for a vertex."""
        if self.columns is None or self.columns.own is None:
            return None
        return not self.ends[self.columns.own != self.columns.first].isdisjoint(spellings)
