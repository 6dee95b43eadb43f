"""A file as chunks of bytes, with the messages that refer to it."""

import os
import re
import stat
import sys
import tempfile
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import IO, Any

from ..errors import InputError, InputTypeError, LimitError, shown
from .compression import CHUNK_BYTES, ZIP, UnreadableError, decompressed, is_packed, unzipped
from .layout import OWN_OF_WEIGHTS, Layout
from .where import Where

_DEEPEST_PACKING = 3
_LONGEST_HEAD = 1 << 20
_CONTENT_LINE = re.compile(rb"(?<![^\r\n])[ \t\0]*[^\s#%\0][^\r\n]*[\r\n]")
_MOST_ZIP_MB = 4000


class RecordNumber(int):
    """A place in a JSON document, which has records where other files have lines."""


class Listener:
    """Hears about the reading. This one serves the library; the command has its own."""

    def spelled(self, options: dict[str, Any]) -> str:
        """Write some options as the user would pass them."""
        return ", ".join(f"{name}={value!r}" for name, value in options.items())

    def tell(self, message: str) -> None:
        """Hear something that is certain, such as which columns were read."""

    def progress(self, name: str, done: int, total: int | None) -> None:
        """Hear how many bytes of a file have been read."""


class Source:
    """`chunks` yields the unpacked bytes, and `head` is the first of them, to tell a format by.

    A stream on a pipe is *live*. It is looked at only as far as it has arrived, so its first row
    needs no second. `vertices` are those that a weights file is for, or that a stream adds to.
    """

    def __init__(
        self, stream: Any, name: str, layout: Layout, listener: Listener, vertices: Collection[Any]
    ) -> None:
        self.name = name
        self.layout = layout
        self.vertices = vertices
        self.where = Where(layout.where)
        self.separator = ""  # of delimited text
        self.has_typed_numbers = False  # so that either mark may be the decimal one
        self.cleanup = ExitStack()
        self.head = b""
        self.chunks: Iterator[bytes] = iter(())
        self._stream = stream
        self._listener = listener
        self._size = _regular_size(stream)
        self.is_live = layout.role == "stream" and self._size is None
        self._file = stream if self._size is not None and stream.tell() == 0 else None
        self._bytes_read = 0
        self._told: list[str] = []
        self._left_out: Counter[str] = Counter()

    def unpack(self) -> None:
        self._look_ahead(iter(self._read, b""))
        for _ in range(_DEEPEST_PACKING + 1):
            if self.head.startswith(ZIP):
                chunks = unzipped(self.as_file("a zip archive, as packed", _MOST_ZIP_MB))
            else:
                chunks = decompressed(self.head, self.chunks)
            if chunks is None:
                return
            self._file = None
            self._look_ahead(chunks)
        raise UnreadableError(f"this is compressed more than {_DEEPEST_PACKING} times over")

    def as_file(self, kind: str = "", megabytes: int = sys.maxsize) -> IO[bytes]:
        """Return all the bytes as a file, for a reader that takes no more than `megabytes`."""
        if self._file is None:
            self._file = self.cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            for chunk in self.chunks:
                self._file.write(chunk)
                self.check_limit(kind, self._file.tell() / 10**6, megabytes, "MB")
        file: IO[bytes] = self._file
        self.check_limit(kind, file.seek(0, os.SEEK_END) / 10**6, megabytes, "MB")
        file.seek(0)
        return file

    def check_limit(self, kind: str, amount: float, limit: int, unit: str) -> None:
        if amount > limit:
            cause = f"this is {kind}, past the limit of {limit:,} {unit} for that"
            raise LimitError(f"{self.name}: {cause}: export its edges as CSV")

    def flags(self, **options: Any) -> str:
        """Return what the user would pass to give this file these options."""
        prefix = "weights_" if self.layout.role == "weights" else ""
        return self._listener.spelled(
            {prefix * (name in OWN_OF_WEIGHTS) + name: value for name, value in options.items()}
        )

    def error(self, line: int | None, cause: object) -> InputError:
        return InputError(f"{self.place(line)}: {cause}")

    def ask(self, line: int | None, evidence: str, *choices: str, mend: str = "") -> InputError:
        """Return a question. Each choice begins with its `flags`, and `mend` changes the file."""
        opening = f"{mend}, or pass" if mend else "Pass"
        return self.error(line, f"{evidence}. {opening} {', or '.join(choices)}")

    def tell(self, message: str) -> None:
        """Say something certain, once the file has been read."""
        self._told.append(message)

    def leave_out(self, what: str, count: int = 1) -> None:
        """Account for things in the file that are certainly no vertices or edges."""
        self._left_out[what] += count

    def give_account(self) -> None:
        if mistake := self.where.mistake():
            condition, evidence = mistake
            raise self.error(None, f"{self.flags(where=[condition])} matches nothing: {evidence}")
        self._left_out["edge(s) or row(s), by --where"] = self.where.left_out
        self._told += [f"left out {count:,} {what}" for what, count in (+self._left_out).items()]
        for message in self._told:
            self._listener.tell(f"{self.name}: {message}")

    def place(self, line: int | None) -> str:
        unit = "record" if isinstance(line, RecordNumber) else "line"
        return self.name if not line else f"{self.name}, {unit} {line}"

    def _look_ahead(self, chunks: Iterator[bytes]) -> None:
        head = bytearray()
        for chunk in chunks:
            head += chunk
            is_enough = self.is_live or len(head) >= CHUNK_BYTES
            if len(head) > _LONGEST_HEAD or (is_enough and self._shows_its_format(head)):
                break
        self.head = bytes(head)
        self.chunks = chain([self.head] if head else [], chunks)

    def _shows_its_format(self, head: bytearray) -> bool:
        """Tell whether these bytes are packed, or have a whole line that is no comment."""
        if is_packed(head):
            return True
        if not self.is_live and head.lstrip().startswith((b"//", b"/*")):
            return False  # a DOT file's comments may be long
        skip = min(self.layout.skip, len(head))
        rest = re.split(rb"\r\n?|\n", head, maxsplit=skip)[-1] if skip else head
        return (b"\n" in rest or b"\r" in rest) and _CONTENT_LINE.search(rest) is not None

    def _read(self) -> bytes:
        data = getattr(self._stream, "read1", self._stream.read)(CHUNK_BYTES)
        if not isinstance(data, bytes):
            raise InputTypeError(f"{self.name} must be open in binary mode")
        self._bytes_read += len(data)
        self._listener.progress(self.name, self._bytes_read, self._size)
        return data


