"""What a piece of JSON is: a line or a document, and of which kind."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Any

from ...errors import shown
from ..names import EDGES, LIKE_OP, OPERATION
from ..raw.source import Source
from ..raw.syntax import DECODER, decoded_or_none

SBOMS = ("CycloneDX", "SPDX")

_MOST_RARE_KEYS = 32
_START = re.compile(r'\[\s*[\[{\]]|\[\s*\n|\{\s*["}\n]')


def is_json_lines(text: str) -> bool:
    line = text.partition("\n")[0].strip()
    # Broken JSON too, rather than a label in brackets.
    is_json = decoded_or_none(line) is not None or line[1:].lstrip().startswith('"')
    return line.startswith(("{", "[")) and is_json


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
    if value is None:
        return False
    return "\n" in text[:end] or bool(_kind_of(_unwrapped(value)) or _grouped_records(value))


def describe_documents(source: Source, documents: list[Any]) -> Iterator[tuple[str, Any]]:
    """Yield each graph of a file with its kind. Arrays, or records that follow on, are one."""
    documents, find = list(map(_unwrapped, documents)), source.role.find
    if isinstance(documents[0], list) or (not _kind_of(documents[0]) and find([*documents[0]])):
        parts = [part if isinstance(part, list) else [part] for part in documents]
        records = list(chain.from_iterable(parts))
        if records and all(isinstance(r, dict) and "data" in r and not find([*r]) for r in records):
            yield "node-link", {"elements": records}  # as Cytoscape.js lists them
        else:
            yield "records", records
        return
    for document in documents:
        if isinstance(document, list):
            raise source.error(None, "this JSON has an array after an object")
        kind = _kind_of(document) or "adjacency"
        is_keyed = isinstance(document.get("edges", document.get("links")), dict)
        if (kind == "adjacency" or is_keyed) and (records := _grouped_records(document)):
            yield "records", records
            continue
        if kind == "adjacency":
            _check_adjacency(source, document)
        yield kind, document


def _check_adjacency(source: Source, document: dict[str, Any]) -> None:
    columns = source.role.find(list(document)) if len(document) < 10 else None
    if columns and not columns.doubtful:
        sizes = [len(value) if isinstance(value, list) else 0 for value in document.values()]
        if sizes[columns.first] == sizes[columns.second] > 0:
            raise source.error(None, "this JSON has a list for each column: write records instead")
    for vertex, targets in document.items():
        if not isinstance(targets, list | None) or {list, dict} & set(map(type, targets or ())):
            forms = "write {vertex: [targets]}, an array of records, node-link, CycloneDX or SPDX 2"
            cause = f"this is JSON, but {shown(vertex)} does not hold a list of targets"
            raise source.error(None, f"{cause}: {remedy_by_key(source, document) or forms}")


def _grouped_records(document: dict[str, Any], depth: int = 2) -> list[Any]:
    """Find edge records that lie under the name of their source, if one place has such groups.

    A vertex with an empty group, or that is only a key of `nodes`, gets a record of its own.
    """
    if key := _grouping_key(document):
        return [record for name, group in document.items() for record in group or [{key: name}]]
    if depth == 0:
        return []
    parts = [part for part in document.values() if isinstance(part, dict)]
    found = [(part, records) for part in parts if (records := _grouped_records(part, depth - 1))]
    if len(found) != 1:
        return []
    part, records = found[0]
    if isinstance(document.get("nodes"), dict) and (key := _grouping_key(part)):
        records += [{key: name} for name in document["nodes"] if name not in part]
    return records


def _grouping_key(groups: dict[str, Any]) -> str | None:
    """Return the key under which each record repeats the name of its group."""
    if not all(isinstance(group, list) for group in groups.values()):
        return None
    first = next(filter(None, groups.values()), [None])[0]
    keys: list[str] = list(first) if isinstance(first, dict) else []
    columns = EDGES.find(keys)
    if columns is None:
        return None
    key = keys[columns.first]
    for name, group in groups.items():
        if not all(isinstance(record, dict) and record.get(key) == name for record in group):
            return None
    return key


def _unwrapped(document: Any) -> Any:
    """GitHub gives an SBOM under a key of its own."""
    inner = [*document.values()] if isinstance(document, dict) else []
    return inner[0] if len(inner) == 1 and _kind_of(inner[0]) in SBOMS else document


def _kind_of(document: Any) -> str | None:
    if not isinstance(document, dict):
        return None
    kinds = set(map(type, document.values()))
    nodes = document.get("elements", document.get("nodes"))
    is_all_lists = list in kinds and kinds <= {list, type(None)}
    if is_all_lists and not any(map(holds_objects, document.values())):
        return "adjacency"
    if "bomFormat" in document or "spdxVersion" in document:
        return "CycloneDX" if "bomFormat" in document else "SPDX"
    is_graph = isinstance(nodes, list | dict) and not {"source", OPERATION} & document.keys()
    if is_graph and {"elements", "links", "edges"} & document.keys():
        return "node-link"
    return "adjacency" if kinds <= {list} else None


def holds_objects(value: Any) -> bool:
    return bool(value) and isinstance(value[0], dict)


def remedy_by_key(source: Source, document: dict[str, Any]) -> str:
    """Name the keys that hold a graph, in a document that is none as a whole."""
    keys = [
        key
        for key, value in document.items()
        if (value and _kind_of(value))
        or (isinstance(value, list) and holds_objects(value) and source.role.find([*value[0]]))
    ]
    return f"a graph is under the key(s) {shown(keys)}: take one out, as jq can" if keys else ""


def keys_in_use(source: Source, records: list[dict[str, Any]]) -> list[str]:
    """Where records have keys of their own, a column for each would take quadratic time."""
    uses = Counter(chain.from_iterable(r for r in records if isinstance(r, dict)))
    rare = [key for key, count in uses.items() if 20 * count < len(records)][_MOST_RARE_KEYS:]
    wanted = {*LIKE_OP, *source.layout.asked_names()}
    dropped = {key for key in rare if not (source.role.knows(key) or key.casefold() in wanted)}
    return [key for key in uses if key not in dropped]


def node_ids(nodes: list[dict[str, Any]]) -> list[Any]:
    """Node-link JSON with no ids goes by names if they all differ, and else by positions."""
    given = [node.get("id", node.get("name")) for node in nodes]
    if any("id" in node for node in nodes) or len({*map(repr, given)} - {"None"}) == len(given):
        return given
    return list(map(str, range(len(nodes))))


def ends_as_ids(source: Source, ends: list[str], ids: list[str]) -> list[str]:
    """Older d3 gives the ends of a link as positions in the list of nodes."""
    if set(ends) <= set(ids) or not set(ends) <= set(map(str, range(len(ids)))):
        return ends
    message = "read the links' ends as positions in the list of nodes, since not all are ids"
    source.notice("positions", None, message)
    return [ids[int(end)] for end in ends]
