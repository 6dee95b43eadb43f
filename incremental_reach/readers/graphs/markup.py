"""GraphML and GEXF, in any namespace and nested to any depth, by one pass over the XML."""

from xml.parsers import expat

from ...errors import shown
from ..source import Source
from ..text import encoding_of
from .drawing import Drawing

Fields = dict[str, str]


def read_markup(source: Source) -> Drawing:
    drawing = Drawing(source)
    _Reader(source, drawing).parser.ParseFile(source.as_file())
    return drawing


class _Reader:
    """`_open` has the elements around the parser's place, each with its XML attributes."""

    def __init__(self, source: Source, drawing: Drawing) -> None:
        self._source, self._drawing = source, drawing
        self._open: list[tuple[str, Fields]] = [("", {})]
        self._data: list[Fields] = [{}]  # of each open node or edge
        self._directions = ["undirected"]  # and then that of each open graph
        self._titles: Fields = {}  # of the attributes, by id
        self._defaults: Fields = {}
        self._text: list[str] = []
        self._is_gexf = False
        # A byte-order mark outranks a declaration, which an editor leaves as it was.
        encoding = encoding_of(source).replace("16-", "16").removesuffix("-sig")
        is_unmarked = encoding_of(source) == "utf-8" and source.layout.encoding is None
        self.parser = parser = expat.ParserCreate(None if is_unmarked else encoding)
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.ExternalEntityRefHandler = lambda *_: 0  # an error, where it would be skipped

    def _start(self, name: str, fields: Fields) -> None:
        tag, (parent, above) = name.rpartition(":")[2], self._open[-1]
        if parent in ("data", "foreign") and tag not in ("NodeLabel", "EdgeLabel"):
            tag = "foreign"  # a tool's own, whatever its name
        self._open.append((tag, fields))
        if parent not in ("NodeLabel", "EdgeLabel"):
            self._text.clear()
        if tag in ("node", "edge"):
            self._data.append({})
            if tag == "node":
                self._drawing.labels.setdefault(self._field(fields, "id"))
        elif tag == "attvalue":
            key = fields.get("for", fields.get("id", ""))
            self._data[-1][self._titles.get(key, key)] = fields.get("value", "")
        elif tag == "key" or (tag == "attribute" and above.get("class") == "edge"):
            key = self._field(fields, "id")
            self._titles[key] = fields.get("attr.name", fields.get("title", key))
        elif tag == "graph":
            way = fields.get("edgedefault", fields.get("defaultedgetype", self._directions[-1]))
            self._directions.append(way)
        elif tag == "gexf" and not parent:
            self._is_gexf = True
        elif tag in ("hyperedge", "locator"):
            raise self._source.error(
                self._line(), f"a <{tag}> is no plain edge or node: replace it"
            )

    def _end(self, name: str) -> None:
        tag, fields = self._open.pop()
        if tag == "edge":
            self._edge(fields, self._data.pop())
        elif tag == "node":
            self._node(fields, self._data.pop())
        elif tag == "data" and (text := "".join(self._text)).strip():
            key = fields.get("key", "")
            self._data[-1][self._titles.get(key, key)] = text
        elif tag in ("NodeLabel", "EdgeLabel") and (text := "".join(self._text).strip()):
            self._data[-1].setdefault("label", text)  # yEd's
        elif tag == "default" and (key := self._open[-1][1].get("id", "")) in self._titles:
            self._defaults[self._titles[key]] = "".join(self._text)
        elif tag == "graph":
            self._directions.pop()

    def _node(self, fields: Fields, data: Fields) -> None:
        node = fields["id"]
        label = fields.get("label") if self._is_gexf else data.get("name", data.get("label"))
        if node.isdecimal() and not self._is_gexf:  # whole numbers are as likely the user's ids
            self._drawing.titles[node], label = label, None
        if label is not None and self._drawing.labels[node] not in (None, label):
            raise self._source.error(self._line(), f"two nodes have the id {shown(node)}")
        self._drawing.labels[node] = label or self._drawing.labels[node]

    def _edge(self, fields: Fields, data: Fields) -> None:
        ends = self._field(fields, "source"), self._field(fields, "target")
        way = fields.get("type", "").lower()
        # Any other `type` is the user's own attribute.
        if way not in ("directed", "mutual") and not (self._is_gexf and way == "undirected"):
            way = self._directions[-1]
        way = fields.get("directed", way).strip().lower()
        if way not in ("directed", "true", "1", "mutual"):
            setting = "defaultedgetype" if self._is_gexf else "edgedefault"
            raise self._drawing.undirected(self._line(), f'set {setting}="directed"')
        attributes = self._defaults | fields | data
        if attributes.get("type", "").lower() in ("directed", "mutual"):
            del attributes["type"]
        self._drawing.edge(*ends, attributes)
        if way == "mutual":
            self._drawing.edge(*ends[::-1], attributes)

    def _field(self, fields: Fields, name: str) -> str:
        if name not in fields:
            raise self._source.error(self._line(), f"a node, an edge or a key has no {name}")
        return fields[name]

    def _line(self) -> int:
        return self.parser.CurrentLineNumber
