cimport cython
from libc.stdint cimport int64_t

from .planning.budget cimport SweepBudget
from .planning.planner cimport Planner
from .rounds.searches cimport Searches
from .structures.buffers cimport IntList
from .structures.changes cimport Watchers
from .structures.condensation cimport Adjacency, Condensation
from .structures.graph cimport Graph
from .structures.held cimport HeldSets
from .structures.weak cimport WeakComponents


@cython.final
cdef class Engine:
    cdef readonly Graph graph
    cdef readonly Condensation condensation
    cdef readonly Watchers watchers
    cdef readonly HeldSets held
    cdef readonly Searches searches
    cdef readonly Planner planner
    cdef readonly WeakComponents weak
    cdef public object workers
    cdef readonly bint stale
    cdef public bint unfinished
    cdef readonly int64_t rebuilds
    cdef int64_t version
    cdef readonly IntList _stages
    cdef IntList _members
    cdef SweepBudget _budget
    cdef Py_ssize_t _capacity
    cdef bint _sums_lost

    cdef Py_ssize_t add_vertex(self) except -1
    @cython.locals(is_new=bint)
    cdef bint add_edge(self, Py_ssize_t tail, Py_ssize_t head) except -1
    cdef remove_edge(self, Py_ssize_t edge)
    @cython.locals(is_counted=bint, on_cycle=bint)
    cdef remove_vertex(self, Py_ssize_t vertex)
    cpdef set_weight(self, Py_ssize_t vertex, Py_ssize_t first, list digits)
    cpdef defer(self)
    cpdef catch_up(self, object meter)
    cpdef undo(self, Py_ssize_t size)
    cpdef int64_t count(self, Py_ssize_t vertex) noexcept
    cdef _insert(self, Py_ssize_t tail, Py_ssize_t head, bint apart, IntList stages)
    cdef _insert_in_stages(self, Py_ssize_t tail, Py_ssize_t head)
    cdef _delete(self, Py_ssize_t edge, IntList stages)
    cdef _delete_in_stages(self, Py_ssize_t edge)
    cdef _cut_off(self, Py_ssize_t vertex)
    cdef _link(self, Py_ssize_t tail, Py_ssize_t head)
    cdef _drop(self, Py_ssize_t edge)
    cdef _drop_edges(self, Py_ssize_t vertex, Adjacency lists)
    cdef _begin_removal(self)
    cdef _count_alone(self, Py_ssize_t vertex)
    cdef _merge_cycle(self)
    cdef _scatter(self, Py_ssize_t component)
    cdef _mend_split(self)
    cdef _invert(self, Py_ssize_t first, Py_ssize_t second)
    cdef bint _is_deferred(self) except -1
