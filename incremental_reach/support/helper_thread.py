"""Threads that a call starts and waits for, whatever a signal handler does meanwhile.

A `threading.Thread` will not do. If a handler forks inside its `start`, the child fails or waits
for ever. It also leaves weak references behind, whose callbacks swallow a Ctrl-C.
"""

import _thread
import os
from collections.abc import Callable
from typing import Any

_SECONDS_BETWEEN_LOOKS = 0.05


class HelperThread:
    """Does one piece of work, and then has its `result` or `error`. A forked child loses it."""

    def __init__(self, work: Callable[[], Any]) -> None:
        self.result: Any = None
        self.error: BaseException | None = None
        self.is_done = False
        self._work = work
        self._process = os.getpid()
        self._threads: list[int] = []
        self._bell = _thread.allocate_lock()
        self._bell.acquire()

    def start(self) -> None:
        # All in C, so that no handler runs between the start and its record.
        self._threads.extend(map(_thread.start_new_thread, [self._run], [()]))

    def wait(self) -> None:
        """Wait even through a Ctrl-C, since the work is using what belongs to the caller."""
        try:
            self.join()
        finally:
            self.join()

    def join(self) -> None:
        """Wait until the work is done, or a signal handler raises."""
        while self._threads and not self.is_done and os.getpid() == self._process:
            self._bell.acquire(timeout=_SECONDS_BETWEEN_LOOKS)

    def _run(self) -> None:
        try:
            if os.getpid() == self._process:
                self.result = self._work()
        except BaseException as error:
            self.error = error
        finally:
            self.is_done = True
            self._bell.release()
