cimport cython
from libc.stdint cimport int64_t

from ..structures.buffers cimport VertexSet
from ..structures.condensation cimport Condensation
from ..structures.held cimport HeldSet, HeldSets
from ..tuning cimport Tuning

cdef Py_ssize_t HELD_SETS
cdef int64_t UNLIMITED
cdef Tuning TUNING


@cython.final
cdef class HeldPolicy:
    cdef Condensation _condensation
    cdef HeldSets _held
    cdef int64_t _saved_by_lifts, _spent_without_set
    cdef int64_t _audited_work, _audited_profit

    cdef bint may_move(self) noexcept
    cdef void forgive(self) noexcept
    cdef void charge(self, int64_t steps) noexcept
    @cython.locals(one=HeldSet)
    cdef HeldSet move_if_adjacent(self, Py_ssize_t component)
    @cython.locals(one=HeldSet, chosen=HeldSet, shortest=int64_t, has_moved=bint, to_move=int64_t)
    cdef HeldSet try_move(self, VertexSet ancestors, int64_t listed)
    @cython.locals(one=HeldSet)
    cdef release_neglected(self)
    @cython.locals(i=Py_ssize_t)
    cdef int64_t _distance(self, HeldSet one, VertexSet ancestors) noexcept
    @cython.locals(one=HeldSet, idlest=HeldSet)
    cdef HeldSet _idlest(self)
    cdef int64_t _short_move(self) noexcept
    cdef int64_t _most_savings(self) noexcept
