"""JSON documents: which kind each is, and records, `{vertex: [targets]}` and node-link graphs."""

import json
import re
from collections.abc import Iterator
from itertools import compress
from operator import not_
from typing import IO, Any

from ...errors import shown
from ..columns.names import Role
from ..columns.selection import OPERATION, Pairs
from ..raw.source import Source
from ..raw.text import whole_text
from ..rows.grids import cell_of, grid_pairs
from ..rows.json_lines import DECODER, checked_label
from .drawing import Drawing
from .sboms import read_cyclonedx, read_spdx

_START = re.compile(r'\[\s*[\[{\]]|\[\s*\n|\{\s*["}\n]')
_SPACE = re.compile(r"\s*")


def is_document(text: str) -> bool:
    """Tell it from JSON Lines, whose first line is a whole record."""
    try:
        value, end = DECODER.raw_decode(text) if _START.match(text) else (None, 0)
    except ValueError as error:  # longer than the head, or broken
        return getattr(error, "lineno", 1) > 1 or "\n" not in text or text.startswith('[{"')
    except RecursionError:
        return False
    if isinstance(value, list):
        return not text[end:].partition("\n")[0].strip()
    return value is not None and ("\n" in text[:end] or _reader_of(value) is not None)


def document_pairs(source: Source, role: Role, file: IO[bytes]) -> Iterator[Pairs]:
    def merged(items: list[tuple[str, Any]]) -> dict[str, Any]:
        """Lose nothing to a key that an object repeats."""
        found = dict(items)
        for key, value in items if len(found) < len(items) else ():
            if isinstance(value, list) and value is not found[key]:
                found[key] = value + (found[key] or [])
            elif value is not None and value != found[key] and not isinstance(value, list):
                source.leave_out(f"value(s) under the repeated key {shown(key)}")
        return found

    decoder = json.JSONDecoder(
        parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=merged
    )
    text, documents = whole_text(source, file), []
    at = re.search(r"(?m)^[ \t]*(?=[\[{])|\Z", text).end()  # type: ignore[union-attr]
    while at < len(text):
        try:
            document, at = decoder.raw_decode(text, at)
        except json.JSONDecodeError as error:
            raise source.error(
                error.lineno, f"not JSON: {error.msg}, column {error.colno}"
            ) from None
        documents.append(document)
        at = _SPACE.match(text, at).end()  # type: ignore[union-attr]
    del text
    source.unit = "record"
    first = documents[0]
    if isinstance(first, list) or (_reader_of(first) is None and role.find(list(first))):
        records = [r for part in documents for r in (part if isinstance(part, list) else [part])]
        is_boxed = (isinstance(r, dict) and "data" in r and not role.find([*r]) for r in records)
        if not (records and all(is_boxed)):
            yield from _record_pairs(source, role, records)
            return
        documents = [{"elements": records}]  # as Cytoscape.js lists them
    for document in documents:
        drawing = Drawing(source, role)
        reader = _reader_of(document) or _read_adjacency
        reader(source, role, drawing, document)
        yield from drawing.pairs(drawing.names(each=reader in (read_cyclonedx, read_spdx)))


def _reader_of(document: dict[str, Any]) -> Any:
    kinds = set(map(type, document.values()))
    nodes = document.get("elements", document.get("nodes"))
    is_all_lists = list in kinds and kinds <= {list, type(None)}
    if is_all_lists and not any(map(_holds_objects, document.values())):
        return _read_adjacency
    if "bomFormat" in document or "spdxVersion" in document:
        return read_cyclonedx if "bomFormat" in document else read_spdx
    is_graph = isinstance(nodes, list | dict) and not {"source", OPERATION} & document.keys()
    if is_graph and {"elements", "links", "edges"} & document.keys():
        return _read_node_link
    return _read_adjacency if kinds <= {list} else None


def _holds_objects(value: Any) -> bool:
    return bool(value) and isinstance(value[0], dict)


def _record_pairs(source: Source, role: Role, records: list[Any]) -> Iterator[Pairs]:
    is_named = _holds_objects(records)
    for number, record in enumerate(records, 1):
        if not isinstance(record, dict if is_named else list):
            raise source.error(number, f"{shown(record)} is no record like the first")
    keys = list({key: None for record in records for key in record}) if is_named else []
    cells = (map(record.get, keys) if is_named else record for record in records)
    rows = [(number, list(map(cell_of, row))) for number, row in enumerate(cells, 1)]
    return grid_pairs(source, role, iter([[(0, keys)] * is_named + rows]), is_named)


def _read_adjacency(source: Source, role: Role, drawing: Drawing, document: Any) -> None:
    columns = role.find(list(document)) if len(document) < 10 else None
    sizes = [len(targets) if isinstance(targets, list) else 0 for targets in document.values()]
    if columns and not columns.doubtful and sizes[columns.first] == sizes[columns.second] > 0:
        raise source.error(None, "this JSON has a list for each column: write records instead")
    for vertex, targets in document.items():
        if not isinstance(targets, list | None) or {list, dict} & set(map(type, targets or ())):
            forms = "{vertex: [targets]}, an array of records, node-link, CycloneDX or SPDX 2"
            cause = f"this is JSON, but {shown(vertex)} does not hold a list of targets"
            raise source.error(None, f"{cause}: write {forms}")
        drawing.labels[vertex] = None
        for target in targets or ():
            drawing.edge(vertex, checked_label(source, None, target, "target"), {})


def _read_node_link(source: Source, role: Role, drawing: Drawing, document: Any) -> None:
    """NetworkX and d3 have two lists. Cytoscape has those or one, with each item under `data`."""
    if document.get("directed") is False:
        raise drawing.undirected(None, 'set "directed": true')
    parts = document.get("elements", document)
    if isinstance(parts, list):
        is_edge = ["source" in element["data"] for element in parts]
        parts = {"edges": compress(parts, is_edge), "nodes": compress(parts, map(not_, is_edge))}
    nodes = [node if isinstance(node, dict) else {"id": node} for node in parts.get("nodes", [])]
    links = [*parts.get("links", []), *parts.get("edges", [])]
    links = [e if isinstance(e, dict) else dict(zip(role.nouns, e, strict=False)) for e in links]
    if "elements" in document:
        nodes, links = ([item["data"] for item in items] for items in (nodes, links))
    ids: list[Any] = [node.get("id", node.get("name")) for node in nodes]
    if not any("id" in node for node in nodes) and len(set(ids) - {None}) < len(ids):
        ids = list(map(str, range(len(nodes))))  # their names do not tell them apart
    for number, (vertex, node) in enumerate(zip(ids, nodes, strict=True), 1):
        is_own_id = checked_label(source, number, vertex, "id").isdecimal() and parts is document
        drawing.labels[vertex] = None if is_own_id else node.get("name", node.get("label"))
    ends = [end for number, link in enumerate(links, 1) for end in _ends(source, number, link)]
    if not set(ends) <= set(ids) and set(ends) <= set(map(str, range(len(ids)))):
        ends = [ids[int(end)] for end in ends]  # older d3 links by position
    for link, tail, head in zip(links, ends[::2], ends[1::2], strict=True):
        attributes = {k: cell_of(v) for k, v in link.items()} if source.layout.where else {}
        drawing.edge(tail, head, attributes)


def _ends(source: Source, number: int, link: dict[str, Any]) -> Iterator[str]:
    for key, synonym in (("source", "from"), ("target", "to")):
        end = link.get(key, link.get(synonym))
        end = end.get("id", end.get("name")) if isinstance(end, dict) else end
        yield "" if end == "" else checked_label(source, number, end, key)
