"""Software bills of materials in JSON: CycloneDX and SPDX 2."""

from typing import Any

from ...errors import shown
from ..source import Source
from ..tables.records import checked_label, numbered
from .drawing import Drawing


def section(source: Source, holder: Any, key: str, kind: type = list) -> Any:
    """Return what an object has under a key. One that is absent or null is empty."""
    value = (holder.get(key) or kind()) if isinstance(holder, dict) else None
    if not isinstance(value, kind):
        wanted = f"an object with {'a list' if kind is list else 'an object'} under {key!r}"
        raise source.error(None, f"expected {wanted}, but found {shown(holder)}")
    return value


def read_cyclonedx(source: Source, drawing: Drawing, document: Any) -> None:
    parts = [section(source, document, "metadata", dict).get("component"), document]
    for part in filter(None, parts):  # the list grows by the nested ones
        parts += [*section(source, part, "components"), *section(source, part, "services")]
        if part is not document:
            _declare(drawing, part.get("bom-ref"), part, part.get("version"))
    for number, entry in numbered(section(source, document, "dependencies")):
        needs, gives = section(source, entry, "dependsOn"), section(source, entry, "provides")
        drawing.labels.setdefault(ref := checked_label(source, number, entry.get("ref"), "ref"))
        if not drawing.is_chosen_by("relation"):
            source.leave_out("edge(s) to what a component provides", len(gives))
            gives = []
        for relation, others in ("dependsOn", needs), ("provides", gives):
            for other in others:
                drawing.edge(
                    ref, checked_label(source, number, other, relation), {"relation": relation}
                )


def read_spdx(source: Source, drawing: Drawing, document: Any) -> None:
    keys = ("packages", "relationships", "files")
    packages, relationships, files = (section(source, document, key) for key in keys)
    if not all(isinstance(item, dict) for item in [*packages, *relationships, *files]):
        raise source.error(None, f"the lists {shown(keys)} may hold only objects")
    for package in packages:
        _declare(drawing, package.get("SPDXID"), package, package.get("versionInfo"))
    relations: set[str] = set()
    unclear: set[str] = set()
    for number, entry in numbered(relationships):
        keys = ("spdxElementId", "relatedSpdxElement", "relationshipType")
        tail, head, relation = [checked_label(source, number, entry.get(k), k) for k in keys]
        if relation.endswith(("_OF", "_BY", "_FOR")):
            tail, head = head, tail
        if tail in ("NONE", "NOASSERTION") or head in ("NONE", "NOASSERTION"):
            source.leave_out("relationship(s) with NONE or NOASSERTION")
        elif drawing.is_chosen_by("relation"):
            drawing.edge(tail, head, {"relation": relation})
        elif relation == "DEPENDS_ON" or relation.endswith("DEPENDENCY_OF"):
            drawing.edge(tail, head, {})
            relations.add(relation)
        elif tail in drawing.labels and head in drawing.labels:
            unclear.add(relation)
        else:
            source.leave_out("relationship(s) of the document or of its files")
    if unclear:
        needs = [f"relation={relation}" for relation in sorted(relations)]
        every = [f"relation={relation}" for relation in sorted(relations | unclear)]
        choices = [f"{source.flags(where=needs)} for the dependencies alone"] * bool(relations)
        evidence = f"some packages are related by {shown(sorted(unclear))}"
        raise source.ask(None, evidence, *choices, f"{source.flags(where=every)} to follow those")


def _declare(drawing: Drawing, ref: Any, package: dict[str, Any], version: Any) -> None:
    name, group = package.get("name"), package.get("group")
    label = f"{name}@{version}" if name and version else None
    vertex = str(ref or label or name or "")
    drawing.labels[vertex] = label
    drawing.titles[vertex] = f"{group}/{label or name}" if group and name else label or name
