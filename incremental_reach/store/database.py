"""The SQLite tables of an index file, and the checksums on their rows."""

import json
import os
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..errors import MissingStoreError, StoreError
from .connection import is_same_file, reporting, run_once
from .header import FORMAT
from .side_files import LOG_SUFFIXES, has_foreign_log, open_side_file, remove_log

APPLICATION_ID = int.from_bytes(b"IRch", "big")

_PART_BYTES = 1 << 24
_TABLES = [
    "CREATE TABLE journal (sequence INTEGER PRIMARY KEY, entry BLOB NOT NULL, "
    "checksum INTEGER NOT NULL)",
    "CREATE TABLE snapshot (part INTEGER PRIMARY KEY, section TEXT NOT NULL, data BLOB NOT NULL, "
    "checksum INTEGER NOT NULL)",
]
# After any other row the entry is NULL, and so nothing is inserted.
_APPEND_AFTER = (
    "INSERT OR IGNORE INTO journal VALUES "
    "(?, CASE (SELECT max(sequence) FROM journal) WHEN ? THEN ? END, ?)"
)
_FOLDED = "folded "  # and the number of the first commit in the section
_COMMITS_TO_A_SECTION = 256

Row = tuple[int, bytes]
"""A commit's number and its entry."""


class Contents(NamedTuple):
    version: int
    sections: dict[str, bytes]
    journal: list[Row]


def damaged(path: Path, cause: object) -> StoreError:
    return StoreError(f"{path} is damaged or truncated: {cause}")


def is_index_file(path: Path) -> bool:
    """Tell whether a regular file begins as an index file does, however damaged the rest is.

    SQLite is asked first, since closing the file in any other way would drop this process's locks.
    """
    if not path.is_file():
        return False
    try:
        query = "PRAGMA application_id"
        [(found,)] = run_once(path, "ro&immutable=1", lambda cursor: list(cursor.execute(query)))
        return bool(found == APPLICATION_ID)
    except sqlite3.DatabaseError:
        with path.open("rb") as file:
            head = file.read(100)
    is_sqlite = head.startswith(b"SQLite format 3\0")
    return is_sqlite and int.from_bytes(head[68:72], "big") == APPLICATION_ID


def check_replaceable(path: Path) -> None:
    if path.is_file() and path.stat().st_size and not is_index_file(path):
        raise StoreError(
            f"{path} is not an incremental-reach file, and would be lost: save under another "
            "name, or delete it first"
        )


def check_writable(path: Path) -> None:
    if not path.is_file():
        raise StoreError(f"{path} is not a regular file")
    if not os.access(path, os.W_OK):
        raise StoreError(f"{path} is read-only")


def replace(path: Path, sections: Iterable[tuple[str, bytes]]) -> None:
    """Write a whole file beside `path` and rename it over. The caller holds the lock."""
    if path.exists():
        check_writable(path)
    draft = Path(f"{path}-draft")
    draft.unlink(missing_ok=True)
    process = os.getpid()
    try:
        open_side_file(draft, path).close()
        run_once(draft, "rwc", partial(_create, draft, list(sections)))
        _retire_side_files(path)
        os.replace(draft, path)
    finally:
        if os.getpid() == process:  # not a child that a signal handler has forked
            draft.unlink(missing_ok=True)
    if os.name == "posix":  # the rename lasts through a power cut only once its folder is synced
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def append(path: Path, cursor: sqlite3.Cursor, sequence: int, entry: bytes) -> None:
    """Add a commit, whose number must follow the file's last."""
    checksum = _checksum(sequence, entry)
    # The sqlite3 module looks for an adapter for bytes, but not for a bytearray.
    cursor.execute(_APPEND_AFTER, (sequence, sequence - 1, bytearray(entry), checksum))
    if cursor.rowcount == 0:  # it may be the first after the snapshot
        _begin_commit(path, cursor, sequence)
        cursor.execute("INSERT INTO journal VALUES (?, ?, ?)", (sequence, entry, checksum))
        cursor.execute("COMMIT")


def fold(
    path: Path, cursor: sqlite3.Cursor, sequence: int, sections: Iterable[tuple[str, bytes]]
) -> None:
    """Replace the snapshot and empty the journal, in one transaction."""
    _begin_commit(path, cursor, sequence)
    cursor.execute("DELETE FROM journal")
    cursor.execute("DELETE FROM snapshot")
    _insert_snapshot(cursor, sections)
    cursor.execute("COMMIT")


def last_sequence(path: Path, cursor: sqlite3.Cursor) -> int:
    [(sequence,)] = cursor.execute("SELECT max(sequence) FROM journal")
    return max(int(sequence or 0), _snapshot_sequence(path, cursor))


