"""Where every graph format reports what it finds."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import compress
from typing import Any

from ...errors import shown
from ..names import is_a_kind, is_a_quantity
from ..pairs import QUANTITY, Pairs
from ..source import Source

_ROWS_AT_A_TIME = 1 << 14
_MOST_ATTRIBUTES = 32


class Drawing:
    """One graph. `labels` maps the id of each declared vertex to its label, or to None.

    `titles` has a vertex's name for people, where that is not its label.
    """

    def __init__(self, source: Source) -> None:
        layout = source.layout
        if layout.role == "weights" or layout.columns or layout.sums or layout.path:
            raise source.error(None, "this is a graph, which has no columns to choose from")
        self._source = source
        self.labels: dict[str, Any] = {}
        self.titles: dict[str, Any] = {}
        self.tails: list[str] = []
        self.heads: list[str] = []
        self._asked = {str(column).casefold() for column in layout.further_columns()}
        self._attributes: dict[str, dict[int, str]] = {}  # by name, and then by edge

    def matters(self, attribute: str) -> bool:
        return attribute.casefold() in self._asked or _may_matter(attribute)

    def edge(self, tail: str, head: str, attributes: Mapping[str, Any]) -> None:
        for name, value in attributes.items():
            key = name.casefold()
            has_room = key in self._attributes or len(self._attributes) < _MOST_ATTRIBUTES
            if value is not None and (key in self._asked or (has_room and _may_matter(name))):
                self._attributes.setdefault(key, {})[len(self.tails)] = str(value)
        self.tails.append(tail)
        self.heads.append(head)

    def is_chosen_by(self, attribute: str) -> bool:
        """Tell whether --where says which edges to read by this attribute."""
        return any(str(c.column).casefold() == attribute for c in self._source.layout.where)

    def undirected(self, line: int | None, remedy: str) -> Exception:
        both_ways = "read it with NetworkX and pass graph.to_directed() to from_networkx"
        cause = f"the graph is undirected. If its edges do have a direction, {remedy}"
        return self._source.error(line, f"{cause}; to follow them both ways, {both_ways}")

    def pairs(self, names: Mapping[str, str]) -> Iterator[Pairs]:
        """Give the vertices, so that isolated ones are kept, and then the edges. Each is a row."""
        source, vertices = self._source, list(self.labels)
        quantity = source.layout.quantity and str(source.layout.quantity).casefold()
        if quantity and self.tails and quantity not in self._attributes:
            raise source.error(None, f"no edge has the attribute {shown(source.layout.quantity)}")
        named = (self.labels | self.titles).items()
        titles = (
            (names.get(v, v), str(title)) for v, title in named if title not in (None, "", r"\N")
        )
        lone = Pairs(
            range(1, len(vertices) + 1), vertices, [""] * len(vertices), {}, {}, titles=titles
        )
        names = {**names, **dict.fromkeys(source.layout.missing, "")}
        yield lone.respelled(names)
        for start in range(0, len(self.tails), _ROWS_AT_A_TIME):
            edges = range(start, min(start + _ROWS_AT_A_TIME, len(self.tails)))
            columns = {
                k: [values.get(e, "") for e in edges] for k, values in self._attributes.items()
            }
            unread: dict[Any, Any] = {k: v for k, v in columns.items() if k not in self._asked}
            extras = {QUANTITY: [cell or "1" for cell in columns[quantity]]} if quantity else {}
            lines = range(len(vertices) + edges.start + 1, len(vertices) + edges.stop + 1)
            pairs = Pairs(
                lines,
                self.tails[start : edges.stop],
                self.heads[start : edges.stop],
                extras,
                unread,
            )
            if source.layout.where:
                chosen = [str(condition.column).casefold() for condition in source.layout.where]
                kept = source.where.keeps([columns.get(k, [""] * len(edges)) for k in chosen])
                pairs = pairs.at(list(compress(range(len(edges)), kept)))
            yield pairs.respelled(names) if names else pairs


@lru_cache(maxsize=1024)
def _may_matter(attribute: str) -> bool:
    return attribute == "dir" or is_a_kind(attribute) or is_a_quantity(attribute)
