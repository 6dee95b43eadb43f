"""Imports point down the layers of docs/development.md, and form no circle."""

import ast
import re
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
        "store",
        "views",
    },
    "follower": {"backends", "following"},
    "backends": {"following"},
    "following": {"index", "views"},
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
    assert used - SHARED - {layer} == MAY_IMPORT[layer]


def test_few_modules_lie_at_the_top():
    assert len(list(PACKAGE.glob("*.py"))) <= 7


def test_few_modules_lie_loose_in_the_core():
    loose = {path.stem for path in PACKAGE.glob("core/*.py")}
    assert loose == {"__init__", "engine", "invariants", "tuning"}


def test_only_the_core_reaches_into_the_engine():
    parts = re.compile(
        r"(engine|counted\(\))\.(condensation|editor|held|planner|searches|watchers)\b"
    )
    outside = [path for path in IMPORTS if "core" not in path.relative_to(PACKAGE).parts]
    assert [path for path in outside if parts.search(path.read_text("utf-8"))] == []


def test_the_shared_part_of_following_knows_no_database():
    for path in PACKAGE.glob("following/*.py"):
        assert not re.search(r"psycopg|\b(FROM|WHERE|INSERT)\b", path.read_text("utf-8")), path


def fields_set_in(*nodes):
    return {
        node.attr
        for root in nodes
        for node in ast.walk(root)
        if isinstance(node, ast.Attribute)
        and isinstance(node.ctx, ast.Store)
        and getattr(node.value, "id", None) == "self"
    }


def test_every_field_is_set_in_init():
    trees = [ast.parse(path.read_text("utf-8")) for path in IMPORTS]
    classes = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    late = {}
    for cls in classes:
        bases = {getattr(base, "id", None) for base in cls.bases}
        members = [
            m for other in classes if other is cls or other.name in bases for m in other.body
        ]
        inits = [member for member in members if getattr(member, "name", None) == "__init__"]
        of_a_dataclass = {m.target.id for m in members if isinstance(m, ast.AnnAssign)}
        if fields := fields_set_in(cls) - fields_set_in(*inits) - of_a_dataclass:
            late[cls.name] = fields
    assert late == {}


def test_the_stages_of_the_readers_import_only_earlier_ones():
    stages = ["raw", "sniff", "parse", "spelling", "lint"]
    readers = PACKAGE / "readers"
    stage_of = {
        path: stages.index(name)
        for path in readers.rglob("*.py")
        if (name := path.relative_to(readers).with_suffix("").parts[0]) in stages
    }
    for path, stage in stage_of.items():
        assert all(stage_of.get(imported, 0) <= stage for imported in IMPORTS[path]), path


def test_the_parsers_know_only_the_description_of_what_was_sniffed():
    parsers = list((PACKAGE / "readers" / "parse").glob("*.py"))
    imported = {path for parser in parsers for path in IMPORTS[parser]}
    assert PACKAGE / "readers" / "description.py" in imported
    assert [path for path in imported if path.parent.name == "sniff"] == []


def test_no_loop_hides_an_if_in_what_it_goes_through():
    hidden = [
        (path.name, node.iter.lineno)
        for path in IMPORTS
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.For | ast.comprehension) and isinstance(node.iter, ast.IfExp)
    ]
    assert hidden == []


def test_the_command_uses_no_private_member_of_another_object():
    private = [
        (path.name, node.attr)
        for path in PACKAGE.glob("cli/*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr)
        if getattr(node.value, "id", None) != "self" and node.attr not in ("_asdict", "_replace")
    ]
    assert private == []


def test_the_tests_mirror_the_package():
    tests = PACKAGE.parent / "tests"
    for path in tests.rglob("test_*.py"):
        part = PACKAGE / path.parent.relative_to(tests)
        is_mirrored = part != PACKAGE and (part.is_dir() or part.with_suffix(".py").exists())
        assert is_mirrored or part.name == "project", path
