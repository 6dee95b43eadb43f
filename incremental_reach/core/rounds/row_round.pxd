cimport cython
from libc.stdint cimport int64_t

from ..structures.adjacency cimport Adjacency
from ..structures.bits cimport Bits
from ..structures.buffers cimport IntList
from ..structures.condensation cimport Condensation
from ..structures.queue cimport RankQueue
from ..structures.rows cimport Rows
from ..tuning cimport Tuning
from .closure cimport Closure
from .flood cimport Flood
from .outcome cimport Outcome
from .round cimport Round
from .row_sums cimport RowSums
from .searches cimport Searches

cdef Outcome COUNTED
cdef Tuning TUNING
cdef Py_ssize_t _AHEAD, _LISTS


@cython.final
cdef class RowRound:
    cdef readonly Closure closure
    cdef readonly bint is_turned, is_complete
    cdef readonly Adjacency outward, inward
    cdef readonly IntList gainers
    cdef int64_t novel_count, _steps
    cdef Py_ssize_t _near, _far, _place
    cdef Condensation _condensation
    cdef Searches _searches
    cdef Rows _rows
    cdef RowSums _sums
    cdef Flood _flood
    cdef bint _closes_cycle
    cdef IntList _finders, _lists
    cdef RankQueue _queue
    cdef Bits _bits

    cdef int64_t steps(self) noexcept
    cdef bint reserve(self) except -1
    cdef Outcome play(self, Py_ssize_t source, Py_ssize_t target, int64_t sign, bint may_count)
    cdef void forget(self, Py_ssize_t component) noexcept
    cdef forget_above(self, Py_ssize_t component)
    cdef retire(self, Py_ssize_t vertex)
    cdef _begin(self, Py_ssize_t source, Py_ssize_t target)
    cdef bint _reaches_far(self, Py_ssize_t component) except -1
    @cython.locals(i=Py_ssize_t, done=Py_ssize_t)
    cdef _list_gainers(self)
    cdef IntList _find_cycle(self)
    cdef _list_losers(self)
    cdef bint _keeps_far(self, Py_ssize_t component) except -1
    @cython.locals(start=Py_ssize_t, end=Py_ssize_t)
    cdef _take_back(self, Py_ssize_t loser, Py_ssize_t to)
    cdef _queue_parents(self, Py_ssize_t loser)
    @cython.locals(start=Py_ssize_t, end=Py_ssize_t, has_room=bint)
    cdef _hand_out(self, int64_t sign, bint may_count)
    cdef bint _try_list(
        self, Py_ssize_t gainer, Py_ssize_t start, Py_ssize_t end, int64_t sign
    ) except -1
