"""Pieces of syntax that serve both to know a format and to parse it."""

import json
import re
from contextlib import suppress
from typing import Any

DOT_GAP = r"\s*(?:(?://.*$|#.*$|/\*(?:[^*]|\*(?!/))*\*/)\s*)*"
DOT_QUOTED = r'"[^"\\]*(?:\\[\s\S][^"\\]*)*"'

JOINT = "[+\u250c-\u254b\u2552-\u2570\u257c-\u257f]"
DASH = "[-=\u2500\u2501\u2550]"
RULE = rf"(?:{DASH}*{JOINT}(?:{DASH}|{JOINT}){{3,}}|-+(?:  +-+)+) *"
"""A printed table's rule has joints, or else a run of dashes under each heading."""
NARROW_RULE = r"-+(?: -+)+ *"
"""sqlcmd leaves only one space between its columns."""
ROW_COUNT = re.compile(r"\((\d{1,18}) rows?(?: affected)?\)|(\d{1,18}) rows? in set\b.*")
"""The last line of what a database's client prints."""

# Numbers are kept as they are spelled, because labels are text.
AS_SPELLED: dict[str, Any] = {"parse_int": str, "parse_float": str, "parse_constant": str}
DECODER = json.JSONDecoder(**AS_SPELLED)


def decoded_or_none(text: str) -> Any:
    with suppress(ValueError, RecursionError):
        return DECODER.decode(text)


def dump_cells(line: str) -> list[str]:
    """Split a line of one of NCBI's dumps."""
    return line.strip(" \r\n").removesuffix("\t|").split("\t|\t")
