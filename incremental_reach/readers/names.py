"""The words that mean something in a table: names of columns, and markers of missing values."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

OPERATION = "op"
MARKERS = ("NA", "NULL", "NaN", "None", "null", "nan", "<NA>", "N/A", "#N/A")
SENTINELS = {"0": ("0", "0.0"), "-1": ("-1", "-1.0")}
"""Numbers that stand for "none" in some tables, with their spellings."""


class Columns(NamedTuple):
    first: int
    second: int
    """Or -1, if there is none."""
    doubtful: bool = False
    """The names are ones that vertices have too."""
    rivals: bool = False
    """Other columns have as good a claim."""
    own: int | None = None
    """In a table with a row for each vertex, and in it a pointer to another: the row's own id."""

    def shifted(self) -> "Columns":
        """Return the same columns once another has been put before them."""
        second = self.second + (self.second >= 0)
        own = None if self.own is None else self.own + 1
        return self._replace(first=self.first + 1, second=second, own=own)


@dataclass(eq=False, frozen=True)
class Role:
    """What a file's two columns hold, and their names in order of preference."""

    nouns: tuple[str, str]
    flag_prefix: str
    names: tuple[tuple[str, str], ...]
    doubtful_names: tuple[tuple[str, str], ...] = ()
    pointer_names: tuple[tuple[str, str], ...] = ()

    @cached_property
    def _words(self) -> frozenset[str]:
        pairs = self.names + self.pointer_names + self.doubtful_names
        return frozenset(" ".join(map(" ".join, pairs)).split())

    @cached_property
    def pointers(self) -> frozenset[str]:
        return frozenset(" ".join(pointer for _, pointer in self.pointer_names).split())

    def knows(self, name: str) -> bool:
        return not self._words.isdisjoint([plain_name(name), _AFFIXES.sub("", plain_name(name))])

    def find(self, cells: list[str]) -> Columns | None:
        plain = list(map(plain_name, cells))
        stems = [_AFFIXES.sub("", name) for name in plain]
        if self._words.isdisjoint(plain + stems):
            return None
        for pair in self.names + self.pointer_names + self.doubtful_names:
            firsts, seconds = (_matching(words, plain) for words in pair)
            is_pointer = pair in self.pointer_names
            if not is_pointer:  # a parent's name is no pointer to an id, so those must be whole
                firsts = firsts or _matching(pair[0], stems)
                seconds = seconds or _matching(pair[1], stems)
            if not (firsts and seconds) or firsts[0] == seconds[0]:
                continue
            first, second = firsts[0], seconds[0]
            if is_pointer:
                return Columns(first, second, own=first)
            is_child_first = pair == ("parent", "child") and second < first
            rivals = len(firsts) + len(seconds) > 2
            own = second if is_child_first else None
            return Columns(first, second, pair in self.doubtful_names, rivals, own)
        return None


_PUNCTUATION = re.compile(r"[\W_]")
_AFFIXES = re.compile(r"^(?:node|vertex|id)(?=..)|(?<=..)(?:node|vertex)?(?:id|name|label)?$")
_PARENTS = "father mother sire dam fatherid motherid sireid damid"
LIKE_OP = "op type kind action operation event command cmd method change".split()  # noqa: SIM905
EDGE_KIND = re.compile(r"(?i)(?:relation(?:ship)?|predicate|interaction|type|kind)[\W_]?(?:id)?$")
TELLS_A_KIND = re.compile(rf"{EDGE_KIND.pattern}|^(?:{'|'.join(LIKE_OP)})$")

EDGES = Role(
    ("source", "target"),
    "",
    (
        ("source", "target"),
        ("source src from origin", "target tgt dst dest destination to"),
        ("parent", "child"),
        ("commit", "parent"),
        ("package pkg module dependent", "dependency depends dependson dep requires imports"),
        ("caller", "callee"),
        ("predecessor", "successor"),
        ("citing", "cited"),
    ),
    (
        ("tail", "head"),
        ("start", "end"),
        ("subject", "object"),
        ("upstream", "downstream"),
        ("u", "v"),
        ("node1 vertex1 id1 v1 x1 column1 col1", "node2 vertex2 id2 v2 x2 column2 col2"),
    ),
    (
        ("id", "parentid parent managerid toid reportsto nextdownid"),
        ("employeeid employeenumber", "managerid reportsto"),
        ("id iid", _PARENTS),
        ("animal animalid individual individualid person personid progeny child", _PARENTS),
        ("hydroid", "nextdownid"),
        ("linkno", "dslinkno"),
        ("hyrivid hybasid", "nextdown"),
        ("fromcomid comid", "tocomid"),
        ("taxid", "parenttaxid"),
    ),
)
WEIGHTS = Role(
    ("vertex", "weight"),
    "weights-",
    tuple(
        (vertex, weight)
        for weight in ("weight", "weights value size area cost amount")
        for vertex in ("vertex node", "name label id key package")
    ),
)


def positions_of(column: str | int, names: list[str]) -> list[int]:
    """Return where a name stands, in any letter case if not as it is, or a number from 1 does."""
    if isinstance(column, int):
        return [column - 1]
    exact = [i for i, name in enumerate(names) if name == column]
    return exact or [i for i, name in enumerate(names) if name.casefold() == column.casefold()]


def vertex_column(names: list[str], sums: list[str]) -> Columns:
    """Find the vertices in a weights file that is read for its named columns alone."""
    summed = {at for name in sums for at in positions_of(name, names)}
    plain = ["" if at in summed else name.casefold() for at, name in enumerate(names)]
    known = [
        at
        for words in ("vertex node", "id key package", "name label")
        for at in _matching(words, plain)
    ]
    return Columns([*known, *(at for at, name in enumerate(plain) if name), 0][0], -1)


def other_parents(names: list[str], pointer: int) -> list[int]:
    """Return a pedigree's further columns of parents, if the pointer is one."""
    parents = _matching(_PARENTS, list(map(plain_name, names)))
    return [at for at in parents if at != pointer and pointer in parents]


def plain_name(name: str) -> str:
    return _PUNCTUATION.sub("", name.casefold())


def _matching(words: str, names: list[str]) -> list[int]:
    wanted = words.split()
    return [i for i, name in enumerate(names) if name in wanted]


def distinct_texts(column: list[Any]) -> set[str]:
    """Return the distinct cells, as text."""
    try:
        return set(map(str, set(column)))
    except TypeError:  # some are lists
        return set(map(str, column))
