cimport cython

from ..rounds.searches cimport Searches
from ..structures.adjacency cimport Adjacency
from ..structures.buffers cimport IntList, VertexSet
from ..tuning cimport Tuning

cdef Tuning TUNING


@cython.final
cdef class Side:
    cdef Searches _searches
    cdef readonly Adjacency outward, inward
    cdef readonly VertexSet components
    cdef bint is_narrow

    cdef start(self)
    cpdef bint is_above(self) noexcept
    cdef bint try_add(self, Py_ssize_t component) except -1


@cython.final
cdef class WaitingEdges:
    cdef Side _above, _below
    cdef readonly IntList edges

    cdef start(self)
    cdef bint admits(self, Py_ssize_t source, Py_ssize_t target) except -1
    cpdef Side narrow_side(self)
