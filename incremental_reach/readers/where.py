"""The rows or edges that `--where` keeps, and whether each of its values has matched any."""

from typing import Any

from ..errors import shown
from ..support.conditions import Condition

_MOST_VALUES = 200


class Where:
    def __init__(self, conditions: list[Condition]) -> None:
        self._conditions = conditions
        self._seen: list[set[str]] = [set() for _ in conditions]
        self.left_out = 0
        self._kept = 0

    def keeps(self, columns: list[list[Any]]) -> list[bool]:
        """Judge some rows, given as a column for each condition."""
        verdicts = []
        for (_, values, keep), seen, column in zip(
            self._conditions, self._seen, columns, strict=True
        ):
            texts = list(map(str, column))
            seen |= set(texts) if len(seen) < _MOST_VALUES else values.intersection(texts)
            verdicts.append([(text in values) == keep for text in texts])
        kept = list(map(all, zip(*verdicts, strict=True)))
        self.left_out += kept.count(False)
        self._kept += kept.count(True)
        return kept

    def mistake(self) -> tuple[str, str] | None:
        """Return a condition that is in vain, and the evidence. A file may lack what != names."""
        for (column, values, keep), seen in zip(self._conditions, self._seen, strict=True):
            matched = {_number_or_word(value) for value in values & seen}
            others = {_number_or_word(value) for value in seen}
            for value in sorted(values) if seen else ():
                key = _number_or_word(value)
                if key not in matched and (keep or key in others):
                    condition = f"{column}{'=' if keep else '!='}{value}"
                    return condition, f"the values there are {shown(sorted(seen))}"
        if self.left_out and not self._kept:
            column, values, keep = self._conditions[0]
            return f"{column}{'=' if keep else '!='}{min(values)}", "no row meets every condition"
        return None


def _number_or_word(value: str) -> str:
    return value.casefold().removesuffix(".0")
