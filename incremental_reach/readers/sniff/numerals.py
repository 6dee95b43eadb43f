"""Numbers as they are written in different countries, and which decimal mark a file has."""

import math
import re
from decimal import Decimal

from ...errors import shown
from ..raw.source import Source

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


def readings(numeral: str, marks: str = ".,") -> dict[str, float]:
    """Return the value of a numeral under each decimal mark that it allows, or raise ValueError.

    Whole numbers come back as exact integers.
    """
    if numeral.isascii() and numeral.isdigit() and len(numeral) < _MOST_DIGITS:
        return dict.fromkeys(marks, int(numeral))
    values: dict[str, float] = {}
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
        raise ValueError(f"the weight {shown(numeral)} is not a finite number")
    return values


def decimal_mark(source: Source, separator: str, waiting: list[tuple[int, str, str]]) -> str:
    """Semicolons go with decimal commas. Elsewhere a point is decimal, and a comma unknown."""
    with_comma = [entry for entry in waiting if "," in entry[2]]
    line, _, numeral = (with_comma or waiting)[0]
    doubt = f"{shown(numeral)} could have a decimal or a thousands mark"
    if with_comma and (separator != ";" or len(with_comma) < len(waiting)):
        raise source.error(line, f"{doubt}: pass --decimal , or --decimal .")
    if separator == ";":
        other = "." if with_comma else ","
        source.notice("decimal", line, f"{doubt}; read as decimal, else pass --decimal {other}")
    return "," if with_comma else "."
