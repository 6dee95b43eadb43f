cimport cython

from ..rounds.searches cimport Searches
from ..structures.adjacency cimport Adjacency
from ..structures.buffers cimport IntList, VertexSet
from ..structures.condensation cimport Condensation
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
cdef class Sides:
    cdef Condensation _condensation
    cdef Side _above, _below

    cdef IntList take_in(self, IntList edges, Py_ssize_t start)
    cpdef Side narrow_side(self)
    cdef bint _admits(self, Py_ssize_t edge) except -1
