"""Graphviz's DOT language. Graphviz's own parser keeps what it has read before a syntax error."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise, product

from ...errors import shown
from ..source import Source
from ..text import whole_text
from .drawing import Drawing
from .naming import dot_vertices, vertex_names

DOT_GAP = r"\s*(?:(?://.*$|#.*$|/\*(?:[^*]|\*(?!/))*\*/)\s*)*"
DOT_QUOTED = r'"[^"\\]*(?:\\[\s\S][^"\\]*)*"'

_WORD = r"[A-Za-z_\x80-\U0010ffff][0-9A-Za-z_\x80-\U0010ffff]*|-?\.?\d[\w.]*"
_TOKEN = re.compile(rf"(?m){DOT_GAP}(?:({DOT_QUOTED})|({_WORD})|(-[->]|\S|\Z))")
_BRACKET = re.compile("[<>]")
_KEYWORDS = frozenset({"strict", "graph", "digraph", "subgraph", "node", "edge"})
_JDEPS = re.compile(r"\s*// Path: ")
_LEGEND = re.compile("(?i)cluster_?legend")
_MOST_EDGES = 20_000_000  # `{a b} -> {c d}` writes a product of edges in a few bytes

Attributes = dict[str, str]
Members = dict[str, None]


def read_dot(source: Source) -> Iterator[Drawing]:
    declared = re.search(rb'(?i)charset\s*=\s*"?(?:latin-?1|l1|iso[-_]?8859-1)\b', source.head)
    parser = _Parser(source, whole_text(source, "latin-1" if declared else None))
    while parser.kind:
        yield parser.graph()


class _Parser:
    """The next token's `kind` is "name", a keyword, a sign, or "" at the end.

    A node joins all the `scopes`, which are the subgraphs around the place where it is named.
    """

    def __init__(self, source: Source, text: str) -> None:
        self._source, self._text = source, text
        self._end = self._edge_count = 0
        self._drawing = Drawing(source)
        self._labels: dict[str, str | None] = {}
        self._links: list[tuple[list[str], list[str], Attributes]] = []
        self._subgraphs: dict[str, dict[str, None]] = {}
        self.kind = self._value = ""
        self._take()

    def graph(self) -> Drawing:
        drawing = self._drawing = Drawing(self._source)
        self._labels = drawing.labels
        self._links, self._subgraphs = [], {}
        self._accept("strict")
        if self.kind == "graph":
            raise drawing.undirected(self._line(), "write `digraph` and `->`")
        self._take("digraph")
        caption = self._name() if self.kind == "name" else ""
        is_from_jdeps = caption.endswith(".jar") or _JDEPS.match(self._text, self._end)
        self._body([], {})
        while self._accept(";"):
            continue
        names, archive = vertex_names(self._source, drawing), caption if is_from_jdeps else ""
        groups = {v: dot_vertices(self._source, names.get(v, v), archive) for v in drawing.labels}
        drawing.titles = {name: drawing.labels[v] for v, group in groups.items() for name in group}
        drawing.labels = dict.fromkeys(drawing.titles)
        for nodes, others, attributes in self._links:
            tails, heads = ([name for v in side for name in groups[v]] for side in (nodes, others))
            self._count_edges(len(tails) * len(heads) - len(nodes) * len(others))
            self._draw(tails, heads, attributes)
        return drawing

    def _draw(self, tails: list[str], heads: list[str], attributes: Attributes) -> None:
        """An edge runs as its arrows are drawn."""
        if "invis" in attributes.get("style", "") and not self._drawing.is_chosen_by("style"):
            self._source.leave_out("invisible edge(s)", len(tails) * len(heads))
            return
        way = attributes.get("dir")
        for tail, head in product(tails, heads):
            if way != "back":
                self._drawing.edge(tail, head, attributes)
            if way in ("back", "both"):
                self._drawing.edge(head, tail, attributes)

    def _body(self, scopes: list[Members], defaults: Attributes) -> None:
        self._take("{")
        while not self._accept("}"):
            if self.kind in ("graph", "node", "edge"):
                is_for_edges = self._take() == "edge"
                attributes = self._attributes()
                defaults = defaults | attributes if is_for_edges else defaults
            elif not self._accept(";"):
                self._statement(scopes, defaults)

    def _statement(self, scopes: list[Members], defaults: Attributes) -> None:
        is_subgraph = self.kind != "name"
        chain = [self._operand(scopes, defaults)]
        while self._accept("->"):
            chain.append(self._operand(scopes, defaults))
        attributes = self._attributes()
        if len(chain) == 1 and "label" in attributes and not is_subgraph:
            self._labels.update(dict.fromkeys(chain[0], attributes["label"]))
        for tails, heads in pairwise(chain):
            self._count_edges(len(tails) * len(heads))
            if tails and heads:
                own = defaults | attributes if attributes else defaults
                self._links.append((list(tails), list(heads), own))

    def _count_edges(self, more: int) -> None:
        self._edge_count += more
        self._source.check_limit("DOT", self._edge_count, _MOST_EDGES, "edges")

    def _operand(self, scopes: list[Members], defaults: Attributes) -> Collection[str]:
        if self.kind in ("subgraph", "{"):
            members = self._subgraph(scopes, defaults)
            if self.kind != ",":
                return members  # not a copy, since a large subgraph may be opened many times
            nodes = dict(members)
        else:
            nodes = {self._name(): None}
        if self._accept("="):  # an attribute of the graph
            self._name()
            return []
        while self.kind in (":", ","):  # a port, or one more node
            sign, name = self._take(), self._name()
            if sign == ",":
                nodes[name] = None
        for members in scopes:
            members.update(nodes)
        for node in nodes:
            self._labels.setdefault(node)
        return nodes

    def _subgraph(self, scopes: list[Members], defaults: Attributes) -> Members:
        title = self._name() if self._accept("subgraph") and self.kind == "name" else ""
        members = self._subgraphs.setdefault(title, {}) if title else {}
        if self._source.layout.exact_labels or not _LEGEND.fullmatch(title):
            self._body([*scopes, members], defaults)
            return members
        kept, self._labels, self._links = (self._labels, self._links), {}, []
        self._body([members], defaults)
        self._source.leave_out("node(s) of a legend", len(members))
        self._labels, self._links = kept
        return {}

    def _attributes(self) -> Attributes:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                value = self._name() if self._accept("=") else "true"
                # Defaults are copied for each edge, so only those that are ever read are kept.
                if key in ("label", "style") or self._drawing.matters(key):
                    attributes[key] = value
                if self.kind in (",", ";"):
                    self._take()
        return attributes

    def _name(self) -> str:
        name = self._take("name")
        while self._accept("+"):
            name += self._take("name")
        return name

    def _accept(self, kind: str) -> bool:
        return self.kind == kind and bool(self._take())

    def _take(self, expected: str = "") -> str:
        if expected and self.kind != expected:
            found = shown(self._value) if self.kind else "the end of the file"
            cause = f"cannot read this as DOT: expected {expected!r}, but found {found}"
            raise self._source.error(self._line(), cause)
        taken, match = self._value, _TOKEN.match(self._text, self._end)
        assert match is not None
        (quoted, word, sign), self._end = match.groups(), match.end()
        if quoted:
            self.kind, self._value = "name", quoted[1:-1].replace("\\\n", "").replace('\\"', '"')
        elif word and word.lower() not in _KEYWORDS:
            self.kind, self._value = "name", word
        else:
            self.kind = self._value = word.lower() if word else sign
        if sign == "<":
            self._read_html_name()
        return taken

    def _read_html_name(self) -> None:
        depth = 1
        for bracket in _BRACKET.finditer(self._text, self._end):
            depth += 1 if bracket[0] == "<" else -1
            if depth == 0:
                self.kind, self._value = "name", self._text[self._end : bracket.start()]
                self._end = bracket.end()
                return

    def _line(self) -> int:
        return self._text.count("\n", 0, self._end) + 1 + self._source.layout.skip
