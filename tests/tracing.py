"""Act at a chosen line of the package, as a signal handler or another thread might."""

import itertools
import linecache
import sys
from pathlib import Path

import incremental_reach

PACKAGE = str(Path(incremental_reach.__file__).parent)


def lines_of(call):
    """Return the file and the number of each line that a call runs."""
    lines = []
    _traced(call, lambda frame: lines.append((frame.f_code.co_filename, frame.f_lineno)))
    return lines


def at_line(point, action, call):
    """Make a call, act before its line of this number, and tell whether it had so many."""
    lines = itertools.count()
    _traced(call, lambda _: next(lines) == point and action())
    return next(lines) > point


def _traced(call, on_line):
    def trace(frame, event, _):
        # Python itself swallows an exception in a finalizer.
        if not frame.f_code.co_filename.startswith(PACKAGE) or _is_finalizing(frame):
            return None
        if event == "line" and not _takes_no_signal(frame):
            on_line(frame)
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        call()
    finally:
        sys.settrace(previous)


def _is_finalizing(frame):
    callers = [frame, frame.f_back]
    return any(caller.f_code.co_name == "__del__" for caller in callers)


def _takes_no_signal(frame):
    """A tracer also sees a `try`, which is no instruction, and a `with` just before its exit."""
    line = linecache.getline(frame.f_code.co_filename, frame.f_lineno).lstrip()
    return line.startswith(("with ", "try:"))
