"""A file as chunks of bytes, with the messages that refer to it."""

import os
import re
import stat
import sys
import tempfile
import traceback
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import IO, Any

from ...errors import InputError, InputTypeError, LimitError, shown
from ..layout import Layout
from ..names import Role
from .compression import CHUNK_BYTES, ZIP, UnreadableError, decompressed, is_packed, unzipped

_PACKAGE = str(Path(__file__).parents[2]) + os.sep
_DEEPEST_PACKING = 3
_LONGEST_HEAD = 1 << 20
_CONTENT_LINE = re.compile(rb"(?<![^\r\n])[ \t\0]*[^\s#%\0][^\r\n]*[\r\n]")
_MOST_ZIP_MB = 4000


class RecordNumber(int):
    """A place in a JSON document, which has records where other files have lines."""


class Listener:
    """Hears about the reading. This one serves the library; the command has its own."""

    def notice(self, message: str) -> None:
        """Report a guess that could be wrong."""
        files = [frame.f_code.co_filename for frame, _ in traceback.walk_stack(sys._getframe())]
        outermost = max(depth for depth, name in enumerate(files) if name.startswith(_PACKAGE))
        warnings.warn(message, UserWarning, stacklevel=outermost + 2)

    def confirm(self, message: str) -> None:
        """Hear what the user's own options have done, which is no cause for a warning."""

    def progress(self, name: str, done: int, total: int | None) -> None:
        """Hear how many bytes of a file have been read."""


class Source:
    """`chunks` yields the unpacked bytes, and `head` is the first of them, to tell a format by.

    A `live` pipe is looked at only as far as it has arrived, so its first row needs no second.
    """

    def __init__(
        self, stream: Any, name: str, layout: Layout, role: Role, listener: Listener, live: bool
    ) -> None:
        self.name = name
        self.layout = layout
        self.role = role
        self.cleanup = ExitStack()
        self.head = b""
        self.chunks: Iterator[bytes] = iter(())
        self.graphs = 0
        self.filtered = 0  # the edges or rows that --where has left out
        self._stream = stream
        self._listener = listener
        self._size = _regular_size(stream)
        self.is_live = live and self._size is None
        self._file = stream if self._size is not None and stream.tell() == 0 else None
        self._bytes_read = 0
        self._noticed: set[str] = set()
        self._left_out: dict[str, list[Any]] = {}  # the first line and the number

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

    def flag(self, option: str) -> str:
        """Return the command's flag for an option of this file."""
        negation = "no-" if option.startswith("no-") else ""
        return f"--{negation}{self.role.flag_prefix}{option.removeprefix(negation)}"

    def error(self, line: int | None, cause: object) -> InputError:
        return InputError(f"{self.place(line)}: {cause}")

    def notice(self, topic: str, line: int | None, message: str) -> None:
        """Report a guess, unless one on this topic has been reported."""
        if topic not in self._noticed:
            self._noticed.add(topic)
            self._listener.notice(f"{self.place(line)}: {message}")

    def leave_out(self, what: str, line: int | None = None, count: int = 1) -> None:
        """Account for vertices or edges that the file holds and the graph will not, and say why."""
        if count:
            self._left_out.setdefault(what, [line, 0])[1] += count
            if self.is_live:  # its end may never come
                self.notice(what, line, f"leaving out {what}")

    def give_account(self) -> None:
        if self.graphs > 1:
            self.notice("graphs", None, f"read {self.graphs} graphs as one")
        for what, (line, count) in self._left_out.items():
            self._listener.notice(f"{self.place(line)}: left out {count:,} {what}")
        if self.filtered:
            message = f"--where left out {self.filtered:,} edge(s) or row(s)"
            self._listener.confirm(f"{self.name}: {message}")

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
    file: Any, layout: Layout, role: Role, listener: Listener, live: bool = False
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
        source = Source(stream, name, layout, role, listener, live)
        stack.enter_context(source.cleanup)
        try:
            source.unpack()
            yield source
            source.give_account()
        except UnreadableError as error:
            raise source.error(error.line, error) from None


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
