cimport cython
from libc.stdint cimport int64_t

from .buffers cimport IntList


@cython.final
cdef class Adjacency:
    cdef readonly int[::1] first, first_inside, next, previous, end
    cdef readonly int64_t sign

    cdef void link_inside(self, Py_ssize_t edge, Py_ssize_t vertex, Py_ssize_t end) noexcept
    cdef void link(
        self, Py_ssize_t edge, Py_ssize_t vertex, Py_ssize_t component, Py_ssize_t end
    ) noexcept
    cdef void unlink_inside(self, Py_ssize_t edge, Py_ssize_t vertex) noexcept
    cdef void unlink(self, Py_ssize_t edge, Py_ssize_t component) noexcept
    cdef bint lacks_for_sure(self, Py_ssize_t owner, Py_ssize_t end, Py_ssize_t recent) noexcept
    cdef list_ends_inside(self, Py_ssize_t vertex, IntList ends)
    cdef inline void _insert(
        self, Py_ssize_t edge, Py_ssize_t end, Py_ssize_t before, Py_ssize_t after
    ) noexcept
    cdef inline bint _remove(self, Py_ssize_t edge) noexcept
