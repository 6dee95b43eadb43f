import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from internals import engine_of

from incremental_reach import COMPILED, ReachabilityIndex

pytestmark = pytest.mark.core

EXPECTED = os.environ.get("EXPECTED_BUILD")


def run(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)


@pytest.mark.skipif(EXPECTED is None, reason="CI says which build it is testing")
def test_this_is_the_build_that_was_meant():
    assert (EXPECTED != "interpreted") == COMPILED
    if EXPECTED == "checked":
        index = ReachabilityIndex()
        index.drain_changes()
        with pytest.raises(IndexError):
            engine_of(index).watchers.note_vertex(5)


def test_only_the_interpreted_build_warns_and_only_once():
    stderr = run("import incremental_reach, incremental_reach.cli").stderr
    assert stderr.count("running interpreted") == (0 if COMPILED else 1)


@pytest.mark.parametrize("is_checkout", [False, True])
def test_the_warning_names_the_cause_that_applies(is_checkout):
    root = Path(__file__).parents[2]
    shutil.copytree(root / "incremental_reach", "incremental_reach")
    if is_checkout:
        shutil.copy(root / "setup.py", ".")
    stderr = run("import incremental_reach").stderr
    assert ("another folder" in stderr, "C compiler" in stderr) == (is_checkout, not is_checkout)


def test_importing_and_counting_load_no_optional_library():
    loaded = run(
        "import sys, incremental_reach as r; r.ReachabilityIndex([(1, 2)]).counts();"
        "r.count_reachable([[0, 1]]); print(*sys.modules)"
    ).stdout.split()
    optional = {"Cython", "html", "networkx", "pandas", "scipy", "sqlite3", "tqdm"}
    optional |= {"distributed", "psycopg", "openpyxl", "plotly", "pyarrow", "sortedcontainers"}
    assert optional.isdisjoint(loaded)
    Path("edges").write_text("source,target\na,b\n")
    code = "import sys, incremental_reach as r; r.ReachabilityIndex.from_file('edges')"
    assert optional.isdisjoint(run(f"{code}; print(*sys.modules)").stdout.split())
