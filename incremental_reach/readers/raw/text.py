"""From bytes to text, in numbered lines."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from .compression import CHUNK_BYTES, UnreadableError
from .source import Source

MAX_LINE = 1_000_000
SAMPLE_ROWS = 200

_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
# An accented letter in UTF-8. As Windows-1252 these two bytes are hardly ever text.
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]")
_NO_LEGACY_BYTE = re.compile("[\udc80-\udcff]")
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
    """`sample` holds the first filled lines, to guess from, and `blocks` yields all lines."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.sample: list[Line] = []
        blocks = starting_at(source.layout.skip + 1, _blocks(source))
        head = []
        rows = characters = 0
        is_quoted = False
        for block in blocks:
            lines = block.filled_lines()
            is_quoted = is_quoted or '"' in block.text
            if lines or is_quoted:  # blank lines matter only inside a quoted cell
                head.append(block)
                characters += len(block.text) if is_quoted else sum(len(line) for _, line in lines)
            self.sample += lines
            rows += sum(line.lstrip()[0] not in "#%" for _, line in lines)
            if rows >= (1 if source.is_live else SAMPLE_ROWS) or characters > _SAMPLE_CHARACTERS:
                break
        self.blocks = chain(head, blocks)


def whole_text(source: Source, says_legacy: bool = False) -> str:
    """`says_legacy`: the file says that it is not UTF-8, so the fallback is no guess."""
    file = source.as_file()
    text = "".join(_decode(source, iter(lambda: file.read(CHUNK_BYTES), b""), says_legacy))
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
        for piece in filter(None, _decode(source, source.chunks)):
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


def _decode(source: Source, data: Iterator[bytes], says_legacy: bool = False) -> Iterator[str]:
    """Yield text. With no encoding given or marked it is UTF-8, or failing that Windows-1252."""
    first, flag = next(data, b""), source.flag("encoding")
    encoding = source.layout.encoding or marked_encoding(first)
    may_be_legacy = encoding is None
    is_legacy = False
    name = encoding or "utf-8"
    decoder = codecs.getincrementaldecoder(name)()
    for chunk in chain([first], data, [b""]):
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            if not isinstance(error, UnicodeDecodeError):
                raise UnreadableError(f"{error}: name the encoding with {flag}") from None
            chunk = error.object  # with the bytes that the decoder was holding back
            if not (may_be_legacy and chunk[: error.start].isascii()):
                yield chunk[: error.start].decode(name, "ignore")
                raise _undecodable(chunk[error.start], name, flag) from None
            may_be_legacy, is_legacy, name = False, True, "cp1252"
            decoder = codecs.getincrementaldecoder(name)("surrogateescape")
            text = decoder.decode(chunk)
            if not says_legacy:
                message = f"not UTF-8, so read as Windows-1252; for another code page pass {flag}"
                source.notice("encoding", None, message)
        if is_legacy and (fault := _UTF8_LETTER.search(chunk) or _NO_LEGACY_BYTE.search(text)):
            yield text[: fault.start()]
            raise _undecodable(chunk[fault.start()], "all utf-8 or all cp1252", flag)
        may_be_legacy = may_be_legacy and text.isascii()
        if "\0" in text:
            yield text[: text.index("\0")]
            cause = f"there is a NUL character: this is binary, or text that needs {flag}"
            raise UnreadableError(cause)
        yield text


def _undecodable(byte: int, encoding: str, flag: str) -> UnreadableError:
    cause = f"the text is not {encoding} at the byte 0x{byte:02x}"
    return UnreadableError(f"{cause}: name the encoding with {flag}")


def marked_encoding(head: bytes) -> str | None:
    for encoding, marks in _MARKS.items():
        if head.startswith(marks):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each separator and line end.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if 16 * max(even, odd) > len(head) and b"\0\0\0" not in head:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
