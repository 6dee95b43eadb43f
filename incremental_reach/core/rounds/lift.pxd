cimport cython
from libc.stdint cimport int64_t

from ..structures.buffers cimport VertexSet
from ..structures.held cimport HeldSet
from .findings cimport Gainers
from .round cimport Round


@cython.final
cdef class Lift:
    cdef Round _round
    cdef VertexSet overlappers
    cdef Gainers _gainers

    cdef start(self)
    cdef bint list_overlappers(self, int64_t steps) except -1
    cdef Gainers of_all(self, HeldSet ancestors)
    cdef Gainers with_overlappers(self, HeldSet ancestors)
