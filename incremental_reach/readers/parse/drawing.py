"""Where every graph format reports what it finds, so that each part is kept or accounted for."""

from collections.abc import Mapping
from typing import Any

from ...errors import shown
from ..names import EDGES
from ..raw.source import Source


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
        self.caption = ""  # the graph's own name
        self.opening = ""  # the first of the text that follows that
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

    def give_account(self) -> None:
        for name in self._unseen:
            self._source.notice(name, None, f"no edge has the attribute {shown(name)} of --where")
        self._source.leave_out("edge(s) whose target is empty", None, self.heads.count(""))
