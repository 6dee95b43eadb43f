"""The tables and triggers that are installed for one table of counts."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from ...following.wording import remedy
from .catalog import Unique
from .connection import Link, literal, quoted
from .plan import FilePlan, Watch

NOW = "strftime('%Y-%m-%d %H:%M:%f', 'now')"
FORMAT = 1


class Objects:
    """Each has a comment in its definition that marks it as ours.

    A pending row has a source's number, and either a key or `is_whole`. One with no source is a
    message between followers. `state` has the options, and a token that every step changes.
    """

    def __init__(self, into: str) -> None:
        self.into = into
        self.tables = [into, f"{into}_pending", f"{into}_follower"]
        self.counts, self.pending, self.state = (f"main.{quoted(name)}" for name in self.tables)
        self.prefix = f"incremental_reach_{hashlib.sha256(into.lower().encode()).hexdigest()[:12]}"
        self._mark = f"/* made by incremental-reach follow, as {self.prefix} */"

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

    def option_statement(self, record: dict[str, Any]) -> str:
        return f"INSERT INTO {self.state} VALUES ({FORMAT}, {literal(json.dumps(record))}, '')"

    def load_request(self) -> str:
        return f"INSERT INTO {self.pending} (source, is_whole) VALUES (0, 1)"

    def renewal(self, link: Link | None, plan: FilePlan) -> list[str]:
        """Return the statements that lead from what is installed, or from nothing, to a plan."""
        installed = {} if link is None else self._installed(link)
        wanted = dict(self._definitions(plan))
        stale = {name for name, (_, text) in installed.items() if wanted.get(name) != text}
        if self.into in stale:  # its index goes with it
            stale.add(f"{self.prefix}_count")
        drops = [
            f"DROP {kind} IF EXISTS main.{quoted(name)}"
            for name, (kind, _) in installed.items()
            if name in stale
        ]
        return drops + [
            text for name, text in wanted.items() if name in stale or name not in installed
        ]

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
            "SELECT name, type, sql FROM main.sqlite_master WHERE instr(sql, ?)", [self._mark]
        )
        return {name: (kind, text) for name, kind, text in rows}

    def _definitions(self, plan: FilePlan) -> Iterator[tuple[str, str]]:
        affinity = plan.selects[0].affinities[0].replace("REAL", "")
        fields = "".join(f", {quoted(figure.field)}" for figure in plan.shared.figures)
        bodies = [
            f"vertex {affinity} PRIMARY KEY, count INTEGER NOT NULL{fields}) WITHOUT ROWID",
            f"id INTEGER PRIMARY KEY, written TEXT DEFAULT ({NOW}), source, is_whole, key)",
            "format INTEGER, options TEXT, writer TEXT)",
        ]
        for name, body in zip(self.tables, bodies, strict=True):
            yield name, f"CREATE TABLE {quoted(name)} ({self._mark} {body}"
        name = f"{self.prefix}_count"
        yield name, f"CREATE INDEX {name} ON {quoted(self.into)} ({self._mark} count)"
        for number, watch in enumerate(plan.watches):
            for event, statements in self._trigger_bodies(watch):
                name = f"{self.prefix}_{number}_{event.lower().replace(' ', '_')}"
                head = f"CREATE TRIGGER {name} {event} ON {quoted(watch.table.name)}"
                yield name, f"{head} BEGIN {self._mark}\n{statements};\nEND"

    def _trigger_bodies(self, watch: Watch) -> Iterator[tuple[str, str]]:
        log = f"INSERT INTO {quoted(self.tables[1])} (source, is_whole, key) "
        whole = f"SELECT {watch.source}, 1, NULL"
        if watch.key is None:
            for event in ("INSERT", "UPDATE", "DELETE"):
                yield f"AFTER {event}", log + whole
            return
        key = quoted(watch.key)
        old, new = (f"SELECT {watch.source}, 0, {row}.{key}" for row in ("OLD", "NEW"))
        yield "AFTER INSERT", log + new
        yield "AFTER UPDATE", f"{log}{old} UNION {new}"
        yield "AFTER DELETE", log + old
        # OR REPLACE deletes the rows that are in its way, and fires no trigger for them.
        displaced = [
            f"SELECT {watch.source}, 0, {key} FROM {quoted(watch.table.name)} WHERE {test}"
            if (test := _same_as_new(unique))
            else whole
            for unique in watch.table.uniques
            if (watch.key, "BINARY") not in unique.columns
        ]
        if displaced:
            for event in ("INSERT", "UPDATE"):
                yield f"BEFORE {event}", log + "\nUNION ".join(displaced)


def _same_as_new(unique: Unique) -> str | None:
    """Return None for an index on an expression. A partial index serves only with its condition."""
    tests = [] if unique.condition is None else [f"({unique.condition}\n)"]
    for column, collation in unique.columns:
        if column is None:
            return None
        tests.append(f"{quoted(column)} = NEW.{quoted(column)} COLLATE {quoted(collation)}")
    return " AND ".join(tests)
