cimport cython
from libc.stdint cimport int64_t

from .adjacency cimport Adjacency
from .buffers cimport IntList

cdef int _PLAIN, _OPEN


@cython.final
cdef class Joins:
    cdef readonly int[::1] branches
    cdef readonly IntList unbranched
    cdef Adjacency _up

    cdef void note_linked(self, Py_ssize_t edge, Py_ssize_t source, Py_ssize_t target) noexcept
    cdef note_unlinked(self, Py_ssize_t source, Py_ssize_t target)
    cdef open_above(self, Py_ssize_t component)
    cdef close_unbranched(self, int64_t steps)
    cdef inline void _add_branch(self, Py_ssize_t component) noexcept
    cdef _remove_branch(self, Py_ssize_t component)
    cdef Py_ssize_t _only_parent(self, Py_ssize_t component) noexcept
