"""What planning asks of a database: to describe tables and SELECTs, and to spell a few things."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from ..errors import InputError, shown


class Column(NamedTuple):
    """The type of a column of a domain is the domain's base."""

    name: str
    type: str
    sized_type: str
    """With its length, or its precision and scale."""
    number: int = 0
    is_indexed: bool = False
    is_unique: bool = False
    is_primary_key: bool = False
    is_virtual: bool = False
    """It is generated as it is read, so a trigger does not see it."""
    refers_to: Hashable = None
    """The `oid` of the table that its foreign key leads to."""


@dataclass
class Table:
    oid: Any
    name: Any
    short_name: str
    """Without its schema."""
    sql: str
    is_a_table: bool
    """It is no view, and so can have triggers."""
    columns: dict[str, Column]

    def column(self, name: str) -> Column:
        if name not in self.columns:
            known = ", ".join(self.columns)
            raise InputError(f"{self.name} has no column {shown(name)}: it has {known}")
        return self.columns[name]


T = TypeVar("T", bound=Table)


class Select(NamedTuple, Generic[T]):
    name: str
    text: str
    columns: list[Column]
    tables: list[T]
    origin: tuple[Any, int] = (None, 0)
    """The table and the column that its first column comes from, if that is known."""

    def with_rows(self, query: str) -> str:
        """Return a query that may read `source_rows`, whose columns are c0, c1 and so on."""
        names = ", ".join(f"c{at}" for at in range(len(self.columns)))
        return f"WITH source_rows ({names}) AS (SELECT * FROM (\n{self.text}\n) AS given) {query}"


class Watch(NamedTuple, Generic[T]):
    """A table whose changes concern a source. `role` may name its triggers and pending rows."""

    role: str
    source: int
    table: T
    key: Column | None
    """Its name is an expression if the table has no such column."""
    used: list[Column] | None = None
    """The only columns that matter, if that is known."""


class Dialect(ABC, Generic[T]):
    """A method raises InputError for what does not fit."""

    exact_collation: str
    """The one under which only equal bytes are equal."""

    @abstractmethod
    def table(self, name: str) -> T: ...

    @abstractmethod
    def described(self, name: str, text: str) -> Select[T]: ...

    @abstractmethod
    def is_ours(self, table: T) -> bool: ...

    @abstractmethod
    def is_large(self, table: T) -> bool:
        """Tell whether reading all of it is much slower than using an index."""

    @abstractmethod
    def is_integer(self, column: Column) -> bool: ...

    @abstractmethod
    def folding(self, select: Select[T], places: tuple[int, ...]) -> str | None:
        """If different texts are equal in these columns, return what to compare, around {}."""

    @abstractmethod
    def quoted(self, name: str) -> str: ...

    @abstractmethod
    def equals(self, column: Column, value: str) -> str:
        """Return the test of `where`. As in a file, an empty value stands for none."""

    @abstractmethod
    def type_of_ids(self, edges: Select[T], items: list[Select[T]]) -> str:
        """Return the type of the column `vertex` of the counts."""

    @abstractmethod
    def type_of_figure(self, field: str, column: Column | None, is_sum: bool) -> str:
        """Return the type of a sum or an extreme of a column, or with None that of a count."""

    @abstractmethod
    def scale_of(self, column: Column) -> int | None:
        """Return the fewest decimal places of its sums, or None for floats."""

    def cast(self, cell: str, like: list[Column]) -> str:
        """Give a cell the type that some columns share, if a UNION needs to be told."""
        return cell

    def may_equal(self, key: Column, first: Column) -> bool:
        """Tell whether a key's type lets it equal a source's first column."""
        return True

    def notes_on(self, table: T) -> list[str]:
        return []
