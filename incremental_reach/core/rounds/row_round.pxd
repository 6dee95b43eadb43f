cimport cython
from libc.stdint cimport int64_t

from ..structures.bits cimport Bits
from ..structures.buffers cimport IntList, VertexSet
from ..structures.changes cimport Watchers
from ..structures.adjacency cimport Adjacency
from ..structures.condensation cimport Condensation
from ..structures.queue cimport RankQueue
from ..structures.rows cimport Rows
from .outcome cimport Outcome, counted_with

cdef Outcome COUNTED


@cython.final
cdef class RowRound:
    cdef readonly Rows rows
    cdef readonly bint is_turned
    cdef readonly int64_t _steps, fill_steps, bit_tests, novel_count
    cdef readonly VertexSet gainers
    cdef IntList _path, _changed, _cycle
    cdef Bits _novel, _gained
    cdef RankQueue _queue
    cdef int64_t _fill_limit
    cdef readonly Condensation condensation
    cdef Watchers _watchers
    cdef readonly Adjacency outward, _inward
    cdef Py_ssize_t _far, _cut

    cdef int64_t steps(self) noexcept
    cpdef start(self, bint turned)
    cdef prepare_insertion(self, Py_ssize_t source, Py_ssize_t target)
    cdef prepare_removal(self, Py_ssize_t source, Py_ssize_t target)
    cdef prepare_cut(self, Py_ssize_t component)
    @cython.locals(gained=Bits)
    cdef Outcome apply(self, int64_t sign)
    cdef Py_ssize_t _begin(self, Py_ssize_t source, Py_ssize_t target) except -1
    @cython.locals(done=Py_ssize_t)
    cdef _list_gainers(self, Py_ssize_t near)
    cdef _list_losers(self, Py_ssize_t near)
    cdef _queue_parents(self, Py_ssize_t loser)
    cdef bint _reaches_far(self, Py_ssize_t component) except -1
    cdef bint _still_reaches_far(self, Py_ssize_t component) except -1
    @cython.locals(unclaimed=Bits)
    cdef _take_back(self, Py_ssize_t loser, Bits lost)
    cdef _count(self, Py_ssize_t gainer, Bits gained, int64_t sign)
    cdef _report(self)
    cdef void allow_fill(self, int64_t steps) noexcept
    @cython.locals(near=Py_ssize_t)
    cdef forget_above(self, Py_ssize_t source, Py_ssize_t target)
    cdef need(self, Py_ssize_t component)
    cdef _fill(self, Py_ssize_t component)
    @cython.locals(first=Py_ssize_t, end=Py_ssize_t, vertex=Py_ssize_t)
    cdef _compute(self, Py_ssize_t component)
