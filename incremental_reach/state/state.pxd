cimport cython
from libc.stdint cimport int64_t

from ..core.engine cimport Engine
from ..core.structures.sums cimport Span
from .feed cimport Feed
from .labels cimport Labels
from .measures cimport Measure

cdef Py_ssize_t _WORTH_TIDYING


@cython.final
cdef class Savepoint:
    cdef Py_ssize_t history, old_weights, entries, feed
    cdef int64_t sequence
    cdef bint is_replay
    cdef tuple measures, spans
    cdef readonly object position


@cython.final
cdef class State:
    cdef readonly object options
    cdef readonly Labels labels
    cdef readonly Engine engine
    cdef readonly tuple measures
    cdef readonly dict rankings, orders
    cdef readonly bint reversed
    cdef public object journal, position
    cdef readonly object turns
    cdef public int64_t sequence
    cdef int64_t[::1] announced
    cdef public Feed feed
    cdef bint _is_acyclic
    cdef public Py_ssize_t depth
    cdef readonly Py_ssize_t open_savepoints
    cdef list _savepoints, entries, old_weights
    cdef bint is_untidy

    cdef bint is_at_rest(self) noexcept
    cdef bint is_behind(self) noexcept
    cdef bint is_recording(self) except -1
    cpdef bint refuses_cycles(self) except -1
    @cython.locals(outermost=Savepoint)
    cdef bint _is_replaying(self) except -1
    cpdef Engine counted(self)
    cpdef Py_ssize_t find_edge(self, object source, object target) except -2
    @cython.locals(measure=Measure, number=Py_ssize_t)
    cpdef Py_ssize_t find_measure(self, object name) except -1
    cpdef Span span(self, Py_ssize_t measure)
    cdef begin(self)
    cdef record(self, str operation, list labels, list details)
    @cython.locals(point=Savepoint)
    cpdef open_savepoint(self, bint is_replay)
    cpdef commit(self)
    cpdef settle(self)
    @cython.locals(point=Savepoint)
    cdef _keep_what_was_written(self)
    cdef _write(self, object journal, Py_ssize_t live_size)
    cpdef bint tidy(self) except -1
    cdef bint _is_mostly_unused(self) noexcept
    cdef void _look_for_clutter(self) noexcept
    cdef _forget_history(self)
    cdef _undo(self, Savepoint point)
