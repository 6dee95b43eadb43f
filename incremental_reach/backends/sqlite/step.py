"""One step. It reads in one transaction, and takes the lock for writing only when all is known."""

import uuid
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack
from typing import Any

from ...errors import InputError
from ...following.backend import BadRowError, Key, OutdatedError, Pause, Row
from .cells import Ids, MixedKindsError, Values, cell_of_id, value_of_figure
from .connection import Link, quoted, reporting
from .objects import FilePlan, Objects

_ROWS_AT_A_TIME = 5_000
_KEYS_AT_A_TIME = 500

Version = tuple[int, str | None]
"""That of the schema, and the token of the last step."""


class Prepared:
    """A plan, and what has been seen of the types since its load began."""

    def __init__(self, plan: FilePlan, version: Version, pause: Pause) -> None:
        self.plan, self.version, self.pause = plan, version, pause
        self.is_loaded = False
        self.row_counts: dict[int, int] = {}  # as of the last step, by the number of the watch
        self.ids = [Ids() for _ in plan.selects]
        self.values = [
            [
                Values([f for f in plan.shared.figures if (f.source, f.cell) == (n, cell)], name)
                for cell in range(2, 2 + len(plan.values[n]))
            ]
            for n, name in enumerate(plan.shared.sources)
        ]


