"""Keep SQLite's connections and the writers' locks out of forked children.

A connection that crosses a fork can corrupt its file, even if the child only closes it. So a fork
waits until no thread is using one, and closes them all. Their owners connect again when needed.

This is compiled, so that Ctrl-C cannot keep a hook from starting or a lock from being freed.
"""

import io
import os
import threading
import time
import weakref
from collections.abc import Callable
from functools import partial
from typing import Any

before_fork: set[Callable[[], object]] = set()
in_child: set[Callable[[], object]] = set()
_files: "set[weakref.ref[io.FileIO]]" = set()

# A lock for each thread: threads do not wait for each other, and a fork takes them all.
_thread = threading.local()
_locks: "weakref.WeakSet[Any]" = weakref.WeakSet()
_registering = threading.RLock()


def no_fork() -> Any:
    """Return a context in which a fork by another thread waits."""
    if not hasattr(_thread, "lock"):
        with _registering:
            lock = threading.RLock()
            _locks.add(lock)
            _thread.lock = lock
    return _thread.lock


def close_in_child(file: io.FileIO) -> None:
    _files.add(weakref.ref(file, _files.discard))


def _prepare() -> None:
    taken: list[Any] = []
    vars(_thread).setdefault("forks", []).append(taken)  # a handler may fork inside a fork
    _despite_interrupts(partial(_close_connections, taken))


def _despite_interrupts(work: Callable[[], None], attempts: int = 10) -> None:
    """Python forks whatever a hook raises, so the work must be finished all the same."""
    try:
        work()
    except BaseException:
        if attempts > 1:
            _despite_interrupts(work, attempts - 1)
        raise


def _close_connections(taken: list[Any]) -> None:
    # A lock's holder may itself be waiting to fork or to register, so let go now and then.
    patience = 0.01
    while not _take_all(taken, patience):
        _release(taken)
        time.sleep(0.002)
        patience *= 1.5
    for action in list(before_fork):
        action()


def _take_all(taken: list[Any], patience: float) -> bool:
    _registering.acquire()
    taken.append(_registering)
    for lock in list(_locks):
        if not lock.acquire(timeout=patience):
            return False
        taken.append(lock)
    return True


def _release(taken: list[Any]) -> None:
    while taken:
        taken.pop().release()


def _resume() -> None:
    # Absent if this module was imported while another thread was about to fork.
    if forks := getattr(_thread, "forks", None):
        _release(forks.pop())


def _resume_in_child() -> None:
    try:
        _despite_interrupts(_close_locks)
    finally:
        _resume()


def _close_locks() -> None:
    for action in list(in_child):
        action()
    for reference in list(_files):
        if (file := reference()) is not None:
            file.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_prepare, after_in_parent=_resume, after_in_child=_resume_in_child)
