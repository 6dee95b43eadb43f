"""Imports point down the layers of docs/development.md, and form no circle."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[2] / "incremental_reach"
SHARED = {"errors", "interop", "support", "tuning"}
MAY_IMPORT = {
    "cli": {
        "__init__",
        "arrays",
        "backends",
        "follower",
        "following",
        "index",
        "readers",
        "state",
        "store",
        "views",
    },
    "follower": {"backends", "following"},
    "backends": {"following"},
    "following": {"index", "state", "views"},
    "index": {"readers", "store", "state", "views", "watch"},
    "watch": {"state"},
    "views": {"state"},
    "arrays": {"state"},
    "readers": {"state"},
    "store": {"state"},
    "state": {"core", "core.batch", "core.queries", "core.structures"},
    "core.queries": {"core", "core.batch", "core.rounds", "core.structures"},
    "core": {"core.batch", "core.editing", "core.planning", "core.rounds", "core.structures"},
    "core.editing": {"core.batch", "core.planning", "core.rounds", "core.structures"},
    "core.batch": {"core.planning", "core.rounds", "core.structures"},
    "core.planning": {"core.rounds", "core.structures"},
    "core.rounds": {"core.structures"},
    "core.structures": set(),
}


def imported_by(path):
    """Yield the files that a module imports, also inside functions."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for name in node.names:
                choices = [base / f"{name.name}.py", base / name.name / "__init__.py"]
                choices += [base / "__init__.py", base.with_suffix(".py")]
                yield next(choice for choice in choices if choice.exists())


def layer_of(path):
    parts = path.relative_to(PACKAGE).with_suffix("").parts
    if parts == ("core", "tuning"):
        return "tuning"
    return ".".join(parts[:2]) if parts[0] == "core" and len(parts) > 2 else parts[0]


IMPORTS = {path: set(imported_by(path)) for path in PACKAGE.rglob("*.py")}


def test_there_is_no_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) == set(IMPORTS)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(layer):
    used = {layer_of(to) for path in IMPORTS if layer_of(path) == layer for to in IMPORTS[path]}
    assert used - SHARED - {layer} <= MAY_IMPORT[layer]
