"""The notes and refusals that are the same for every database."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..errors import InputError
from .backend import BadRowError
from .options import FollowOptions


def remedy(into: object) -> str:
    return f"run `incremental-reach unfollow` with --into {into}, then follow again"


def check_same_options(into: object, options: FollowOptions, stored: dict[str, Any] | None) -> None:
    if stored is not None and (differences := options.differences(stored)):
        raise InputError(
            f"{into} is kept with other options: {'; '.join(differences)}. To change them, "
            f"{remedy(into)}"
        )


@contextmanager
def blaming_changes(into: object, is_new: bool) -> Iterator[None]:
    """Options that once fitted are refused only because the tables have changed."""
    try:
        yield
    except InputError as error:
        if is_new or isinstance(error, BadRowError):
            raise
        raise InputError(f"{error}. Undo that change, or {remedy(into)}") from None
