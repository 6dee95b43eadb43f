"""Software bills of materials in JSON: CycloneDX and SPDX 2."""

from typing import Any

from ..columns.names import Role
from ..raw.source import Source
from ..rows.json_lines import checked_label
from .drawing import Drawing


def read_cyclonedx(source: Source, role: Role, drawing: Drawing, document: Any) -> None:
    parts = [document.get("metadata", {}).get("component"), document]
    for part in filter(None, parts):  # the list grows by the nested ones
        parts += [*part.get("components", []), *part.get("services", [])]
        if part is not document:
            _declare(drawing, part.get("bom-ref"), part.get("name"), part.get("version"))
    for number, entry in enumerate(document.get("dependencies", []), 1):
        drawing.labels.setdefault(ref := checked_label(source, number, entry.get("ref"), "ref"))
        for relation, unless in (("dependsOn", ""), ("provides", "relation")):
            for other in entry.get(relation) or ():
                head = checked_label(source, number, other, relation)
                drawing.edge(ref, head, {"relation": relation}, unless)


def read_spdx(source: Source, role: Role, drawing: Drawing, document: Any) -> None:
    for package in document.get("packages", []):
        _declare(drawing, package.get("SPDXID"), package.get("name"), package.get("versionInfo"))
    for number, entry in enumerate(document.get("relationships", []), 1):
        keys = ("spdxElementId", "relatedSpdxElement", "relationshipType")
        tail, head, relation = (checked_label(source, number, entry.get(k), k) for k in keys)
        if relation.endswith(("_OF", "_BY", "_FOR")):
            tail, head = head, tail
        if {tail, head} & {"NONE", "NOASSERTION"}:
            source.leave_out("relationship(s) with NONE or NOASSERTION")
        else:
            is_need = relation == "DEPENDS_ON" or relation.endswith("DEPENDENCY_OF")
            drawing.edge(tail, head, {"relation": relation}, "" if is_need else "relation")
    files = {file.get("SPDXID") for file in document.get("files", [])}
    unlinked = files.difference(drawing.tails, drawing.heads)
    source.leave_out("file(s) that no edge names", None, len(unlinked))


def _declare(drawing: Drawing, ref: str | None, name: str | None, version: str | None) -> None:
    label = f"{name}@{version}" if name and version else None
    drawing.labels[str(ref or label or name or "")] = label
