"""A PostgreSQL server of our own, which listens only on a socket in a temporary folder."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

_UNPRIVILEGED = 65534  # PostgreSQL refuses to run as root


def programs():
    """Return the folder of the server's programs, or None if it is not installed."""
    if folder := os.environ.get("POSTGRES_PROGRAMS"):
        return Path(folder)
    found = [*Path("/usr/lib/postgresql").glob("*/bin/initdb")]
    if initdb := shutil.which("initdb"):
        found.append(Path(initdb).resolve())
    return found[0].parent if found else None


class Server:
    def __init__(self, folder):
        self.folder = folder
        self._data = folder / "data"

    def conninfo(self, dbname="postgres", user="postgres"):
        return f"host={self.folder} port=5432 dbname={dbname} user={user}"

    def create(self, settings):
        self._run("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C", "-N")
        settings = {"listen_addresses": "", "unix_socket_directories": self.folder, **settings}
        with open(self._data / "postgresql.conf", "a") as file:
            file.writelines(f"{name} = '{value}'\n" for name, value in settings.items())

    def start(self):
        self._run("pg_ctl", "start", "-w", "-l", self.folder / "log", "-o", "-p 5432")

    def stop(self, mode="immediate"):
        self._run("pg_ctl", "stop", "-w", "-m", mode)

    def _run(self, program, *arguments):
        user = {"user": _UNPRIVILEGED, "group": _UNPRIVILEGED} if os.geteuid() == 0 else {}
        command = [programs() / program, "-D", self._data, *arguments]
        subprocess.run(command, check=True, capture_output=True, cwd=self.folder, **user)


@contextmanager
def running_server(**settings):
    with tempfile.TemporaryDirectory() as name:
        if os.geteuid() == 0:
            os.chown(name, _UNPRIVILEGED, _UNPRIVILEGED)
        server = Server(Path(name))
        server.create(settings)
        server.start()
        try:
            yield server
        finally:
            server.stop()
