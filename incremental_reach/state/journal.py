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
        """Yield a ticket for each `try_lock`, and wait between them. Raise when time is up."""

    def try_lock(self, ticket: int) -> bool: ...


class Journal(Protocol):
    @property
    def turns(self) -> Turns | None: ...

    def catch_up(self, state: Any) -> Any:
        """Apply what other processes have committed. Return the state, or its successor."""

    def check_label(self, label: Any) -> None:
        """Raise if the label cannot be stored."""

    def check_value(self, value: Any) -> None:
        """Raise if an attribute's value cannot be stored."""

    def check_open(self) -> None:
        """Raise if no update can be recorded."""

    def confirms(self, sequence: int) -> bool:
        """Tell whether memory may keep the commit of this number, whose write was cut short."""

    def record(
        self, sequence: int, commit: Commit, live_size: int, snapshot: Callable[[], Snapshot]
    ) -> None:
        """Store the whole of a commit under the number that follows the file's last, or nothing.

        After a StoreError the file is as it was. After any other error, ask `confirms`.
        """

    def close(self) -> None: ...
