import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from running import EDGES

from incremental_reach.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "long", settings.get_profile("seeded"), derandomize=False, max_examples=3000
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@pytest.fixture(autouse=True)
def _away_from_the_checkout(tmp_path, monkeypatch):
    """A child process started in the checkout would import the uncompiled source."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def shared():
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "graphs").is_dir():
        pytest.skip("the real graphs and files are not in a folder `shared` beside the checkout")
    return folder


@pytest.fixture
def run(capsys):
    Path("edges.csv").write_text(EDGES)
    Path("weights.csv").write_text("vertex,weight\na,-5\nb,0.5\nc,1\nd,2\n")

    def run(line, status=0):
        assert main(line.split()) == status
        out, err = capsys.readouterr()
        return out if status == 0 else (out, err)

    return run
