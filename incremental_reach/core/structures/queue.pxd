cimport cython
from libc.stdint cimport int64_t

cdef int64_t _SPAN


@cython.final
cdef class RankQueue:
    cdef Py_ssize_t size
    cdef int64_t[::1] _heap

    cdef Py_ssize_t push(self, int64_t rank, Py_ssize_t component) except -1
    @cython.locals(hole=Py_ssize_t, child=Py_ssize_t)
    cdef Py_ssize_t pop(self) noexcept
    cdef void _sift_up(self, Py_ssize_t hole, int64_t entry) noexcept
