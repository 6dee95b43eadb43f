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


def shared_sum_error(source: str, table: object) -> InputError:
    """A number on each row of a table of edges is more likely the edge's than its source's."""
    return InputError(
        f"a sum belongs to the row's {source}, which must then be unique in {table}: add a unique "
        "constraint, or sum a column of a --vertex-table"
    )


def foreign_target_error(source: str, target: str, other: object) -> InputError:
    return InputError(
        f"{target} leads to {other}, and {source} does not, so equal numbers in two tables would "
        "be one vertex. To count the rows of one table under those of another, follow it as `items`"
    )


def spellings_note(source: str) -> str:
    return (
        f"each change has all of {source} read again, since an id may have several spellings. It "
        "would be faster to select one, as lower(id) does, and to give that as the key"
    )


def keyless_note(table: str, source: str, first: str, likely: str | None) -> str:
    advice = f"a column of it that equals {first} in all the rows that it affects"
    if likely is not None:
        advice = f'perhaps keys = {{ {table} = "{likely}" }}'
    return f"each change to {table} has all of {source} read again. A key would be faster: {advice}"


def unindexed_note(table: object, key: str) -> str:
    return f"each change reads all of {table}, since {key} has no index"
