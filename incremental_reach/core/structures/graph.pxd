cimport cython
from libc.stdint cimport int64_t

from .buffers cimport IntList
from .machine cimport address_of, fetch_line


@cython.final
cdef class Graph:
    cdef readonly int64_t[::1] birth
    cdef readonly int[::1] tail, head
    cdef readonly Py_ssize_t vertex_top, vertex_count, edge_top, edge_count
    cdef readonly int64_t births
    cdef public IntList history, retired
    cdef int[::1] _bucket, _chain
    cdef size_t _bucket_lines
    cdef Py_ssize_t _free_edge
    cdef IntList _free_vertices

    cdef Py_ssize_t add_vertex(self) except -1
    cdef remove_vertex(self, Py_ssize_t vertex)
    cdef revive(self, Py_ssize_t vertex)
    cpdef Py_ssize_t find_edge(self, Py_ssize_t tail, Py_ssize_t head) noexcept
    cdef void expect_edge(self, Py_ssize_t tail, Py_ssize_t head) noexcept
    cdef Py_ssize_t add_edge(self, Py_ssize_t tail, Py_ssize_t head) except -1
    cdef remove_edge(self, Py_ssize_t edge)
    cdef void forget_history(self) noexcept
    cpdef free_retired(self)
    cdef Py_ssize_t _hash(self, int64_t tail, int64_t head) noexcept
    cdef void _enter(self, Py_ssize_t edge) noexcept
    cdef void _release(self, Py_ssize_t edge) noexcept
    cdef _open_edge_slot(self)
