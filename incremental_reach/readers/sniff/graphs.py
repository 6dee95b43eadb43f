"""What the ids and labels of a graph file mean, by the tool that seems to have written it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from ...errors import shown
from ..raw.source import Source

_MADE_UP = re.compile(r"(?i)(?:n|node)?\d+(?:::n\d+)*|0x[\da-f]+")
_BAZEL = re.compile(r"(?:@[^/\\]*)?//")
_JDEPS = re.compile(r"\s*// Path: ")


def filled(labels: dict[str, Any]) -> Iterator[tuple[str, str]]:
    return ((v, str(label)) for v, label in labels.items() if label not in (None, "", r"\N"))


def vertex_names(source: Source, declared: Any, ends: Iterable[str], each: bool) -> dict[str, str]:
    """Name by their labels `each` vertex that has its own, or all if a tool made up the ids."""
    labels = dict(filled(declared))
    if not labels or source.layout.exact_labels:
        return {}
    ids, uses = {*declared, *ends}, Counter(labels.values())
    if each:
        uses.update(v for v in ids if labels.get(v) != v)
        return {v: label for v, label in labels.items() if uses[label] == 1}
    if not all(map(_MADE_UP.fullmatch, ids)):
        return {}
    if len(uses) < len(ids):
        message = "named the vertices by their ids, because their labels repeat or are missing"
        source.notice("names", None, message)
        return {}
    return labels


def jdeps_archive(title: str, text: str, body: int) -> str:
    """Return the archive that a DOT graph is about, if jdeps wrote it. Its text is from `body`."""
    return title if title.endswith(".jar") or _JDEPS.match(text, body) else ""


def dot_vertices(source: Source, name: str, archive: str) -> list[str]:
    """jdeps adds the archive to a name. Bazel prints targets with equal edges as one node."""
    if source.layout.exact_labels:
        return [name]
    if archive:
        return [re.sub(r" \([^()]*\.jar\)$", "", name.removesuffix(f" ({archive})"))]
    names = name.split(r"\n") if _BAZEL.match(name) else [name]
    if re.fullmatch(r"\.\.\. ?and \d+ more.*", names[-1]) and names[1:]:
        cause = f"Bazel has cut the node {shown(names[0])} short: query with --nograph:factored"
        raise source.error(None, cause)
    return names if all(map(_BAZEL.match, names)) else [name]


def is_legend(source: Source, subgraph: str) -> bool:
    return bool(re.fullmatch("(?i)cluster_?legend", subgraph)) and not source.layout.exact_labels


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
