cimport cython
from libc.stdint cimport uint64_t

from .bits cimport Bits
from .machine cimport bit_at


@cython.final
cdef class Columns:
    cdef readonly int[::1] place_of, first_vertex
    cdef readonly Py_ssize_t places, vertices
    cdef int[::1] _newest
    cdef uint64_t[::1] _retired
    cdef bint _has_retired

    cdef reserve(self, Py_ssize_t vertices, Py_ssize_t places)
    cdef void cover(self, Py_ssize_t vertices) noexcept
    cdef void retire(self, Py_ssize_t vertex) noexcept
    cdef void mask(self, Bits bits) noexcept
    cdef Py_ssize_t _open(self, Py_ssize_t vertex) noexcept
