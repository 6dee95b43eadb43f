"""JSON documents: records, `{vertex: [targets]}` and node-link graphs."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from ...errors import shown
from ..raw.records import Record
from ..raw.source import RecordNumber, Source
from ..raw.syntax import AS_SPELLED
from ..raw.text import whole_text
from .drawing import Drawing
from .grids import cell_of
from .json_lines import checked_label
from .sboms import numbered, section

_SPACE = re.compile(r"\s*")


def decoded_documents(source: Source) -> list[Any]:
    decoder = json.JSONDecoder(object_pairs_hook=partial(_merged, source), **AS_SPELLED)
    text, documents = whole_text(source), []
    at = re.search(r"(?m)^[ \t]*(?=[\[{])|\Z", text).end()  # type: ignore[union-attr]
    while at < len(text):
        try:
            document, at = decoder.raw_decode(text, at)
        except json.JSONDecodeError as error:
            cause = f"not JSON: {error.msg}, column {error.colno}"
            raise source.error(error.lineno, cause) from None
        documents.append(document)
        at = _SPACE.match(text, at).end()  # type: ignore[union-attr]
    if not documents or not all(isinstance(document, list | dict) for document in documents):
        raise source.error(None, "this JSON has a value that is neither an object nor an array")
    return documents


def _merged(source: Source, items: list[tuple[str, Any]]) -> dict[str, Any]:
    """Make an object, and lose nothing to a key that it repeats."""
    last = dict(items)
    if len(last) == len(items):
        return last
    earlier: dict[str, list[Any]] = {}
    for key, value in items:
        if value is last[key]:
            continue
        if isinstance(value, list) and isinstance(last[key] or [], list):
            earlier.setdefault(key, []).extend(value)
        elif value is not None and value != last[key]:
            source.leave_out(f"value(s) under the repeated key {shown(key)}")
    return last | {key: values + (last[key] or []) for key, values in earlier.items()}


def record_rows(source: Source, records: list[Any], keys: list[str] | None) -> list[Record]:
    """Return objects as rows below a header of `keys`, or with None there, arrays as rows."""
    for number, record in enumerate(records, 1):
        if not isinstance(record, list if keys is None else dict):
            raise source.error(RecordNumber(number), f"{shown(record)} is no record like the first")
    if keys is None:
        return [(number, list(map(cell_of, record))) for number, record in numbered(records)]
    rows = [(n, list(map(cell_of, map(record.get, keys)))) for n, record in numbered(records)]
    return [(0, keys), *rows]


def read_adjacency(source: Source, drawing: Drawing, document: Any) -> None:
    for vertex, targets in document.items():
        drawing.labels[vertex] = None
        for target in targets or ():
            drawing.edge(vertex, checked_label(source, None, target, "target"), {})


def add_nodes(
    source: Source, drawing: Drawing, nodes: list[Any], ids: list[Any], own: bool
) -> None:
    """With `own`, whole numbers are the user's own ids, which no label replaces."""
    for (number, vertex), node in zip(numbered(ids), nodes, strict=True):
        checked_label(source, number, vertex, "id")
        drawing.titles[vertex] = title = node.get("name", node.get("label"))
        drawing.labels[vertex] = None if own and vertex.isdecimal() else title


def link_ends(source: Source, links: list[Any]) -> list[str]:
    """Return each link's source and then its target."""
    return [end for number, link in numbered(links) for end in _ends(source, number, link)]


def add_links(source: Source, drawing: Drawing, links: list[Any], ends: list[str]) -> None:
    for link, tail, head in zip(links, ends[::2], ends[1::2], strict=True):
        attributes = {k: cell_of(v) for k, v in link.items()} if source.layout.where else {}
        drawing.edge(tail, head, attributes)


def nodes_and_links(source: Source, document: Any) -> tuple[list[Any], list[Any]]:
    """NetworkX and d3 have two lists. Cytoscape has those or one, with each item under `data`."""
    parts = document.get("elements", document)
    if isinstance(parts, list):
        items = [section(source, element, "data", dict) for element in parts]
        return [i for i in items if "source" not in i], [i for i in items if "source" in i]
    nodes = [n if isinstance(n, dict) else {"id": n} for n in section(source, parts, "nodes")]
    links = [*section(source, parts, "links"), *section(source, parts, "edges")]
    links = [dict(zip(source.role.nouns, e, strict=False)) if type(e) is list else e for e in links]
    if parts is not document:
        nodes, links = ([section(source, i, "data", dict) for i in part] for part in (nodes, links))
    return nodes, links


def _ends(source: Source, number: int, link: Any) -> Iterator[str]:
    for key, synonym in (("source", "from"), ("target", "to")):
        end = link.get(key, link.get(synonym)) if isinstance(link, dict) else None
        end = end.get("id", end.get("name")) if isinstance(end, dict) else end
        yield "" if end == "" else checked_label(source, number, end, key)
