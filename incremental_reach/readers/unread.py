"""The columns and attributes that are not read, but that could change the answer."""

import re
from collections.abc import Container

from ..errors import shown
from .labels import NO_VALUE, NUMBERS_FOR_NONE
from .names import (
    is_a_kind,
    is_a_quantity,
    is_like_operation,
    may_be_a_kind_of_vertex,
    plain_name,
    points,
)
from .pairs import Pairs, Reading
from .source import Source

_MOST_VALUES = 200
_MOST_KINDS = 20
_OBJECT = "(?:[-_ ]?(?:edges?|vertex|node))?"
_REMOVAL = re.compile(rf"(?i)(?:remove|delete|del|drop|unlink)d?{_OBJECT}|-")
_INSERTION = re.compile(rf"(?i)(?:add|insert|create|link)(?:e?d)?{_OBJECT}|\+|set_weight")
_EVENTS = frozenset(["remove_edge", "remove_edges", "remove_vertex"])
_UNDIRECTED = {"dir": "none", "type": "undirected"}


class Unread:
    """It keeps the first distinct values that each has on the rows with an edge."""

    def __init__(self, source: Source, has_weights: bool = False) -> None:
        self._source, self._has_weights = source, has_weights
        self._values: dict[str | int, set[str]] = {}
        self._reading: Reading | None = None
        self._rows = 0

    def see(self, pairs: Pairs) -> None:
        """Take rows with single targets."""
        self._reading = pairs.reading
        self._rows += len(pairs.lines)
        for name, column in pairs.unread.items():
            values = self._values.setdefault(name, set())
            is_full = len(values) >= _MOST_VALUES
            if is_full and not is_like_operation(str(name)):
                continue
            cells = list(map(str, column))
            if not (values.issuperset(cells) or is_full):
                rows = zip(cells, pairs.firsts, pairs.seconds, strict=True)
                values.update(cell for cell, s, t in rows if s and t and s != cell != t)
            self._refuse_a_log(name, pairs, cells)

    def check(self, vertices: Container[str]) -> None:
        for name, values in self._values.items():
            self._check_direction(name, values)
            self._check_quantities(name, values - NO_VALUE)
            if not self._source.layout.columns:
                self._check_targets(name, values - NO_VALUE - NUMBERS_FOR_NONE, vertices)
                self._check_kinds(name, values)

    def _refuse_a_log(self, name: str | int, pairs: Pairs, cells: list[str]) -> None:
        """A column is a log if it has removals, and insertions or nothing else."""
        source, words = self._source, set(cells)
        removals = words & _EVENTS
        if is_like_operation(str(name)):
            words = (words | self._values[name]) - {""}
            if all(map(_REMOVAL.fullmatch, words)) or any(map(_INSERTION.fullmatch, words)):
                # Under `type`, a dash means none, or an inhibiting edge.
                words -= {"-"} if is_a_kind(str(name)) else set()
                removals |= set(filter(_REMOVAL.fullmatch, words))
        if removals and source.layout.log is not False:
            row = next((row for row, cell in enumerate(cells) if cell in removals), 0)
            evidence = f"{shown(min(removals))} under {shown(name)} is a removal"
            choices = [f"{source.flags(log=False)} to insert every row"]
            if source.layout.role == "stream":
                choices.insert(0, f"{source.flags(log=name)} to apply it")
            else:
                evidence += ", which only the command stream applies"
            raise source.ask(pairs.lines[row], evidence, *choices)

    def _check_direction(self, name: str | int, values: set[str]) -> None:
        for value in values if plain_name(str(name)) in _UNDIRECTED else ():
            if value.casefold() == _UNDIRECTED[plain_name(str(name))]:
                without = f"{self._source.flags(where=[f'{name}!={value}'])} to leave it out"
                choices = without, f"{self._where_any(name, values)} to read it as it is written"
                evidence = f"an edge with {name}={value} is undirected"
                raise self._source.ask(None, evidence, *choices, mend="Write it both ways")

    def _check_quantities(self, name: str | int, values: set[str]) -> None:
        source = self._source
        is_ignored = self._has_weights and source.layout.quantity is None
        if is_ignored and is_a_quantity(str(name)) and values - {"1", "1.0"}:
            evidence = f"a total counts each vertex once, and would ignore {shown(name)}"
            raise source.ask(None, evidence, f"{source.flags(quantity=name)} to multiply by it too")

    def _check_targets(self, name: str | int, values: set[str], vertices: Container[str]) -> None:
        """A further column of vertices may be a second parent, unless numbers match by chance."""
        reading = self._reading
        if reading is None or 2 * sum(value in vertices for value in values) <= len(values):
            return
        is_chance = all(v.isdecimal() and len(v) <= len(str(self._rows)) + 2 for v in values)
        if points(str(name)) or not (is_chance or (reading.is_named and reading.own is not None)):
            ends = tuple(at + 1 for at in (reading.first, *reading.seconds))
            both, without = (self._source.flags(columns=c) for c in ((*ends, name), ends))
            evidence = f"the column {shown(name)} holds vertices too, such as {shown(min(values))}"
            raise self._source.ask(
                None, evidence, f"{both} if they are targets", f"{without} if not"
            )

    def _check_kinds(self, name: str | int, values: set[str]) -> None:
        """In a table with a row for each vertex, a `type` is the vertex's."""
        is_of_vertices = self._reading is not None and self._reading.own is not None
        if isinstance(name, int):
            are_words = all(re.fullmatch(r"\D*", value) for value in values)
            are_kinds = are_words and len(values) <= _MOST_KINDS and not is_of_vertices
        else:
            are_kinds = is_a_kind(name) and not (is_of_vertices and may_be_a_kind_of_vertex(name))
        if are_kinds and len(values) > 1:
            evidence = f"the edges are of the kinds {shown(sorted(values))} under {shown(name)}"
            every = f"{self._where_any(name, values)} for all"
            raise self._source.ask(None, evidence, every, "only those to be read")

    def _where_any(self, name: str | int, values: set[str]) -> str:
        if len(values) > _MOST_KINDS:
            return self._source.flags(where=[f"{name}!="])
        return self._source.flags(where=[f"{name}={value}" for value in sorted(values)])