@contextmanager
def open_source(
    file: Any, layout: Layout, listener: Listener, vertices: Collection[Any] = ()
) -> Iterator[Source]:
    """Open a path, "-" or a binary stream."""
    with ExitStack() as stack:
        if isinstance(file, str) and file == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed")
            stream, name = sys.stdin.buffer, "standard input"
        elif isinstance(file, str | bytes | os.PathLike):
            name = os.fsdecode(file)
            stream = stack.enter_context(open([*parts_of(name), name][0], "rb"))
        elif hasattr(file, "read"):
            stream, name = file, str(getattr(file, "name", "the stream"))
        else:
            raise InputTypeError(f"expected a file name or a binary stream, not {shown(file)}")
        source = Source(stream, name, layout, listener, vertices)
        stack.enter_context(source.cleanup)
        try:
            source.unpack()
            yield source
            source.give_account()
        except UnreadableError as error:
            raise source.error(None, error) from None


def parts_of(name: str) -> list[str]:
    """Return a folder's files, less those that tools add, such as _SUCCESS and .crc."""
    files = filter(Path.is_file, Path(name).rglob("*")) if os.path.isdir(name) else ()
    return sorted(str(f) for f in files if all(p[0] not in "._" for p in f.relative_to(name).parts))


def _regular_size(stream: Any) -> int | None:
    with suppress(OSError, AttributeError):
        status = os.fstat(stream.fileno())
        if stat.S_ISREG(status.st_mode):
            return status.st_size
    return None