class FileStep:
    def __init__(
        self, link: Link, objects: Objects, prepared: Prepared, reading: ExitStack
    ) -> None:
        self._link, self._objects, self._prepared = link, objects, prepared
        self._reading = reading
        self._stored: dict[str, Any] = {}  # after a change of type, old ids are not as the new are
        reading.enter_context(link.reading())
        self._check_version()
        [(self._last,)] = link(f"SELECT coalesce(max(id), 0) FROM {objects.pending}")
        self._row_counts, self._having_lost_rows = dict(prepared.row_counts), set[int]()
        self._count_rows()

    def _count_rows(self) -> None:
        """A table with fewer rows than its triggers have told of has lost some to OR REPLACE."""
        link, prepared = self._link, self._prepared
        watches = {
            number: watch
            for number, watch in enumerate(prepared.plan.watches)
            if watch.key and any(watch.key.name not in unique for unique in watch.table.uniques)
        }
        query = f"SELECT watch, sum(added) FROM {self._objects.pending} GROUP BY watch"
        added = dict(link(query)) if watches else {}
        for number, watch in watches.items():
            if number in added or not prepared.is_loaded:
                [(rows,)] = link(f"SELECT count(*) FROM main.{quoted(watch.table.name)}")
                if rows != self._row_counts.get(number, 0) + added.get(number, 0):
                    self._having_lost_rows.add(watch.source)
                self._row_counts[number] = rows

    def pending_keys(self, most: int) -> list[set[Key] | None]:
        plan, ids = self._prepared.plan, self._prepared.ids
        query = f"SELECT source, is_whole, key FROM {self._objects.pending} LIMIT {most + 1}"
        rows = self._link(query)
        if len(rows) > most:
            return [None] * len(ids)
        found: list[set[Key] | None] = [
            None if source in self._having_lost_rows else set() for source in range(len(ids))
        ]
        for source, is_whole, key in rows:
            if source is None or (keys := found[source]) is None:
                continue
            if is_whole:
                found[source] = None
                continue
            try:
                keys.add(ids[source].cell(key, plan.shared.sources[source]))
            except MixedKindsError as error:
                raise InputError(str(error)) from None  # so that a load decides
        return found

    def rows(self, source: int, keys: Collection[Key] | None) -> Iterator[list[Row]]:
        select, ids = self._prepared.plan.selects[source], self._prepared.ids
        key_of, vertex_of, name = ids[source].cell, ids[0].cell, select.name
        values = list(enumerate(self._prepared.values[source], 2))
        # The plus keeps the application's converters away.
        cells = ", ".join(f"+c{at}" for at in [0, 1, *self._prepared.plan.values[source]])
        try:
            for test, parameters in self._tests(source, keys):
                query = f"SELECT {cells} FROM source_rows WHERE {test} ORDER BY c0"
                for rows in self._fetched(select.with_rows(query), parameters):
                    yield [
                        (
                            key_of(row[0], name),
                            vertex_of(row[1], name),
                            *[value.cell(row[at], row[0]) for at, value in values],
                        )
                        for row in rows
                    ]
        except MixedKindsError as error:
            if self._prepared.is_loaded:
                raise InputError(str(error)) from None  # so that a load decides
            raise
        except InputError as error:
            if isinstance(error, BadRowError):
                raise
            raise BadRowError(f"{name} fails on some row: {error}. Mend that row") from None

    def keys_after(self, source: int, last: Key, most: int) -> list[str]:
        select, ids = self._prepared.plan.selects[source], self._prepared.ids[source]
        test, parameters = ("NOTNULL", []) if last is None else ("> ?", [ids.value(last)])
        query = f"SELECT DISTINCT +c0 FROM source_rows WHERE c0 {test} ORDER BY c0 LIMIT {most}"
        return [cell_of_id(key) for (key,) in self._link(select.with_rows(query), parameters)]

    def overwritten(self) -> list[str]:
        return []  # another follower's step leads to a load

    def end_reading(self) -> None:
        self._reading.close()

    def stored_counts(self) -> Iterator[list[Row]]:
        fields = ", ".join(f"+{field}" for field in self._fields())

        for rows in self._fetched(f"SELECT {fields} FROM {self._objects.counts}", []):
            self._stored |= {cell_of_id(row[0]): row[0] for row in rows}
            yield [
                tuple(cell if cell is None else cell_of_id(cell) for cell in row) for row in rows
            ]

    def write(self, rows: Iterable[Row], gone: list[str], is_empty: bool) -> None:
        link, objects, prepared = self._link, self._objects, self._prepared
        vertex_of, fields = prepared.ids[0].value, self._fields()
        typed = [(vertex_of(row[0]), *map(value_of_figure, row[1:])) for row in rows]
        lost = [[self._stored[v] if v in self._stored else vertex_of(v)] for v in gone]
        old, new = ", ".join(fields[1:]), ", ".join(f"excluded.{field}" for field in fields[1:])
        upsert = (
            f"INSERT INTO {objects.counts} VALUES ({', '.join('?' * len(fields))}) "
            f"ON CONFLICT (vertex) DO UPDATE SET ({old}) = ({new}) WHERE ({old}) IS NOT ({new})"
        )
        token = uuid.uuid4().hex
        with link.writing(prepared.pause), reporting():
            self._check_version()
            link.cursor().executemany(f"DELETE FROM {objects.counts} WHERE vertex = ?", lost)
            link.cursor().executemany(upsert, typed)
            link(f"DELETE FROM {objects.pending} WHERE id <= ?", [self._last])
            link(f"UPDATE {objects.state} SET writer = ?", [token])
        prepared.version, prepared.is_loaded = (prepared.version[0], token), True
        prepared.row_counts = self._row_counts

    def _check_version(self) -> None:
        if version_of(self._link, self._objects) != self._prepared.version:
            raise OutdatedError("the tables have changed")

    def _fields(self) -> list[str]:
        return ["vertex", "count", *(quoted(f.field) for f in self._prepared.plan.shared.figures)]

    def _tests(self, source: int, keys: Collection[Key] | None) -> Iterator[tuple[str, list[Any]]]:
        if keys is None:
            yield "1", []
            return
        if None in keys:
            yield "c0 IS NULL", []
        wanted = [self._prepared.ids[source].value(key) for key in keys if key is not None]
        for start in range(0, len(wanted), _KEYS_AT_A_TIME):
            some = wanted[start : start + _KEYS_AT_A_TIME]
            yield f"c0 IN ({', '.join('?' * len(some))})", some

    def _fetched(self, query: str, parameters: list[Any]) -> Iterator[list[Row]]:
        """An unfinished cursor would hold its snapshot, so it is closed with the step."""
        cursor = self._link.cursor()
        self._reading.callback(cursor.close)
        with reporting():
            cursor.execute(query, parameters)
            while rows := cursor.fetchmany(_ROWS_AT_A_TIME):
                yield rows


def version_of(link: Link, objects: Objects) -> Version:
    [(schema,)] = link("PRAGMA main.schema_version")
    [(writer,)] = link(f"SELECT max(writer) FROM {objects.state}")
    return schema, writer
