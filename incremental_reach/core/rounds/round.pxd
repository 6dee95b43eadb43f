cimport cython
from libc.stdint cimport int64_t

from ..structures.buffers cimport IntList, VertexSet
from ..structures.changes cimport Watchers
from ..structures.held cimport HeldSet, HeldSets
from .cone cimport Cone
from .marks cimport Marks
from .searches cimport Searches
from .trace cimport Trace, TraceRace

cdef int64_t UNLIMITED


@cython.final
cdef class Round:
    cdef Searches searches
    cdef HeldSets held
    cdef Watchers watchers
    cdef readonly VertexSet gainers, novel, overlappers, _spared
    cdef IntList tops
    cdef readonly Cone below_source, above_target
    cdef readonly TraceRace paths
    cdef readonly Marks marks
    cdef readonly HeldSet lifted
    cdef int64_t[::1] full_gain
    cdef Py_ssize_t source, target
    cdef int64_t sign, budget
    cdef readonly bint takes_subtrees

    cdef begin(self, Py_ssize_t source, Py_ssize_t target, int64_t sign, int64_t budget)
    @cython.locals(paths=Trace)
    cdef bint play(self) except -1
    cdef bint list_gainers(self, int64_t steps) except -1
    cdef bint list_novel(self, int64_t steps) except -1
    cdef list find_cycle(self, Cone below_target)
    cdef IntList gains(self)
    cdef apply(self)
    cdef bint _may_gainers_reach_novel(self) noexcept
    cdef Trace _paths_from_gainers_to_novel(self)
    @cython.locals(total=int64_t)
    cdef _weigh_novel(self)
    cdef _report_lift(self, HeldSet lifted)
