"""The words inside the names of columns, whatever is attached to them."""

import re
from functools import lru_cache

from .names import EDGES, plain_name

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+")
_OPPOSITES = [(one.split(), other.split()) for one, other in EDGES.names]
_POINTING = ("parent", "father", "mother", "sire", "dam", "manager", "to", "next", "down")
# A shorter word may be the chance start or end of another, as `to` is of `total`.
_SHORTEST_UNMARKED_WORD = 5


@lru_cache(maxsize=1024)
def words_in(name: str) -> frozenset[str]:
    """Split at punctuation, digits and capitals."""
    return frozenset(word.casefold() for word in _WORD.findall(name))


def are_alike(one: str, other: str) -> bool:
    """Tell whether two names share a word. With nothing to part the words, `id` still ends one."""
    if not words_in(one).isdisjoint(words_in(other)):
        return True
    return one.casefold().endswith("id") and other.casefold().endswith("id")


def points(name: str) -> bool:
    """Tell whether a column is named like a pointer."""
    return _has_any(name, _POINTING)


def points_at(pointer: str, ids: str) -> bool:
    """Tell whether a name is another with a pointing word, as `ParentShelfId` is `ShelfId`."""
    return bool(ids) and plain_name(ids) in _without_any(pointer, _POINTING)


def are_opposite(source: str, target: str) -> bool:
    """Tell whether two names have a pair of words such as `from` and `to`."""
    for firsts, seconds in _OPPOSITES:
        if _has_any(source, firsts) and _has_any(target, seconds) and not _has_any(source, seconds):
            return True
    return are_mirrored(source, target)


def are_mirrored(source: str, target: str) -> bool:
    """Tell whether two names differ only by such a pair."""
    return any(
        not _without_any(source, firsts).isdisjoint(_without_any(target, seconds))
        for firsts, seconds in _OPPOSITES
    )


def may_name_an_end(name: str) -> bool:
    """A quick test that every name passes for which one of those above holds."""
    return _ANY_WORD.search(name.casefold()) is not None


_ANY_WORD = re.compile("|".join([*_POINTING, *" ".join(map(" ".join, EDGES.names)).split()]))


def _has_any(name: str, words: tuple[str, ...] | list[str]) -> bool:
    plain = plain_name(name)
    long = tuple(word for word in words if len(word) >= _SHORTEST_UNMARKED_WORD)
    return not words_in(name).isdisjoint(words) or plain.startswith(long) or plain.endswith(long)


def _without_any(name: str, words: tuple[str, ...] | list[str]) -> set[str]:
    plain = plain_name(name)
    return {plain.replace(word, "", 1) for word in words if word in plain}
