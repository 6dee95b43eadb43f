"""Which columns are the edges: list the readings that pass, and take one or ask."""

from itertools import combinations, pairwise
from typing import Any

from ...errors import InputError, shown
from .. import names
from ..labels import NO_VALUE
from ..numerals import is_numeral
from ..pairs import Reading
from ..source import Source
from .evidence import Column, describes

_MOST_COLUMNS_TO_PAIR = 100
_MOST_CHOICES = 4


class NoReadingError(InputError):
    """This is no such table as is wanted, though another sheet may be."""


def position_of(source: Source, headings: list[str], column: str | int) -> int:
    """Find a column that the user has asked for, or refuse the table."""
    found = names.positions_of(column, headings)
    if len(found) == 1 and found[0] < len(headings):
        return found[0]
    has = shown(headings) if any(headings) else f"{len(headings)} column(s) and no header"
    problem = "is there twice" if len(found) > 1 else "is not there"
    raise NoReadingError(
        f"{source.name}: the column {shown(column)} {problem}: the table has {has}"
    )


def spelled_columns(headings: list[str], places: Any) -> tuple[str | int, ...]:
    """Return some columns as the user would name them."""
    usable = [
        name if headings.count(name) == 1 and not name.isdecimal() else "" for name in headings
    ]
    return tuple(usable[at] or at + 1 for at in places)


