"""What a report says of its figures. An edge always *leads* from its source to its target."""

from argparse import Namespace
from pathlib import PurePath
from typing import Any

from ..index import ReachabilityIndex

WORDS_OF_MODE = {
    "out": {
        "count": "the number of vertices that it leads to, itself included. Where edges run "
        "from a package to what it needs, those are its dependencies",
        "exclusive": "the part that the roots lead to only through the vertex",
        "map_heading": "What would go with each vertex",
        "boxes": "what the roots lead to only through that vertex, itself included",
        "path_heading": "A shortest path from a root",
        "path_runs": "Each has an edge to the next.",
    },
    "in": {
        "count": "the number of vertices that lead to it, itself included. Where edges run "
        "from a package to what it needs, those are its dependents",
        "exclusive": "the part that leads to a root only through the vertex",
        "map_heading": "What hangs on each vertex alone",
        "boxes": "what leads to a root only through that vertex, itself included",
        "path_heading": "A shortest path back from a root",
        "path_runs": "Each has an edge from the next.",
    },
}
_ROOTS = {
    "out": "A root is a vertex that no other one leads to, or one vertex of such a cycle.",
    "in": "A root is a vertex that leads to no other one, or one vertex of such a cycle.",
}


def file_name(path: str) -> str:
    return "standard input" if path == "-" else PurePath(path).name


def what_is_held(
    index: ReachabilityIndex[Any], kept: int, counted: int, has_chosen_roots: bool
) -> str:
    if has_chosen_roots:
        scope = f"The chosen roots count {counted:,} of {len(index):,} vertices, described here."
    else:
        scope = _ROOTS[index.mode]
    if kept == counted:
        return f"{scope} This page holds all {kept:,}."
    left_out = f"{counted - kept:,} are left out of its search, table and boxes"
    return f"{scope} This page holds the {kept:,} largest, with their paths, and {left_out}."


def what_is_summed(arguments: Namespace, measure: str | None) -> str:
    origin = file_name(arguments.weights or arguments.edges)
    default = arguments.default_weight
    if measure is not None:
        weights = f"A vertex's {measure} adds up the values of {measure} in {origin}"
    elif arguments.weights is None and default is not None:
        return f"A vertex's total adds up a weight of {default} for each vertex that it counts."
    else:
        weights = f"A vertex's total adds up the weights in {origin}"
    others = "" if default is None else f" One that has none there adds {default}."
    return f"{weights}, once for each vertex that it counts.{others}"
