cimport cython
from libc.stdint cimport int64_t

from ..rounds.searches cimport Searches
from ..structures.buffers cimport IntList, VertexSet
from ..structures.condensation cimport Condensation


@cython.final
cdef class Breakup:
    cdef VertexSet fallen
    cdef Searches _searches
    cdef Condensation _condensation
    cdef IntList _loose_ends, _chain

    cdef bint find(self, Py_ssize_t tail, Py_ssize_t head, int64_t budget) except -1
    cdef Py_ssize_t a_stayer(self) noexcept
    cdef _extend_chain(self, Py_ssize_t end)
    @cython.locals(first=Py_ssize_t)
    cdef bint _closes_ring(self) except -1
    cdef bint _is_linked(self, Py_ssize_t source, Py_ssize_t target) except -1


cdef void _drop_trailing(IntList vertices, VertexSet fallen) noexcept
