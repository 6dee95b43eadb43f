"""What a piece of JSON is: a line or a document, of which kind, and which keys are the ends."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from ...errors import shown
from ..names import OPERATION, WEIGHTS, Columns, positions_of, vertex_column
from ..raw.source import Source
from ..raw.text import SAMPLE_ROWS, Line
from .description import Table, with_pointers

# Numbers are kept as they are spelled, because labels are text.
AS_SPELLED: dict[str, Any] = {"parse_int": str, "parse_float": str, "parse_constant": str}
DECODER = json.JSONDecoder(**AS_SPELLED)
SBOMS = ("CycloneDX", "SPDX")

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
    return value is not None and ("\n" in text[:end] or _kind_of(_unwrapped(value)) is not None)


def decoded_or_none(text: str) -> Any:
    with suppress(ValueError, RecursionError):
        return DECODER.decode(text)


def describe_documents(source: Source, documents: list[Any]) -> Iterator[tuple[str, Any]]:
    """Yield each graph of a file with its kind. Arrays, or records that follow on, are one."""
    documents, find = list(map(_unwrapped, documents)), source.role.find
    if isinstance(documents[0], list) or (not _kind_of(documents[0]) and find([*documents[0]])):
        records = [r for part in documents for r in (part if isinstance(part, list) else [part])]
        if records and all(isinstance(r, dict) and "data" in r and not find([*r]) for r in records):
            yield "node-link", {"elements": records}  # as Cytoscape.js lists them
        else:
            yield "records", records
        return
    for document in documents:
        if isinstance(document, list):
            raise source.error(None, "this JSON has an array after an object")
        kind = _kind_of(document) or "adjacency"
        columns = find(list(document)) if kind == "adjacency" and len(document) < 10 else None
        sizes = [len(value) if isinstance(value, list) else 0 for value in document.values()]
        if columns and not columns.doubtful and sizes[columns.first] == sizes[columns.second] > 0:
            raise source.error(None, "this JSON has a list for each column: write records instead")
        yield kind, document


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


def describe_record(source: Source, line: int, record: Any, sample: list[Line]) -> Table:
    """Describe the records of JSON Lines that have the keys, or the length, of this one."""
    is_named = isinstance(record, dict)
    names = list(record) if is_named else [""] * len(record)
    given = source.layout.columns or (None if is_named else (1, 2))
    columns = _find_columns(source, names, given) or _find_lone(source, names, given, sample)
    if columns is None:
        keys = " and ".join(map(repr, source.role.nouns))
        remedy = is_named and remedy_by_key(source, record)
        remedy = remedy or f"{source.flag('columns')} chooses others"
        raise source.error(line, f"expected the keys {keys}, but found {shown(names)}; {remedy}")
    return with_pointers(source, Table(names, columns, line), line)


def _find_columns(source: Source, names: list[str], given: Any) -> Columns | None:
    nouns = source.role.nouns
    if given is None and source.role is WEIGHTS and source.layout.sums:
        return vertex_column(names, source.layout.sums)
    if given is None and not set(nouns) <= set(names):
        columns = source.role.find(names)
        return columns if columns is not None and not columns.rivals else None
    found = [positions_of(column, names) for column in given or nouns]
    if all(len(at) == 1 and at[0] < len(names) for at in found):
        return Columns(found[0][0], found[1][0])
    return None


def _find_lone(source: Source, names: list[str], given: Any, sample: list[Line]) -> Columns | None:
    """Know a record that leaves out its target, as a root may. A typo leaves a strange key."""
    keys = [name for name in names if name != OPERATION]
    if keys == [source.role.nouns[0]] and given is None:
        return Columns(names.index(keys[0]), -1)
    for _, line in sample[:SAMPLE_ROWS]:
        other = decoded_or_none(line)
        full = list(other) if isinstance(other, dict) else []
        columns = _find_columns(source, full, given) if set(keys) < set(full) else None
        if columns and full[columns.first] in names and full[columns.second] not in names:
            return Columns(names.index(full[columns.first]), -1)
    return None


def with_arrays(
    source: Source, lines: Sequence[int], firsts: list[str], seconds: list[Any]
) -> list[Any]:
    """Read targets that are JSON arrays, unless the sources show that labels look like that."""
    if source.layout.exact_labels or any(first.startswith("[") for first in firsts):
        return seconds
    arrays = list(map(_parsed_array, seconds))
    if found := [row for row, cell in enumerate(seconds) if arrays[row] is not cell]:
        message = f"read {seconds[found[0]][:60]} and its like as lists of targets"
        source.notice("array", lines[found[0]], f"{message}; --exact-labels keeps them whole")
    return arrays


def _parsed_array(cell: str) -> Any:
    items = decoded_or_none(cell) if cell.startswith("[") else None
    return items if isinstance(items, list) and all(isinstance(i, str) for i in items) else cell
