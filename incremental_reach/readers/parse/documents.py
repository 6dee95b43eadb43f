"""JSON documents: records, `{vertex: [targets]}` and node-link graphs."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Any

from ...errors import shown
from ..names import LIKE_OP
from ..raw.source import RecordNumber, Source
from ..raw.text import whole_text
from ..sniff.graphs import ends_as_ids, node_ids
from ..sniff.json_shapes import AS_SPELLED, SBOMS, describe_documents, holds_objects, remedy_by_key
from .drawing import Drawing
from .grids import cell_of, grid_pairs
from .json_lines import checked_label
from .sboms import numbered, read_cyclonedx, read_spdx, section
from .selection import Pairs

_SPACE = re.compile(r"\s*")
_MOST_RARE_KEYS = 32


def document_pairs(source: Source) -> Iterator[Pairs]:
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
    del text
    if not documents or not all(isinstance(document, list | dict) for document in documents):
        raise source.error(None, "this JSON has a value that is neither an object nor an array")
    readers = {"CycloneDX": read_cyclonedx, "SPDX": read_spdx, "node-link": _read_node_link}
    for kind, document in describe_documents(source, documents):
        if kind == "records":
            yield from _record_pairs(source, document)
        else:
            drawing = Drawing(source)
            readers.get(kind, _read_adjacency)(source, drawing, document)
            yield from drawing.pairs(each=kind in SBOMS)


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


def _record_pairs(source: Source, records: list[Any]) -> Iterator[Pairs]:
    is_named = holds_objects(records)
    for number, record in enumerate(records, 1):
        if not isinstance(record, dict if is_named else list):
            raise source.error(RecordNumber(number), f"{shown(record)} is no record like the first")
    keys = _keys_in_use(source, records) if is_named else []
    cells = (map(record.get, keys) if is_named else record for record in records)
    rows = [(number, list(map(cell_of, row))) for number, row in numbered(cells)]
    return grid_pairs(source, iter([[(0, keys)] * is_named + rows]), is_named)


def _keys_in_use(source: Source, records: list[dict[str, Any]]) -> list[str]:
    """Where records have keys of their own, a column for each would take quadratic time."""
    uses = Counter(chain.from_iterable(records))
    rare = [key for key, count in uses.items() if 20 * count < len(records)][_MOST_RARE_KEYS:]
    wanted = {*LIKE_OP, *source.layout.asked_names()}
    dropped = {key for key in rare if not (source.role.knows(key) or key.casefold() in wanted)}
    return [key for key in uses if key not in dropped]


def _read_adjacency(source: Source, drawing: Drawing, document: Any) -> None:
    for vertex, targets in document.items():
        if not isinstance(targets, list | None) or {list, dict} & set(map(type, targets or ())):
            forms = "write {vertex: [targets]}, an array of records, node-link, CycloneDX or SPDX 2"
            cause = f"this is JSON, but {shown(vertex)} does not hold a list of targets"
            raise source.error(None, f"{cause}: {remedy_by_key(source, document) or forms}")
        drawing.labels[vertex] = None
        for target in targets or ():
            drawing.edge(vertex, checked_label(source, None, target, "target"), {})


def _read_node_link(source: Source, drawing: Drawing, document: Any) -> None:
    if document.get("directed") is False:
        raise drawing.undirected(None, 'set "directed": true')
    nodes, links = _nodes_and_links(source, document)
    ids = [checked_label(source, number, v, "id") for number, v in numbered(node_ids(nodes))]
    for vertex, node in zip(ids, nodes, strict=True):
        drawing.titles[vertex] = title = node.get("name", node.get("label"))
        is_own_id = vertex.isdecimal() and "elements" not in document
        drawing.labels[vertex] = None if is_own_id else title
    ends = [end for number, link in numbered(links) for end in _ends(source, number, link)]
    ends = ends_as_ids(source, ends, ids)
    for link, tail, head in zip(links, ends[::2], ends[1::2], strict=True):
        attributes = {k: cell_of(v) for k, v in link.items()} if source.layout.where else {}
        drawing.edge(tail, head, attributes)


def _nodes_and_links(source: Source, document: Any) -> tuple[list[Any], list[Any]]:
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
