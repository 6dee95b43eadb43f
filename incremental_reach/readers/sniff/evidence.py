"""What the cells of one column show about it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice

from ..names import MARKERS
from ..wording import may_name_an_end, words_in
from .rows import FILLERS

_NONE = frozenset([*FILLERS, *MARKERS, r"\N"])
_DATE = re.compile(
    r"\d{4}[-/]\d\d[-/]\d\d(?:[T ].*)?|\d\d?[-/.]\d\d?[-/.]\d{4}(?: .*)?|\d\d?:\d\d.*"
)
_FRACTION = re.compile(r"-?\d*[.,]\d+(?:[eE][-+]?\d+)?")
_LETTERS, _DIGITS = re.compile(r"[^\W\d_]+"), re.compile(r"\d+")
_TELLING_CELLS = 20


def shape_of(cell: str) -> frozenset[str]:
    """Return a cell's signs, with "a" for any letters and "0" for any digits."""
    return frozenset(_DIGITS.sub("0", _LETTERS.sub("a", cell)))


class Evidence:
    """`cells` has "" for every marker of a missing value, and whole numbers without `.0`."""

    def __init__(self, at: int, name: str, cells: Sequence[str]) -> None:
        self.at, self.name = at, name
        self.has_telling_name = may_name_an_end(name)
        self.cells = ["" if cell in _NONE else cell.removesuffix(".0") for cell in cells]
        self.values = set(self.cells) - {""}
        self.filled = len(cells) - self.cells.count("")
        # A subtotal has no id, so not every row needs one.
        self.is_key = len(self.values) == self.filled > len(cells) // 2
        self._some = list(islice(filter(None, self.cells), _TELLING_CELLS))

    @cached_property
    def shape(self) -> frozenset[str]:
        """That of most cells."""
        shapes = Counter(map(shape_of, self._some))
        return shapes.most_common(1)[0][0] if shapes else frozenset()

    @cached_property
    def holds_times(self) -> bool:
        if bool(self._some) and all(map(_DATE.fullmatch, self._some)):
            return True
        return not words_in(self.name).isdisjoint(["date", "time", "year"])

    @cached_property
    def holds_fractions(self) -> bool:
        return any(map(_FRACTION.fullmatch, self._some))

    @cached_property
    def density(self) -> float:
        """The share of the whole numbers in its range that it has, or 0 if it has other things."""
        numbers = [int(v) for v in self.values if v.removeprefix("-").isdecimal() and len(v) < 19]
        if 3 * len(numbers) <= 2 * len(self.values):  # a few cells may be dirty
            return 0
        return len(numbers) / (max(numbers) - min(numbers) + 1)

    def has_one_like(self, cell: str) -> bool:
        """Tell whether some value has a cell's length and its signs."""
        shape = shape_of(cell)
        return any(len(value) == len(cell) and shape_of(value) == shape for value in self.values)

    def is_unlike(self, cell: str) -> bool:
        """Tell whether all values have a sign that a cell lacks, or none has a letter as it has."""
        shapes, shape = set(map(shape_of, self.values)), shape_of(cell)
        if not shapes:
            return False
        if "a" in shape and not any("a" in other for other in shapes):
            return True
        return len(self._some) > 3 and bool(frozenset.intersection(*shapes) - shape - {"a"})


def has_cycle(edges: Iterable[tuple[str, str]]) -> bool:
    targets: dict[str, list[str]] = {}
    waiting: Counter[str] = Counter()
    for source, target in edges:
        targets.setdefault(source, []).append(target)
        waiting[target] += 1
    free = [vertex for vertex in targets if not waiting[vertex]]
    for vertex in free:  # the list grows
        for target in targets.get(vertex, ()):
            waiting[target] -= 1
            if not waiting[target]:
                free.append(target)
    return any(waiting.values())
