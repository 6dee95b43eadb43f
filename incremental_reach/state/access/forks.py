"""What a forked child makes of the calls and transactions that it finds under way."""

import os
import weakref
from typing import Protocol

from ..state import State
from .threads import ThreadLock


class Guarded(Protocol):
    state: State
    threads: ThreadLock


# The callbacks are built-in, because an interpreted one would swallow a Ctrl-C.
_guards: "set[weakref.ref[Guarded]]" = set()


def mend_after_forks(guard: Guarded) -> None:
    _guards.add(weakref.ref(guard, _guards.discard))


def _mend(state: State, threads: ThreadLock) -> None:
    """Leave what the child cannot finish for `settle` to undo."""
    was_another_threads = threads.forget_other_threads()
    if was_another_threads:
        state.savepoints.depth = 0
    elif state.turns is not None and threads.is_idle():
        # A shared file's write lock stays with the parent, and so does a transaction on it.
        state.savepoints.depth = 0
        threads.renew_lock()


def _mend_all() -> None:
    for reference in list(_guards):
        if (guard := reference()) is not None:
            _mend(guard.state, guard.threads)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_mend_all)
