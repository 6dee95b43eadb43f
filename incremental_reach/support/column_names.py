"""What the name of a column says about its part in an edge."""

import re

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[^\W\d_]+|\d+")
_FILLER = "(?:node|vertex|id|comid|name|label|key|no)*"
_ENDS = {
    "source": "source src from origin start tail caller citing predecessor",
    "target": "target tgt dst dest destination to end head callee cited successor",
}
_PATTERNS = {
    end: re.compile(f"{_FILLER}(?:{words.replace(' ', '|')}){_FILLER}")
    for end, words in _ENDS.items()
}


def words_in(name: str) -> list[str]:
    """Split at punctuation, digits and capitals."""
    return [word.casefold() for word in _WORD.findall(name)]


def end_named(name: str) -> str | None:
    """Return "source" or "target" for a name such as `src`, `toNode` or `source_package`."""
    words = words_in(name)
    for end, pattern in _PATTERNS.items():
        if pattern.fullmatch("".join(words)) or (words and pattern.fullmatch(words[0])):
            return end
    return None
