cimport cython
from libc.stdint cimport int64_t

from ..structures.buffers cimport VertexSet
from ..structures.condensation cimport Adjacency, Condensation
from .cone cimport Cone

cdef int64_t UNLIMITED


@cython.final
cdef class Searches:
    cdef readonly Condensation condensation
    cdef readonly VertexSet _descendants, _ancestors, _members
    cdef readonly Cone _cone

    cdef VertexSet new_descendants(self)
    cdef VertexSet new_ancestors(self)
    cdef VertexSet new_members(self)
    cdef flood(self, VertexSet found, Adjacency lists)
    cdef bint spread(self, VertexSet found, Adjacency lists, Cone fence, int64_t steps) except -1
    cdef Cone cone_below(self, Py_ssize_t component)
    cdef bint reaches(self, Py_ssize_t source, Py_ssize_t target) except -1
    @cython.locals(done=Py_ssize_t)
    cdef bint connected(self, Py_ssize_t source, Py_ssize_t target, bint inside) except -1
    cdef VertexSet still_on_cycles_with(self, Py_ssize_t vertex)
    @cython.locals(done=Py_ssize_t)
    cdef _flood_inside(self, VertexSet found, Py_ssize_t start, Adjacency lists, VertexSet within)
    cdef bint _meets(
        self, VertexSet found, Py_ssize_t vertex, Adjacency lists, VertexSet other, bint inside
    ) except -1
