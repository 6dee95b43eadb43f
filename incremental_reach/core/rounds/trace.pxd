cimport cython
from libc.stdint cimport int64_t

from ..structures.buffers cimport IntList, VertexSet
from ..structures.adjacency cimport Adjacency
from ..structures.condensation cimport Condensation
from ..tuning cimport Tuning
from .cone cimport Cone

cdef Tuning TUNING


@cython.final
cdef class Trace:
    cdef Adjacency lists
    cdef readonly VertexSet nodes
    cdef IntList tape, _path
    cdef Condensation _condensation
    cdef VertexSet _seeds, _goals
    cdef Cone _fence
    cdef Py_ssize_t _next_seed
    cdef int64_t _lowest_goal

    cdef start(self, VertexSet seeds, Py_ssize_t skip, VertexSet goals, Cone fence)
    cdef bint advance(self, int64_t steps) except -1
    cdef _follow_edges(self, int64_t most)
    cdef inline bint _opens(self, Py_ssize_t component) except -1
    cdef bint _is_fenced(self, Py_ssize_t component) noexcept
    cdef int64_t _rank(self, Py_ssize_t component) noexcept


@cython.final
cdef class TraceRace:
    cdef readonly Trace downward, upward
    cdef Condensation _condensation
    cdef Py_ssize_t _upward_lead

    @cython.locals(steps=int64_t, favoured=int64_t)
    cdef Trace race(self, int64_t deadline)
