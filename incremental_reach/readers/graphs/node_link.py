"""Graphs in JSON: `{vertex: [targets]}`, and the nodes and links of NetworkX, d3 and Cytoscape."""

from collections.abc import Iterator
from typing import Any

from ..source import Source
from ..tables.records import checked_label, numbered
from ..tables.rows import cell_of
from .drawing import Drawing
from .sboms import section


def read_adjacency(source: Source, drawing: Drawing, document: Any) -> None:
    for vertex, targets in document.items():
        drawing.labels[vertex] = None
        for target in targets or ():
            drawing.edge(vertex, checked_label(source, None, target, "target"), {})


def read_node_link(source: Source, drawing: Drawing, document: Any) -> None:
    if document.get("directed") is False:
        raise drawing.undirected(None, 'set "directed": true')
    nodes, links = _nodes_and_links(source, document)
    ids = _ids(nodes)
    for (number, vertex), node in zip(numbered(ids), nodes, strict=True):
        checked_label(source, number, vertex, "id")
        drawing.titles[vertex] = title = node.get("name", node.get("label"))
        is_own = vertex.isdecimal() and "elements" not in document  # no label replaces those
        drawing.labels[vertex] = None if is_own else title
    ends = [end for number, link in numbered(links) for end in _ends(source, number, link)]
    # Older d3 gives the ends of a link as positions in the list of nodes.
    if not set(ends) <= set(ids) and set(ends) <= set(map(str, range(len(ids)))):
        ends = [ids[int(end)] for end in ends]
    for link, tail, head in zip(links, ends[::2], ends[1::2], strict=True):
        drawing.edge(tail, head, {k: cell_of(v) for k, v in link.items() if drawing.matters(k)})


def _nodes_and_links(source: Source, document: Any) -> tuple[list[Any], list[Any]]:
    """NetworkX and d3 have two lists. Cytoscape has those or one, with each item under `data`."""
    parts = document.get("elements", document)
    if isinstance(parts, list):
        items = [section(source, element, "data", dict) for element in parts]
        return [i for i in items if "source" not in i], [i for i in items if "source" in i]
    nodes = [n if isinstance(n, dict) else {"id": n} for n in section(source, parts, "nodes")]
    links = [*section(source, parts, "links"), *section(source, parts, "edges")]
    links = [
        dict(zip(("source", "target"), e, strict=False)) if type(e) is list else e for e in links
    ]
    if parts is not document:
        nodes, links = ([section(source, i, "data", dict) for i in part] for part in (nodes, links))
    return nodes, links


def _ids(nodes: list[dict[str, Any]]) -> list[Any]:
    """Nodes with no ids go by their names if those all differ, and else by their positions."""
    given = [node.get("id", node.get("name")) for node in nodes]
    if any("id" in node for node in nodes) or len({*map(repr, given)} - {"None"}) == len(given):
        return given
    return list(map(str, range(len(nodes))))


def _ends(source: Source, number: int, link: Any) -> Iterator[str]:
    for key, synonym in (("source", "from"), ("target", "to")):
        end = link.get(key, link.get(synonym)) if isinstance(link, dict) else None
        end = end.get("id", end.get("name")) if isinstance(end, dict) else end
        yield checked_label(source, number, end, key)
