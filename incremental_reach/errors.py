"""The errors. Those that the package does not export only add a built-in base to one it does."""

import reprlib
from collections.abc import Iterable
from typing import Any

_SHOWN_OF_A_CYCLE = 10

_shortener = reprlib.Repr()
_shortener.maxstring = _shortener.maxother = _shortener.maxlong = 120


def shown(value: object) -> str:
    """Return a repr that is fit for a message, however large the value."""
    try:
        return _shortener.repr(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return f"<a huge {type(value).__name__}>"


class ReachError(Exception):
    """The base of this package's errors."""


class UnknownVertexError(ReachError, KeyError):
    """A vertex is not in the index."""

    def __str__(self) -> str:
        return f"unknown vertex {', '.join(map(shown, self.args))}"


class UnknownEdgeError(ReachError, KeyError):
    """An edge is not in the index."""

    def __str__(self) -> str:
        return f"unknown edge {' -> '.join(map(shown, self.args))}"


class CycleError(ReachError, ValueError):
    """An edge would close a cycle under `acyclic=True`, or a roll-up has met one.

    `cycle` lists its vertices: each has an edge to the next, and the last to the first.
    """

    REFUSED = "an acyclic index cannot hold"

    def __init__(self, cycle: Iterable[Any], problem: str = REFUSED) -> None:
        self.cycle = list(cycle)
        self._problem = problem
        super().__init__(self.cycle)

    def __str__(self) -> str:
        steps = [shown(vertex) for vertex in self.cycle[:_SHOWN_OF_A_CYCLE]]
        if len(self.cycle) > _SHOWN_OF_A_CYCLE:
            steps.append(f"({len(self.cycle) - _SHOWN_OF_A_CYCLE} more)")
        return f"{self._problem} the cycle {' -> '.join(steps + steps[:1])}"


class InputError(ReachError, ValueError):
    """An argument or an input file is not valid."""


class StoreError(ReachError):
    """An index file cannot be read or written."""


class InputTypeError(InputError, TypeError):
    """An argument has the wrong type."""


class LimitError(InputError, OverflowError):
    """The graph or its weights would pass a stated limit."""


class UnknownMeasureError(InputError, KeyError):
    """An index has no measure of some name."""

    __str__ = Exception.__str__


class UnknownAttributeError(InputError, KeyError):
    """An index has no attribute of some name."""

    __str__ = Exception.__str__


class UnstorableLabelError(StoreError, InputTypeError):
    """A label's or a value's type is not one that an index file keeps."""


class MissingStoreError(StoreError, FileNotFoundError):
    """An index file does not exist."""


class MissingLibraryError(InputError, ImportError):
    """An optional library is not installed."""
