"""From bytes to text."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from .compression import UnreadableError
from .source import Source

_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
# An accented letter in UTF-8. As Windows-1252 these two bytes are hardly ever text.
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]")
_NO_LEGACY_BYTE = re.compile("[\udc80-\udcff]")


def decoded(source: Source, data: Iterator[bytes], says_legacy: bool = False) -> Iterator[str]:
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
