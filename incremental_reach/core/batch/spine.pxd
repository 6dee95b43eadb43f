cimport cython
from libc.stdint cimport int64_t

from .condense cimport NumberedDag


@cython.final
cdef class SpinePlan:
    cdef NumberedDag _dag
    cdef int[::1] _up, _down, _height, _position

    @cython.locals(
        paths=int64_t[::1], total=int64_t, gap=int64_t, height=cython.int, top=Py_ssize_t, best=Py_ssize_t
    )
    cdef Py_ssize_t _lay_spine(self) except -1
    cdef void _spread(self, Py_ssize_t length) noexcept
    @cython.locals(start=cython.int[::1], parent=cython.int[::1], at=Py_ssize_t)
    cdef tuple _parents(self, int[::1] order)
