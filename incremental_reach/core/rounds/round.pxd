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
    cdef readonly IntList cycle
    cdef readonly Cone below_source, above_target
    cdef readonly TraceRace paths
    cdef readonly Marks marks
    cdef readonly HeldSet lifted
    cdef int64_t[::1] full_gain
    cdef Py_ssize_t source, target
    cdef int64_t sign, budget

    cdef begin(self, Py_ssize_t source, Py_ssize_t target, int64_t sign, int64_t budget)
    cdef play(self)
    cdef bint list_gainers(self, int64_t steps) except -1
    cdef bint list_novel(self, int64_t steps) except -1
    cdef find_cycle(self)
    cdef apply(self)
    @cython.locals(reached_target=bint)
    cdef Trace _paths_from_gainers_to_novel(self)
    @cython.locals(total=int64_t)
    cdef _gain(self)
    cdef _report_lift(self, HeldSet lifted)
