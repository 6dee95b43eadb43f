cimport cython
from libc.stdint cimport int64_t

from ..structures.machine cimport address_of, fetch_line, release_gil, take_gil, wide
from .condense cimport NumberedDag

cdef Py_ssize_t AHEAD, _AT_A_TIME


@cython.final
cdef class RankSweep:
    cdef public object sums
    cdef public int64_t work
    cdef object _ranking, _table
    cdef const int[::1] _start, _child
    cdef const double[::1] _scale
    cdef int64_t[::1] _sums
    cdef int[::1] _bits
    cdef size_t _lines
    cdef float[::1] _ranks

    @cython.locals(begin=Py_ssize_t, end=Py_ssize_t, used=Py_ssize_t, released=size_t)
    cpdef run(self, object parts)
    @cython.locals(
        component=Py_ssize_t, edge=Py_ssize_t, at=Py_ssize_t, below=Py_ssize_t, k=Py_ssize_t,
        total=double, fixed=int64_t,
    )
    cdef wide _take_least(self, Py_ssize_t begin, Py_ssize_t end, Py_ssize_t used) noexcept nogil


cdef _spread_largest(NumberedDag dag, double[::1] weights)
