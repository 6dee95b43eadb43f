cimport cython
from libc.stdint cimport int64_t

from ..structures.buffers cimport IntList
from ..structures.condensation cimport Condensation
from .condense cimport NumberedDag
from ..structures.graph cimport Graph
from ..planning.search_planner cimport SearchPlanner
from ..structures.held cimport HeldSets
from ..rounds.searches cimport Searches
from ..structures.sums cimport Sums
from ..structures.weak cimport WeakComponents


@cython.final
cdef class Replay:
    cdef readonly object reach
    cdef readonly int64_t work
    cdef NumberedDag _dag
    cdef Sums _sums

    @cython.locals(next_tick=int64_t)
    cpdef bint run(self, int64_t limit, object meter) except -1
    cdef Graph _solve_polyforest(self, IntList feedback)