class Readings:
    def __init__(
        self, source: Source, headings: list[str], rows: list[list[Any]], is_whole: bool
    ) -> None:
        self._source, self._names, self._rows, self._is_whole = source, headings, rows, is_whole
        missing = source.layout.missing_values
        self._all = [Column(at, name, rows, missing) for at, name in enumerate(headings)]
        taken = {position_of(source, headings, name) for name in source.layout.further_columns()}
        taken.update(names.positions_of(names.OPERATION, headings) if headings[2:] else ())
        self._free = [c for c in self._all if c.at not in taken and (c.name or any(c.written))]
        if self._free[2:] and any(headings) and not self._free[0].name and self._free[0].is_unique:
            del self._free[0]  # a data frame's row numbers

    def only_one(self) -> Reading:
        layout = self._source.layout
        given = [
            position_of(self._source, self._names, c) for c in layout.columns or layout.path or ()
        ]
        if layout.path:
            return Reading(given[0], tuple(given[1:]), given[0], is_named=True)
        if given:
            return self._as_given(given)
        if layout.role == "weights":
            return self._of_weights()
        found = self._passing()
        if not found:
            raise NoReadingError(str(self._ask_what_it_is()))
        if found[1:]:
            raise self._ask_which(found)
        self._check_direction(found[0])
        self._check_ids(found[0])
        return found[0]

    def _passing(self) -> list[Reading]:
        pointers = self._by_pointer_names()
        ends = self._by_names_of_ends()
        found = _distinct([*ends, *pointers])
        if not pointers and (len(self._free) > 2 or not found):
            found = _distinct([*found, *self._by_values(found)])
        found = found or self._by_weak_names()
        kept: list[Reading] = []
        for reading in found:
            if not any(self._describes(other, reading) for other in kept):
                kept = [other for other in kept if not self._describes(reading, other)]
                kept.append(reading)
        return kept

    def _by_names_of_ends(self) -> list[Reading]:
        found = []
        free = {column.at for column in self._free}
        for first, second in names.known_ends(self._names) + names.mirrored_ends(self._names):
            if {first, second} <= free and not (len(free) > 2 and self._all[first].are_dates):
                found.append(self._between(first, second))
        return found

    def _between(self, first: int, second: int) -> Reading:
        """Of a parent and a child, the child is the one that a row is about."""
        for pointer, ids in (first, second), (second, first):
            if "parent" in self._names[pointer].casefold() and self._all[ids].is_unique:
                is_closed = "" in self._all[pointer].cells
                return Reading(first, (second,), ids, is_closed, is_named=True)
        return Reading(first, (second,), is_named=True)

    def _by_pointer_names(self) -> list[Reading]:
        found = []
        for pointer in self._free:
            is_closed = names.points(pointer.name)
            if not (is_closed or names.lists_needs(pointer.name)) or pointer.are_dates:
                continue
            others = [c for c in self._free if c is not pointer and not names.points(c.name)]
            others = [c for c in others if c.may_be_an_end and pointer.shared_with(c)]
            named = [c for c in others if names.is_own_id(c.name, pointer.name)]
            holding = [c for c in others if pointer.points_into(c, self._is_whole)]
            if not is_closed and len(others) > 1:  # the id may be that of a row of links
                named, holding = [], others
            named = named or [c for c in holding if names.is_an_id(c.name) and c.are_small_numbers]
            found += [self._from_ids(ids, pointer) for ids in named or holding or others]
        return found

    def _from_ids(self, ids: Column, pointer: Column) -> Reading:
        seconds = [pointer.at]
        if names.is_by_birth(pointer.name):
            others = [c for c in self._free if names.is_by_birth(c.name) and names.points(c.name)]
            seconds = [c.at for c in others if c is pointer or not c.values or c.shared_with(ids)]
        is_closed = names.points(pointer.name)
        has_own = is_closed or (ids.is_unique and "" in pointer.cells)
        return Reading(ids.at, tuple(seconds), ids.at if has_own else None, is_closed, True)

    def _by_values(self, named: list[Reading]) -> list[Reading]:
        """Small numbers share values by chance, so they are no rivals of names."""
        columns = self._free if len(self._free) == 2 else [c for c in self._free if c.may_be_an_end]
        in_named = {at for reading in named for at in (reading.first, *reading.seconds)}
        columns = [column for column in columns if column.at not in in_named]
        pairs = []
        for one, other in combinations(columns[:_MOST_COLUMNS_TO_PAIR], 2):
            is_leading = [one, other] == self._free[:2]
            if named and not is_leading and one.are_small_numbers and other.are_small_numbers:
                continue
            if names.are_levels(one.name, other.name, self._names):
                continue
            shared = one.shared_with(other)
            is_enough = 4 * len(shared) >= min(len(one.values), len(other.values))
            if shared and (is_enough or not (any(self._names) and columns[2:])):
                pairs.append((one, other))
        if any(
            not (one.may_be_an_end or one.are_dates) for one in self._free[:2] if not self._free[2:]
        ):
            pairs = [pair for pair in pairs if all(names.may_be_an_end(c.name) for c in pair)]
        if pairs and list(pairs[0]) == self._free[:2]:  # beside these, a few numbers are weights
            fewest = min(len(column.values) for column in pairs[0])
            few = [c for c in columns if c.are_small_numbers and 5 * len(c.values) <= fewest]
            few += [c for c in columns[2:] if len(c.values) == 1 and "" not in c.cells]
            pairs = [pair for pair in pairs if not set(pair).intersection(few)]
        return [self._unnamed(one, other) for one, other in pairs]

    def _unnamed(self, one: Column, other: Column) -> Reading:
        """Edges run from left to right, unless the table has a row for each vertex."""
        for ends in names.known_ends(self._names, doubtful=True):
            if set(ends) == {one.at, other.at}:
                return Reading(ends[0], ends[1:], is_named=True)
        further = [c.name.casefold() for c in self._free if c not in (one, other)]
        further = [name for name in further if name != "weight" and not names.is_a_quantity(name)]
        is_described = any(self._names) and bool(further)
        for ids, pointer in (one, other), (other, one):
            has_root = pointer.marks_a_root(ids) if is_described else "" in pointer.cells
            if pointer.points_into(ids, self._is_whole) and (
                has_root or (is_described and ids is one)
            ):
                return Reading(ids.at, (pointer.at,), ids.at, is_described)
        return Reading(one.at, (other.at,))

    def _by_weak_names(self) -> list[Reading]:
        """Two columns that share no value are a graph only if their names say so."""
        if doubtful := names.known_ends(self._names, doubtful=True):
            return [
                Reading(s, (t,), is_named=True) for s, t in doubtful if not self._all[s].are_dates
            ]
        found = []
        for pointer in self._free:
            if names.points(pointer.name) or names.lists_needs(pointer.name):
                others = [c for c in self._free if c is not pointer and not names.points(c.name)]
                named = [c for c in others if names.is_own_id(c.name, pointer.name)]
                named = named or [c for c in others if names.is_an_id(c.name) or not others[1:]]
                found += [self._from_ids(ids, pointer) for ids in named]
        ends = self._free if len(self._free) == 2 else [c for c in self._free if c.may_be_an_end]
        is_bare = self._source.is_live or not any(self._names) or names.OPERATION in self._names
        if not found and self._source.layout.role == "stream" and is_bare and len(ends) == 2:
            return [Reading(ends[0].at, (ends[1].at,))]  # the vertices may be in the index
        return _distinct(found)

    def _as_given(self, places: list[int]) -> Reading:
        first, second, *further = places
        is_a_pair = (first, second) in names.known_ends(self._names) and not further
        if is_a_pair:
            return self._between(first, second)
        if self._source.layout.role != "weights":
            if names.points(self._names[second]) and not names.points(self._names[first]):
                return Reading(first, (second, *further), first, not further, is_named=True)
            if names.points(self._names[first]) and not further:
                is_closed = names.is_own_id(self._names[second], self._names[first])
                return Reading(first, (second,), second, is_closed, is_named=True)
        return Reading(first, (second, *further), is_named=True)

    def _of_weights(self) -> Reading:
        source = self._source
        known = {
            c: sum(cell in source.vertices for cell in set(map(str, c.written))) for c in self._free
        }
        vertices = [c for c in self._free if not names.is_an_amount(c.name)]
        vertices = [c for c in vertices if 2 * known[c] >= max(map(known.__getitem__, vertices))]
        for words in ("vertex", "node"), ("id", "key", "package"), ("name", "label"):
            vertices = [c for c in vertices if names.plain_name(c.name) in words] or vertices
        if len(self._free) == 2 or source.layout.sums:
            vertices = [c for c in vertices if known[c] == max(map(known.__getitem__, vertices))]
            vertices = vertices[:1] if len(self._free) == 2 else vertices
        found = []
        for ids in vertices:
            others = [c for c in self._free if c is not ids]
            numeric = [
                c for c in others if all(v in NO_VALUE or is_numeral(str(v)) for v in c.written)
            ]
            named = [c for c in others if names.plain_name(c.name) == "weight"]
            named = named or [c for c in others if names.is_an_amount(c.name)]
            places = [(column.at,) for column in named or numeric or others]
            found += [
                Reading(ids.at, at, ids.at) for at in ([()] if source.layout.sums else places)
            ]
        if not found:
            raise NoReadingError(f"{source.name}: expected a vertex and a weight in each row")
        if found[1:]:
            raise self._ask_which(
                [r._replace(seconds=r.seconds or (self._all[-1].at,)) for r in found]
            )
        return found[0]

    def _describes(self, one: Reading, other: Reading) -> bool:
        ours, theirs = ([self._all[at] for at in (r.first, *r.seconds)] for r in (one, other))
        is_apart = set(ours).isdisjoint(theirs) and (one.is_named or not other.is_named)
        return is_apart and describes(ours, theirs)

    def _check_direction(self, reading: Reading) -> None:
        leading = [column.at for column in self._free[:2]]
        is_by_ends = (reading.first, reading.seconds[0]) in names.known_ends(
            self._names, doubtful=True
        )
        is_by_ends |= any(r[:2] == reading[:2] for r in self._by_names_of_ends())
        if leading == [reading.seconds[0], reading.first] and not is_by_ends:
            evidence = "the pointers come before the ids, so the edges could run either way"
            choices = (self._flags(leading[::-1]), self._flags(leading))
            raise self._source.ask(None, evidence, *choices)

    def _check_ids(self, reading: Reading) -> None:
        """Rows of one id that say different things about it may be of two vertices."""
        if not reading.is_closed or reading.own is None or self._all[reading.own].is_unique:
            return
        ids = self._all[reading.own]
        for column in self._free:
            if column.at not in (reading.first, *reading.seconds) and column.may_be_an_end:
                seen: dict[str, str] = {}
                for vertex, cell in zip(ids.cells, column.cells, strict=True):
                    if (
                        vertex
                        and seen.setdefault(vertex, cell) != cell
                        and not names.points(column.name)
                    ):
                        evidence = f"the rows of {shown(vertex)} differ in {shown(column.name)}"
                        choice = self._flags([reading.first, *reading.seconds])
                        raise self._source.ask(None, evidence, f"{choice} if they are one vertex")

    def _ask_which(self, found: list[Reading]) -> InputError:
        choices = [self._flags([r.first, *r.seconds]) for r in found[:_MOST_CHOICES]]
        seconds = [at for r in found if r.first == found[0].first for at in r.seconds]
        if self._source.layout.role != "weights" and len(seconds) > len(found[0].seconds):
            choices.append(
                f"{self._flags([found[0].first, *dict.fromkeys(seconds)])} for all of them"
            )
        if self._source.layout.role != "weights" and not any(self._names):
            choices.append(
                f"{self._source.flags(adjacency=True)} if a row is a vertex and its targets"
            )
        evidence = f"the columns of {shown(self._first_row())} can be read in {len(found)} ways"
        return self._source.ask(None, evidence, *choices)

    def _ask_what_it_is(self) -> InputError:
        flags, free = self._source.flags, self._free
        choices = [
            f"{flags(path=path, path_separator=mark)} if that holds paths"
            for path, mark in self._paths()
        ]
        if len(free) > 1:
            choices.append(f"{self._flags([free[0].at, free[1].at])} if those are the edges")
            levels = sorted((c for c in free if c.may_be_an_end), key=lambda c: len(c.values))
            path = spelled_columns(self._names, [column.at for column in levels or free])
            choices.append(f"{flags(path=path)} if they are levels, from the top down")
        else:
            choices.append(f"{flags(separator=':')} or whichever parts the columns")
        if self._source.separator == " ":
            choices.append(f"{flags(path=(1,))} if each line is a path")
        if not any(self._names):
            choices.append(f"{flags(adjacency=True)} if a row is a vertex and its targets")
        evidence = f"no two columns of {shown(self._first_row())} share a value, so it has no edges"
        return self._source.ask(None, evidence, *choices)

    def _paths(self) -> list[tuple[tuple[str | int, ...], str]]:
        """Return the columns in which one value begins another, each with what follows it."""
        found = []
        for column in self._free[:_MOST_COLUMNS_TO_PAIR]:
            for short, long in pairwise(sorted(set(map(str, column.written)) - {""})):
                rest = long[len(short.rstrip("/")) :].lstrip() if long.startswith(short) else ""
                if rest and not rest[0].isalnum():
                    found.append((spelled_columns(self._names, [column.at]), rest[0]))
                    break
        return found[:_MOST_CHOICES]

    def _first_row(self) -> list[Any]:
        return self._names if any(self._names) or not self._rows else self._rows[0]

    def _flags(self, places: list[int]) -> str:
        return self._source.flags(columns=spelled_columns(self._names, places))


def _distinct(readings: list[Reading]) -> list[Reading]:
    """Keep the first reading of each set of columns."""
    first: dict[frozenset[int], Reading] = {}
    for reading in readings:
        first.setdefault(frozenset([reading.first, *reading.seconds]), reading)
    return list(first.values())
