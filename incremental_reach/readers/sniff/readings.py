"""Which pairs of a table's columns could be the ends of its edges, and how likely each is."""

import re
from functools import cached_property
from itertools import combinations
from operator import attrgetter

from ..description import Table
from ..names import EDGES, SENTINELS, Columns, plain_name
from ..wording import are_alike, are_mirrored, are_opposite, points, points_at
from .evidence import Evidence, has_cycle
from .rows import Rows

# What the two names add to a reading's likelihood. Shared values add up to 2.5, and edges that do
# not repeat and ids that are unique 1 each.
KNOWN, MIRRORED, WORDED, ALIKE = 4.5, 4, 3, 1
_MARGIN = 1.5  # a reading that is this much less likely than the best is not plausible
_MOST_COLUMNS = 40
_MOST_ADVISED = 3
_MANY_VALUES = 12
# Whole numbers that fill more of their range than this meet any others by chance.
_DENSE = 0.2
_LIST_SEPARATOR = re.compile(r"\s*[;,|]\s*")


class Reading:
    """Two columns as the ends of edges. If one points at the other's ids, `source` has the ids."""

    def __init__(self, left: Evidence, right: Evidence, is_whole: bool) -> None:
        self._is_whole = is_whole
        self.shared = left.values & right.values
        self.source, self.target = left, right
        self.naming: float = ALIKE * are_alike(left.name, right.name)
        self.is_pointer = False
        if left.has_telling_name or right.has_telling_name:
            self._follow_names(left, right)
            self._follow_names(right, left)
        if not self.is_named:
            for ids, pointers in (right, left), (left, right):
                if _points_by_its_values(pointers, ids):
                    self.source, self.target, self.is_pointer = ids, pointers, True

    def _follow_names(self, source: Evidence, target: Evidence) -> None:
        one, other = source.name, target.name
        is_pointer = not are_opposite(one, other)
        if not is_pointer:
            naming: float = MIRRORED if are_mirrored(one, other) else WORDED
        elif points_at(other, one):
            naming = MIRRORED
        elif points(one) or are_opposite(other, one) or not one:
            return
        elif plain_name(other) in EDGES.pointers and source.is_key:
            naming = KNOWN
        elif points(other):
            naming = WORDED + ALIKE / 2 * are_alike(one, other)
        else:
            return
        if naming > self.naming:
            self.source, self.target, self.naming = source, target, naming
            self.is_pointer = is_pointer

    @property
    def columns(self) -> Columns:
        own = self.source.at if self.is_pointer and self.source.name else None
        return Columns(self.source.at, self.target.at, own=own)

    @property
    def is_named(self) -> bool:
        return self.naming >= WORDED

    @cached_property
    def edges(self) -> list[tuple[str, str]]:
        return [
            (s, t) for s, t in zip(self.source.cells, self.target.cells, strict=True) if s and t
        ]

    @cached_property
    def share(self) -> float:
        """How many of the values are in both columns: of the pointers, or of the fewer."""
        ids, pointed = self.source.values, self.target.values
        if not self.is_pointer:
            return len(self.shared) / max(min(len(ids), len(pointed)), 1)
        strangers = pointed - ids - SENTINELS.keys()
        lists = sum(ids.issuperset(_LIST_SEPARATOR.split(value)) for value in strangers)
        return (len(self.shared) + lists) / max(len(self.shared) + len(strangers), 1)

    @cached_property
    def is_chance(self) -> bool:
        """Whether the columns would share values even if they had nothing to do with each other."""
        densities = self.source.density, self.target.density
        has_fractions = self.source.holds_fractions or self.target.holds_fractions
        return has_fractions or (min(densities) > 0 and max(densities) > _DENSE)

    @cached_property
    def shares_values(self) -> bool:
        """Whether the two have much in common, and one is no copy of the other."""
        # A part of a long table may show any share, however small.
        is_much = self.share >= (0.5 if self.is_pointer else 0.2) or not self._is_whole
        if not (self.shared and is_much):
            return False
        return 2 * sum(s == t for s, t in self.edges) <= len(self.edges)

    @cached_property
    def is_plausible(self) -> bool:
        source, target = self.source, self.target
        if not (self.shared or self.is_named) or source.holds_times or target.holds_times:
            return False
        if (source.holds_fractions or target.holds_fractions) and not self.is_pointer:
            return False
        if not self.shared:
            may_meet_later = not self._is_whole and (source.is_key or not self.is_pointer)
            looks_right = source.shape == target.shape or not target.values
            return looks_right and (self.naming == MIRRORED or may_meet_later)
        if not self.is_chance or self.is_named:
            return self.shares_values
        is_tree = source.is_key and self.share > (0.9 if self.is_pointer else 0.5)
        most_edges = len(source.values) * len(target.values)  # spares a look at the rows
        has_room = most_edges > 0.9 * min(source.filled, target.filled)
        is_list = self.naming == ALIKE and has_room and self._variety > 0.9
        return (is_tree or is_list) and self.shares_values and not has_cycle(self.edges)

    @cached_property
    def has_cycle(self) -> bool:
        """A root may point at itself, so a loop is none."""
        return has_cycle((s, t) for s, t in self.edges if s != t)

    @cached_property
    def is_convincing(self) -> bool:
        """Whether it is unlike two attributes, such as ports, whose few values pair up anyhow."""
        if self.is_pointer and self.source.is_key:
            return not (self.is_chance and self.has_cycle)
        values = len(self.source.values | self.target.values)
        has_shape = values >= _MANY_VALUES or (values > 3 and not self.has_cycle)
        return has_shape and self._variety > 0.7

    @cached_property
    def likelihood(self) -> float:
        total = self.naming + self._variety + (self.is_pointer and self.source.is_key)
        if not self.shared:
            return total - 2
        if not self.is_chance:
            return total + 2 + self.share / 2
        # Row numbers hold every small number.
        are_row_numbers = self.source.is_key and self.source.density == 1
        return total + (0 if are_row_numbers else self.share / 2)

    @cached_property
    def _variety(self) -> float:
        """Edges are seldom repeats or loops, but a pair of their attributes often is."""
        return len({(s, t) for s, t in self.edges if s != t}) / max(len(self.edges), 1)

    def is_continued_by(self, other: "Reading") -> bool:
        """Tell whether another reading has more targets for these sources, and no synonyms."""
        if other.source is not self.source or other is self:
            return False
        rows = list(zip(self.source.cells, self.target.cells, other.target.cells, strict=True))
        has_both = any(one and further and one != further for _, one, further in rows)
        return has_both and not any(further and own == further for own, _, further in rows)


