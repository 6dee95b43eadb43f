"""Telling the failures of the system from what a signal handler raises."""

from collections.abc import Iterator
from contextlib import contextmanager


def is_a_handler_s(error: BaseException) -> bool:
    """TimeoutError is an OSError, but those of the system have a number."""
    return isinstance(error, TimeoutError) and error.errno is None


@contextmanager
def tolerating(*kinds: type[Exception]) -> Iterator[None]:
    """As `suppress`, but a handler's TimeoutError passes."""
    try:
        yield
    except kinds as error:
        if is_a_handler_s(error):
            raise
