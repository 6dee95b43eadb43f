cimport cython
from libc.stdint cimport int64_t

from ..planning.planner cimport Planner
from ..rounds.outcome cimport Outcome
from ..rounds.searches cimport Searches
from ..structures.adjacency cimport Adjacency
from ..structures.buffers cimport IntList
from ..structures.changes cimport Watchers
from ..structures.condensation cimport Condensation
from ..structures.graph cimport Graph
from ..structures.held cimport HeldSets
from ..structures.weak cimport WeakComponents
from ..tuning cimport Tuning
from .breakup cimport Breakup
from .lag cimport Lag
from .links cimport Links
from .side_pass cimport count_in_a_pass
from .sides cimport Sides

cdef Outcome COUNTED
cdef Tuning TUNING


@cython.final
cdef class Editor:
    cdef Condensation _condensation
    cdef Graph _graph
    cdef Searches _searches
    cdef HeldSets _held
    cdef Watchers _watchers
    cdef Planner _planner
    cdef Links _links
    cdef Breakup _breakup
    cdef Py_ssize_t _capacity
    cdef readonly Lag lag
    cdef readonly IntList waiting
    cdef IntList _were_apart
    cdef readonly Sides sides
    cdef readonly WeakComponents weak
    cdef readonly int64_t breakups, passes

    cdef Py_ssize_t add_vertex(self) except -1
    cdef revive(self, Py_ssize_t vertex)
    cdef bint add_edge(self, Py_ssize_t tail, Py_ssize_t head) except -1
    cdef remove_edge(self, Py_ssize_t edge)
    cdef remove_vertex(self, Py_ssize_t vertex)
    cdef close_subtrees(self, int64_t start)
    cpdef defer(self)
    @cython.locals(done=Py_ssize_t, counted=Py_ssize_t)
    cdef count_waiting(self, object meter)
    cdef bint _should_wait(self) noexcept
    cdef _let_wait(self, Py_ssize_t edge, bint apart)
    @cython.locals(i=Py_ssize_t)
    cdef Py_ssize_t _hide_waiting(self) except -1
    cdef Py_ssize_t _try_pass(self, Py_ssize_t start) except -1
    cdef bint _is_deferred(self) except -1
    cdef _insert(self, Py_ssize_t edge, bint apart)
    cdef Outcome _play_insertion(self, Py_ssize_t tail, Py_ssize_t head, bint apart)
    cdef _finish_insertion(self, Py_ssize_t edge, Outcome outcome)
    cdef _begin_removal(self)
    @cython.locals(lent=Py_ssize_t)
    cdef _delete(self, Py_ssize_t edge, bint may_lend=*)
    cdef _cut_off(self, Py_ssize_t vertex)
    cdef _defer_if_too_costly(self, Outcome outcome)
    @cython.locals(lists=Adjacency)
    cdef _leave_cycles(self, Py_ssize_t vertex)
    cdef Py_ssize_t _delete_from_cycle(self, Py_ssize_t tail, Py_ssize_t head, bint may_lend) except -2
    cdef _count_alone(self, Py_ssize_t vertex)
