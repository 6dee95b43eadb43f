"""Which keys to read again though no trigger has reported them, since a key may be wrong."""

import time
from collections.abc import Collection

from .backend import Key, Step

FEW_KEYS = 500
"""A source with no more is read whole at every step."""

_KEYS_AT_A_TIME = 1000
# By default a round begins at most once a minute, and its ranges take one part in 50 of the time.
_SHORTEST_INTERVAL, _REST = 60.0, 50


class Check:
    """A *round* goes through each source a range at a time, so that no fresh change waits long.

    It takes the keys that the database has, in order, and then those that only memory has.
    """

    def __init__(self, interval: float | None) -> None:
        """`interval` is the seconds between rounds. 0 is never."""
        self._interval = interval
        self._due = time.monotonic() + (interval or _SHORTEST_INTERVAL)
        self._source = 0
        self._last: Key = None
        self._unseen: set[str] | None = None  # None before a source's first range
        self._has_ended = False

    def is_due(self) -> bool:
        return self._interval != 0 and time.monotonic() > self._due

    def next_keys(self, step: Step, known: list[Collection[str]]) -> tuple[int, set[Key]]:
        """Return a source and some of its keys. `known` are those of each source in memory."""
        source, keys = self._source, set[Key]()
        if self._unseen is None:
            self._unseen, self._last, self._has_ended = set(known[source]), None, False
            keys.add(None)
        if not self._has_ended:
            found = step.keys_after(source, self._last, _KEYS_AT_A_TIME)
            self._has_ended = len(found) < _KEYS_AT_A_TIME
            self._last = found[-1] if found else None
            self._unseen.difference_update(found)
            keys.update(found)
        while self._has_ended and self._unseen and len(keys) < _KEYS_AT_A_TIME:
            keys.add(self._unseen.pop())
        if self._has_ended and not self._unseen:
            self._source, self._unseen = (source + 1) % len(known), None
        return source, keys

    def note_range(self, seconds: float) -> None:
        rest = _REST * seconds if self._interval is None else 0
        if self._source == 0 and self._unseen is None:
            rest = max(rest, self._interval or _SHORTEST_INTERVAL)
        self._due = time.monotonic() + rest
