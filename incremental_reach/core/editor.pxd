cimport cython
from libc.stdint cimport int64_t

from .cycles cimport strong_parts
from .narrow_batch cimport NarrowBatch, SidePass
from .planning.budget cimport SweepBudget
from .planning.planner cimport Planner
from .planning.tuning cimport Tuning
from .rounds.outcome cimport Outcome
from .rounds.searches cimport Searches
from .structures.buffers cimport IntList, VertexSet
from .structures.changes cimport Watchers
from .split cimport Split
from .structures.adjacency cimport Adjacency
from .structures.condensation cimport Condensation
from .structures.graph cimport Graph
from .structures.held cimport HeldSets
from .structures.weak cimport WeakComponents

cdef Outcome COUNTED
cdef Tuning TUNING


@cython.final
cdef class Editor:
    cdef SweepBudget budget
    cdef readonly WeakComponents weak
    cdef bint need_sweep
    cdef readonly int64_t staged_edits, splits, passes
    cdef Condensation _condensation
    cdef Graph _graph
    cdef Searches _searches
    cdef HeldSets _held
    cdef Watchers _watchers
    cdef Planner _planner
    cdef Split _split
    cdef readonly NarrowBatch batch
    cdef Py_ssize_t _capacity

    cdef Py_ssize_t add_vertex(self) except -1
    cdef revive(self, Py_ssize_t vertex)
    cdef bint add_edge(self, Py_ssize_t tail, Py_ssize_t head) except -1
    cdef remove_edge(self, Py_ssize_t edge)
    cdef remove_vertex(self, Py_ssize_t vertex)
    cdef Outcome _insert(self, Py_ssize_t tail, Py_ssize_t head, bint apart, bint may_stage)
    cdef _insert_in_stages(self, Py_ssize_t tail, Py_ssize_t head, list stages)
    @cython.locals(merged=Py_ssize_t, other=Py_ssize_t)
    cdef Py_ssize_t _merge(self, list cycle) except -1
    cdef count_batch(self)
    cdef _take_old_pairs_away(self, SidePass counter)
    cdef bint _joins_batch(self, Py_ssize_t tail, Py_ssize_t head) except -1
    cdef _begin_removal(self)
    cdef Outcome _delete(self, Py_ssize_t edge, bint may_stage)
    cdef _delete_in_stages(self, Py_ssize_t edge, list stages)
    cdef _cut_off(self, Py_ssize_t vertex)
    @cython.locals(lists=Adjacency)
    cdef _leave_cycles(self, Py_ssize_t vertex)
    cdef _delete_inside(self, Py_ssize_t edge, bint may_stage)
    cdef _delete_inside_in_stages(self, Py_ssize_t tail, Py_ssize_t head, Py_ssize_t stayer)
    @cython.locals(keeps_rest=bint)
    cdef _regroup(self, Py_ssize_t component, VertexSet fallen)
    cdef VertexSet _all_but_representative(self, Py_ssize_t component)
    cdef _link(self, Py_ssize_t tail, Py_ssize_t head)
    cdef _drop(self, Py_ssize_t edge)
    cdef _drop_edges(self, Py_ssize_t vertex, Adjacency lists)
    cdef _count_alone(self, Py_ssize_t vertex)
    cdef bint _is_deferred(self) except -1
