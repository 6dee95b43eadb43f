"""What a follower knows of its database from one connection to the next."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress

from ..errors import InputError, ReachError
from . import LOG
from .backend import Backend, BusyError, Pause, Status
from .options import FollowOptions

_SECONDS_FOR_STATUS = 5


class Database(ABC):
    """It is *borrowed* if the application has given its own connection."""

    def __init__(self, into: str, is_borrowed: bool) -> None:
        self.into = into
        self.is_borrowed = is_borrowed
        self.was_installed = False
        self._notes: set[str] = set()

    @abstractmethod
    def in_use(self) -> AbstractContextManager[None]:
        """Every other call is made in this, which leaves a borrowed connection as it was."""

    @abstractmethod
    def connect(self, options: FollowOptions) -> Backend: ...

    @abstractmethod
    def set_up_script(self, options: FollowOptions) -> str: ...

    @abstractmethod
    def removal_script(self) -> str: ...

    @abstractmethod
    def remove(self, pause: Pause) -> None: ...

    @abstractmethod
    def status(self) -> Status: ...

    def patient_status(self) -> Status:
        deadline = time.monotonic() + _SECONDS_FOR_STATUS
        while True:
            try:
                with self.in_use():
                    return self.status()
            except BusyError:
                if time.monotonic() > deadline:
                    raise
            time.sleep(0.01)

    def note_installed(self, is_installed: bool) -> None:
        """If it is gone, somebody has meant it, unless the application's rollback has taken it."""
        if self.was_installed and not is_installed and not self.is_borrowed:
            raise InputError(f"{self.into} is followed no longer")
        self.was_installed = is_installed

    def note_once(self, notes: list[str]) -> None:
        for note in notes:
            if note not in self._notes:
                self._notes.add(note)
                LOG.warning("%s", note)


class Trial:
    """What one connection has installed is *on trial* until a load succeeds."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self.is_on = False

    def note_found(self, is_installed: bool) -> None:
        self._database.note_installed(is_installed and not self.is_on)

    def note_step(self) -> None:
        self.is_on = False
        self._database.note_installed(True)

    def abandon(self, remove: Callable[[], None]) -> None:
        if self.is_on:
            self.is_on = False
            with suppress(ReachError):
                remove()
