"""Forks, signals and kills. Each program has a process to itself, free of the runner's threads."""

import ast
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from incremental_reach import COMPILED

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and SIGKILL")

HERE = Path(__file__).parent


def programs_in(file):
    """A function that nothing else in its file uses is a program, whatever it is called."""
    tree = ast.parse((HERE / file).read_text())
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    used |= {node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)}
    functions = [node for node in tree.body if isinstance(node, ast.FunctionDef)]
    return [f.name for f in functions if f.name not in used and not f.args.args]


HOSTS = [(file, host) for file in ("hosts.py", "sharers.py") for host in programs_in(file)]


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
