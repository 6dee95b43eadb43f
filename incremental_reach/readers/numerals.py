"""Numbers as they are written in different countries, and which decimal mark a file has."""

import math
import re
from decimal import Decimal
from typing import Any

from ..errors import shown
from .source import Source

_GROUPS = {".": r"[,' \u00a0\u2019\u202f]", ",": r"[.' \u00a0\u2019\u202f]"}
_PATTERNS = {
    mark: re.compile(
        rf"(?P<sign>[-+\u2212]?)(?P<whole>\d*|[1-9]\d{{0,2}}(?:{group}\d{{3}})+)"
        rf"(?:[{mark}](?P<fraction>\d*))?(?P<exponent>[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, group in _GROUPS.items()
}
# More digits than any weight in range can have, and fewer than Python refuses to read.
_MOST_DIGITS = 400


def readings(numeral: str, marks: str = ".,") -> dict[str, Any]:
    """Return the value of a numeral under each decimal mark that it allows, or raise ValueError.

    Whole numbers come back as exact integers.
    """
    if numeral.isascii() and numeral.isdigit() and len(numeral) < _MOST_DIGITS:
        return dict.fromkeys(marks, int(numeral))
    values: dict[str, Any] = {}
    for mark in marks:
        match = _PATTERNS[mark].fullmatch(numeral)
        if match is None or not (match["whole"] or match["fraction"]):
            continue
        sign = "-" if match["sign"] in ("-", "\u2212") else ""
        whole = sign + (re.sub(r"\D", "", match["whole"]) or "0")
        if match["fraction"] is not None or match["exponent"] or len(whole) > _MOST_DIGITS:
            values[mark] = Decimal(f"{whole}.{match['fraction'] or ''}{match['exponent'] or ''}")
        else:
            values[mark] = int(whole)
    if not values or any(isinstance(v, Decimal) and math.isinf(v) for v in values.values()):
        raise ValueError(f"{shown(numeral)} is not a finite number")
    return values


def is_numeral(text: str) -> bool:
    return any(map(str.isdigit, text)) and any(p.fullmatch(text) for p in _PATTERNS.values())


def numbers_of(source: Source, cells: list[tuple[int, str]]) -> list[Any]:
    """Read all the numerals of a file, each given with its line. They have one decimal mark.

    One such as 1,234 allows both, and is a question if the others do not show which.
    """
    if all(numeral.isdecimal() and numeral.isascii() and len(numeral) < 19 for _, numeral in cells):
        return [int(numeral) for _, numeral in cells]
    marks = source.layout.decimal or (".," if source.has_typed_numbers else ".")
    found = []
    for line, numeral in cells:
        try:
            found.append(readings(numeral, marks))
        except ValueError as error:
            where = f" with the decimal mark {marks!r} of this file" if len(marks) == 1 else ""
            raise source.error(line, f"{error}{where}") from None
        marks = "".join(found[-1])
    if len(marks) > 1:
        # Semicolons go with decimal commas. Elsewhere 1.200 is doubtful only beside a bare 950.
        are_all_pointed = all("." in numeral for _, numeral in cells)
        is_point_clear = source.separator == "," or (source.separator != ";" and are_all_pointed)
        for (line, numeral), values in zip(cells, found, strict=True):
            if values["."] != values[","] and ("," in numeral or not is_point_clear):
                choices = [f"{source.flags(decimal=mark)} for {values[mark]}" for mark in marks]
                raise source.ask(line, f"{shown(numeral)} has two values", *choices)
    return [values[marks[0]] for values in found]