def unfolded_rows(path: Path, cursor: sqlite3.Cursor) -> list[Row]:
    return journal_rows(path, _snapshot_sequence(path, cursor) + 1, cursor)


def last_folded(sections: dict[str, bytes]) -> int:
    """Return the number of the last commit that is kept in the folded sections, or 0."""
    kept = (section for section in sections if section.startswith(_FOLDED))
    return max((int(s.removeprefix(_FOLDED)) + sections[s].count(b"\n") for s in kept), default=0)


def journal_rows(path: Path, first: int, cursor: sqlite3.Cursor) -> list[Row]:
    rows = cursor.execute("SELECT * FROM journal WHERE sequence >= ? ORDER BY sequence", [first])
    return [(sequence, _verified(path, sequence, *row)) for sequence, *row in rows.fetchall()]


def rows_after(
    path: Path, known: int, cursor: sqlite3.Cursor
) -> tuple[list[Row] | None, list[Row]]:
    """Return the later commits: the folded ones, or None if any is lost, and the rest."""
    rows = journal_rows(path, known, cursor)
    if rows and rows[0][0] == known:  # a fold would have taken it
        return [], rows[1:]
    cursor.execute("BEGIN")
    folded: list[Row] = []
    in_snapshot = _snapshot_sequence(path, cursor)
    if in_snapshot > known:
        query = "SELECT DISTINCT section FROM snapshot WHERE section LIKE ? ORDER BY part"
        for (section,) in cursor.execute(query, [_FOLDED + "%"]).fetchall():
            first = int(section.removeprefix(_FOLDED))
            if first + _COMMITS_TO_A_SECTION > known + 1:
                entries = enumerate(_section(path, section, cursor).split(b"\n"), first)
                folded += [row for row in entries if row[0] > known]
    rows = journal_rows(path, known + 1, cursor)
    cursor.execute("COMMIT")
    return folded if len(folded) >= in_snapshot - known else None, rows


def as_folded_sections(rows: list[Row]) -> Iterator[tuple[str, bytes]]:
    for start in range(0, len(rows), _COMMITS_TO_A_SECTION):
        entries = (entry for _, entry in rows[start : start + _COMMITS_TO_A_SECTION])
        yield f"{_FOLDED}{rows[start][0]}", b"\n".join(entries)


def read(path: Path) -> Contents:
    """Read every row as of one moment, without changing the file."""
    while True:
        if not path.exists():
            raise MissingStoreError(f"there is no index file at {path}")
        if not path.is_file():
            raise StoreError(f"{path} is not a regular file")
        status = path.stat()
        # If `save` has put another file in its place, the log beside it may be that one's.
        try:
            with reporting("read", path):
                contents = _read_once(path)
            if is_same_file(path, status) or not os.path.exists(f"{path}-wal"):
                return contents
        except StoreError:
            if is_same_file(path, status):
                raise


def _begin_commit(path: Path, cursor: sqlite3.Cursor, sequence: int) -> None:
    cursor.execute("BEGIN IMMEDIATE")
    last = last_sequence(path, cursor)
    if sequence != last + 1:
        raise StoreError(
            f"update {sequence} does not follow update {last}, the last in {path}, so it is "
            "undone: open the file again"
        )


def _create(path: Path, sections: list[tuple[str, bytes]], cursor: sqlite3.Cursor) -> None:
    """Write a new file that nobody else can see yet, so it needs no rollback journal."""
    os.truncate(path, 0)  # of an attempt that a fork has cut short
    cursor.executescript(
        "PRAGMA journal_mode = OFF; PRAGMA auto_vacuum = FULL;"
        "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;"
        f"BEGIN; PRAGMA application_id = {APPLICATION_ID};" + ";".join(_TABLES)
    )
    _insert_snapshot(cursor, sections)
    cursor.execute("COMMIT")


def _retire_side_files(path: Path) -> None:
    """Finish a killed writer's log: SQLite would otherwise apply it to the new file."""
    if path.exists() and any(os.path.exists(f"{path}{suffix}") for suffix in LOG_SUFFIXES):
        try:
            run_once(
                path, "rw", lambda cursor: list(cursor.execute("PRAGMA journal_mode = DELETE"))
            )
        except sqlite3.OperationalError:
            raise
        except sqlite3.DatabaseError:
            pass  # the old file is beyond use
    remove_log(path)


