"""Compressed bytes and archives, known by how they begin."""

import bz2
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any

CHUNK_BYTES = 1 << 16
ZIP = b"PK\x03\x04"

_STREAMS: dict[bytes, tuple[str, Callable[[], Any]]] = {
    rb"\x1f\x8b": ("gzip", lambda: zlib.decompressobj(31)),
    rb"BZh[1-9](?:1AY|\x17rE)": ("bzip2", bz2.BZ2Decompressor),
    rb"\xfd7zXZ": ("xz", lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ)),
    rb"\]\0\0": ("lzma", lambda: lzma.LZMADecompressor(lzma.FORMAT_ALONE)),
}
# What marks an archive as a document, rather than as a folder of files.
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype"}


class UnreadableError(Exception):
    """The bytes after all that was given so far cannot be read. The message says why."""


def is_packed(head: bytes | bytearray) -> bool:
    return any(re.match(magic, head) for magic in (*_STREAMS, ZIP))


def decompressed(head: bytes, chunks: Iterator[bytes]) -> Iterator[bytes] | None:
    """Return the chunks of what a stream holds, or None if it is not compressed."""
    for magic, (name, start) in _STREAMS.items():
        if re.match(magic, head):
            return _checked(name, _unpacked_streams(start, chunks))
    return None


def unzipped(file: IO[bytes]) -> Iterator[bytes] | None:
    """Return the chunks of an archive's only file, or None if it is a document."""
    try:
        archive = zipfile.ZipFile(file)
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        raise UnreadableError("this zip archive or spreadsheet is damaged or cut short") from None
    if not _DOCUMENT_PARTS.isdisjoint(archive.namelist()):
        return None
    # macOS adds files of its own to any archive.
    names = [n for n in archive.namelist() if not re.search(r"/$|^__MACOSX/|\.DS_Store$", n)]
    if len(names) != 1:
        cause = f"this is a zip archive of {len(names)} files"
        raise UnreadableError(f"{cause}: unpack the one to read")
    if archive.getinfo(names[0]).flag_bits & 1:
        raise UnreadableError("this zip archive has a password: unpack it")
    return _checked("zip", _unpacked_member(archive, names[0]))


def _unpacked_streams(start: Callable[[], Any], chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Read stream after stream. `bz2.open` and `lzma.open` stop in silence at a bad later one."""
    stream = None
    for data in chunks:
        has_more = False
        while has_more or (data := data if stream else data.lstrip(b"\0")):
            stream = stream or start()
            if piece := stream.decompress(data, CHUNK_BYTES):
                yield piece
            data, has_more = getattr(stream, "unconsumed_tail", b""), len(piece) == CHUNK_BYTES
            if stream.eof:
                data, has_more, stream = stream.unused_data, False, None
    if stream:
        raise EOFError("it ends in the middle of a stream")


def _unpacked_member(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(name) as member:
        yield from iter(lambda: member.read(CHUNK_BYTES), b"")


def _checked(name: str, chunks: Iterator[bytes]) -> Iterator[bytes]:
    try:
        yield from chunks
    except NotImplementedError as error:
        raise UnreadableError(f"the {name} data cannot be read ({error}): unpack it") from None
    except (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        if getattr(error, "errno", None):
            raise  # the disk's fault, not the data's
        raise UnreadableError(f"the {name} data is damaged or cut short") from None
