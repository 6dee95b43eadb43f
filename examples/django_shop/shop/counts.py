import tomllib
from pathlib import Path

from django.db.backends.base.base import BaseDatabaseWrapper

from incremental_reach import Follower


def follower(connection: BaseDatabaseWrapper) -> Follower:
    """Return one that works inside Django's own transaction."""
    options = tomllib.loads(Path(__file__).with_name("counts.toml").read_text())
    connection.ensure_connection()
    return Follower(connection.connection, **options)
