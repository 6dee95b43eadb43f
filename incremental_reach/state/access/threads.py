"""Keep threads, greenlets and signal handlers out of each other's calls."""

import threading
import time
from threading import get_ident
from types import BuiltinFunctionType

from ...support.compiled import COMPILED

_NOBODY = 0  # no thread has this id
_threading = vars(threading)  # several times quicker to look into than the module


class ThreadLock:
    """A call holds `lock`, and is between `enter` and `leave`. A transaction holds just `lock`.

    While one thread alone has used it, that thread skips the lock, a sixth of a small update. It
    may do so because compiled code keeps the GIL from `may_skip_lock` until `enter`.

    Where gevent or its like has patched `threading`, each greenlet counts as a thread.
    """

    def __init__(self) -> None:
        self._inside = _NOBODY
        self.lock = threading.RLock()
        self._identify = threading.get_ident
        self._is_patched = not isinstance(self._identify, BuiltinFunctionType)
        self._only_thread = self.caller() if COMPILED else _NOBODY

    def caller(self) -> int:
        """Return the calling thread, which must not be inside a call already."""
        if _threading["get_ident"] is not self._identify:  # patched since, as after a fork
            self.renew_lock()
        thread = self._identify() if self._is_patched else get_ident()
        if thread == self._inside:
            raise RuntimeError("the index cannot be used from inside one of its own calls")
        return thread

    def may_skip_lock(self, thread: int) -> bool:
        return thread == self._only_thread

    def wait_for_only_thread(self, thread: int) -> None:
        """With the lock held, end another thread's right to skip it."""
        if thread != self._only_thread:
            self._only_thread = _NOBODY
            while self._inside != _NOBODY:
                time.sleep(0.001)

    def enter(self, thread: int) -> None:
        self._inside = thread

    def is_inside(self, thread: int) -> bool:
        return self._inside == thread

    def leave(self) -> None:
        self._inside = _NOBODY

    def is_idle(self) -> bool:
        return self._inside == _NOBODY

    def renew_lock(self) -> None:
        """Take a lock that nobody holds. Who holds the old one lets go of that."""
        self.lock = threading.RLock()
        self._is_patched = not isinstance(threading.get_ident, BuiltinFunctionType)
        self._identify = threading.get_ident

    def forget_other_threads(self) -> bool:
        """In a forked child, which has just one thread. Tell whether another held the lock."""
        if self._inside != threading.get_ident():
            self._inside = _NOBODY
        if self.lock.acquire(blocking=False):
            self.lock.release()
            return False
        self.renew_lock()
        return True
