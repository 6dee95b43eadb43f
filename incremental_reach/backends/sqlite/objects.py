"""The tables and triggers that are installed for one table of counts."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from ...following.dialect import Watch
from ...following.options import columns_in
from ...following.planning import FullPlan
from ...following.wording import remedy
from .catalog import FileTable
from .connection import Link, literal, quoted

NOW = "strftime('%Y-%m-%d %H:%M:%f', 'now')"
FORMAT = 2
FilePlan = FullPlan[FileTable]
_EVENTS = {"INSERT": (["NEW"], 1), "UPDATE": (["OLD", "NEW"], 0), "DELETE": (["OLD"], -1)}


class Objects:
    """Each has `prefix` in its definition, which marks it as ours. Some tools strip a comment.

    A pending row has a source's number, and either a key or `is_whole`. It also says how many rows
    were `added` to which `watch`. One with no source is a message between followers. `state` has
    the options, a token that every step changes, and the number of triggers.
    """

    def __init__(self, into: str) -> None:
        self.into = into
        self.tables = [into, f"{into}_pending", f"{into}_follower"]
        self.counts, self.pending, self.state = (f"main.{quoted(name)}" for name in self.tables)
        self.prefix = f"incremental_reach_{hashlib.sha256(into.lower().encode()).hexdigest()[:12]}"

    def are_installed(self, link: Link) -> bool:
        ours, marks = {name.lower() for name in self._installed(link)}, []
        for name in self.tables:
            marks.append(name.lower() in ours)
            query = "SELECT 1 FROM main.sqlite_master WHERE name = ? COLLATE NOCASE"
            if not marks[-1] and link(query, [name]):
                raise InputError(
                    f"{name} exists, and incremental-reach did not make it: choose another --into"
                )
        if any(marks) and not all(marks):
            raise InputError(f"{self.tables[marks.index(False)]} is gone: {remedy(self.into)}")
        return all(marks)

    def stored_options(self, link: Link) -> dict[str, Any] | None:
        for version, options in link(f"SELECT +format, +options FROM {self.state}"):
            if version > FORMAT:
                raise InputError(f"a later release keeps {self.into}: upgrade incremental-reach")
            return dict(json.loads(options))
        return None

    def option_statements(self, record: dict[str, Any], plan: FilePlan) -> list[str]:
        """Return those that follow a renewal. The counts are behind until the load."""
        row = f"{FORMAT}, {literal(json.dumps(record))}, '', {len(_EVENTS) * len(plan.watches)}"
        return [
            f"DELETE FROM {self.state}",
            f"INSERT INTO {self.state} VALUES ({row})",
            f"INSERT INTO {self.pending} (source, is_whole) VALUES (0, 1)",
        ]

    def messages(self, link: Link) -> list[str]:
        query = f"SELECT key FROM {self.pending} WHERE source IS NULL ORDER BY id"
        return [message for (message,) in link(query)]

    def has_lost_triggers(self, link: Link) -> bool:
        """A migration that makes a table anew drops them."""
        found = sum(kind == "trigger" for kind, _ in self._installed(link).values())
        return any(found < made for row in link(f"SELECT * FROM {self.state}") for made in row[3:])

    def renewal(self, link: Link | None, plan: FilePlan) -> list[str]:
        """Return the statements that lead from what is installed, or from nothing, to a plan."""
        installed = {} if link is None else self._installed(link)
        wanted = dict(self._definitions(plan))
        stale = {
            name
            for name, (_, text) in installed.items()
            if wanted.get(name, "").split() != text.split()
        }
        drops = [
            f"DROP {installed[name][0]} IF EXISTS main.{quoted(name)}" for name in sorted(stale)
        ]
        before, after = [], []
        if link is not None and self.into in stale:
            # SQLite cannot change a column's type. The last good counts stay, with what is on them.
            stale.add(f"{self.prefix}_count")
            kept = f"temp.{self.prefix}"
            query = "SELECT sql FROM main.sqlite_master WHERE tbl_name = ? AND NOT instr(sql, ?)"
            before = [f"CREATE TABLE {kept} AS SELECT * FROM {self.counts}"]
            after = [
                f"INSERT OR IGNORE INTO {self.counts} SELECT * FROM {kept}",
                f"DROP TABLE {kept}",
            ]
            after += [text for (text,) in link(query, [self.into, self.prefix])]
        made = [text for name, text in wanted.items() if name in stale or name not in installed]
        return before + drops + made + after

    def removal(self, link: Link) -> list[str]:
        installed = self._installed(link)
        if not installed:
            raise InputError(f"incremental-reach keeps no counts in {self.into}")
        return [
            f"DROP {kind.upper()} IF EXISTS {quoted(name)}"
            for wanted in ("trigger", "table")
            for name, (kind, _) in installed.items()
            if kind == wanted
        ]

    def _installed(self, link: Link) -> dict[str, tuple[str, str]]:
        rows = link(
            "SELECT name, type, sql FROM main.sqlite_master WHERE instr(sql, ?)", [self.prefix]
        )
        return {name: (kind, text) for name, kind, text in rows}

    def _definitions(self, plan: FilePlan) -> Iterator[tuple[str, str]]:
        (_, vertex), *others = plan.count_columns.items()
        fields = "".join(f", {quoted(name)} {kind}" for name, kind in others)
        key = f"CONSTRAINT {self.prefix} PRIMARY KEY"
        bodies = [
            f"vertex {vertex} {key}{fields}) WITHOUT ROWID",
            f"id INTEGER {key}, written TEXT DEFAULT ({NOW}), source, is_whole, key, watch, added)",
            f"format INTEGER {key}, options TEXT, writer TEXT, triggers INTEGER)",
        ]
        for name, body in zip(self.tables, bodies, strict=True):
            yield name, f"CREATE TABLE {quoted(name)} ({body}"
        name = f"{self.prefix}_count"
        yield name, f"CREATE INDEX {name} ON {quoted(self.into)} (count)"
        log = f"INSERT INTO {quoted(self.tables[1])} (source, is_whole, key, watch, added)"
        for number, watch in enumerate(plan.watches):
            for event, (rows, added) in _EVENTS.items():
                name = f"{self.prefix}_{number}_after_{event.lower()}"
                head = f"CREATE TRIGGER {name} AFTER {event} ON {quoted(watch.table.name)}"
                cells = (
                    f"{watch.source}, {_key_in(watch, row)}, {number}, {added}" for row in rows
                )
                yield name, f"{head} BEGIN\n{log} SELECT {' UNION SELECT '.join(cells)};\nEND"


def _key_in(watch: Watch[FileTable], row: str) -> str:
    """Return `is_whole` and the key. A trigger names no other column, which may be dropped."""
    if watch.key is None:
        return "1, NULL"
    key, columns = watch.key.name, watch.table.columns
    if key in columns:
        return f"0, {row}.{quoted(key)}"
    cells = [f"{row}.{quoted(column)} AS {quoted(column)}" for column in columns_in(key, columns)]
    return f"0, (SELECT {key} FROM (SELECT {', '.join(cells) or 'NULL'}))"
