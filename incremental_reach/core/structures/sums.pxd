cimport cython
from libc.stdint cimport int64_t, uint8_t


@cython.final
cdef class Span:
    cdef readonly Py_ssize_t first, lanes, lowest
    cdef readonly object base, scale


@cython.final
cdef class Sums:
    cdef readonly int64_t[:, ::1] weight, own, stored, pending
    cdef readonly int64_t[::1] default
    cdef readonly uint8_t[::1] held
    cdef readonly Py_ssize_t lanes
    cdef readonly tuple spans

    cpdef int64_t count(self, Py_ssize_t component) noexcept
    cdef int64_t reach(self, Py_ssize_t lane, Py_ssize_t component) noexcept
    cdef void set_reach(self, Py_ssize_t lane, Py_ssize_t component, int64_t value) noexcept
