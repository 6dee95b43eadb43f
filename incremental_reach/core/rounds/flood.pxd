cimport cython
from libc.stdint cimport int64_t

from ..structures.adjacency cimport Adjacency
from ..structures.buffers cimport VertexSet


@cython.final
cdef class Flood:
    cdef Adjacency _lists
    cdef int[::1] items, tags, _edges, _edge_tags
    cdef Py_ssize_t size, _active
    cdef VertexSet seen

    cdef start(self, Py_ssize_t component)
    cdef void go_on_from(self, Py_ssize_t component, Py_ssize_t tag) noexcept
    @cython.locals(size=Py_ssize_t, active=Py_ssize_t, left=Py_ssize_t, stamp=int, steps=int64_t)
    cdef int64_t spread(self) noexcept
