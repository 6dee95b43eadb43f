"""What the names of columns say."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import product

from ..support.column_names import words_in
from .text import plain

OPERATION = "op"


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_ENDS = [
    (_set("source src from origin"), _set("target tgt dst dest destination to")),
    (_set("parent"), _set("child")),
    (_set("commit"), _set("parent parents")),
    (
        _set("package pkg module dependent"),
        _set("dependency dependencies depends dependson dep deps requires imports"),
    ),
    (_set("caller"), _set("callee")),
    (_set("predecessor"), _set("successor")),
    (_set("citing"), _set("cited")),
]
# Vertices have such names too, and attributes.
_DOUBTFUL_ENDS = [
    *((_set(one), _set(other)) for one, other in [("tail", "head"), ("start", "end"), ("u", "v")]),
    (_set("subject"), _set("object")),
    (_set("upstream"), _set("downstream")),
    (_set("node1 vertex1 id1 v1 x1 column1 col1"), _set("node2 vertex2 id2 v2 x2 column2 col2")),
]
_BY_BIRTH = _set("father mother sire dam")
_POINTERS = _BY_BIRTH | _set("parent manager supervisor boss superior broader")
_WHOLE_POINTERS = _set(
    "ppid toid tocomid reportsto belongsto flowsto partof isa subclassof nextdown dslinkno"
)
_NEEDS = _set(
    "depends dependency dependencies deps requires needs prerequisite prerequisites waits"
)
_IDS = _set("id iid key code comid linkno hydroid uuid no number")
_AMOUNTS = _set("weight weights value size area cost amount price balance")
_QUANTITIES = _set("qty quantity quantities share fraction proportion multiplicity")
_TIMES = _set("date time timestamp year month day valid")
_NO_ENDS = _AMOUNTS | _QUANTITIES | _TIMES | _set("count n level depth order position rank is has")
_HEADINGS = (
    _IDS | _POINTERS | _NEEDS | _AMOUNTS | _QUANTITIES | _set("name title label vertex path level")
)
_AFFIXES = re.compile(r"^(?:node|vertex|id)(?=..)|(?<=..)(?:node|vertex)?(?:comid|id|name|label)?$")
_KIND = re.compile(
    r"(?:(?:edge|link|dep|dependency|rel|relation|relationship)?(?:type|kind)"
    r"|rel|relation|relationship|predicate|interaction)(?:id|code|name)?|(?:is)?(?:active|deleted)"
    r"|scope|status"
)
_LIKE_OPERATION = _set("op type kind action operation event command cmd method change")


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def positions_of(column: str | int, names: list[str]) -> list[int]:
    """Return where a name stands, in any letter case if not as it is, or a number from 1 does."""
    if isinstance(column, int):
        return [column - 1]
    exact = [at for at, name in enumerate(names) if name == column]
    wanted = plain(column).casefold()
    return exact or [at for at, name in enumerate(names) if plain(name).casefold() == wanted]


def known_ends(names: list[str], doubtful: bool = False) -> list[tuple[int, int]]:
    """Return the pairs of columns with names such as `source` and `ToNodeId`, bare ones first."""
    stems = [{plain_name(name), _AFFIXES.sub("", plain_name(name))} for name in names]
    found = []
    for ends in _DOUBTFUL_ENDS if doubtful else _ENDS:
        places = [[at for at, stem in enumerate(stems) if stem & words] for words in ends]
        pairs = list(product(*places))
        alike = [
            (s, t) for s, t in pairs if _affixes(names[s], ends[0]) == _affixes(names[t], ends[1])
        ]
        found += [(s, t) for s, t in alike or pairs if s != t]
    return sorted(found, key=lambda pair: plain_name(names[pair[0]]).endswith(("name", "label")))


def mirrored_ends(names: list[str]) -> list[tuple[int, int]]:
    """Return the pairs whose names differ only by words such as `from` and `to`."""
    found = []
    for ends in _ENDS:
        rests = [{_rest(name, words): at for at, name in enumerate(names)} for words in ends]
        found += [
            (at, rests[1][rest]) for rest, at in rests[0].items() if rest and rest in rests[1]
        ]
    return [(s, t) for s, t in found if s != t and may_be_an_end(names[s])]


def points(name: str) -> bool:
    """Tell whether a column is named like a pointer from a row to another row."""
    bare = plain_name(name)
    is_whole = not _WHOLE_POINTERS.isdisjoint([bare, bare.removesuffix("id")])
    return may_be_an_end(name) and (is_whole or _has_word(name, _POINTERS))


def is_by_birth(name: str) -> bool:
    return _has_word(name, _BY_BIRTH)


def lists_needs(name: str) -> bool:
    return may_be_an_end(name) and _has_word(name, _NEEDS)


def is_own_id(name: str, pointer: str) -> bool:
    """Tell whether a column is named like the id that a pointer holds."""
    bare = plain_name(name)
    return bare in _IDS or (len(bare) > 2 and plain_name(pointer).endswith(bare))


def is_an_id(name: str) -> bool:
    return not _IDS.isdisjoint([*words_in(name)[-1:], plain_name(name)])


def may_be_an_end(name: str) -> bool:
    return _NO_ENDS.isdisjoint(words_in(name)) or is_an_id(name) or plain_name(name) == "isa"


def is_a_heading(cell: str) -> bool:
    """Tell whether a cell reads as the name of a column, and not of a vertex."""
    if not re.fullmatch(r"[^\W\d][\w ]*", cell):
        return False
    return points(cell) or not _HEADINGS.isdisjoint(words_in(cell))


def is_an_amount(name: str) -> bool:
    return plain_name(name) in _AMOUNTS


def is_a_quantity(name: str) -> bool:
    words = words_in(name)
    return not _QUANTITIES.isdisjoint(words) and not is_an_id(name) and "unit" not in words[-1:]


def is_a_kind(name: str) -> bool:
    return _KIND.fullmatch(plain_name(name)) is not None


def may_be_a_kind_of_vertex(name: str) -> bool:
    return not re.match("edge|link|dep|rel|pred|inter", plain_name(name))


def are_levels(one: str, other: str, names: list[str]) -> bool:
    """Tell whether two columns are among several such as `Level 1` and `Level 2`."""
    stems = [plain_name(name).rstrip("0123456789") for name in (one, other, *names)]
    is_named = stems[0] in ("level", "tier", "category")
    return bool(stems[0]) and stems[0] == stems[1] and (is_named or stems[2:].count(stems[0]) > 2)


def is_like_operation(name: str) -> bool:
    return name.casefold() in _LIKE_OPERATION


def _has_word(name: str, words: frozenset[str]) -> bool:
    """With nothing to part the words, only a long one is no chance start of another."""
    long = tuple(word for word in words if len(word) > 5)
    return not words.isdisjoint(words_in(name)) or plain_name(name).startswith(long)


def _affixes(name: str, words: Iterable[str]) -> str:
    return re.sub("|".join(sorted(words, key=len, reverse=True)), "", plain_name(name), count=1)


def _rest(name: str, words: frozenset[str]) -> str:
    """Return a name without one of these words, or "" if it has none of them."""
    found = words_in(name) if re.fullmatch(r"[^\W\d](?:[^\W\d]|[ _.])*", name) else []
    if len(found) == 1:  # nothing parts the words
        return min(
            (found[0][len(word) :] for word in words if found[0].startswith(word)), default=""
        )
    return "" if words.isdisjoint(found) else "".join(word for word in found if word not in words)
