"""Which database a follower's first argument means. A back end is imported only in use."""

import re
from pathlib import Path
from typing import Any

from ..errors import InputError, InputTypeError
from ..following.database import Database
from ..following.options import checked_name
from ..support.extras import optional

_URL = re.compile(r"([a-z]\w*)(\+\w+)?://(.*)", re.DOTALL)  # SQLAlchemy adds the driver's name


def database_of(conninfo: Any, into: Any) -> Database:
    into = checked_name("into", into)
    if not isinstance(conninfo, str):
        kinds = {f"{kind.__module__}.{kind.__name__}" for kind in type(conninfo).__mro__}
        if "sqlite3.Connection" in kinds:
            return _sqlite(conninfo, into)
        if "psycopg.Connection" not in kinds:
            raise InputTypeError(
                "conninfo must be text, or a connection of psycopg 3 or sqlite3, not "
                f"{type(conninfo).__name__}. In Django, that is connection.connection"
            )
    elif url := _URL.fullmatch(conninfo):
        scheme, _, rest = url.groups()
        if scheme == "sqlite":
            return _sqlite(_path_in(rest), into)
        if scheme not in ("postgresql", "postgres"):
            raise InputError(f"only PostgreSQL and SQLite can be followed, and not {scheme}")
        conninfo = f"{scheme}://{rest}"
    optional("psycopg", "following PostgreSQL", "postgres")
    from .postgres.backend import Server

    return Server(conninfo, into)


def _sqlite(place: Any, into: str) -> Database:
    from .sqlite.backend import File

    return File(place, into)


def _path_in(rest: str) -> Path:
    if not rest.startswith("/") or rest in ("/", "/:memory:"):
        raise InputError(
            "write sqlite:///relative/path or sqlite:////absolute/path. For a database in memory, "
            "pass its connection"
        )
    path = Path(rest[1:])
    return (path if path.exists() else Path(rest[1:].partition("?")[0])).absolute()
