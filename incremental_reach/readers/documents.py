"""What a piece of JSON is: a line or a document, and of which kind."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any

from ..errors import shown
from .graphs import node_link, sboms
from .graphs.drawing import Drawing
from .graphs.naming import vertex_names
from .names import OPERATION, known_ends
from .pairs import Pairs
from .source import Source
from .tables.records import AS_SPELLED, DECODER, are_nested, holds_objects, records_plan
from .tables.selection import table_pairs
from .text import whole_text

_START = re.compile(r'\[\s*[\[{\]]|\[\s*\n|\{\s*["}\n]')
_SPACE = re.compile(r"\s*")
_SBOMS = (sboms.read_cyclonedx, sboms.read_spdx)


def is_json_lines(text: str) -> bool:
    line = text.partition("\n")[0].strip()
    if not line.startswith(("{", "[")):
        return False
    with suppress(ValueError, RecursionError):
        return DECODER.decode(line) is not None
    return line[1:].lstrip().startswith('"')  # broken JSON, rather than a label in brackets


def is_document(text: str) -> bool:
    """Tell it from JSON Lines, whose first line is a whole record."""
    try:
        value, end = DECODER.raw_decode(text) if _START.match(text) else (None, 0)
    except ValueError as error:  # longer than the head, or broken
        return getattr(error, "lineno", 1) > 1 or "\n" not in text or text.startswith('[{"')
    except RecursionError:
        return False
    if not isinstance(value, dict):
        return value is not None and not text[end:].partition("\n")[0].strip()
    is_whole = "\n" in text[:end] or _reader_of(_unwrapped(value)) or _grouped_records(value)
    is_a_row = OPERATION in value or known_ends(list(value))
    return bool(is_whole or (not is_a_row and any(map(holds_objects, value.values()))))


def document_pairs(source: Source) -> Iterator[Pairs]:
    """Arrays, or records that follow each other, are one table."""
    documents = list(map(_unwrapped, _decoded(source)))
    if isinstance(documents[0], dict) and _reader_of(documents[0]):
        for document in documents:
            yield from _graph_pairs(source, document)
        return
    records = list(chain.from_iterable(_records_in(source, document) for document in documents))
    are_boxed = all(isinstance(r, dict) and isinstance(r.get("data"), dict) for r in records)
    if records and are_boxed and not known_ends(list(records[0])):  # as Cytoscape.js lists them
        yield from _graph_pairs(source, {"elements": records})
    else:
        yield from table_pairs(records_plan(source, records))


def _graph_pairs(source: Source, document: Any) -> Iterator[Pairs]:
    read, drawing = _reader_of(document), Drawing(source)
    if read is None:
        raise source.error(None, "this JSON has a graph, and then something else")
    read(source, drawing, document)
    return drawing.pairs(vertex_names(source, drawing, each=read in _SBOMS))


def _records_in(source: Source, document: Any) -> list[Any]:
    if isinstance(document, list):
        return document
    if grouped := _grouped_records(document):
        return grouped
    lists = [value for value in document.values() if holds_objects(value)]
    is_flat = not any(isinstance(value, dict) for value in document.values())
    if are_nested([document]) or known_ends(list(document)) or (is_flat and not lists):
        if sum(isinstance(value, list) for value in document.values()) == len(document) > 1:
            raise source.error(None, "this JSON has a list for each column: write records instead")
        return [document]
    if len(lists) == 1:
        return list(lists[0])
    keys = [key for key, value in document.items() if holds_objects(value) or _reader_of(value)]
    forms = "write {vertex: [targets]}, records, node-link, CycloneDX or SPDX 2"
    remedy = f"take one of the keys {shown(keys)} out of it, as jq can" if keys else forms
    raise source.error(None, f"this JSON is no graph as a whole: {remedy}")


def _reader_of(document: Any) -> Any:
    if not isinstance(document, dict):
        return None
    if "bomFormat" in document or "spdxVersion" in document:
        return _SBOMS["bomFormat" not in document]
    if all(isinstance(value, list | None) for value in document.values()):
        items = chain.from_iterable(filter(None, document.values()))
        is_by_column = len(document) < 10 and known_ends(list(document))
        if not (is_by_column or any(isinstance(item, list | dict) for item in items)):
            return node_link.read_adjacency
    nodes = document.get("elements", document.get("nodes"))
    has_links = "elements" in document or any(
        type(document.get(k)) is list for k in ("links", "edges")
    )
    if isinstance(nodes, list | dict) and has_links and not {"source", OPERATION} & document.keys():
        return node_link.read_node_link
    return None


def _unwrapped(document: Any) -> Any:
    """GitHub gives an SBOM under a key of its own."""
    inner = [*document.values()] if isinstance(document, dict) else []
    return inner[0] if len(inner) == 1 and _reader_of(inner[0]) in _SBOMS else document


def _grouped_records(document: dict[str, Any], depth: int = 2) -> list[Any]:
    """Find edge records that lie under the name of their source, if one place has such groups.

    A vertex with an empty group, or that is only a key of `nodes`, gets a record of its own.
    """
    if key := _grouping_key(document):
        return [record for name, group in document.items() for record in group or [{key: name}]]
    parts = [part for part in document.values() if isinstance(part, dict) and depth]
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
    for at, _ in known_ends(keys):
        records = ((name, record) for name, group in groups.items() for record in group)
        if all(
            isinstance(record, dict) and record.get(keys[at]) == name for name, record in records
        ):
            return keys[at]
    return None


def _decoded(source: Source) -> list[Any]:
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
            raise source.error(None, f"there are two values under the key {shown(key)}")
    return last | {key: values + (last[key] or []) for key, values in earlier.items()}
