"""Forks, signals and kills. Each program has a process to itself, free of the runner's threads."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from incremental_reach import COMPILED

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and SIGKILL")

HERE = Path(__file__).parent
HOSTS = [
    (program, host)
    for program in ("hosts.py", "sharers.py")
    for host in re.findall(
        r"(?m)^def ((?:an?|another|forks)_\w+)\(\)", (HERE / program).read_text()
    )
]


def run(program, *arguments):
    paths = os.pathsep.join(filter(None, [str(HERE.parent), os.environ.get("PYTHONPATH")]))
    command = [sys.executable, "-W", "ignore", HERE / program, *arguments]
    environment = {**os.environ, "PYTHONPATH": paths}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=600)
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr
    return done.stdout


@pytest.mark.parametrize(("program", "host"), HOSTS)
def test_host(program, host):
    if host.startswith("another_user") and os.geteuid():
        pytest.skip("only root can be two users")
    if host.startswith("a_ctrl_c") and not COMPILED:
        pytest.skip("an interpreted `__exit__` can be interrupted before its first line")
    run(program, host)


def test_200_kills_lose_no_acknowledged_update():
    outcome = json.loads(run("crash_writer.py", "200"))
    assert outcome["updates"] > 200
    assert outcome["during_folds"] > 0
