"""What the state asks of a file that keeps its updates."""

from collections.abc import Callable, Iterator
from typing import Any, Protocol

from .snapshot import Snapshot

Entry = tuple[str, list[Any], list[Any]]
"""An update: its name, the labels that it concerns, and its other arguments."""
Commit = tuple[list[Entry], Any]
"""The updates of one transaction, and its position or None."""


class Turns(Protocol):
    """The write lock of a file that several processes share."""

    numbers: memoryview
    unlock: Callable[[], object]

    def attempts(self) -> Iterator[int]:
        """Yield an argument for each `try_lock`, and wait between them. Raise when time is up."""

    def try_lock(self, since: int) -> bool: ...


class Journal(Protocol):
    @property
    def turns(self) -> Turns | None: ...

    def catch_up(self, state: Any) -> Any:
        """Apply what other processes have committed. Return the state, or its successor."""

    def check_label(self, label: Any) -> None:
        """Raise if the label cannot be stored."""

    def check_open(self) -> None:
        """Raise if no update can be recorded."""

    def sequence(self) -> int:
        """Return the number of the last commit that has reached the file."""

    def record(
        self, entries: list[Entry], position: Any, live_size: int, snapshot: Callable[[], Snapshot]
    ) -> int:
        """Store all these updates or none, with the position unless it is None, as one commit.

        Returns its number.
        """

    def close(self) -> None: ...
