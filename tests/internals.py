"""The few ways in which tests look behind the public interface."""

from contextlib import contextmanager

from incremental_reach.core.tuning import TUNING

SHORT_CUTS = [name for name in dir(TUNING) if name.startswith("uses_")]
# Low enough that graphs of ten vertices take every short cut.
EAGER = {"few_steps": 2, "few_novel": 1, "large_cycle": 2}
EAGER |= {"trial_percent": 400, "patience": 4, "novel_lead": 1, "search_turn": 1}
EAGER |= {"closing_steps": -8, "heap_steps": 1}
# Rows seem to cost less than nothing, so they come at once and stay. A few edges turn them round.
ON_ROWS = {**EAGER, "switch_steps": 0, "rows_overhead": 40, "rows_lead": 1, "most_losses": 0}
ON_ROWS |= {"steps_to_change_row": -20, "plain_spread": 1}
# Every missing row costs a search.
FILLING_SLOWLY = {**ON_ROWS, "fill_limit": 0}
# Rows and searches race most of the time, and either may win.
RACING = {**ON_ROWS, "steps_to_change_row": -2, "races_apart": 1}
# The second edge of any batch waits for a pass, which soon has to be made.
IN_PASSES = {**EAGER, "pass_steps": 0, "sweep_overhead": 0, "narrow_side": 6}
IN_PASSES |= {"round_limit": 99, "sweep_steps": 99, "heap_steps": 0, "order_steps": 0}
IMPATIENT = {**EAGER, "round_limit": 1, "sweep_steps": 1, "sweep_overhead": 0}
IMPATIENT |= {"largest_pending": 40, "steps_to_hold": 0, "heap_steps": 0, "order_steps": 0}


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
    assert [state.labels.find(state.labels.names[vertex]) for vertex in live] == live
    assert sum(slot > 0 for slot in state.labels._ids._slots) == len(live)
    state.snapshot().check()
