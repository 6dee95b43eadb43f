"""A column that tells edges of several kinds apart."""

from typing import Any

from ...errors import shown
from ..description import Table
from ..names import EDGE_KIND, distinct_texts
from ..parse.pairs import Pairs
from ..raw.source import Source
from ..wording import words_in

_MOST_KINDS = 50
_MOST_COLUMNS = 1000
_TELLING_ROWS = 300
_MOST_ROWS = 8 * _TELLING_ROWS
# So many rows that each have another vertex are a table of vertices.
_MANY_VERTICES = 20


class EdgeKinds:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._kinds: dict[str, set[str]] = {}
        self._rows: dict[str, list[tuple[str, str, Any]]] = {}  # a source, a target and a kind

    def see_rows(self, pairs: Pairs) -> None:
        for name, column in pairs.unread.items():
            if EDGE_KIND.search(name) and len(self._kinds) < _MOST_COLUMNS:
                self._see_column(name, column, pairs)

    def _see_column(self, name: str, column: list[Any], pairs: Pairs) -> None:
        kinds, rows = self._kinds.setdefault(name, set()), self._rows.setdefault(name, [])
        if len(kinds) < _MOST_KINDS:
            kinds |= distinct_texts(column) - {"", "[]"}
        if len(rows) < (_MOST_ROWS if len(kinds) > 1 else _TELLING_ROWS):
            rows += zip(pairs.firsts, pairs.seconds, map(str, column[:_TELLING_ROWS]), strict=False)

    def report(self, table: Table) -> None:
        if table.columns.own is not None:
            return
        for name, kinds in self._kinds.items():
            if len(kinds) > 1 and not self._describes_vertices(name, table):
                message = f"read edges of every {name}, {shown(sorted(kinds))}"
                self._source.notice("kinds", None, f"{message}; --where {name}=VALUE chooses")
                return

    def _describes_vertices(self, name: str, table: Table) -> bool:
        """Tell whether the kind is that of one end, by the column's name or else by its cells."""
        words = words_in(name)
        if words.isdisjoint(["type", "kind"]) or any(
            map(EDGE_KIND.search, words - {"type", "kind"})
        ):
            return False  # a relation or a predicate is never a vertex's
        source, target = (words_in(table.names[at]) for at in table.columns[:2])
        if not words.isdisjoint((source ^ target) - {"id"}):
            return True
        rows = [row for row in self._rows[name] if row[2]]
        if len({kind for *_, kind in rows}) < 2:
            return False
        for end in (0, 1):
            cells = [(row[end], row[2]) for row in rows if row[end]]
            vertices = len({vertex for vertex, _ in cells})
            is_telling = (
                vertices < len(cells) or vertices >= _MANY_VERTICES or len(cells) < len(rows)
            )
            if vertices == len(set(cells)) and is_telling:
                return True
        return False
