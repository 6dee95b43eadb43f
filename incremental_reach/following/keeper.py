"""Bringing the counts from one committed state of the tables to a later one."""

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
    is_load: bool
    has_read_much: bool
    """It has read a source whole, or far more rows than have changed."""


class Keeper:
    """Belongs to one connection. After an error other than BusyError or InputError, drop both.

    Reading a key twice is harmless. So if a step fails, its keys stay pending, and the next one
    reads them again whether or not the mirror has taken them.
    """

    def __init__(self, backend: Backend, options: FollowOptions, pause: Pause) -> None:
        self.backend = backend
        self._options = options
        self._pause = pause
        self._plan = Plan([], [])
        self._mirror: Mirror | None = None
        self._unwritten: dict[str, int] = {}
        self._rows_read = 0

    def has_work(self) -> bool:
        return self._mirror is None or self.backend.has_work()

    def step(self, rereads: bool = False) -> Stepped | None:
        """Return None if another follower leads. With `rereads`, check every key."""
        if self._mirror is not None:
            try:
                return self._take_step(self._mirror, False, rereads)
            except OutdatedError:
                self._mirror = None
            except (BusyError, BadRowError):
                raise
            except InputError:  # what went wrong may be a change that a load takes in
                self._mirror = None
        try:
            self._plan = self.backend.prepare(self._pause)
            return self._take_step(Mirror(self._plan, self._options), True, False)
        except (InputError, TimedOutError):
            self.backend.abandon(self._pause)
            raise

    def _take_step(self, mirror: Mirror, is_load: bool, rereads: bool) -> Stepped | None:
        with self.backend.step() as step:
            if step is None:
                return None
            self._rows_read = 0
            keys: list[set[Key] | None] = [None] * len(self._plan.sources)
            if is_load:
                mirror.apply(self._changes(step, mirror, keys))
            else:
                pending = step.pending_keys(max(_LONGEST_BACKLOG, len(mirror.index) // 10))
                keys = keys if rereads else pending
                # All are found before the first is applied, so that a bad value spoils nothing.
                changes = list(self._changes(step, mirror, keys))
                if rereads:
                    self._warn_of_unreported(changes, pending)
                mirror.apply(changes)
            step.end_reading()
            self._write(step, mirror, is_load)
        self._mirror = mirror
        self._unwritten = {}
        asked = sum(len(some) for some in keys if some is not None)
        is_much = None in keys or self._rows_read > _MANY_ROWS_TO_A_KEY * max(asked, 1)
        return Stepped(is_load, is_much)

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
                LOG.warning(
                    "in %s, the rows of %s%s had changed though no trigger had reported it. The "
                    "counts are mended. If this recurs, check the keys of that source",
                    self._plan.sources[source],
                    shown(keys[0]),
                    f" and of {len(keys) - 1:,} more" * (len(keys) > 1),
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
