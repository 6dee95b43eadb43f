"""A hierarchy that is written as the path to each item, and so is no list of edges."""

import re
from collections.abc import Collection

REMEDY = "write each path beside its parent's path, as a table with the columns id and parent"

_SEPARATORS = (" > ", "/", "\\", ".", "::", ":", ">", "|")
_SEVERAL_CELLS = re.compile(r"[\s,;|]")


def path_separator(values: Collection[str]) -> str | None:
    """Return the sign by which most of these values extend another, if there is one."""
    joined = "".join(values)
    for separator in _SEPARATORS:
        if separator in joined:
            paths = {value.removesuffix(separator) for value in values}
            extending = sum(
                path.rpartition(separator)[0] in paths for path in paths if separator in path
            )
            if extending > 1 and 2 * extending >= len(paths):
                return separator
    return None


def is_list_of_paths(text: str) -> bool:
    lines = [line.strip() for line in text.split("\n", 200)[:200] if line.strip()]
    if not lines or (_SEVERAL_CELLS.search(min(lines, key=len)) and " > " not in text):
        return False
    separator = path_separator(lines)
    if separator is None or separator == "|":
        return False
    # Lines such as `a > b` are edges, as long as none goes further.
    return ">" not in separator or any(line.count(">") > 1 for line in lines)
