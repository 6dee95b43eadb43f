cimport cython

from ..structures.adjacency cimport Adjacency
from .cone cimport Cone

cdef Py_ssize_t _SHORT_HOP


@cython.final
cdef class Recall:
    cdef Py_ssize_t root
    cdef Cone _cone
    cdef Adjacency _down

    cdef void forget(self) noexcept
    cdef move_to(self, Py_ssize_t source)
    cdef bint _is_just_below(self, Py_ssize_t component, Py_ssize_t above) noexcept
