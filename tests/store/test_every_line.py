"""Whatever disturbs a call on a shared file, all sharers and the file agree and go on."""

import os

import pytest
from every_line import CASES
from test_hosts import run

from incremental_reach import COMPILED

pytestmark = [
    pytest.mark.core,
    pytest.mark.thorough,
    pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork"),
]


@pytest.mark.parametrize(("call", "situation"), CASES)
@pytest.mark.parametrize("disturbance", ["interrupt", "fork"])
def test_a_disturbance_at_every_line(disturbance, call, situation):
    points = int(run("every_line.py", disturbance, call, situation))
    if COMPILED and (call, situation) == ("count", "current"):
        assert points == 0  # all of that call is compiled
    else:
        assert points >= (1 if COMPILED else 10)
