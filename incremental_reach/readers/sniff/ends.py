"""Which two columns are read, where the user and the known names have not said."""

from collections.abc import Callable
from typing import NamedTuple

from ..names import EDGE_KIND, Columns
from ..wording import are_alike
from .evidence import Evidence
from .readings import ALIKE, KNOWN, Reading, evidence_of, possible_readings
from .rows import Rows

Body = Callable[[bool], tuple[Rows, bool]]
"""Gives a table's first rows of data, or on request many more, and whether those are all."""


class Choice(NamedTuple):
    reading: Reading
    is_supported: bool
    """If not, its columns are merely the first two."""
    possible: list[Reading]
    """The readings that the sample allows, the likeliest first."""
    evidence: list[Evidence]

    @property
    def columns(self) -> Columns:
        columns = self.reading.columns
        return columns if self.is_supported else Columns(min(columns[:2]), max(columns[:2]))


def choose_ends(names: list[str], body: Body, usual: list[int]) -> Choice:
    """Read the first two `usual` columns, unless the sample speaks for two others of them."""
    rows, is_whole = body(False)
    choice = _choose(evidence_of(names, rows), is_whole, usual)
    if not is_whole and _needs_more_rows(choice):
        rows, is_whole = body(True)
        choice = _choose(evidence_of(names, rows), is_whole, usual)
    return choice


def _choose(evidence: list[Evidence], is_whole: bool, usual: list[int]) -> Choice:
    first, second = evidence[usual[0]], evidence[usual[1]]
    in_use = set(usual)
    possible = possible_readings([column for column in evidence if column.at in in_use], is_whole)
    found = [reading for reading in possible if {*reading.columns[:2]} == {*usual[:2]}]
    reading = found[0] if found else Reading(first, second, is_whole)
    if possible and possible[0] is not reading:
        if _overrules(possible[0], reading, first, second, is_whole):
            return Choice(possible[0], True, possible, evidence)
        if not found and reading.shares_values:
            possible = sorted([*possible, reading], key=lambda reading: -reading.likelihood)
    return Choice(reading, bool(found), possible, evidence)


def _overrules(
    best: Reading, usual: Reading, first: Evidence, second: Evidence, is_whole: bool
) -> bool:
    """The first two columns may be what the user wants, even with no value in common."""
    if best.naming == KNOWN and best.share > 0.5:
        return True
    is_named = usual.is_named and usual.is_plausible
    describes_first = are_alike(first.name, second.name) and first.has_telling_name
    if describes_first and best.is_named and not (is_named or usual.shares_values):
        return True  # as `fromSystem` does `fromKey`
    if is_named or not best.is_convincing:
        return False
    if usual.shares_values:
        if not (usual.is_chance and first.is_key):
            return False
        # The second may be a level, which has few values, or the real ids beside row numbers.
        is_attribute = len(second.values) < len(best.target.values) or second is best.source
        return usual.has_cycle or (is_attribute and (best.is_named or not best.is_chance))
    is_complete = best.is_pointer and best.source.is_key and best.share > 0.9
    if best.is_named and (is_complete or not best.is_chance):
        return True
    if first.shape == second.shape and not best.is_named:
        may_meet_later = not is_whole and first.density < 1
        if may_meet_later or (best.is_chance and best.naming < ALIKE):
            return False
    is_kind = second.name and (EDGE_KIND.search(second.name) or len(second.values) < 2)
    return first.is_key or bool(is_kind)


def _needs_more_rows(choice: Choice) -> bool:
    """In the first rows of a shuffled table, few pointers find their ids."""
    reading, evidence = choice.reading, choice.evidence
    has_ids = reading.source.is_key or not reading.is_pointer
    if len(evidence) == 2 or (reading.shares_values and has_ids and not reading.is_chance):
        return False
    if any(column.has_telling_name for column in evidence):
        return True
    source, target = reading.source, reading.target
    if reading.shares_values or (source.shape == target.shape and source.density < 1):
        return False
    shapes = [c.shape for c in evidence if c.values and not (c.holds_fractions or c.holds_times)]
    return len(set(shapes)) < len(shapes)


def is_heading(choice: Choice, cells: list[str]) -> bool:
    """Tell whether the row whose `cells` named the columns of a choice is indeed a header."""
    ends = choice.reading.source, choice.reading.target
    names = {cells[end.at] for end in ends}
    if not choice.is_supported or "" in names or any(names & end.values for end in ends):
        return False
    if all(end.is_unlike(cells[end.at]) for end in ends):
        return True
    if choice.reading.is_named:
        # In a list of `parent1 child1`, `parent2 child2` and so on, the words are the labels' own.
        named = [end for end in ends if end.has_telling_name]
        is_own = (2 * sum(are_alike(e.name, v) for v in e.values) > len(e.values) for e in named)
        return bool(ends[0].values) and not all(is_own)
    if all(end.has_one_like(cells[end.at]) for end in ends):
        return False
    # As a row, this would be the only one whose pointer has no row.
    return choice.reading.is_pointer and choice.reading.share == 1 and len(ends[0].values) > 2
