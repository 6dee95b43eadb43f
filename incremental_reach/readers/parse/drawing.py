"""Where every graph format reports what it finds, so that each part is kept or accounted for."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from ...errors import shown
from ..names import EDGES
from ..raw.source import Source
from ..sniff.graphs import filled, vertex_names
from .selection import Pairs

_ROWS_AT_A_TIME = 1 << 14


class Drawing:
    """One graph. `labels` maps the id of each declared vertex to its label, or to None.

    `titles` has a vertex's name for people, where that is not its label.
    """

    def __init__(self, source: Source) -> None:
        if source.role is not EDGES or source.layout.columns or source.layout.sums:
            raise source.error(None, "this is a graph, which has no columns to choose from")
        source.graphs += 1
        self._source = source
        self.labels: dict[str, Any] = {}
        self.titles: dict[str, Any] = {}
        self.tails: list[str] = []
        self.heads: list[str] = []
        self._where = [(str(c).casefold(), *rest) for c, *rest in source.layout.where]
        self._unseen = {name for name, *_ in self._where}

    def edge(self, tail: str, head: str, attributes: Mapping[str, Any], unless: str = "") -> None:
        """`unless` is an attribute that rules this edge out, if --where says nothing about it."""
        if unless and all(name != unless for name, *_ in self._where):
            why = f"edge(s) whose {unless} is {shown(attributes[unless])}"
            self._source.leave_out(f"{why}; --where {unless}=VALUE chooses which to read")
            return
        if self._where:
            cells = {str(name).casefold(): str(cell) for name, cell in attributes.items()}
            self._unseen -= cells.keys()
            if any((cells.get(name, "") in values) != keep for name, values, keep in self._where):
                self._source.filtered += 1
                return
        self.tails.append(tail)
        self.heads.append(head)

    def undirected(self, line: int | None, remedy: str) -> Exception:
        both_ways = "read it with NetworkX and pass graph.to_directed() to from_networkx"
        cause = f"the graph is undirected. If its edges do have a direction, {remedy}"
        return self._source.error(line, f"{cause}; to follow them both ways, {both_ways}")

    def pairs(self, each: bool = False) -> Iterator[Pairs]:
        """Give the vertices, so that isolated ones are kept, and then the edges. Each is a row."""
        names = vertex_names(self._source, self.labels, chain(self.tails, self.heads), each)
        for name in self._unseen:
            self._source.notice(name, None, f"no edge has the attribute {shown(name)} of --where")
        self._source.leave_out("edge(s) whose target is empty", None, self.heads.count(""))
        firsts, seconds = [*self.labels, *self.tails], [""] * len(self.labels) + self.heads
        titles = ((names.get(v, v), title) for v, title in filled(self.labels | self.titles))
        for start in range(0, len(firsts), _ROWS_AT_A_TIME):
            ends = [column[start : start + _ROWS_AT_A_TIME] for column in (firsts, seconds)]
            tails, heads = (list(map(names.get, end, end)) if names else end for end in ends)
            lines = range(start + 1, start + 1 + len(tails))
            yield Pairs(lines, tails, heads, {}, {}, titles=titles)
