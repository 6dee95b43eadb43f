"""The examples, the code in the docs and the benchmark command all run."""

import doctest
import json
import os
import re
import shlex
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from http.client import HTTPConnection
from pathlib import Path

import pytest

from incremental_reach import COMPILED, Follower, ReachabilityIndex, Watch, arrays, index, watch

ROOT = Path(__file__).parents[2]
PAGES = {
    path.name: path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def run(script, *arguments):
    command = [sys.executable, ROOT / script, *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_installed_packages():
    printed = run("examples/installed_packages.py")
    assert re.search(r"[1-9]\d* depend on numpy\n", printed)
    freed, used = re.search(r"(\S+) MB go with rustworkx, which uses (\S+)", printed).groups()
    assert 0 < float(freed) < float(used)  # others need NumPy too


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_git_commits():
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    environment = {**os.environ, "GIT_CONFIG_GLOBAL": os.devnull}
    commit = "commit --allow-empty -m"
    for line in [
        *("init -b trunk", f"{commit} root", "checkout -b side", f"{commit} one"),
        *("checkout trunk", f"{commit} two", "merge side -m both"),
    ]:
        command = ["git", *identity, *line.split()]
        subprocess.run(command, check=True, capture_output=True, env=environment)
    counts = [line.split()[1] for line in run("examples/git_commits.py").splitlines()]
    assert counts == ["4", "2", "2", "1"]


def test_braided_river():
    assert re.fullmatch(r"[1-9]\d* of 288 reaches changed\n", run("examples/braided_river.py"))
    assert Path("river.png").read_bytes().startswith(b"\x89PNG")


def test_service_goes_on_from_its_file():
    last = run("examples/service.py", "state", "200").splitlines()[-1]
    stored = ReachabilityIndex.load("state")
    assert re.findall(r"pkg\d+", last) == [package for package, _ in stored.top(10)]
    assert f"event 200, with {len(stored)} packages" in run("examples/service.py", "state", "50")
    run("examples/service.py", "unbroken", "250")
    assert ReachabilityIndex.load("state").counts() == ReachabilityIndex.load("unbroken").counts()


@pytest.mark.skipif(os.name != "posix", reason="needs gunicorn")
def test_the_web_service_under_four_workers():
    def ask(path, body=None):
        """A worker that has just been killed may have taken the connection with it."""
        for _ in range(3):
            with suppress(ConnectionError), closing(HTTPConnection(*address, timeout=60)) as link:
                link.request("POST" if body else "GET", path, body and json.dumps(body))
                return json.load(link.getresponse())
        pytest.fail("the service does not answer")

    with socket.create_server(("127.0.0.1", 0)) as listener:
        address, descriptor = listener.getsockname(), listener.fileno()
        command = [sys.executable, "-m", "gunicorn", "--workers", "4", "--preload"]
        command += ["--bind", f"fd://{descriptor}", "--pythonpath", ROOT / "examples", "web:app"]
        with subprocess.Popen(command, pass_fds=[descriptor], stderr=subprocess.PIPE) as server:
            try:
                readers, crossings = set(), 0
                for step in range(1, 80):
                    writer = ask("/edges", [[f"v{step}", f"v{step - 1}"]])["worker"]
                    if step == 40:
                        os.kill(writer, signal.SIGKILL)
                    with ThreadPoolExecutor(4) as pool:
                        answers = list(pool.map(ask, ["/count/v0"] * 4))
                    assert {answer["count"] for answer in answers} == {step + 1}
                    readers |= {answer["worker"] for answer in answers}
                    crossings += any(answer["worker"] != writer for answer in answers)
                assert "cycle" in ask("/edges", [["v0", "v5"]])["error"]
            finally:
                server.terminate()
            assert b"Traceback" not in server.stderr.read()
    assert os.listdir() == ["web.reach"]
    assert (len(readers) > 2, crossings > 20) == (True, True)
    assert ReachabilityIndex.load("web.reach").count("v0") == 80


@pytest.mark.parametrize("module", [arrays, index, watch])
def test_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("name", ["add_edge", "count"])
def test_the_compiled_methods_are_like_any_other(name):
    method = getattr(ReachabilityIndex, name)
    names = {"ReachabilityIndex": ReachabilityIndex}
    test = doctest.DocTestParser().get_doctest(method.__doc__, names, name, None, 0)
    assert doctest.DocTestRunner().run(test).failed == 0
    index = ReachabilityIndex()
    assert (index.add_edge(t="b", s="a"), index.count(v="a")) == (True, 2)


@pytest.mark.parametrize("owner", [ReachabilityIndex, Follower, Watch])
def test_every_public_member_has_an_example(owner):
    public = [name for name in dir(owner) if not name.startswith("_")]
    assert [name for name in public if ">>> " not in getattr(owner, name).__doc__] == []


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if ">>> " in text])
def test_code_in_the_docs(page):
    test = doctest.DocTestParser().get_doctest(PAGES[page].replace("```", ""), {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if "\n$ " in text])
def test_commands_in_the_docs(page):
    """The pages show a terminal's tables, where a pipe gets CSV."""
    shutil.copytree(ROOT / "examples", "examples")
    ours = f"{shlex.quote(sys.executable)} -m incremental_reach"
    for command, shown in re.findall(r"(?ms)^\$ (.*?)\n(.*?)(?=^\$ |^```)", PAGES[page]):
        command = re.sub(r"(\.venv/bin/)?incremental-reach", ours, command)
        printed = subprocess.run(command, shell=True, capture_output=True, text=True, check=True)
        assert printed.stdout.replace(",", " ").split() == shown.replace(",", " ").split()


@pytest.mark.benchmarks
@pytest.mark.skipif(not COMPILED or os.name != "posix", reason="needs the compiled core, on POSIX")
def test_the_benchmarks_run_and_their_contenders_agree():
    Path("graphs").mkdir()
    shutil.copy(ROOT / "examples/packages.csv", "graphs")
    options = ["--graphs", "graphs", "--size", "0.002", "--repeats", "1", "--plots", "plots"]
    itself = Path(index.__file__).parents[1]
    assert run("benchmarks/run.py", *options, "--against", itself).count("###") == 40
    assert sorted(os.listdir("plots")) == ["batch.png", "feedback.png", "streams.png"]
