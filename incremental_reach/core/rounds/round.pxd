cimport cython
from libc.stdint cimport int64_t

from ..structures.buffers cimport IntList, VertexSet
from ..structures.changes cimport Watchers
from ..structures.condensation cimport Condensation
from ..structures.held cimport HeldSet, HeldSets
from ..tuning cimport Tuning
from .cone cimport Cone
from .findings cimport Gainers, Novel
from .marks cimport Marks
from .searches cimport Searches
from .trace cimport Trace, TraceRace

cdef Tuning TUNING
cdef int64_t UNLIMITED


@cython.final
cdef class Round:
    cdef readonly Searches searches
    cdef readonly HeldSets held
    cdef readonly Watchers watchers
    cdef Py_ssize_t source, target
    cdef int64_t sign, _deadline
    cdef readonly Cone below_source, above_target
    cdef readonly TraceRace paths
    cdef readonly Marks marks
    cdef Condensation _condensation
    cdef readonly Gainers _gainers
    cdef readonly Novel _novel
    cdef bint _takes_subtrees
    cdef IntList _cycle
    cdef VertexSet _spared

    cdef begin(self, Py_ssize_t source, Py_ssize_t target, int64_t sign, int64_t budget)
    cdef begin_for_ancestors(self, Py_ssize_t source, int64_t sign)
    cdef bint can_afford(self, int64_t steps) noexcept
    cdef bint is_implied(self) except -1
    @cython.locals(fence=Cone)
    cdef Gainers list_gainers(self, int64_t steps)
    cpdef VertexSet listed_so_far(self)
    cdef fence_by(self, HeldSet above_target)
    cdef IntList find_cycle(self, Gainers gainers, Cone below_target)
    @cython.locals(total=int64_t, tops=IntList)
    cdef Novel find_novel(self, int64_t steps)
    cdef Novel weigh_all_below(self, Py_ssize_t component)
    @cython.locals(is_given=bint)
    cdef Novel weigh_as_given(self, Py_ssize_t first, list amounts)
    @cython.locals(is_lifted=bint, has_tops=bint)
    cdef Marks find_overlap(self, Gainers gainers, Novel novel)
    cdef apply(self, Gainers gainers, Novel novel, Marks overlap)
    cpdef tuple preview(self, Py_ssize_t source, Py_ssize_t target)
    cdef _report_lift(self, HeldSet lifted, Novel novel, Marks overlap)
