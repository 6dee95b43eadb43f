cimport cython
from libc.stdint cimport int64_t

from .buffers cimport IntList, VertexSet
from .graph cimport Graph
from .sums cimport Sums


@cython.final
cdef class Adjacency:
    cdef readonly int[::1] first, first_inside, next, previous, end
    cdef readonly int64_t sign

    cdef void link(self, Py_ssize_t edge, Py_ssize_t owner, Py_ssize_t end, bint inside) noexcept
    cdef void unlink(self, Py_ssize_t edge, Py_ssize_t owner, bint inside) noexcept
    cdef bint lacks_for_sure(self, Py_ssize_t owner, Py_ssize_t end, Py_ssize_t recent) noexcept
    cdef list_ends(self, Py_ssize_t component, IntList ends)
    cdef void _set_first(self, Py_ssize_t edge, Py_ssize_t owner, bint inside) noexcept


@cython.final
cdef class Condensation:
    cdef readonly Graph graph
    cdef public Sums sums
    cdef readonly Adjacency down, up
    cdef readonly int[::1] component, ring
    cdef readonly int64_t work
    cdef Py_ssize_t hub, enclosed
    cdef IntList _loose

    cdef void make_singleton(self, Py_ssize_t vertex) noexcept
    cdef bint has_edge(self, Py_ssize_t tail, Py_ssize_t head) noexcept
    cdef add_edge(self, Py_ssize_t tail, Py_ssize_t head)
    cdef remove_edge(self, Py_ssize_t edge)
    cdef remove_edges_inside(self, Py_ssize_t vertex, Adjacency lists)
    @cython.locals(inside=bint)
    cdef bint link(self, Py_ssize_t edge) noexcept
    @cython.locals(inside=bint)
    cdef void unlink(self, Py_ssize_t edge) noexcept
    cdef Py_ssize_t merge(self, Py_ssize_t one, Py_ssize_t other) except -1
    cdef scatter(self, Py_ssize_t component, IntList members, VertexSet stayers)
    cdef list_members(self, Py_ssize_t component, IntList members)
    cdef void _join(self, Py_ssize_t keeper, Py_ssize_t other) noexcept
    cdef _loosen_leavers_edges(
        self, Adjacency lists, int[::1] near, Py_ssize_t component, IntList members,
        VertexSet stayers,
    )
    cdef _loosen(self, Py_ssize_t edge)
    cdef void _link_loose_edges(self) noexcept
