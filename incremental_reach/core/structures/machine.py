"""What compiled code asks of the processor and the interpreter. machine.pxd has the C for each."""

from typing import Any

bit_count = int.bit_count


def bit_at(vertex: int) -> int:
    """Return the word that has only this vertex's bit."""
    return 1 << (vertex & 63)


def lowest_bit(word: int) -> int:
    return (word & -word).bit_length() - 1


def address_of(view: memoryview) -> Any:
    """Return these words as lines of eight. For `unite_line` they must begin on a cache line."""
    return view


def unite_line(lines: Any, to: int, other: int) -> None:
    """Add the bits of one line of eight words to another, with the widest vectors there are."""
    for k in range(8):
        lines[8 * to + k] |= lines[8 * other + k]


def fetch_line(lines: Any, line: int) -> None:
    """Start bringing a line into the cache."""


def release_gil() -> int:
    """Let other threads run until `take_gil`. Only `nogil` functions may be called in between."""
    return 0


def take_gil(released: int) -> None:
    pass
