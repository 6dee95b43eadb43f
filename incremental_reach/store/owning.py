"""Letting go of connections and locks, whatever interrupts the call that has them.

An owner keeps a list of *releases*, which it adds before it locks anything. Each can be repeated,
and is built-in or compiled. This module is compiled too, so Ctrl-C finds no place between them.
"""

import sqlite3
from collections.abc import Callable
from typing import Any, TypeVar

Held = list[Callable[[], object]]
Result = TypeVar("Result")


def owning(work: Callable[[Held], Result], keeps: bool = False) -> Result:
    """Call `work` with a list for its releases. With `keeps`, they are made only if it fails."""
    held: Held = []
    try:
        result = work(held)
        if not keeps:
            let_go(held)
        return result
    except BaseException:
        let_go(held)
        raise


def let_go(held: Held) -> None:
    """The last comes first. If this is cut short, another call finishes it."""
    while held:
        last = len(held) - 1
        held[last]()
        del held[last:]  # a signal handler may have let go of all


def end_work(cursors: list[Any]) -> None:
    """Roll back, or else end a query whose rows were not all fetched."""
    for cursor in cursors:
        cursor.execute("ROLLBACK" if cursor.connection.in_transaction else "")


def disconnect(cursors: list[Any]) -> None:
    """A connection whose cursor is in use would not close."""
    for cursor in cursors:
        try:  # noqa: SIM105, since `suppress` is interpreted
            cursor.close()
        except sqlite3.ProgrammingError:  # it is closed already
            pass
        cursor.connection.close()
    cursors.clear()
