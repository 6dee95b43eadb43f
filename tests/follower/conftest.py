import itertools
import os

import pytest
from postgres_server import programs, running_server

_numbers = itertools.count()


@pytest.fixture(scope="session")
def server():
    if os.name != "posix" or programs() is None:
        assert not os.environ.get("CI"), "CI must have a PostgreSQL server"
        pytest.skip("no PostgreSQL server is installed")
    import psycopg

    with running_server(fsync="off", deadlock_timeout="100ms") as server:
        with psycopg.connect(server.conninfo(), autocommit=True) as admin:
            admin.execute("CREATE ROLE keeper LOGIN; CREATE ROLE app LOGIN")
        yield server


@pytest.fixture
def db(server):
    """A new database, which a role with no special powers owns."""
    from following import Database

    name = f"test{next(_numbers)}"
    with Database(server, "postgres", "postgres") as admin:
        admin(f"CREATE DATABASE {name} OWNER keeper")
    with Database(server, name, "keeper") as database:
        yield database


@pytest.fixture
def file(tmp_path):
    from following import File

    with File(tmp_path / "shop.db") as database:
        yield database


@pytest.fixture(params=["db", "file"], ids=["postgres", "sqlite"])
def either(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(autouse=True)
def as_if_large(request, monkeypatch):
    """A small source is read whole at every step, which would hide a fault in the keys' path."""
    if "small_sources" not in request.fixturenames:
        monkeypatch.setattr("incremental_reach.following.keeper.FEW_KEYS", -1)


@pytest.fixture
def small_sources():
    """Let a test's sources count as small, as they would in an application's tests."""
