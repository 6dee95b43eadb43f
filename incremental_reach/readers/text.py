"""Text in numbered lines."""

import codecs
import io
import json
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from .compression import CHUNK_BYTES, UnreadableError
from .source import Source

MAX_LINE = 1_000_000
SAMPLE_LINES = 200

_NOT_LINE_ENDS = "\v\f\x1c\x1d\x1e\x85\u2028\u2029"
_LEADING_MARKS = re.compile("(?<![^\r\n])\ufeff+")
_OTHER_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_UNSEEN = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")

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
    """`sample` has the first filled lines. A live pipe is waited for only until its first row."""

    def __init__(self, source: Source, is_typed: bool = False) -> None:
        """Text that a person may have typed is made `plain`."""
        self.sample: list[Line] = []
        self._head: list[Block] = []
        self._rest = starting_at(source.layout.skip + 1, _blocks(source))
        if is_typed and not source.layout.exact_labels:
            self._rest = (Block(first, plain(text)) for first, text in self._rest)
        rows, is_quoted = 0, False
        for block in self._rest:
            lines = block.filled_lines()
            is_quoted = is_quoted or '"' in block.text
            if lines or is_quoted:  # blank lines matter only inside a quoted cell
                self._head.append(block)
            self.sample += lines
            rows += sum(line.lstrip()[0] not in "#%" for _, line in lines)
            if rows >= (1 if source.is_live else SAMPLE_LINES):
                break

    def blocks(self) -> Iterator[Block]:
        """Yield all lines. This can be done once."""
        return chain(self._head, self._rest)


def plain(text: str) -> str:
    """Remove the differences that nobody can see: the form of accents, and kinds of space."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _OTHER_SPACES.sub(" ", _UNSEEN.sub("", text)))


def encoding_of(source: Source) -> str:
    return source.layout.encoding or json.detect_encoding(source.head)


def whole_text(source: Source, declared: str | None = None) -> str:
    """`declared` is the encoding that the file itself names."""
    file = source.as_file()
    encoding = source.layout.encoding or declared or encoding_of(source)
    text = "".join(_decoded(source, iter(lambda: file.read(CHUNK_BYTES), b""), encoding))
    text = _unmarked(text).replace("\r\n", "\n").replace("\r", "\n")
    return text.split("\n", min(source.layout.skip, len(text)))[-1]


def starting_at(start: int, blocks: Iterator[Block]) -> Iterator[Block]:
    for block in blocks:
        if block.first >= start:
            yield block
        else:
            yield Block(start, "".join(block.lines()[start - block.first :]))


def _decoded(source: Source, chunks: Iterator[bytes], encoding: str) -> Iterator[str]:
    line, remedy = 1, f"{source.flags(encoding='cp1252')}, or whichever it was saved in"
    try:
        for text in codecs.iterdecode(chunks, encoding):
            if "\0" in text:
                line += text.count("\n", 0, text.index("\0"))
                raise source.ask(line, "there is a NUL character, so if this is text", remedy)
            line += text.count("\n")
            yield text
    except UnicodeDecodeError as error:
        line += error.object.count(b"\n", 0, error.start)
        cause = f"the text is not {encoding} at the byte 0x{error.object[error.start]:02x}"
        raise source.ask(line, cause, remedy) from None
    except UnicodeError as error:
        raise source.ask(line, str(error), remedy) from None


def _blocks(source: Source) -> Iterator[Block]:
    number = 1
    rest = ""
    after_return = False
    try:
        for piece in _decoded(source, source.chunks, encoding_of(source)):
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
