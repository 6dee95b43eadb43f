"""What following asks of a database."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager
from typing import Any, Literal, NamedTuple, Protocol

from ..errors import InputError, StoreError

Key = str | None
"""The first cell of a source's row."""
Row = tuple[Any, ...]
"""Cells as text, or None. A time's cell is a number that ranks it, a space, and then its text."""
Pause = Callable[[float], bool]
"""Waits for some seconds, and tells whether to go on."""

LONG_WAIT = 2.0
"""Once a change has waited this many seconds, `status` looks for a lock that holds it up."""


class PassingError(StoreError):
    """The connection or the transaction has failed in a way that another attempt may mend."""


class BusyError(PassingError):
    """Somebody else holds a lock, for which we must not wait. The connection is still good."""


class OutdatedError(BusyError):
    """The tables have changed in a way that no trigger reports, or another follower has stepped."""


class TimedOutError(StoreError):
    """The caller's time for waiting has run out."""


class BadRowError(InputError):
    """Some row cannot be counted. The counts stay as they were until that is mended."""


class Figure(NamedTuple):
    """A column of the counts, after `vertex` and `count`."""

    field: str
    kind: Literal["number", "sum", "min", "max"]
    """The number of a source's items, or what is taken of one of its values."""
    source: int
    """0 is the edges, and the items follow."""
    cell: int
    """Its place in the source's rows."""
    name: str
    scale: int | None
    """The fewest decimal places of a sum, or None for floats."""


class Plan(NamedTuple):
    sources: list[str]
    """Their names."""
    figures: list[Figure]
    root_marks: Collection[str] = ()
    """The keys of the edges whose rows decide whether a pointer to them is an edge."""


class Status(NamedTuple):
    """How a table of counts is doing."""

    running: bool
    """Whether a follower is keeping it."""
    pending: int
    """The number of changes that are not counted yet."""
    oldest: float | None
    """The age of the oldest of those, in seconds."""
    error: str | None
    """What holds the follower up."""


class Step(Protocol):
    """One transaction, which sees one committed state."""

    def pending_keys(self, most: int) -> list[set[Key] | None]:
        """Return each source's changed keys. None is all, as it is if there are too many."""

    def rows(self, source: int, keys: Collection[Key] | None) -> Iterator[list[Row]]:
        """Yield the rows of some keys or of all, a few at a time. A key's rows come together."""

    def keys_after(self, source: int, last: Key, most: int) -> list[str]:
        """Return a source's next keys in the database's order, or with None its first."""

    def overwritten(self) -> list[str]:
        """Return the vertices whose counts an application's transaction has written."""

    def end_reading(self) -> None:
        """Let go of the followed tables, and take away all the changes that were pending."""

    def stored_counts(self) -> Iterator[list[Row]]: ...

    def write(self, rows: Iterable[Row], gone: list[str], is_empty: bool) -> None:
        """Put rows in the table of counts, which may be known to be empty, and take some out."""


class Backend(Protocol):
    """One connection. A method raises InputError, or one of the errors above."""

    def prepare(self, pause: Pause) -> Plan:
        """Install or renew what is needed, and describe the sources as they are now."""

    def step(self) -> AbstractContextManager[Step | None]:
        """May give None if another follower leads. Commit if the block does not raise."""

    def has_work(self) -> bool: ...

    def try_to_lead(self) -> bool: ...

    def is_led(self) -> bool:
        """Tell whether another follower leads, or is taking a step."""

    def is_installed(self) -> bool:
        """Raise if that is with other options, or if it was and is no longer."""

    def post(self, message: str, replaced: str) -> None:
        """Add a message for other followers, in place of any that begins with that other text."""

    def messages(self) -> list[str]:
        """Return those that no step has taken yet, oldest first."""

    def abandon(self, pause: Pause) -> None:
        """Remove what this connection has installed, if no load has succeeded since."""

    def interrupt(self) -> None:
        """From another thread, cut a long query short."""

    def close(self) -> None: ...
