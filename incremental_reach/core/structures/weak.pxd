cimport cython

from .graph cimport Graph


@cython.final
cdef class WeakComponents:
    cdef int[::1] _parent
    cdef readonly Py_ssize_t unions
    cdef readonly bint exact

    cdef void unite_edges(self, Graph graph) noexcept
    cdef bint unite(self, Py_ssize_t one, Py_ssize_t other) noexcept
    cdef Py_ssize_t _root(self, Py_ssize_t vertex) noexcept
