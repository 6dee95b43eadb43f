"""Keep an asyncio task out of another task's transaction."""

from contextvars import ContextVar

# The keys of the transactions that the running task is inside. A task inherits its starter's.
_keys: ContextVar[tuple[object, ...]] = ContextVar("transactions", default=())


class TaskOwners:
    """Each open transaction has a key, which only its own task holds."""

    def __init__(self) -> None:
        self._keys_by_depth: list[object] = []

    def claim(self, depth: int, key: object) -> None:
        """Give the running task the transaction that is about to begin at this depth."""
        self._keys_by_depth[depth:] = [key]
        _keys.set((*_keys.get(), key))

    def release(self, key: object) -> None:
        keys = _keys.get()
        if key in keys:
            _keys.set(tuple([other for other in keys if other is not key]))

    def check_call(self, depth: int) -> None:
        """Raise unless the running task is inside the innermost of this many transactions."""
        if self._keys_by_depth[depth - 1] not in _keys.get():
            raise RuntimeError(
                "another task has a transaction open on this index, which may yet be undone: do "
                "not await inside the block, or guard both with one asyncio.Lock"
            )
