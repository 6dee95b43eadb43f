"""Graphviz's DOT language. Graphviz's own parser keeps what it has read before a syntax error."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise, product

from ...errors import shown
from ..raw.source import Source
from ..raw.syntax import DOT_GAP, DOT_QUOTED
from ..raw.text import whole_text
from .drawing import Drawing

_WORD = r"[A-Za-z_\x80-\U0010ffff][0-9A-Za-z_\x80-\U0010ffff]*|-?\.?\d[\w.]*"
_TOKEN = re.compile(rf"(?m){DOT_GAP}(?:({DOT_QUOTED})|({_WORD})|(-[->]|\S|\Z))")
_BRACKET = re.compile("[<>]")
_KEYWORDS = frozenset({"strict", "graph", "digraph", "subgraph", "node", "edge"})
_LEGEND = re.compile("(?i)cluster_?legend")
MOST_EDGES = 20_000_000  # `{a b} -> {c d}` writes a product of edges in a few bytes

Attributes = dict[str, str]
Members = dict[str, None]


def read_dot(source: Source) -> Iterator[Drawing]:
    declared = re.search(rb'(?i)charset\s*=\s*"?(?:latin-?1|l1|iso[-_]?8859-1)\b', source.head)
    parser = _Parser(source, whole_text(source, bool(declared)))
    while parser.kind:
        yield parser.graph(Drawing(source))


class _Parser:
    """The next token's `kind` is "name", a keyword, a sign, or "" at the end.

    A node joins all the `scopes`, which are the subgraphs around the place where it is named.
    """

    def __init__(self, source: Source, text: str) -> None:
        self._source, self._text = source, text
        self._end = self._edge_count = 0
        # Defaults are copied for each edge, so only those that are ever read are kept.
        asked = (str(name).casefold() for name, *_ in source.layout.where)
        self._wanted = {"label", "style", "dir", *asked}
        self._labels: dict[str, str | None] = {}
        self._links: list[tuple[list[str], list[str], Attributes]] = []
        self._subgraphs: dict[str, dict[str, None]] = {}
        self.kind = self._value = ""
        self._take()

    def graph(self, drawing: Drawing) -> Drawing:
        self._labels = drawing.labels
        self._links, self._subgraphs = [], {}
        self._accept("strict")
        if self.kind == "graph":
            raise drawing.undirected(self._line(), "write `digraph` and `->`")
        self._take("digraph")
        drawing.caption = self._name() if self.kind == "name" else ""
        drawing.opening = self._text[self._end : self._end + 100]
        self._body([], {})
        while self._accept(";"):
            continue
        for tails, heads, attributes in self._links:
            unless = "style" if "invis" in attributes.get("style", "") else ""
            if (way := attributes.get("dir", "forward")) != "forward":
                message = f"read edges with dir={way} from their tails to their heads, as written"
                self._source.notice("dir", None, f"{message}; --where dir!={way} leaves them out")
            for tail, head in product(tails, heads):
                drawing.edge(tail, head, attributes, unless)
        return drawing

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
        self._source.check_limit("DOT", self._edge_count, MOST_EDGES, "edges")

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
        why = "of a legend; --exact-labels keeps them"
        self._source.leave_out(f"node(s) {why}", None, len(members))
        self._source.leave_out(f"edge(s) {why}", None, len(self._links))
        self._labels, self._links = kept
        return {}

    def _attributes(self) -> Attributes:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                value = self._name() if self._accept("=") else "true"
                if key.casefold() in self._wanted:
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
