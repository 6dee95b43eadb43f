cimport cython
from libc.stdint cimport uint8_t

from .adjacency cimport Adjacency

cdef int _UNKNOWN, _LONGEST_CLEARING


@cython.final
cdef class Joins:
    cdef readonly uint8_t[::1] branches
    cdef Adjacency _up

    cdef void note_linked(self, Py_ssize_t edge, Py_ssize_t source, Py_ssize_t target) noexcept
    cdef void note_unlinked(self, Py_ssize_t source, Py_ssize_t target) noexcept
    cdef inline void _add_branch(self, Py_ssize_t component) noexcept
    @cython.locals(cleared=int)
    cdef void _remove_branch(self, Py_ssize_t component) noexcept
    cdef Py_ssize_t _only_parent(self, Py_ssize_t component) noexcept
