"""The names, signatures and flags of each release all stay. Anything may be added."""

import inspect
import json
from pathlib import Path

import pytest

import incremental_reach
from incremental_reach.cli.arguments import parser

FIXTURES = Path(__file__).parents[1] / "fixtures"
OUR_DUNDERS = ("init", "len", "contains", "iter", "enter", "exit")
CLASSES = {
    "index": incremental_reach.ReachabilityIndex,
    "follower": incremental_reach.Follower,
    "watch": incremental_reach.Watch,
}


def parameters(function):
    """Each is its name, its kind, its default, and its position if it can be given by that."""
    return [
        [p.name, p.kind.name, repr(p.default), at if p.kind is p.POSITIONAL_OR_KEYWORD else None]
        for at, p in enumerate(inspect.signature(function).parameters.values())
    ]


def interface():
    """Describe each part of the interface as a list of facts."""
    parts = {"exports": sorted(incremental_reach.__all__)}
    for name in ("count_reachable", "estimate_reachable"):
        parts[name] = parameters(getattr(incremental_reach, name))
    for name in incremental_reach.__all__:
        value = getattr(incremental_reach, name)
        if isinstance(value, type) and issubclass(value, Exception):
            parts[name] = [base.__name__ for base in value.__mro__]
    for owner, cls in CLASSES.items():
        for name, member in inspect.getmembers(cls):
            if not name.startswith("_") or name.strip("_") in OUR_DUNDERS:
                parts[f"{owner}.{name}"] = parameters(member) if callable(member) else ["property"]
    [commands] = parser()._subparsers._group_actions
    for name, command in {"": parser(), **commands.choices}.items():
        parts[f"command {name}"] = [
            [flag, action.nargs, action.required]
            for action in command._actions
            for flag in action.option_strings or [action.metavar]
        ]
    return parts


def is_required(fact):
    return fact[-1] is True or repr(inspect.Parameter.empty) in fact


def is_kept(fact, facts):
    """A flag or a parameter that was required may have become optional."""
    if fact in facts or not is_required(fact):
        return fact in facts
    return any(now[:2] == fact[:2] and now[3:] == fact[3:] for now in facts)


@pytest.mark.parametrize("release", ["f8abdf0", "061e6e8", "0e31300", "18c3f15", "18c3f15-watch"])
def test_all_that_was_released_is_still_there(release):
    present = interface()
    for part, facts in json.loads((FIXTURES / f"interface-{release}.json").read_text()).items():
        assert [fact for fact in facts if not is_kept(fact, present[part])] == [], part
        added = [fact for fact in present[part] if fact not in facts]
        assert list(filter(is_required, added)) == [], part


def test_every_exported_class_is_pinned():
    exported = [getattr(incremental_reach, name) for name in incremental_reach.__all__]
    classes = {c for c in exported if isinstance(c, type) and not issubclass(c, Exception)}
    assert classes == set(CLASSES.values())
