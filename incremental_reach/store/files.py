"""Saving, loading and opening index files."""

import os
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError, InputTypeError, StoreError, shown
from ..state import building
from ..state.state import State
from ..support.checks import checked_options, checked_weight
from . import codec, database
from .connection import PATIENCE_SECONDS, WriterLink, reporting
from .failures import tolerating
from .journal import FileJournal
from .lock import FileLock, LockedError, remove_foreign_log
from .owning import Held, owning
from .recovery import recover
from .sharing import SharedJournal
from .side_files import has_foreign_log, is_stamped, turn_file
from .turns import Turns


def save(state: State, name: Any) -> None:
    state.refuse_in_transaction("save")
    path = _resolved(name)
    with reporting("write", path):
        if isinstance(state.journal, FileJournal) and state.journal.is_writing(path):
            state.journal.rewrite_if_lost(state.sequence, state.snapshot)
            return
        database.check_replaceable(path)
        owning(partial(_save, state, path))


def _save(state: State, path: Path, held: Held) -> None:
    lock = _lock_alone(path, held)
    try:
        remove_foreign_log(path)
        database.replace(path, codec.encode_snapshot(state.snapshot(), 0))
    finally:
        lock.release()


def load(name: Any) -> State:
    return recover(_resolved(name))[0]


def open_durable(
    name: Any, wanted: dict[str, Any], sync: bool, shared: bool, timeout: float, held: Held
) -> State:
    """`wanted` has those of the options `mode`, `acyclic` and `default_weight` that were given.

    `held` gets the releases that free the file, in case the state never reaches the user.
    """
    path = _resolved(name)
    options = checked_options(wanted.get("mode", "out"), wanted.get("acyclic", False))
    default_weight = checked_weight(wanted.get("default_weight", 1), None)
    asked = {**options._asdict(), "default_weight": default_weight}

    empty = partial(building.empty, options, default_weight)
    with reporting("open", path):
        lock = _lock_shared(path, timeout, held) if shared else _lock_alone(path, held)
        try:
            turns = Turns(path, timeout) if shared else None
            if turns is None:
                _adopt(path, lock, empty)
            else:
                held.append(turns.close)
                _adopt_in_turn(path, lock, empty, turns)
            database.check_writable(path)
            link = WriterLink(path, sync, max(timeout, 1) if shared else PATIENCE_SECONDS)
            held += link.releases()
            state, extent = recover(path)
            if has_foreign_log(path):
                raise StoreError(f"{path} was deleted or replaced while it was being opened")
            stored = {**state.options._asdict(), "default_weight": state.measures[0].default}
            for key in wanted:
                if asked[key] != stored[key]:
                    found, expected = shown(stored[key]), shown(asked[key])
                    raise StoreError(f"{path} has {key}={found}, not {key}={expected}")
            if turns is None:
                state.keep_in(FileJournal(path, lock, link, extent), state.sequence)
            else:
                state.keep_in(SharedJournal(path, lock, link, extent, turns), state.sequence)
        except BaseException:
            lock.release()
            raise
    return state


def _adopt(path: Path, lock: FileLock, empty: Callable[[], State]) -> None:
    """Make the side files those of the file at `path`, which is created if there is none."""
    remove_foreign_log(path)
    if not path.exists():
        database.replace(path, codec.encode_snapshot(empty().snapshot(), 0))
    lock.stamp()


def _adopt_in_turn(path: Path, lock: FileLock, empty: Callable[[], State], turns: Turns) -> None:
    """Only the first to open a file has to wait for a turn."""
    with closing(turns):
        for ticket in turns.attempts():
            if is_stamped(path):
                return
            if turns.try_lock(ticket):
                break
        if has_foreign_log(path):
            turns.announce_new_file()
        _adopt(path, lock, empty)


def _lock_alone(path: Path, held: Held) -> FileLock:
    lock = FileLock(path, held)
    with tolerating(OSError):
        turn_file(path).unlink()  # of sharers that were killed
    return lock


def _lock_shared(path: Path, timeout: float, held: Held) -> FileLock:
    """The last sharer to close has the file alone for a while, and removes the turn file last."""
    start = time.monotonic()
    while True:
        try:
            return FileLock(path, held, shared=True)
        except LockedError:
            if time.monotonic() - start > 0.5 + (timeout if turn_file(path).exists() else 0):
                raise
        time.sleep(0.005)


def _resolved(name: Any) -> Path:
    """Follow links, so that every name of a file shares one lock."""
    if not isinstance(name, str | bytes | os.PathLike):
        raise InputTypeError(f"path must be a file name, not {shown(name)}")
    try:
        return Path(os.path.realpath(os.fsdecode(name)))
    except ValueError as error:
        raise InputError(f"{shown(name)} cannot be a file's name: {error}") from None
