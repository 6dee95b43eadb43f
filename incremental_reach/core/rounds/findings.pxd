cimport cython
from libc.stdint cimport int64_t

from ..structures.buffers cimport IntList, VertexSet
from ..structures.held cimport HeldSet


@cython.final
cdef class Gainers:
    cdef readonly VertexSet candidates
    cdef readonly HeldSet lifted

    cdef Py_ssize_t size(self) noexcept


@cython.final
cdef class Novel:
    cdef readonly VertexSet components
    cdef readonly IntList tops
    cdef int64_t[::1] weight