def _points_by_its_values(pointers: Evidence, ids: Evidence) -> bool:
    """A table of pointers has a row for its root, which a list of edges lacks."""
    if not ids.is_key or ids.values.isdisjoint(pointers.values):
        return False
    nothing = {"", *SENTINELS.keys() - ids.values}
    rows = list(zip(ids.cells, pointers.cells, strict=True))
    has_root = any(own and pointer in nothing for own, pointer in rows)
    return has_root and all(own for own, pointer in rows if pointer)


def evidence_of(names: list[str], rows: Rows) -> list[Evidence]:
    return [Evidence(at, names[at], cells) for at, cells in enumerate(rows.columns(len(names)))]


def possible_readings(columns: list[Evidence], is_whole: bool) -> list[Reading]:
    """Return those that the sample does not speak against, the likeliest first."""
    filled = [column for column in columns if column.values or column.has_telling_name]
    # The time grows with the square of the number of columns.
    filled.sort(key=lambda column: column.at > 1 and not column.has_telling_name)
    readings = [
        Reading(left, right, is_whole)
        for left, right in combinations(sorted(filled[:_MOST_COLUMNS], key=attrgetter("at")), 2)
        if right.has_telling_name
        or left.has_telling_name
        or not left.values.isdisjoint(right.values)
    ]
    possible = [reading for reading in readings if reading.is_plausible]
    return sorted(possible, key=lambda reading: -reading.likelihood)


def advice(table: Table, readings: list[Reading]) -> str:
    """Give the flags for the plausible ones among some readings, the likeliest first."""
    if not readings:
        return "--columns chooses others"
    best = readings[0]
    plausible = [r for r in readings if r.likelihood > best.likelihood - _MARGIN]
    further = [reading for reading in plausible if best.is_continued_by(reading)]
    choices = [[r.source.at, r.target.at] for r in plausible if r not in further]
    if further:
        together = [*choices[0], *(reading.target.at for reading in further)]
        is_clear = all(
            are_alike(r.target.name, best.target.name) or not r.is_chance for r in further
        )
        choices.insert(0 if is_clear and best.is_pointer else 1, together)
    first, *others = [table.flag_for(choice) for choice in choices[:_MOST_ADVISED]]
    also = f", and also {' or '.join(others)}" if others else ""
    return f"the sample fits {first} best{also}"
