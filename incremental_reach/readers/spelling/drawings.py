"""What the ids and labels of a graph file mean, by the tool that seems to have written it."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import Any

from ...errors import shown
from ..parse.dot import MOST_EDGES
from ..parse.drawing import Drawing
from ..parse.pairs import Pairs
from ..raw.source import Source

_ROWS_AT_A_TIME = 1 << 14
_MADE_UP = re.compile(r"(?i)(?:n|node)?\d+(?:::n\d+)*|0x[\da-f]+")
_BAZEL = re.compile(r"(?:@[^/\\]*)?//")
_JDEPS = re.compile(r"\s*// Path: ")


def named_pairs(source: Source, drawing: Drawing, each: bool = False) -> Iterator[Pairs]:
    """Give the vertices, so that isolated ones are kept, and then the edges. Each is a row.

    Labels name `each` vertex that has its own, or else all of them if a tool made up the ids.
    """
    names = _vertex_names(source, drawing, each)
    drawing.give_account()
    firsts = [*drawing.labels, *drawing.tails]
    seconds = [""] * len(drawing.labels) + drawing.heads
    titles = ((names.get(v, v), title) for v, title in _filled(drawing.labels | drawing.titles))
    for start in range(0, len(firsts), _ROWS_AT_A_TIME):
        tails, heads = (column[start : start + _ROWS_AT_A_TIME] for column in (firsts, seconds))
        pairs = Pairs(range(start + 1, start + 1 + len(tails)), tails, heads, {}, {}, titles=titles)
        yield pairs.respelled(names) if names else pairs


def name_dot_nodes(source: Source, drawing: Drawing) -> None:
    """Replace each node of a DOT graph by the vertices that it stands for."""
    names = _vertex_names(source, drawing, each=False)
    is_from_jdeps = drawing.caption.endswith(".jar") or _JDEPS.match(drawing.opening)
    archive = drawing.caption if is_from_jdeps else ""
    groups = {v: _dot_vertices(source, names.get(v, v), archive) for v in drawing.labels}
    drawing.titles = {name: drawing.labels[v] for v, group in groups.items() for name in group}
    drawing.labels = dict.fromkeys(drawing.titles)
    if all(group == [node] for node, group in groups.items()):
        return
    ends = [(groups[t], groups[h]) for t, h in zip(drawing.tails, drawing.heads, strict=True)]
    source.check_limit("DOT", sum(len(t) * len(h) for t, h in ends), MOST_EDGES, "edges")
    edges = [edge for tails, heads in ends for edge in product(tails, heads)]
    drawing.tails, drawing.heads = [tail for tail, _ in edges], [head for _, head in edges]


def _filled(labels: dict[str, Any]) -> Iterator[tuple[str, str]]:
    return ((v, str(label)) for v, label in labels.items() if label not in (None, "", r"\N"))


def _vertex_names(source: Source, drawing: Drawing, each: bool) -> dict[str, str]:
    labels = dict(_filled(drawing.labels))
    if not labels or source.layout.exact_labels:
        return {}
    ids, uses = {*drawing.labels, *drawing.tails, *drawing.heads}, Counter(labels.values())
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


def _dot_vertices(source: Source, name: str, archive: str) -> list[str]:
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
