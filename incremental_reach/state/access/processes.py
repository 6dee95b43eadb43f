"""Keep the writers of a shared file apart.

A process holds the file's write lock during an update, and for as long as a transaction is open.
It only tries for that lock with its threads' lock held, and waits for it without. So a writer that
waits for another process holds up no reader in its own.
"""

from collections.abc import Iterable

from ..state import State


def attempts(state: State) -> Iterable[int]:
    """Yield a ticket for each `try_lock`, and wait between them. Raise when time is up."""
    return (0,) if state.turns is None else state.turns.attempts()


def try_lock(state: State, ticket: int) -> bool:
    if state.journal is None or state.turns is None or state.savepoints.depth > 0:
        return True
    state.journal.check_open()
    return state.turns.try_lock(ticket)


def unlock_unless_in_transaction(state: State) -> None:
    """Safe to repeat, and to call without the lock."""
    if state.turns is not None and state.savepoints.depth == 0:
        state.turns.unlock()
