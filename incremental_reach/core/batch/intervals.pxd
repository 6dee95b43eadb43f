cimport cython
from libc.stdint cimport int64_t

from ..tuning cimport Tuning
from .condense cimport NumberedDag

cdef Tuning TUNING
cdef int64_t _END, _LAST


@cython.final
cdef class IntervalSweep:
    cdef readonly int64_t[:, ::1] reach
    cdef readonly int64_t work
    cdef NumberedDag _dag
    cdef const int64_t[:, ::1] _own
    cdef int64_t[:, ::1] _prefix, _runs
    cdef int64_t[::1] _pool, _set_at
    cdef int[::1] _below_fork
    cdef Py_ssize_t _lanes, _top, _depth

    @cython.locals(total=int64_t, next_tick=int64_t)
    cpdef bint run(self, int64_t limit, object meter) except -1
    @cython.locals(share=double)
    cdef bint _is_hopeless(self, int64_t edges_done, int64_t used, int64_t limit) noexcept
    cdef void _flag_below_forks(self) noexcept
    @cython.locals(begin=int64_t, out=int64_t, at=int64_t, stop=int64_t)
    cdef int64_t _build_set(self, Py_ssize_t component) noexcept
    @cython.locals(most=int64_t)
    cdef bint _unite_children(self, Py_ssize_t component, int64_t subtree) noexcept
    cdef void _push(self, Py_ssize_t component) noexcept
    cdef int64_t _length(self, Py_ssize_t from_top) noexcept
    cdef bint _holds(self, Py_ssize_t component) noexcept
    @cython.locals(
        begin=int64_t, end=int64_t, first=int64_t, second=int64_t, interval=int64_t,
        one=int64_t, other=int64_t, out=int64_t, is_apart=int64_t,
        next_first=int64_t, next_second=int64_t, takes_first=int64_t,
    )
    cdef bint _merge(self) noexcept
    @cython.locals(total=int64_t)
    cdef int64_t _weigh(self, Py_ssize_t lane, int64_t start, int64_t stop) noexcept
