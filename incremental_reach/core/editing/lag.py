"""How far the sums are behind the graph."""

_NONE, _EDGES_WAIT, _SWEEP_DUE, _SUMS_LOST = 0, 1, 2, 3
_UNFINISHED = 4  # added to any of those while a change is under way


class Lag:
    """One value, which says what it would take to make the sums true.

    - Nothing, if it `is_none`.
    - Counting some new edges that wait.
    - A sweep, for any edits. If the sums are lost, no reader may trust its own copy of them.
    - Starting again from the graph's facts, if a change has raised and so `is_unfinished`.
    """

    def __init__(self) -> None:
        self._value = _NONE

    def is_none(self) -> bool:
        return self._value == _NONE

    def is_unfinished(self) -> bool:
        return self._value >= _UNFINISHED

    def do_edges_wait(self) -> bool:
        return self._value & ~_UNFINISHED == _EDGES_WAIT

    def is_sweep_due(self) -> bool:
        return self._value & ~_UNFINISHED >= _SWEEP_DUE

    def are_sums_lost(self) -> bool:
        return self._value & ~_UNFINISHED == _SUMS_LOST

    def begin_change(self) -> None:
        self._value |= _UNFINISHED

    def end_change(self) -> None:
        self._value &= ~_UNFINISHED

    # Within a change

    def let_edges_wait(self) -> None:
        self._value = _EDGES_WAIT | _UNFINISHED

    def await_sweep(self) -> None:
        self._value = max(self._value, _SWEEP_DUE | _UNFINISHED)

    def lose_sums(self) -> None:
        self._value = _SUMS_LOST | _UNFINISHED

    def note_counted(self) -> None:
        self._value = _NONE | _UNFINISHED