def _read_once(path: Path) -> Contents:
    while _must_pass_over_log(path):
        # Read with no lock, and again if a writer has come in the meantime.
        before = path.stat().st_mtime_ns
        try:
            contents = run_once(path, "ro&immutable=1", partial(_read_checked, path))
            if path.stat().st_mtime_ns == before and _must_pass_over_log(path):
                return contents
        except StoreError:
            if path.stat().st_mtime_ns == before:
                raise
    # A kill while the journal mode was changing leaves a rollback that a reader may not do.
    mode = "rw" if os.path.exists(f"{path}-journal") else "ro"
    return run_once(path, mode, partial(_read_checked, path))


def _must_pass_over_log(path: Path) -> bool:
    return has_foreign_log(path) or _would_leave_side_files(path)


def _would_leave_side_files(path: Path) -> bool:
    """Tell whether another user's file has no log, which SQLite might make as this user."""
    if not hasattr(os, "geteuid") or os.geteuid() == path.stat().st_uid:
        return False
    log, index, rollback = (Path(f"{path}{suffix}") for suffix in LOG_SUFFIXES)
    try:
        return not (rollback.exists() or log.stat().st_size or index.exists())
    except FileNotFoundError:
        return True


def _read_checked(path: Path, cursor: sqlite3.Cursor) -> Contents:
    try:
        cursor.execute("BEGIN")
        version = _checked_version(cursor, path)
        _check_structure(cursor, path)
        return _read_rows(cursor, path, version)
    except (sqlite3.OperationalError, sqlite3.ProgrammingError):
        raise
    except (sqlite3.DatabaseError, UnicodeError) as error:
        if "not a database" in str(error):
            raise StoreError(f"{path} is not an incremental-reach file, or is damaged") from None
        raise damaged(path, error) from error


def _checked_version(cursor: sqlite3.Cursor, path: Path) -> int:
    if path.stat().st_size == 0:
        raise StoreError(f"{path} is empty, so it is no index file or was truncated")
    [(application,)] = cursor.execute("PRAGMA application_id")
    [(version,)] = cursor.execute("PRAGMA user_version")
    if application != APPLICATION_ID:
        raise StoreError(f"{path} is not an incremental-reach file")
    if version > FORMAT:
        raise StoreError(
            f"{path} has format {version}, newer than the {FORMAT} that this release reads: "
            "upgrade incremental-reach"
        )
    if version < 1:
        raise damaged(path, f"there is no format {version}")
    return int(version)


def _check_structure(cursor: sqlite3.Cursor, path: Path) -> None:
    [(page_size,)] = cursor.execute("PRAGMA page_size")
    if path.stat().st_size % page_size:
        raise damaged(path, "it ends in the middle of a page")
    if [sql for (sql,) in cursor.execute("SELECT sql FROM sqlite_master")] != _TABLES:
        raise damaged(path, "its tables are not those of an index")
    [(verdict,)] = cursor.execute("PRAGMA quick_check(1)")
    if verdict != "ok":
        raise damaged(path, " ".join(verdict.split()))


def _read_rows(cursor: sqlite3.Cursor, path: Path, version: int) -> Contents:
    parts: dict[str, list[bytes]] = {}
    for part, section, *row in cursor.execute("SELECT * FROM snapshot ORDER BY part"):
        parts.setdefault(section, []).append(_verified(path, f"{part} {section}", *row))
    sections = {section: b"".join(data) for section, data in parts.items()}
    return Contents(version, sections, journal_rows(path, -(1 << 63), cursor))


def _section(path: Path, section: str, cursor: sqlite3.Cursor) -> bytes:
    query = "SELECT part, data, checksum FROM snapshot WHERE section = ? ORDER BY part"
    rows = cursor.execute(query, [section])
    return b"".join(_verified(path, f"{part} {section}", *row) for part, *row in rows)


def _snapshot_sequence(path: Path, cursor: sqlite3.Cursor) -> int:
    return int(json.loads(_section(path, "header", cursor).decode(errors="replace"))["sequence"])


def _verified(path: Path, key: object, data: object, checksum: object) -> bytes:
    if not isinstance(data, bytes) or _checksum(key, data) != checksum:
        raise damaged(path, f"row {key} fails its checksum")
    return data


def _insert_snapshot(cursor: sqlite3.Cursor, sections: Iterable[tuple[str, bytes]]) -> None:
    part = 0
    for section, whole in sections:
        for start in range(0, max(len(whole), 1), _PART_BYTES):
            data = whole[start : start + _PART_BYTES]
            row = (part, section, data, _checksum(f"{part} {section}", data))
            cursor.execute("INSERT INTO snapshot VALUES (?, ?, ?, ?)", row)
            part += 1
    cursor.execute(f"PRAGMA user_version = {FORMAT}")


def _checksum(key: object, data: bytes) -> int:
    return zlib.crc32(data, zlib.crc32(str(key).encode()))
