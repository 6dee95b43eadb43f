"""Text in numbered lines."""

import io
import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from .compression import CHUNK_BYTES, UnreadableError
from .encodings import decoded
from .source import Source

MAX_LINE = 1_000_000
SAMPLE_ROWS = 200

_NOT_LINE_ENDS = "\v\f\x1c\x1d\x1e\x85\u2028\u2029"
_LEADING_MARKS = re.compile("(?<![^\r\n])\ufeff+")
_SAMPLE_CHARACTERS = 1 << 21

Line = tuple[int, str]


class Block(NamedTuple):
    """Whole lines with their ends, and the number of the first."""

    first: int
    text: str

    def lines(self) -> list[str]:
        # splitlines is the quicker, but also breaks at characters that a label may hold.
        if any(character in self.text for character in _NOT_LINE_ENDS):
            return io.StringIO(self.text, newline="").readlines()
        return self.text.splitlines(keepends=True)

    def filled_lines(self) -> list[Line]:
        """Return the lines that are not blank, with their numbers."""
        lines = [] if self.text.isspace() else self.lines()
        return [line for line in enumerate(lines, self.first) if not line[1].isspace()]


class Text:
    """`sample` holds the first filled lines, to guess from. `is_whole` if there are no others."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.sample: list[Line] = []
        self.is_whole = False
        self._head: list[Block] = []
        self._rest = starting_at(source.layout.skip + 1, _blocks(source))
        self._rows = self._characters = 0
        self._is_quoted = False
        self.look_ahead(SAMPLE_ROWS)

    def look_ahead(self, rows: int) -> None:
        """Lengthen the sample to this many rows. A live pipe is only waited for until its first."""
        wanted = 1 if self.source.is_live else rows
        while self._rows < wanted and self._characters <= _SAMPLE_CHARACTERS:
            block = next(self._rest, None)
            if block is None:
                self.is_whole = True
                return
            lines = block.filled_lines()
            self._is_quoted = self._is_quoted or '"' in block.text
            if self._is_quoted:  # blank lines matter only inside a quoted cell
                self._head.append(block)
                self._characters += len(block.text)
            elif lines:
                self._head.append(block)
                self._characters += sum(len(line) for _, line in lines)
            self.sample += lines
            self._rows += sum(line.lstrip()[0] not in "#%" for _, line in lines)

    def blocks(self) -> Iterator[Block]:
        """Yield all lines. This can be done once."""
        return chain(self._head, self._rest)


def whole_text(source: Source, says_legacy: bool = False) -> str:
    """`says_legacy`: the file says that it is not UTF-8, so the fallback is no guess."""
    file = source.as_file()
    text = "".join(decoded(source, iter(lambda: file.read(CHUNK_BYTES), b""), says_legacy))
    text = _unmarked(text).replace("\r\n", "\n").replace("\r", "\n")
    return text.split("\n", min(source.layout.skip, len(text)))[-1]


def starting_at(start: int, blocks: Iterator[Block]) -> Iterator[Block]:
    for block in blocks:
        if block.first >= start:
            yield block
        else:
            yield Block(start, "".join(block.lines()[start - block.first :]))


def _blocks(source: Source) -> Iterator[Block]:
    number = 1
    rest = ""
    after_return = False
    try:
        for piece in filter(None, decoded(source, source.chunks)):
            text = rest + piece.removeprefix("\n" * after_return)
            # Only the first line can be too long, since a chunk is shorter than the limit.
            if len(text) > MAX_LINE and not re.search("[\r\n]", text[: MAX_LINE + 1]):
                raise source.error(number, f"longer than the limit of {MAX_LINE:,} characters")
            # A final \r may be half of \r\n, but a live pipe cannot wait to see.
            after_return = source.is_live and text.endswith("\r")
            stop = 1 + max(text.rfind("\n"), text.rfind("\r", 0, len(text) - (not after_return)))
            text, rest = text[:stop], text[stop:]
            yield Block(number, _unmarked(text))
            number += text.count("\n")
            if "\r" in text:
                number += text.count("\r") - text.count("\r\n")
    except UnreadableError as error:
        raise source.error(number + rest.endswith("\r"), error) from None
    if rest:
        yield Block(number, _unmarked(rest).removesuffix("\x1a"))


def _unmarked(text: str) -> str:
    """Drop byte-order marks. Files that were joined have several."""
    return _LEADING_MARKS.sub("", text) if "\ufeff" in text else text
