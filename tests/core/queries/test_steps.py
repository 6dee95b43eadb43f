"""Steps and depth. The state machine compares them with the oracle too."""

import signal

import pytest
from running import posix_only

from incremental_reach import COMPILED, InputError, ReachabilityIndex, UnknownVertexError


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("count edges.csv --within 1 --depth", "vertex,count,depth a,3,2 b,2,1 c,2,1 d,1,0"),
        ("count edges.csv --within 1 --mode in --top 1 --depth", "vertex,count,depth d,3,2"),
        (
            "count edges.csv --within 1 --weights weights.csv --exclude-self --vertex a",
            "vertex,count,total a,2,1.5",
        ),
        ("list edges.csv a --within 1", "a b c"),
        ("list edges.csv d --within 0 --mode in", "d"),
    ],
)
def test_the_flags(run, line, expected):
    assert run(line).split() == expected.split()


def test_bad_arguments():
    index = ReachabilityIndex([("a", "b")])
    for call in (index.counts_within, index.totals_within, lambda k: index.levels("a", k)):
        for steps in (-1, 1.5, "2"):
            with pytest.raises(InputError):
                call(steps)
    with pytest.raises(UnknownVertexError):
        index.levels("z")


@posix_only
def test_a_long_search_notices_a_signal():
    size = 1_000_000 if COMPILED else 20_000  # so that all of it would take many minutes
    index = ReachabilityIndex((v, v + 1) for v in range(size))
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.3)
        with pytest.raises(KeyboardInterrupt):
            index.counts_within(size)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert index.counts_within(1)[0] == 2
