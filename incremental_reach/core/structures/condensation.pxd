cimport cython
from libc.stdint cimport int64_t

from ..tuning cimport Tuning
from .adjacency cimport Adjacency
from .buffers cimport IntList, VertexSet
from .graph cimport Graph
from .joins cimport Joins
from .sums cimport Sums

cdef Tuning TUNING


@cython.final
cdef class Condensation:
    cdef readonly Graph graph
    cdef public Sums sums
    cdef readonly Adjacency down, up
    cdef readonly Joins joins
    cdef readonly int[::1] component, ring
    cdef readonly int64_t work
    cdef Py_ssize_t enclosed
    cdef int[::1] _before
    cdef IntList regrouped, _loose

    @cython.locals(given=cython.int[::1], vertex=Py_ssize_t)
    cpdef assign(self, object representatives)
    cdef void make_singleton(self, Py_ssize_t vertex) noexcept
    cdef bint has_edge(self, Py_ssize_t tail, Py_ssize_t head) noexcept
    cdef Py_ssize_t new_edge(self, Py_ssize_t tail, Py_ssize_t head) except -1
    cdef bint link(self, Py_ssize_t edge) noexcept
    cdef unlink(self, Py_ssize_t edge)
    cdef Py_ssize_t merge(self, Py_ssize_t one, Py_ssize_t other) except -1
    cdef Py_ssize_t next_in_run(self, Adjacency lists, Py_ssize_t edge) noexcept
    cdef Py_ssize_t near_vertex(self, Adjacency lists, Py_ssize_t edge) noexcept
    cdef take_out(self, Py_ssize_t component, VertexSet leavers)
    cdef list_members(self, Py_ssize_t component, IntList members)
    cdef _absorb(self, Py_ssize_t keeper, Py_ssize_t other)
    cdef void _tie(self, Py_ssize_t vertex, Py_ssize_t following) noexcept
    cdef _loosen_all(self, Py_ssize_t vertex, Adjacency lists)
    cdef _loosen(self, Py_ssize_t edge)
    cdef void _link_loose_edges(self) noexcept
