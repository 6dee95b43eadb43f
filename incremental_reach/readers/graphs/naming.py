"""What the ids and labels of a graph file mean, by the tool that has written it."""

import re
from collections import Counter

from ...errors import shown
from ..source import Source
from .drawing import Drawing

_MADE_UP = re.compile(r"(?i)(?:n|node)?\d+(?:::n\d+)*|0x[\da-f]+")
_BAZEL = re.compile(r"(?:@[^/\\]*)?//")


def vertex_names(source: Source, drawing: Drawing, each: bool = False) -> dict[str, str]:
    """Labels name `each` vertex that has its own, or else all of them if a tool made up the ids."""
    labels = {
        v: str(label) for v, label in drawing.labels.items() if label not in (None, "", r"\N")
    }
    if not labels or source.layout.exact_labels:
        return {}
    ids, uses = {*drawing.labels, *drawing.tails, *drawing.heads}, Counter(labels.values())
    if each:
        uses.update(v for v in ids if labels.get(v) != v)
        return {v: label for v, label in labels.items() if uses[label] == 1}
    return labels if len(uses) == len(ids) and all(map(_MADE_UP.fullmatch, ids)) else {}


def dot_vertices(source: Source, name: str, archive: str) -> list[str]:
    """jdeps adds the archive to a name. Bazel prints targets with equal edges as one node."""
    if source.layout.exact_labels:
        return [name]
    if archive:
        return [re.sub(r" \([^()]*\.jar\)$", "", name.removesuffix(f" ({archive})"))]
    if not _BAZEL.match(name):
        return [name]
    names = name.split(r"\n")
    if names[1:] and re.fullmatch(r"\.\.\. ?and \d+ more.*", names[-1]):
        cause = f"Bazel has cut the node {shown(names[0])} short: query with --nograph:factored"
        raise source.error(None, cause)
    return names if all(map(_BAZEL.match, names)) else [name]
