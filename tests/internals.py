"""The few ways in which tests look behind the public interface."""

from contextlib import contextmanager

from incremental_reach.core.planning.tuning import TUNING

# Low enough that graphs of ten vertices take every short cut.
EAGER = {"few_steps": 2, "few_novel": 1, "many_gainers": 3, "few_forks": 2, "hub_size": 2}
EAGER |= {"trial_percent": 400, "patience": 4, "large_subtree": 1, "novel_lead": 1}
# Any search pays for rows, and a few edges turn them round.
ON_ROWS = {**EAGER, "slow_update": -2000, "rows_overhead": 0, "bit_test_steps": 0, "lean_memory": 1}
# The second edge of any batch waits for a pass, which soon has to be made.
IN_PASSES = {
    **EAGER,
    "pass_percent": 0,
    "cheap_steps": 0,
    "rebuild_overhead": 0,
    "rebuild_steps": 99,
    "narrow_side": 6,
}
IMPATIENT = {**EAGER, "rebuild_steps": 1, "rebuild_overhead": 0, "largest_pending": 40}


def state_of(index):
    return index._guard.run(lambda state: state)


def engine_of(index):
    return state_of(index).engine


@contextmanager
def tuned(**thresholds):
    before = {name: getattr(TUNING, name) for name in thresholds}
    try:
        for name, value in thresholds.items():
            setattr(TUNING, name, value)
        yield
    finally:
        for name, value in before.items():
            setattr(TUNING, name, value)


def assert_sound(index):
    """Check the private structures against each other."""
    state = state_of(index)
    state.engine._check()
    live = state.engine.graph.vertices().tolist()
    assert state.labels.ids == {state.labels.names[vertex]: vertex for vertex in live}
    state.snapshot().check()
