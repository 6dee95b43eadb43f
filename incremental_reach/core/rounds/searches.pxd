cimport cython
from libc.stdint cimport int64_t

from ..structures.buffers cimport IntList, VertexSet
from ..structures.adjacency cimport Adjacency
from ..structures.condensation cimport Condensation
from ..tuning cimport Tuning
from .cone cimport Cone

cdef Tuning TUNING
cdef int _PAUSED, _MET, _RAN_OUT
cdef int64_t UNLIMITED


@cython.final
cdef class Searches:
    cdef readonly Condensation condensation
    cdef readonly VertexSet _descendants, _ancestors, _members
    cdef readonly Cone _cone
    cdef IntList _list

    cdef VertexSet new_descendants(self)
    cdef VertexSet new_ancestors(self)
    cpdef VertexSet new_members(self)
    cdef IntList new_list(self)
    cdef flood(self, VertexSet found, Adjacency lists)
    cdef bint spread(self, VertexSet found, Adjacency lists, Cone fence, int64_t steps) except -1
    cdef Cone cone_below(self, Py_ssize_t component)
    cdef Cone empty_cone(self)
    cdef bint reaches(self, Py_ssize_t source, Py_ssize_t target) except -1
    @cython.locals(is_only=bint)
    cdef bint spread_to_tops(
        self, VertexSet found, Adjacency lists, Cone fence, int64_t steps, IntList tops
    ) except -1
    cdef bint connected(self, Py_ssize_t source, Py_ssize_t target) except -1
    cdef VertexSet cut_inside(self, Py_ssize_t source, Py_ssize_t target, VertexSet gone)
    cdef VertexSet _closed_side(self, Py_ssize_t source, Py_ssize_t target, VertexSet gone)
    cdef int _take_turn(
        self, VertexSet found, Adjacency lists, VertexSet other, VertexSet gone
    ) except -1
