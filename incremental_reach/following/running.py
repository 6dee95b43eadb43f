"""When a follower takes its steps, and what it does when one fails."""

import time

from ..errors import InputError, StoreError
from . import LOG
from .backend import BadRowError, BusyError, PassingError, Pause
from .database import Database
from .keeper import Keeper, Stepped
from .messages import Barrier, report
from .options import FollowOptions

_SHORTEST_PAUSE = 0.002
_LONGEST_PAUSE = 0.25
_BUSY_PAUSE = 0.05
_LONGEST_RETRY = 5.0
# After a step that has read much, the server gets this many times as long a rest.
_REST = 4


class Runner:
    """A running follower *leads*, so that others wait as standbys.

    The counts do not depend on that. Each step shuts the others out by itself, and loads again if
    another follower has written since its own last step.
    """

    def __init__(self, database: Database, options: FollowOptions, pause: Pause) -> None:
        self._database = database
        self._options = options
        self._pause = pause
        self._keeper: Keeper | None = None
        self._reread: float | None = None

    def sync(self) -> None:
        self._connected()
        try:
            self._catch_up()
        except PassingError as error:  # the server may have restarted since the last call
            if self._pause(0):
                LOG.warning("%s; trying once more", error)
                self.disconnect()
                self._catch_up()

    def run(self, reread: float | None) -> None:
        if reread != self._reread:
            self.disconnect()
        self._reread = reread
        self._connected()
        LOG.info("following %s into %s", self._options.summary(), self._database.into)
        failures = 0
        while self._pause(min(0.1 * failures, _LONGEST_RETRY)):
            try:
                if self._wait_for_lead():
                    self._step_past_bad_rows()
                    if failures:
                        LOG.warning("reconnected, and the counts are up to date")
                    elif self._pause(0):
                        LOG.info("the counts are up to date")
                    failures = 0
                    self._follow()
            except StoreError as error:
                if not failures and self._pause(0):
                    LOG.warning("%s; reconnecting", error)
                self.disconnect()
                failures += 1

    def remove(self) -> None:
        self.disconnect()
        self._database.remove(self._pause)
        self._database.was_installed = False

    def interrupt(self) -> None:
        keeper = self._keeper
        if keeper is not None:
            keeper.backend.interrupt()

    def disconnect(self) -> None:
        keeper, self._keeper = self._keeper, None
        if keeper is not None:
            keeper.backend.close()

    def _connected(self) -> Keeper:
        if self._keeper is None:
            backend = self._database.connect(self._options)
            self._keeper = Keeper(backend, self._options, self._pause, self._reread)
        return self._keeper

    def _catch_up(self) -> None:
        """Take a step or, if another follower leads, wait until it has taken one."""
        backend = self._connected().backend
        barrier = Barrier(backend)
        while backend.is_led() or self._step() is None:
            if barrier.is_passed() or not self._pause(0.01):
                return

    def _wait_for_lead(self) -> bool:
        backend = self._connected().backend
        is_standby = False
        while not backend.try_to_lead():
            if not is_standby:
                LOG.warning("another follower keeps these counts; waiting as a standby")
            is_standby = True
            if not self._pause(2 * _LONGEST_PAUSE):
                return False
        if is_standby:
            LOG.warning("taking over from the other follower")
        return True

    def _follow(self) -> None:
        """Look often while the tables are being written, and seldom once they are quiet."""
        keeper = self._connected()
        last_change = time.monotonic()
        pause = 0.0
        while self._pause(pause):
            if keeper.has_work():
                self._step_past_bad_rows()
                last_change = time.monotonic()
            quiet = time.monotonic() - last_change
            pause = min(max(quiet / 10, _SHORTEST_PAUSE), _LONGEST_PAUSE)

    def _step_past_bad_rows(self) -> None:
        """A row that cannot be counted holds the counts as they are, until it is mended."""
        keeper = self._connected()
        fault = None
        while True:
            began = time.monotonic()
            try:
                stepped = self._step()
                break
            except BadRowError as error:
                if not self._database.was_installed:
                    raise
                if str(error) != fault:
                    LOG.warning("%s. The counts stay as they are until then", error)
                fault = str(error)
                report(keeper.backend, error)
            if not self._pause(max(_LONGEST_PAUSE, _REST * (time.monotonic() - began))):
                return
        if fault is not None:
            LOG.warning("that is mended, and the counts are up to date")
        if stepped is not None and stepped.has_read_much:
            self._pause(_REST * (time.monotonic() - began))

    def _step(self) -> Stepped | None:
        """Wait out locks. A refusal may come of a migration under way, so it must come twice."""
        keeper = self._connected()
        refusal = None
        while True:
            try:
                return keeper.step()
            except BusyError:
                refusal = None
            except BadRowError:
                raise
            except InputError as error:
                if str(error) == refusal:
                    raise
                refusal = str(error)
            if not self._pause(_BUSY_PAUSE):
                return None
