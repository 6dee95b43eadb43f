"""Bringing the counts from one committed state of the tables to a later one."""

import time
from collections.abc import Collection, Iterator
from itertools import chain, compress, starmap
from typing import NamedTuple

from ..errors import InputError, shown
from . import LOG
from .backend import (
    Backend,
    BadRowError,
    BusyError,
    Key,
    OutdatedError,
    Pause,
    Plan,
    Row,
    Step,
    TimedOutError,
)
from .checking import FEW_KEYS, Check
from .comparing import Changes
from .mirror import Mirror
from .options import FollowOptions

# With more changed keys than this, and than a tenth of the graph's, the sources are read whole.
_LONGEST_BACKLOG = 100_000
# A step that reads more rows than this for each changed key mostly finds what it knew.
_MANY_ROWS_TO_A_KEY = 1000


class ClosedError(Exception):
    """The follower was closed in the middle of a step."""


class Stepped(NamedTuple):
    has_read_much: bool
    """It was no load, but has read far more rows than have changed."""


class Keeper:
    """Belongs to one connection. After an error other than BusyError or InputError, drop both.

    Reading a key twice is harmless. So if a step fails, its keys stay pending, and the next one
    reads them again whether or not the mirror has taken them.
    """

    def __init__(
        self, backend: Backend, options: FollowOptions, pause: Pause, reread: float | None
    ) -> None:
        self.backend = backend
        self._options = options
        self._pause = pause
        self._plan = Plan([], [])
        self._mirror: Mirror | None = None
        self._unwritten: dict[str, int] = {}
        self._rows_read = 0
        self._reread = reread
        self._check = Check(reread)

    def has_work(self) -> bool:
        return self._mirror is None or self._check.is_due() or self.backend.has_work()

    def step(self) -> Stepped | None:
        """Return None if another follower leads."""
        if self._mirror is not None:
            try:
                return self._take_step(self._mirror, False)
            except OutdatedError:
                self._mirror = None
            except (BusyError, BadRowError):
                raise
            except InputError:  # what went wrong may be a change that a load takes in
                self._mirror = None
        try:
            self._plan = self.backend.prepare(self._pause)
            return self._take_step(Mirror(self._plan, self._options), True)
        except (InputError, TimedOutError):
            self.backend.abandon(self._pause)
            raise

    def _take_step(self, mirror: Mirror, is_load: bool) -> Stepped | None:
        with self.backend.step() as step:
            if step is None:
                return None
            self._rows_read = 0
            has_read_much = False
            if is_load:
                mirror.apply(self._changes(step, mirror, [None] * len(self._plan.sources)))
                self._check = Check(self._reread)
            else:
                has_read_much = self._catch_up(step, mirror)
            step.end_reading()
            self._write(step, mirror, is_load)
        self._mirror = mirror
        self._unwritten = {}
        return Stepped(has_read_much)

    def _catch_up(self, step: Step, mirror: Mirror) -> bool:
        """Read the pending keys, all of each small source, and any range that is due."""
        pending = step.pending_keys(max(_LONGEST_BACKLOG, len(mirror.index) // 10))
        if pending[0] and not pending[0].isdisjoint(self._plan.root_marks):
            pending[0] = None
        known = mirror.keys()
        keys = [
            None if len(ours) <= FEW_KEYS else some
            for ours, some in zip(known, pending, strict=True)
        ]
        began, is_checking = time.monotonic(), self._check.is_due()
        if is_checking:
            source, more = self._check.next_keys(step, known)
            if (some := keys[source]) is not None:
                keys[source] = some | more
        # All are found before the first is applied, so that a bad value spoils nothing.
        changes = list(self._changes(step, mirror, keys))
        self._warn_of_unreported(changes, pending)
        mirror.apply(changes)
        self._unwritten |= {vertex: mirror.count_in_index(vertex) for vertex in step.overwritten()}
        if is_checking:
            self._check.note_range(time.monotonic() - began)
        asked = sum(len(some) for some in keys if some is not None)
        return self._rows_read > FEW_KEYS * len(keys) + _MANY_ROWS_TO_A_KEY * asked

    def _changes(
        self, step: Step, mirror: Mirror, keys: list[set[Key] | None]
    ) -> Iterator[Changes]:
        return chain.from_iterable(
            mirror.changes(source, some, self._chunks(step, source, some))
            for source, some in enumerate(keys)
            if some is None or some
        )

    def _chunks(self, step: Step, source: int, keys: Collection[Key] | None) -> Iterator[list[Row]]:
        for rows in step.rows(source, keys):
            if not self._pause(0):
                raise ClosedError
            self._rows_read += len(rows)
            if self._mirror is None:
                LOG.debug("read %d rows", self._rows_read, extra={"rows_read": self._rows_read})
            yield rows

    def _warn_of_unreported(self, changes: list[Changes], pending: list[set[Key] | None]) -> None:
        for source, reported in enumerate(pending):
            if reported is None:
                continue
            touched = (part.touched_keys() for part in changes if part.source == source)
            keys = [key for key in chain.from_iterable(touched) if key not in reported]
            if keys:
                named = [self._options.edges, *self._options.items.values()][source]
                promises = (
                    ", ".join(f"{table} = {key!r}" for table, key in named.keys) if named else ""
                )
                LOG.warning(
                    "in %s, the rows of %s%s had changed though no trigger had reported it. The "
                    "counts are mended, but in a large table that would come late%s",
                    self._plan.sources[source],
                    shown(keys[0]),
                    f" and of {len(keys) - 1:,} more" * (len(keys) > 1),
                    f". Check that each key equals the first column: {promises}" * bool(promises),
                )

    def _write(self, step: Step, mirror: Mirror, is_load: bool) -> None:
        """Only the rows that differ are written."""
        is_empty = is_load
        if is_load:
            self._unwritten = mirror.changed_vertices()  # every vertex, the first time
            for row in chain.from_iterable(step.stored_counts()):
                is_empty = False
                count = self._unwritten.pop(row[0], 0)
                if not count or mirror.counts_row(row[0], count) != row:
                    self._unwritten[row[0]] = count
        else:
            self._unwritten |= mirror.changed_vertices()
        counts = self._unwritten
        gone = [vertex for vertex, count in counts.items() if not count]
        rows = starmap(mirror.counts_row, compress(counts.items(), counts.values()))
        step.write(rows, gone, is_empty)
